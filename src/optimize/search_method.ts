// The contract of a black-box search method, which knows only the unit cube.

import { checkInteger } from "../../kernels/checks.ts";
import type { RandomStream } from "../random/mod.ts";

/** What a search method is told when a search begins. */
export interface SearchSetting {
  /** The number of coordinates, each from 0 to 1. */
  readonly dimension: number;
  /** The source of all its randomness. */
  readonly random: RandomStream;
  /** How many points may be asked for before any of them is told. */
  readonly numWorkers: number;
  /** The most points that will be asked for, if that is limited. */
  readonly budget: number | undefined;
  /** The user's `methodParams`. */
  readonly params: Readonly<Record<string, unknown>>;
}

/** One search. */
export interface Search {
  /** A new array with a point to try. */
  ask(): Float64Array;
  /** The loss of an array that `ask` gave, in any order. NaN is told as Infinity. */
  tell(point: Float64Array, loss: number): void;
  /** Its estimate of the optimum, if it has a better one than the best point so far. */
  recommend?(): Float64Array | undefined;
}

/** Begins a search. */
export type SearchMethod = (setting: SearchSetting) => Search;

/** The size of a population: the user's, or else `usual`, or more to keep every worker busy. */
export function populationSize(setting: SearchSetting, usual: number, least: number): number {
  const { popsize = Math.max(usual, setting.numWorkers) } = setting.params;
  return checkInteger("popsize", popsize, least);
}

/** Where member `index` of a population starts: the first in the centre, the rest anywhere. */
export function startingPoint({ dimension, random }: SearchSetting, index: number): Float64Array {
  const point = new Float64Array(dimension);
  return index === 0 ? point.fill(0.5) : random.fillUniform(point);
}

/** Folds a coordinate into the range from 0 to 1, as between two mirrors. */
export function reflect(value: number): number {
  const folded = Math.abs(value) % 2;
  return folded > 1 ? 2 - folded : folded;
}

const MARGIN = 1 / 16;

/**
 * Like {@linkcode reflect}, but rounded off near the ends. A plain mirror makes an optimum on a bound
 * a sharp ridge, on which a method that adapts its step comes to a halt.
 */
export function foldSmoothly(value: number): number {
  const stretched = reflect(value) * (1 + 2 * MARGIN);
  const distance = Math.min(stretched, 1 + 2 * MARGIN - stretched);
  if (distance >= 2 * MARGIN) return stretched - MARGIN;
  const bent = distance * distance / (4 * MARGIN);
  return distance === stretched ? bent : 1 - bent;
}

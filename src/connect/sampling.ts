// One sample of a distribution, as an expression. Bounds are met by inverting the distribution
// function, which equals drawing again until the value fits, and needs no loop.

import { checkChoice } from "../../kernels/checks.ts";
import * as ir from "../../kernels/ir/mod.ts";
import { exp, log, log1p } from "../../kernels/portable_math.ts";
import { type Dimension, scalarIn, type UnitSystem } from "../units/internal.ts";
import type { Distribution } from "./distribution.ts";
import { normalBelow, normalQuantile } from "./normal_law.ts";

/** Gives a fresh f64 random number: uniform on [0, 1), or standard normal. */
export type Draw = (kind: "uniform" | "normal") => ir.Expr;

/** Where a sample is wanted. */
export interface SampleContext {
  readonly system: UnitSystem;
  readonly dimension: Dimension;
  /** Names the value in errors. */
  readonly what: string;
  readonly draw: Draw;
}

/** A sampler, or nothing if no value lies between the bounds. */
type Sampler = ((draw: Draw) => ir.Expr) | undefined;

const KINDS = ["uniform", "normal", "logNormal", "exponential"] as const;
const LEAST_MASS = 1e-250;

function uniformSampler(low: number, high: number, min: number, max: number): Sampler {
  const from = Math.max(low, min);
  const to = Math.min(high, max);
  if (from > to) return undefined;
  return (draw) => ir.add(ir.mul(draw("uniform"), to - from), from);
}

function normalSampler(mean: number, sd: number, min: number, max: number): Sampler {
  if (sd === 0) return uniformSampler(mean, mean, min, max);
  if (min === max) return uniformSampler(min, max, min, max);
  if (min === -Infinity && max === Infinity) {
    return (draw) => ir.add(ir.mul(draw("normal"), sd), mean);
  }
  // Probabilities keep their digits only in the lower tail, so an upper tail is mirrored.
  const scale = min > mean ? -sd : sd;
  const from = normalBelow((min - mean) / scale);
  const to = normalBelow((max - mean) / scale);
  const mass = Math.abs(to - from);
  if (mass < LEAST_MASS) return undefined;
  return (draw) => {
    const p = ir.add(ir.mul(draw("uniform"), mass), Math.min(from, to) + mass * Number.EPSILON / 4);
    return ir.add(ir.mul(normalQuantile(p), scale), mean);
  };
}

function logNormalSampler(mean: number, sd: number, min: number, max: number): Sampler {
  if (sd === 0) return uniformSampler(mean, mean, min, max);
  if (max <= 0) return undefined;
  const variance = log1p((sd / mean) * (sd / mean));
  const centre = log(mean) - variance / 2;
  const exponent = normalSampler(centre, Math.sqrt(variance), log(Math.max(min, 0)), log(max));
  return exponent && ((draw) => ir.exp(exponent(draw)));
}

function exponentialSampler(mean: number, min: number, max: number): Sampler {
  const from = Math.max(0, min);
  if (from > max) return undefined;
  const mass = 1 - exp((from - max) / mean);
  return (draw) => ir.sub(from, ir.mul(ir.log(ir.sub(1, ir.mul(draw("uniform"), mass))), mean));
}

/** Checks a distribution's arguments and their units, and returns its sampler. */
export function resolveDistribution(
  law: Distribution,
  system: UnitSystem,
  dimension: Dimension,
  what: string,
): (draw: Draw) => ir.Expr {
  const kind = checkChoice("distribution", law.distribution, KINDS);
  const given = law as unknown as Record<string, unknown>;
  const owner = what === kind ? kind : `${what} (${kind})`;

  function refuse(name: string, expected: string): never {
    throw new RangeError(`The ${name} of ${owner} must be ${expected}, found ${given[name]}.`);
  }

  function read(name: string, absent?: number): number {
    if (given[name] === 0) return 0;
    if (absent !== undefined && (given[name] ?? absent) === absent) return absent;
    const value = scalarIn(system, given[name], dimension, `The ${name} of ${owner}`);
    return Number.isFinite(value) ? value : refuse(name, "finite");
  }

  function samplerWithin(min: number, max: number): Sampler {
    if (kind === "uniform") {
      if (read("high") < read("low")) refuse("high", `at least the low, ${given.low}`);
      return uniformSampler(read("low"), read("high"), min, max);
    }
    const mean = read("mean");
    if (kind !== "normal" && mean <= 0) refuse("mean", "positive");
    if (kind === "exponential") return exponentialSampler(mean, min, max);
    if (read("sd") < 0) refuse("sd", "at least 0");
    return (kind === "normal" ? normalSampler : logNormalSampler)(mean, read("sd"), min, max);
  }

  const min = read("min", -Infinity);
  const max = read("max", Infinity);
  if (max < min) refuse("max", `at least the min, ${given.min}`);
  const sample = law.outside === "clip"
    ? samplerWithin(-Infinity, Infinity)
    : samplerWithin(min, max);
  if (sample === undefined) throw new RangeError(`No value of ${owner} lies within its bounds.`);
  // Redrawn values are held too, against rounding.
  return (draw) => {
    const raised = min === -Infinity ? sample(draw) : ir.max(sample(draw), min);
    return max === Infinity ? raised : ir.min(raised, max);
  };
}

/** One sample, in f64 and in the context's units. It draws at most once. */
export function distributionExpr(law: Distribution, context: SampleContext): ir.Expr {
  const { system, dimension, what } = context;
  return resolveDistribution(law, system, dimension, what)((kind) => context.draw(kind));
}

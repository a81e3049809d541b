// Poisson counts of a steady mean, by comparing with its table. Means fall into a few classes. All
// tables of a class are equally long, so that one piece of code serves them.

import { kept } from "../remember.ts";
import type { Builder } from "./builder.ts";
import { type Constant, constant, type Expr, type FloatType } from "./expression.ts";
import { exp } from "./functions.ts";
import * as op from "./operators.ts";
import type { IrBuffer } from "./program.ts";
import type { Words } from "./random.ts";

const WORD_VALUES = 4294967296;
/** At most this share of draws look at the far part of a table. */
const RARE = 1 / 512;
/** No fraction of 64 bits is below this. */
const NEVER = 1e-20;

/**
 * The greatest mean of each class. Beyond the last, rejection costs less. A class is narrow enough
 * for 32 bits to tell the near counts of its least mean apart.
 */
export const TABLE_CLASSES: readonly number[] = [0.0019, 0.06, 0.8, 2.5, 5, 10, 18, 28, 44, 64];

/** The class of a positive mean, if it has a table. */
export function tableClassOf(mean: number): number | undefined {
  return TABLE_CLASSES.find((top) => mean <= top);
}

/** Uniform above 0, with all the digits of `type` however small it is. */
export function fineUniform(type: FloatType, [first, second]: Words): Expr {
  const fraction = op.mul(op.add(op.convert(type, second), 0.5), 1 / WORD_VALUES);
  return op.mul(op.add(op.convert(type, first), fraction), 1 / WORD_VALUES);
}

/** P(count > k) for k from 0, for as long as 64 bits can tell it from 0. */
function survivalOf(mean: number): number[] {
  const masses = [(exp(-mean) as Constant).value];
  for (let k = 1; k <= mean + 1 || masses[k - 1] > 1e-36; k++) {
    masses.push(masses[k - 1] * mean / k);
  }
  const survival: number[] = [];
  for (let k = masses.length - 1, above = 0; k > 0; k--) survival.unshift(above += masses[k]);
  return survival.filter((probability) => probability > NEVER);
}

/** How many counts a class settles by one word, and how many it has in all. */
interface Shape {
  readonly near: number;
  readonly counts: number;
}

const shapes = new Map<number, Shape>();

function shapeOf(top: number): Shape {
  return kept(shapes, top, () => {
    const survival = survivalOf(top);
    return { near: survival.findIndex((each) => each <= RARE), counts: survival.length };
  });
}

/**
 * The table of a mean that has a class. It has limits on a signed word for the near counts and one
 * more, and then P(count > k) for the far ones.
 */
export function poissonTable(mean: number): number[] {
  const { near, counts } = shapeOf(tableClassOf(mean)!);
  const own = survivalOf(mean);
  // Padding that is neither 0 nor repeated is not simplified away.
  const survival = Array.from({ length: counts }, (_, k) => own[k] ?? NEVER / (k + 1));
  const limits = survival.slice(0, near + 1).map((probability) =>
    Math.min(Math.ceil(probability * WORD_VALUES), WORD_VALUES - 1) - 0x80000000
  );
  return [...limits, ...survival.slice(near)];
}

/** The length of the longest table. */
export function longestTable(): number {
  return 1 + shapeOf(TABLE_CLASSES.at(-1)!).counts;
}

/** Emits the draw of one count, as a float. */
export type TableSampler = (type: FloatType, words: Words) => Expr;

function samplerOf(code: Builder, top: number, entry: (position: number) => Expr): TableSampler {
  const { near, counts } = shapeOf(top);
  const limits = Array.from({ length: near + 1 }, (_, k) => op.convert("i32", entry(k)));
  const tally = (start: Expr, conditions: Expr[]): Expr =>
    op.add(start, ...conditions.map((condition) => op.convert("i32", condition)));
  return (type, words) => {
    // Signed integers compare in one instruction.
    const signed = op.convert("i32", op.xor(words[0], 0x80000000));
    const isBelow = limits.map((limit) => op.less(signed, limit));
    const count = code.local("i32", tally(constant("i32", 0), isBelow.slice(0, near)));
    code.rarely(isBelow[near], () => {
      const u = fineUniform(type, words);
      const far = Array.from({ length: counts - near }, (_, k) => entry(near + 1 + k));
      count.set(tally(count.get(), far.map((survival) => op.less(u, op.convert(type, survival)))));
    });
    return op.convert(type, count.get());
  };
}

/** The sampler of a mean that has a class, with the table in its code. */
export function constantSampler(code: Builder, mean: number): TableSampler {
  const table = poissonTable(mean);
  return samplerOf(code, tableClassOf(mean)!, (position) => constant("f64", table[position]));
}

/** The sampler of a class, whose table stands in f64 from `start` on. Make it before the loop. */
export function storedSampler(
  code: Builder,
  top: number,
  tables: IrBuffer,
  start: Expr,
): TableSampler {
  return samplerOf(code, top, (position) => code.load(tables, op.add(start, position)));
}

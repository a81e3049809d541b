// Functions of several arrays whose units must match. The result counts in the first one's unit.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import * as bare from "../tensor/mod.ts";
import type { AxisOptions, DTypeOptions, PadWidths, Tensor, TensorLike } from "../tensor/mod.ts";
import { align, dimensionless, type OfTwo, type ToBare } from "./lift.ts";
import { type Carried, type CarriedByEither, putTogether, takeApart } from "./operand.ts";
import type { Operand } from "./quantity.ts";

type Binary = (left: TensorLike, right: TensorLike) => Tensor;

function keeping(owner: string, apply: Binary): OfTwo {
  return (left, right) => {
    const [[a, b], unit] = align(owner, [left, right]);
    return putTogether(apply(a, b), unit);
  };
}

function comparing(owner: string, apply: Binary): ToBare<[right: Operand]> {
  return (left, right) => {
    const [[a, b]] = align(owner, [left, right]);
    return apply(a, b);
  };
}

function logical(apply: Binary): ToBare<[right: Operand]> {
  return (left, right) => apply(takeApart(left)[0], takeApart(right)[0]);
}

/** A function that joins arrays whose units match. */
export type OfMany = <Input extends Operand>(
  parts: readonly Input[],
  options?: AxisOptions,
) => Carried<Input>;

function joining(owner: string, apply: typeof bare.stack): OfMany {
  return (parts, options) => {
    if (!Array.isArray(parts)) {
      throw new TypeError(`${owner} expects an array, found ${describeValue(parts)}.`);
    }
    const [numbers, unit] = align(owner, parts);
    return putTogether(apply(numbers, options), unit);
  };
}

/** `left + right`. */
export const add: OfTwo = keeping("add", bare.add);
/** `left - right`. */
export const subtract: OfTwo = keeping("subtract", bare.subtract);
/** The greater of the two. */
export const maximum: OfTwo = keeping("maximum", bare.maximum);
/** The lesser of the two. */
export const minimum: OfTwo = keeping("minimum", bare.minimum);
/** The remainder of a division that rounds down. */
export const remainder: OfTwo = keeping("remainder", bare.remainder);
/** `left === right`. */
export const equal: ToBare<[right: Operand]> = comparing("equal", bare.equal);
/** `left !== right`. */
export const notEqual: ToBare<[right: Operand]> = comparing("notEqual", bare.notEqual);
/** `left < right`. */
export const less: ToBare<[right: Operand]> = comparing("less", bare.less);
/** `left <= right`. */
export const lessEqual: ToBare<[right: Operand]> = comparing("lessEqual", bare.lessEqual);
/** `left > right`. */
export const greater: ToBare<[right: Operand]> = comparing("greater", bare.greater);
/** `left >= right`. */
export const greaterEqual: ToBare<[right: Operand]> = comparing("greaterEqual", bare.greaterEqual);
/** The angle of a point, given its y and then its x. */
export const arctan2: ToBare<[right: Operand]> = comparing("arctan2", bare.arctan2);
/** Where both are other than 0. */
export const logicalAnd: ToBare<[right: Operand]> = logical(bare.logicalAnd);
/** Where either is other than 0. */
export const logicalOr: ToBare<[right: Operand]> = logical(bare.logicalOr);
/** Where exactly one is other than 0. */
export const logicalXor: ToBare<[right: Operand]> = logical(bare.logicalXor);
/** Joins arrays along an axis that they have. */
export const concatenate: OfMany = joining("concatenate", bare.concatenate);
/** Joins arrays of one shape along a new axis. */
export const stack: OfMany = joining("stack", bare.stack);

/** `ifTrue` where `condition` is other than 0, and `ifFalse` elsewhere. */
export function where<Left extends Operand, Right extends Operand>(
  condition: Operand,
  ifTrue: Left,
  ifFalse: Right,
): CarriedByEither<Left, Right> {
  const mask = dimensionless("The condition of where", condition);
  return keeping("where", (a, b) => bare.where(mask, a, b))(ifTrue, ifFalse);
}

/** `x` limited to the range from `low` to `high`. `null` leaves a side open. */
export function clip<Input extends Operand>(
  x: Input,
  low: Operand | null,
  high: Operand | null = null,
): Carried<Input> {
  const bound = (given: Operand | null) => given === null ? null : align("clip", [x, given])[0][1];
  const [numbers, unit] = takeApart(x);
  return putTogether(bare.clip(numbers, bound(low), bound(high)), unit);
}

/** Surrounds `x` with `value`, which is 0 by default. */
export function pad<Input extends Operand>(
  x: Input,
  widths: PadWidths,
  options: { value?: Operand } = {},
): Carried<Input> {
  checkOptions("pad", options, ["value"]);
  const [numbers, unit] = takeApart(x);
  const value = options.value === undefined ? 0 : Number(align("pad", [x, options.value])[0][1]);
  return putTogether(bare.pad(numbers, widths, { value }), unit);
}

/** Tolerances of {@linkcode isclose} and {@linkcode allclose}. */
export interface Tolerances {
  /** Relative to the right operand. 1e-5 by default. */
  rtol?: number;
  /** Absolute, with a unit. 1e-8 of the left operand's unit by default. */
  atol?: Operand;
}

/** Where `|left - right| <= atol + rtol * |right|`. */
export function isclose(left: Operand, right: Operand, options: Tolerances = {}): Tensor {
  checkOptions("isclose", options, ["rtol", "atol"]);
  const { rtol, atol } = options;
  const [[a, b, gap]] = align("isclose", atol === undefined ? [left, right] : [left, right, atol]);
  return bare.isclose(a, b, { rtol, atol: gap === undefined ? undefined : Number(gap) });
}

/** Whether every element {@linkcode isclose}. */
export function allclose(left: Operand, right: Operand, options?: Tolerances): boolean {
  return !isclose(left, right, options).data.includes(0);
}

/** The values from `start` up to but without `stop`, `step` apart. */
export function arange<Input extends Operand>(
  start: Input,
  stop: Operand,
  step: Operand,
  options?: DTypeOptions,
): Carried<Input> {
  const [numbers, unit] = align("arange", [start, stop, step]);
  const [first, end, gap] = numbers.map(Number);
  return putTogether(bare.arange(first, end, gap, options), unit);
}

/** `count` evenly spaced values from `start` to `stop`, which `endpoint: false` leaves out. */
export function linspace<Input extends Operand>(
  start: Input,
  stop: Operand,
  count: number,
  options?: DTypeOptions & { endpoint?: boolean },
): Carried<Input> {
  const [[first, last], unit] = align("linspace", [start, stop]);
  return putTogether(bare.linspace(Number(first), Number(last), count, options), unit);
}

/** An array with `value` everywhere. */
export function full<Input extends Operand>(
  shape: readonly number[],
  value: Input,
  options?: DTypeOptions,
): Carried<Input> {
  const [numbers, unit] = takeApart(value);
  return putTogether(bare.full(shape, numbers.item(), options), unit);
}

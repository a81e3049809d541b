// Expressions tried out at states that an element might be in.

import { ir } from "../../../kernels/mod.ts";
import { extremeOf, type Scale, type Scales } from "./scales.ts";

/** The number of states. The first two have every symbol at its lowest and at its highest. */
export const SAMPLES = 48;

/** The decades around its usual size that a free variable is tried at. */
export const SPREADS = { far: [-6, 6], usual: [-1.5, 0] } as const;
/** One of {@link SPREADS}. */
export type Spread = typeof SPREADS[keyof typeof SPREADS];

/** What a membrane potential may be, in mV. */
const POTENTIALS = [-120, 60];

// The host's functions serve here, though their last bits differ between runtimes: all that comes
// of a value is on which side of a threshold it lies, and compiling the IR's would delay the first
// step.
const OPERATIONS: Partial<Record<ir.Operator, (a: number, b: number, c: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  min: (a, b) => b < a ? b : a,
  max: (a, b) => a < b ? b : a,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  not: (a) => 1 - a,
  equal: (a, b) => Number(a === b),
  notEqual: (a, b) => Number(a !== b),
  less: (a, b) => Number(a < b),
  lessEqual: (a, b) => Number(a <= b),
  select: (a, b, c) => a ? b : c,
  usually: (a, b, c) => a ? b : c,
  convert: (a) => a,
  withSlope: (a) => a,
  exprel: (a) => a === 0 ? 1 : Math.expm1(a) / a,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  normalQuantile: (p) => (ir.apply("normalQuantile", p) as ir.Constant).value,
};

function operationOf(operator: ir.Operator): (a: number, b: number, c: number) => number {
  return OPERATIONS[operator] ?? Reflect.get(Math, operator) ?? (() => NaN);
}

function between(least: number, greatest: number, share: number): number {
  if (least === greatest || !Number.isFinite(greatest - least)) {
    return share < 0.5 ? least : greatest;
  }
  if (least > 0) return least * Math.pow(greatest / least, share);
  return least + (greatest - least) * share;
}

/** A value of a scale. `share`, from 0 to 1, says how far up. */
function valueAt({ kind, extent, unit }: Scale, share: number, [low, high]: Spread): number {
  const size = extremeOf(extent) || unit;
  if (kind === "signed") {
    const part = 2 * share - 1;
    // The first state has every variable near 0.
    const height = share === 0 ? 0 : Math.abs(part);
    return (part < 0 ? -size : size) * Math.pow(10, low + (high - low) * height);
  }
  if (kind === "free" || (kind === "potential" && share === 0)) {
    return size * Math.pow(10, low + (high - low) * share);
  }
  if (kind !== "potential") return between(...extent, share);
  const least = Math.min(POTENTIALS[0] * unit, extent[0]);
  return between(least, Math.max(POTENTIALS[1] * unit, extent[1]), share);
}

/** A function that gives an expression's value in each state. */
export function sampler(scales: Scales, spread: Spread): (expr: ir.Expr) => Float64Array {
  let leaves = 0;
  const sample: (expr: ir.Expr) => Float64Array = ir.memoized((expr) => {
    const values = new Float64Array(SAMPLES);
    if (expr.kind === "constant") return values.fill(expr.value);
    if (expr.kind === "operation") {
      const [a, b = a, c = a] = expr.args.map((argument) => sample(argument));
      const operation = operationOf(expr.operator);
      for (let k = 0; k < SAMPLES; k++) values[k] = operation(a[k], b[k], c[k]);
      return values;
    }
    // Multiples of a root cover the range evenly, and those of different roots are unrelated.
    const stride = Math.sqrt(Math.PI * ++leaves);
    const scale = scales(expr);
    return values.map((_, k) => {
      const share = k < 2 ? k : k * stride % 1;
      return expr.type === "bool" ? Math.round(share) : valueAt(scale, share, spread);
    });
  });
  return sample;
}

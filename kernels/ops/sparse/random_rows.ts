// Random connectivity that is never stored. A row is cut into segments, and within each the gaps
// between connections are geometric. The gaps come from integer arithmetic alone, so that a GPU,
// whose floats may round differently, regenerates the very same matrix.

import * as ir from "../../ir/mod.ts";
import { log1p } from "../../portable_math.ts";

/** The least probability above zero. Below it a gap would not fit into 31 bits. */
export const LEAST_PROBABILITY = 1 / (1 << 25);

/** The mean number of connections in a segment, which is one GPU thread's work. */
const SEGMENT_CONNECTIONS = 64;
/** Logarithms are fixed-point numbers with this many bits of fraction. */
const LOG_BITS = 26;
const COEFFICIENT_BITS = 30;
/** log₂(1 + x)/x on [0, 1], interpolated at Chebyshev points. The logarithm is within 2·10⁻⁷. */
const LOG2_COEFFICIENTS = [
  1.4426947246,
  -0.7213067574,
  0.4800124608,
  -0.3530963533,
  0.2551763492,
  -0.1541520064,
  0.0627484336,
  -0.0120770203,
];
/** Keeps the draws for weights apart from those for gaps. Rows stay below this bit. */
const WEIGHT_DRAW = 0x80000000;

/** The u32 values that describe a random matrix to a kernel. */
export interface RandomLaw<Word> {
  readonly key0: Word;
  readonly key1: Word;
  /** The number of columns in a segment. */
  readonly segment: Word;
  /** A gap is −log₂ u times `gapFraction`/2³², shifted right by `gapShift`. */
  readonly gapFraction: Word;
  readonly gapShift: Word;
}

/** The law of a probability above zero. */
export function randomLaw(
  { probability, key }: { probability: number; key: readonly [number, number] },
  columns: number,
): RandomLaw<number> {
  let fraction = probability === 1 ? 0 : -Math.LN2 / log1p(-probability);
  let gapShift = LOG_BITS;
  for (; fraction >= 1; fraction /= 2) gapShift--;
  return {
    key0: key[0],
    key1: key[1],
    segment: Math.min(columns, Math.ceil(SEGMENT_CONNECTIONS / probability)),
    gapFraction: Math.floor(fraction * 0x100000000),
    gapShift,
  };
}

/** An i32 times `fraction`/2³², from products that fit into 32 bits. */
function timesFraction(value: ir.Expr, fraction: ir.Expr): ir.Expr {
  const upper = ir.shiftRight(value, 16);
  const fractionUpper = ir.shiftRight(fraction, 16);
  const lowerPart = ir.mul(ir.and(ir.convert("u32", value), 0xffff), fractionUpper);
  return ir.add(
    ir.mul(upper, ir.convert("i32", fractionUpper)),
    ir.shiftRight(ir.mul(upper, ir.convert("i32", ir.and(fraction, 0xffff))), 16),
    ir.convert("i32", ir.shiftRight(lowerPart, 16)),
  );
}

/** The columns to skip before a connection. `draw` counts on from its segment's first column. */
export function randomGap(law: RandomLaw<ir.Expr>, row: ir.Expr, draw: ir.Expr): ir.Expr {
  const [first, mantissa] = ir.randomWords([law.key0, law.key1], [row, draw]);
  // A uniform number is (1 + mantissa)/2^exponent, with a geometric exponent.
  const below = ir.and(ir.not(first), ir.sub(first, 1), 0x3fffffff);
  const exponent = ir.convert("i32", ir.add(ir.popcount(below), 1));
  const logarithm = LOG2_COEFFICIENTS.reduceRight<ir.Expr>(
    (sum, coefficient) =>
      timesFraction(ir.add(sum, Math.round(coefficient * (1 << COEFFICIENT_BITS))), mantissa),
    ir.constant("i32", 0),
  );
  const exponential = ir.sub(
    ir.shiftLeft(exponent, LOG_BITS),
    ir.shiftRight(logarithm, COEFFICIENT_BITS - LOG_BITS),
  );
  const scaled = timesFraction(ir.max(exponential, 0), law.gapFraction);
  return ir.shiftRight(ir.convert("u32", scaled), law.gapShift);
}

/** The standard uniform or normal number of one connection. */
export function randomWeight(
  kind: "uniform" | "normal",
  type: ir.FloatType,
  law: RandomLaw<ir.Expr>,
  [row, column]: readonly [ir.Expr, ir.Expr],
): ir.Expr {
  const words = ir.randomWords([law.key0, law.key1], [ir.or(row, WEIGHT_DRAW), column]);
  return kind === "uniform" ? ir.uniformFrom(type, words) : ir.normalFrom(type, words);
}

/** Gaps are drawn this many at a time, in SIMD lanes. */
export const GAP_BLOCK = 16;

/**
 * Visits a row's connections in order, in the segments that reach into the columns from `start` up
 * to `end`. `gaps` has room for {@link GAP_BLOCK} words.
 */
export function walkRandomRow(
  code: ir.Builder,
  law: RandomLaw<ir.Expr>,
  part: Record<"row" | "columns" | "start" | "end", ir.Expr> & { gaps: ir.IrBuffer },
  visit: (column: ir.Expr) => void,
): void {
  const { row, gaps } = part;
  code.for(ir.mul(ir.div(part.start, law.segment), law.segment), part.end, (start) => {
    const end = ir.min(ir.add(start, law.segment), part.columns);
    const next = code.local("u32", start);
    const drawn = code.local("u32", start);
    code.while(() => ir.less(next.get(), end), () => {
      const first = drawn.get();
      drawn.set(ir.add(first, GAP_BLOCK));
      code.forEach(0, GAP_BLOCK, (lane) => {
        code.store(gaps, lane, randomGap(law, row, ir.add(first, lane)));
      });
      code.for(0, GAP_BLOCK, (lane) => {
        const column = ir.min(ir.add(next.get(), code.load(gaps, lane)), end);
        next.set(ir.add(column, 1));
        code.if(ir.less(column, end), () => visit(column));
      });
    });
  }, law.segment);
}

// Finds the variables that forget their past quickly. Each step rounds a variable by up to 6e-8 of
// its size, and those errors add up for as long as it remembers them.

import { ir } from "../../../kernels/mod.ts";
import type { ModelSymbol } from "../../equations/internal.ts";
import { cyclesOf } from "./cycles.ts";
import { sampler, SAMPLES, type Spread, SPREADS } from "./samples.ts";
import { extremeOf, type Scales, usualSize } from "./scales.ts";
import type { Work } from "./work.ts";

/** The most steps that a variable in f32 may remember. It is then within 3e-5 of its size. */
export const MEMORY_STEPS = 512;
/** More variables than this in one circle are not examined, and count as slow. */
const MAX_CIRCLE = 32;
/**
 * A circle is slow if it remembers so many steps in so many states. A few states may lie at the
 * threshold of a spike by chance, and the fewer the longer that memory is.
 */
const SLOW_CIRCLES = [{ steps: MEMORY_STEPS, states: 8 }, { steps: 64 * MEMORY_STEPS, states: 3 }];
/** A step of less than this part of a variable is rounded by up to 0.2%. */
const LEAST_STEP = 1 / (1 << 15);
const ROUNDING = 1 / (1 << 23);

function changes(leaf: ir.Expr, scales: Scales): boolean {
  return (leaf.kind === "symbol" || leaf.kind === "external") && scales(leaf).kind !== "fixed";
}

/** A function that makes each choice on a changing value a free one, so that both sides are tried. */
function choiceOpener(scales: Scales): (expr: ir.Expr) => ir.Expr {
  const varies = ir.containing((expr) => changes(expr, scales));
  return ir.rewriter((expr) => {
    if (expr.kind !== "operation") return undefined;
    const { operator, type, args } = expr;
    const isComparison = type === "bool" && args[0].type !== "bool";
    if (!(isComparison || operator === "min" || operator === "max") || !varies(expr)) {
      return undefined;
    }
    const choice = ir.symbol("choice", "bool");
    return isComparison ? choice : ir.select(choice, args[0], args[1]);
  });
}

/** Each variable's value after a step, from the values before it. */
type Step = Map<ir.Expr, ir.Expr>;

function stepOf({ passing }: Work, open: (expr: ir.Expr) => ir.Expr = (expr) => expr): Step {
  const after: Step = new Map();
  for (const stage of passing) {
    const now = ir.substituter(after);
    const values = stage.map(({ value }) => now(open(value)));
    stage.forEach(({ target }, k) => after.set(target, values[k]));
  }
  return after;
}

/** The diagonal of a matrix's inverse, by Gauss and Jordan's method. */
function inverseDiagonal(matrix: readonly number[][]): number[] {
  const size = matrix.length;
  const rows = matrix.map((row, k) => [...row, ...row.map((_, column) => Number(column === k))]);
  for (let k = 0; k < size; k++) {
    for (let other = k + 1; other < size; other++) {
      if (Math.abs(rows[other][k]) > Math.abs(rows[k][k])) {
        [rows[k], rows[other]] = [rows[other], rows[k]];
      }
    }
    const pivot = rows[k].map((entry) => entry / rows[k][k]);
    for (let other = 0; other < size; other++) {
      const row = rows[other];
      const factor = row[k];
      for (let column = k; column < 2 * size; column++) row[column] -= factor * pivot[column];
    }
    rows[k] = pivot;
  }
  return rows.map((row, k) => row[size + k]);
}

/**
 * Whether variables that are each fast have a slow mode together, as a pool and its buffer do. With
 * M the derivative of a step, an error in each step moves a variable by its entry of (1 − M)⁻¹.
 */
function hasSlowMode(
  circle: readonly ir.Expr[],
  step: Step,
  scales: Scales,
  spread: Spread,
): boolean {
  const sample = sampler(scales, spread);
  const sizes = circle.map(scales).map(usualSize);
  const derivers = circle.map(ir.differentiator);
  const slopes = circle.map((row) => derivers.map((derive) => sample(derive(step.get(row)!))));
  const memories = Array.from({ length: SAMPLES }, (_, k) => {
    const matrix = slopes.map((entries, row) =>
      entries.map((slope, column) => Number(row === column) - slope[k] * sizes[column] / sizes[row])
    );
    return Math.max(...inverseDiagonal(matrix).map(Math.abs));
  });
  return SLOW_CIRCLES.some(({ steps, states }) =>
    memories.filter((memory) => !(memory <= steps)).length >= states
  );
}

/** The expression with one variable at a given value. */
function at(variable: ir.Expr, value: number, expr: ir.Expr): ir.Expr {
  return ir.substituter(new Map([[variable, ir.constant("f64", value)]]))(expr);
}

/** Scales in which a variable that a step can take through 0 has both signs. */
function withSigns(step: Step, scales: Scales): Scales {
  const sample = sampler(scales, SPREADS.usual);
  const crossing = new Set([...step].flatMap(([variable, after]) => {
    const { kind, extent } = scales(variable);
    if (kind !== "free") return [];
    const side = extremeOf(extent) < 0 ? -1 : 1;
    return sample(at(variable, 0, after)).some((value) => side * value < 0) ? variable : [];
  }));
  return (leaf) => crossing.has(leaf) ? { ...scales(leaf), kind: "signed" } : scales(leaf);
}

/** Whether a variable often takes tiny steps from where it starts, as a large pool of ions does. */
function creeps(variable: ir.Expr, after: ir.Expr, scales: Scales): boolean {
  const start = extremeOf(scales(variable).extent);
  if (start === 0) return false;
  const sample = sampler(scales, SPREADS.usual);
  const kept = sample(at(variable, start, ir.differentiator(variable)(after)));
  const tiny = sample(at(variable, start, after)).filter((value, k) => {
    const step = Math.abs(value / start - 1);
    // One that starts at rest has only the rounding of that start to make up.
    return step < LEAST_STEP && step > ROUNDING * Math.abs(1 - kept[k]) + Number.EPSILON;
  });
  return tiny.length >= SAMPLES / 3;
}

/** The element's variables that forget within {@link MEMORY_STEPS}, in every state that is tried. */
export function forgetful(work: Work, given: Scales, coarse: Scales): ModelSymbol[] {
  // Where only a symbol's kind matters, asking `coarse` lets the result outlast a new value of it.
  const [plain, step] = [stepOf(work), stepOf(work, choiceOpener(coarse))];
  const scales = withSigns(plain, given);
  const sample = sampler(scales, SPREADS.far);
  // A potential that other variables drive to a threshold takes large steps, though it starts at rest.
  const isDriven = (variable: ir.Expr): boolean =>
    ir.symbolsOf(work.threshold ?? ir.FALSE).some((each) => each === variable) &&
    ir.symbolsOf(plain.get(variable)!).some((each) => each !== variable && changes(each, coarse));
  const fast = new Set([...step.keys()].filter((variable) => {
    const after = step.get(variable)!;
    const kept = sample(ir.differentiator(variable)(after));
    // A variable that is held, as in a refractory period, is not rounded.
    const moving = kept.filter((part, k) => part !== 1 || sample(after)[k] !== sample(variable)[k]);
    return moving.length > 0 && moving.every((part) => part <= 1 - 1 / MEMORY_STEPS) &&
      (moving.every((part) => part === 0) || isDriven(variable) ||
        !creeps(variable, plain.get(variable)!, scales));
  }));
  const read = (variable: ir.Expr) =>
    ir.symbolsOf(step.get(variable)!).filter((each) => fast.has(each));
  const trials = [[plain, SPREADS.usual], [step, SPREADS.usual], [step, SPREADS.far]] as const;
  for (const circle of cyclesOf(fast, read).filter(({ length }) => length > 1)) {
    const isSlow = circle.length > MAX_CIRCLE ||
      trials.some(([each, spread]) => hasSlowMode(circle, each, scales, spread));
    if (isSlow) circle.forEach((variable) => fast.delete(variable));
  }
  return [...fast] as ModelSymbol[];
}

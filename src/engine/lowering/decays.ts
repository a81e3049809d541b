// Most of a plastic synapse's work is the decay of traces over whole numbers of steps. Where the time
// constant is the same for all synapses, a table has the answer.

import { ir } from "../../../kernels/mod.ts";
import { DECAY_STEPS } from "./buffers.ts";
import type { StepTarget } from "./step_target.ts";

/** Intervals between steps, whose exponentials are looked up. */
export class Decays {
  /** The two ends of each interval that has been handed out. */
  readonly #intervals = new Map<ir.Expr, readonly [ir.Expr, ir.Expr]>();

  constructor(readonly target: StepTarget, readonly dt: number) {}

  /** The time from one step to another. It must pass through a `resolver`. */
  interval(from: ir.Expr, to: ir.Expr): ir.Expr {
    const symbol = ir.symbol("interval", "f64");
    this.#intervals.set(symbol, [from, to]);
    return symbol;
  }

  /** A function that works out the intervals of an expression whose constants are in place. */
  resolver(): (expr: ir.Expr) => ir.Expr {
    const resolve: (expr: ir.Expr) => ir.Expr = ir.memoized((part) => {
      const ends = this.#intervals.get(part)?.map((step) => ir.convert("f64", step));
      if (ends) return ir.mul(ir.sub(ends[1], ends[0]), this.dt);
      const resolved = ir.mapArguments(part, resolve);
      const isExponential = part.kind === "operation" && part.operator === "exp";
      return (isExponential && this.#lookUp(part.args[0], resolved)) || resolved;
    });
    return resolve;
  }

  #lookUp(exponent: ir.Expr, computed: ir.Expr): ir.Expr | undefined {
    const [interval, ...others] = ir.symbolsOf(exponent);
    const ends = this.#intervals.get(interval);
    if (ends === undefined || others.length > 0) return undefined;
    const slope = ir.differentiator(interval)(exponent);
    const atZero = ir.substituter(new Map([[interval, ir.constant("f64", 0)]]))(exponent);
    if (slope.kind !== "constant" || !Number.isFinite(slope.value)) return undefined;
    if (!ir.isConstant(atZero, 0)) return undefined;
    // A negative or overflowing number of steps wraps to beyond the table.
    const steps = ir.convert("u32", ir.sub(ends[1], ends[0]));
    const table = this.target.buffers.decayTable(slope.value * this.dt);
    const value = this.target.code.load(table, ir.and(steps, DECAY_STEPS - 1));
    return ir.usually(ir.less(steps, DECAY_STEPS), value, computed);
  }
}

// Most of a plastic synapse's work is the decay of traces over whole numbers of steps. Where the time
// constant is the same for all synapses, a table has the answer.

import { ir, type Region } from "../../../kernels/mod.ts";
import { exp } from "../../../kernels/portable_math.ts";
import type { ProcessTarget } from "../../engine/internal.ts";

/** Longer intervals are rare enough to be computed. */
const TABLE_STEPS = 4096;

/** Each plan's tables, by their exponent for one step. */
const tables = new WeakMap<object, Map<number, Region>>();

/** Intervals between steps, whose exponentials are looked up. */
export class Decays {
  /** The two ends of each interval that has been handed out. */
  readonly #intervals = new Map<ir.Expr, readonly [ir.Expr, ir.Expr]>();

  constructor(readonly target: ProcessTarget, readonly dt: number) {}

  /** The time from one step to another. It must pass through `resolve`. */
  interval(from: ir.Expr, to: ir.Expr): ir.Expr {
    const symbol = ir.symbol("interval", "f64");
    this.#intervals.set(symbol, [from, to]);
    return symbol;
  }

  /** An expression, whose constants are in place, with its intervals worked out. */
  resolve(expr: ir.Expr): ir.Expr {
    const resolve: (expr: ir.Expr) => ir.Expr = ir.memoized((part) => {
      const ends = this.#intervals.get(part)?.map((step) => ir.convert("f64", step));
      if (ends) return ir.mul(ir.sub(ends[1], ends[0]), this.dt);
      const resolved = ir.mapArguments(part, resolve);
      const isExponential = part.kind === "operation" && part.operator === "exp";
      return (isExponential && this.#lookUp(part.args[0], resolved)) || resolved;
    });
    return resolve(expr);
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
    const table = this.#table(slope.value * this.dt);
    const value = this.target.code.load(table, ir.and(steps, TABLE_STEPS - 1));
    return ir.usually(ir.less(steps, TABLE_STEPS), value, computed);
  }

  #table(exponent: number): Region {
    const { plan } = this.target.partition;
    const known = tables.get(plan) ?? new Map<number, Region>();
    tables.set(plan, known);
    if (!known.has(exponent)) {
      const table = plan.allocate("f64", TABLE_STEPS);
      const values = plan.circuit.heap.view(table);
      for (let steps = 0; steps < TABLE_STEPS; steps++) values[steps] = exp(steps * exponent);
      known.set(exponent, table);
    }
    return known.get(exponent)!;
  }
}

// A GPU has no f64, and an f32 cannot tell late steps apart. So whatever depends on time alone is
// computed by the host, in f64, into a table with an entry for each step of a batch.

import { ir, type Region } from "../../../kernels/mod.ts";
import { type HostCall, onHost } from "../lowering/host_kernels.ts";
import type { Plan } from "../plan/plan.ts";

interface Entry {
  readonly step: ir.Expr;
  readonly value: ir.Expr;
  readonly table: Region;
}

/** The whole steps in `time`, and their length, if it has the form that the engine gives times. */
function asSteps(time: ir.Expr): { steps: ir.Expr; dt: number } | undefined {
  if (time.kind !== "operation" || time.operator !== "mul") return undefined;
  const dt = time.args.find((factor) => factor.kind === "constant");
  const count = time.args.find((factor) => factor.kind === "operation");
  const isCount = count?.operator === "convert" && count.args[0].type === "i32";
  return dt && isCount ? { steps: count.args[0], dt: dt.value } : undefined;
}

/** A difference of two times, such as `t - lastspike`, taken in whole steps. */
function exactInterval(expr: ir.Expr): ir.Expr | undefined {
  if (expr.kind !== "operation" || expr.operator !== "sub" || expr.type !== "f64") return undefined;
  const [end, start] = expr.args.map(asSteps);
  if (end === undefined || end.dt !== start?.dt) return undefined;
  // Unsigned, because the distance from "never" does not fit into an i32.
  const distance = (from: ir.Expr, to: ir.Expr) =>
    ir.convert("f64", ir.convert("u32", ir.sub(to, from)));
  const forward = ir.lessEqual(start.steps, end.steps);
  const backward = ir.neg(distance(end.steps, start.steps));
  return ir.mul(ir.select(forward, distance(start.steps, end.steps), backward), end.dt);
}

/** The tables of one plan. */
export class Clock {
  readonly #entries: Entry[] = [];
  #compute?: HostCall;

  constructor(readonly plan: Plan) {}

  /** The tables, which `fill` writes. */
  get tables(): Region[] {
    return this.#entries.map(({ table }) => table);
  }

  /** Emits `statements` with no f64 left in them. `position` counts the steps of the batch. */
  emitInSingle(
    code: ir.Builder,
    statements: readonly ir.Statement[],
    { step, position }: { step: ir.Expr; position: ir.Expr },
  ): void {
    const readsMore = ir.containing((expr) => expr.kind === "symbol" && expr !== step);
    const narrow = ir.narrower(true);
    const withTables: (expr: ir.Expr) => ir.Expr = ir.memoized((expr) => {
      if (expr.kind !== "operation") return expr;
      const isDouble = [expr, ...expr.args].some(({ type }) => type === "f64");
      if (isDouble && !readsMore(expr)) return this.#lookUp(code, expr, step, position);
      return exactInterval(expr) ?? ir.mapArguments(expr, withTables);
    });
    code.emit(...ir.mapBlock(statements, (expr) => narrow(withTables(expr))));
  }

  /** Computes the tables for steps `from` to `to`. */
  fill(from: number, to: number): void {
    if (this.#entries.length === 0) return;
    this.#compute ??= onHost(this.plan.circuit.heap, this.#routine());
    this.#compute(from, to - from);
  }

  #lookUp(code: ir.Builder, expr: ir.Expr, step: ir.Expr, position: ir.Expr): ir.Expr {
    const element = ir.isFloat(expr.type) ? "f32" : expr.type === "bool" ? "u32" : expr.type;
    const table = this.plan.buffers.allocate(element, this.plan.batchSteps);
    this.#entries.push({ step, value: ir.convert(element, expr), table });
    return ir.convert(expr.type, code.load(table, position));
  }

  #routine(): ir.Routine {
    return ir.routine("clock", { from: "i32", count: "u32" }, (code, { from, count }) => {
      code.for(0, count, (position) => {
        const now = ir.add(from, ir.convert("i32", position));
        const atNow = ir.substituter(new Map(this.#entries.map(({ step }) => [step, now])));
        for (const { value, table } of this.#entries) code.store(table, position, atNow(value));
      });
    });
  }
}

import { ir } from "../../../kernels/mod.ts";
import type { OdeSystem, VariableReference } from "../../equations/internal.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Store } from "../state/store.ts";
import type { Buffers } from "./buffers.ts";
import type { Faults } from "./faults.ts";
import type { Scope, Target } from "./scope.ts";

/** Emits the addition of an amount to what a neuron will get from a ring in the step `due`. */
export type Post = (ring: InputRing, due: ir.Expr, neuron: ir.Expr, amount: ir.Expr) => void;

/** What the code of a step is compiled for. */
export interface StepTarget extends Target {
  readonly thread: ir.Expr;
  readonly threads: number;
  /** The step that the run is in, if the code is about an earlier one. */
  readonly present?: ir.Expr;
  readonly faults: Faults;
  readonly buffers: Buffers;
  /** Set if the backend adds weights to rings in a way of its own. */
  readonly post?: Post;
}

/** Far below any physical value, and far enough above the subnormals, which are slow. */
const NEGLIGIBLE = { f32: 7.888609052210118e-31, f64: 1.1830521861667747e-271 };

/** `value`, or zero if it is on its way to being subnormal. */
export function flushed(value: ir.Expr): ir.Expr {
  return ir.select(ir.less(ir.abs(value), NEGLIGIBLE[value.type as ir.FloatType]), 0, value);
}

/** Advances a system of equations in a scope, all states at once. */
export function integrate(scope: Scope, system: OdeSystem, dt: ir.Expr, active: ir.Expr): void {
  const updates = [...system.advance({ dt, active, bind: scope.bind })];
  const values = updates.map(([state, update]) => scope.fastValue(update, scope.typeOf(state)));
  updates.forEach(([{ reference }], k) =>
    scope.define((reference as VariableReference).name, values[k])
  );
}

/**
 * A variable's value as it is tested for being finite. One that is in f64 only for its digits has
 * run away once it leaves the range of f32, so it fails in the same step as on a GPU.
 */
export function asTested({ circuit, hazards }: Store, name: string, value: ir.Expr): ir.Expr {
  return hazards.range.has(name) ? value : ir.convert(circuit.settings.precision, value);
}

/** Whether any of the values may be NaN or infinite. A sum that overflows is a false alarm. */
export function suspect(values: readonly ir.Expr[]): ir.Expr {
  const ofType = (type: ir.FloatType) => values.filter((value) => value.type === type);
  return ir.or(suspectAlike(ofType("f32")), suspectAlike(ofType("f64")));
}

function suspectAlike(values: readonly ir.Expr[]): ir.Expr {
  if (values.length === 0) return ir.FALSE;
  // The first state is usually the last to be ready, so it waits for no addition.
  const [first, ...others] = values;
  const sides = [first, others.length > 0 ? ir.add(...others) : first];
  const [left, right] = sides.map((side) => ir.sub(side, side));
  return ir.notEqual(left, right);
}

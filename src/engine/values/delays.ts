// Delays, from times to whole steps.

import { ir } from "../../../kernels/mod.ts";
import { forEachElement } from "../lowering/evaluate.ts";
import { streamOf } from "../lowering/streams.ts";
import { type Delays, MAX_DELAY, type Synapses } from "../state/synapses.ts";
import { describeTime } from "../state/time.ts";
import { simplified } from "./assign.ts";
import { isFormula, oneForEach, type Setting } from "./setting.ts";

/** A delay in steps, to the nearest one. It is refused if it is negative, NaN or too long. */
export function delaySteps(circuit: Synapses["circuit"], delay: number, synapse?: number): number {
  const steps = Math.floor(delay / circuit.settings.dt + 0.5);
  if (delay >= 0 && steps <= MAX_DELAY) return steps;
  const where = synapse === undefined ? "" : ` for synapse ${synapse}`;
  const limit = describeTime(circuit, MAX_DELAY * circuit.settings.dt);
  throw new RangeError(
    `A delay must be from 0 to ${limit} (${MAX_DELAY} steps), found ` +
      `${describeTime(circuit, delay)}${where}.`,
  );
}

function computeSteps(store: Synapses, formula: ir.Expr, steps: ir.IrBuffer): void {
  const { circuit } = store;
  const key = streamOf(store, "assignment", store.assignments++);
  const selection = { store, range: store.range };
  const refused = store.allocate("f64", 2);
  try {
    forEachElement(selection, key, (scope, code, synapse) => {
      const delay = scope.value(formula);
      const rounded = ir.floor(ir.add(ir.div(delay, circuit.settings.dt), 0.5));
      code.store(steps, synapse, ir.convert("u32", ir.convert("i32", rounded)));
      const allowed = ir.and(ir.greaterEqual(delay, 0), ir.lessEqual(rounded, MAX_DELAY));
      code.eachLane(ir.not(allowed), () => code.store(refused, 0, 1));
    });
    if (circuit.heap.view(refused)[0] === 0) return;
    // Only now is it worth a slower pass, to find the value for the message.
    forEachElement(selection, key, (scope, code, synapse) => {
      const delay = scope.value(formula);
      const allowed = ir.lessEqual(delay, MAX_DELAY * circuit.settings.dt);
      code.if(ir.not(ir.and(ir.greaterEqual(delay, 0), allowed)), () => {
        code.store(refused, 0, delay);
        code.store(refused, 1, ir.convert("f64", synapse));
      });
    });
    const [delay, synapse] = circuit.heap.view(refused);
    delaySteps(circuit, delay, synapse);
  } finally {
    store.release(refused);
  }
}

/** The delays that a setting gives a projection's synapses, in the least memory. */
export function computeDelays(store: Synapses, given: Setting): Delays {
  const { circuit } = store;
  const setting = simplified({ store, range: store.range }, given);
  if (typeof setting === "number") {
    const steps = delaySteps(circuit, setting);
    return { min: steps, max: steps };
  }
  store.requireStored("give each synapse its own delay");
  const wide = store.allocate("u16", store.size);
  let delays: Delays | undefined;
  try {
    // Like Brian2, gather the constants first: their rounding decides a delay of half a step.
    if (isFormula(setting)) computeSteps(store, ir.reassociator()(setting), wide);
    const steps = circuit.heap.view(wide);
    if (!isFormula(setting)) {
      const times = store.ownPart(oneForEach(setting, store.total, "The delay", store.noun));
      for (let k = 0; k < steps.length; k++) steps[k] = delaySteps(circuit, times[k], k);
    }
    let min = steps[0] ?? 0;
    let max = min;
    for (let k = 0; k < steps.length; k++) {
      if (steps[k] < min) min = steps[k];
      if (steps[k] > max) max = steps[k];
    }
    [min, max] = store.extremes(min, max);
    if (min === max) return { min, max };
    if (max > 0xff) return delays = { min, max, each: wide };
    const narrow = store.allocate("u8", store.size);
    circuit.heap.view(narrow).set(circuit.heap.view(wide));
    return { min, max, each: narrow };
  } finally {
    if (delays === undefined) store.release(wide);
  }
}

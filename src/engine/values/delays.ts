// Delays, from times to whole steps.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { RandomKey } from "../../random/internal.ts";
import { forEachElement } from "../lowering/evaluate.ts";
import { streamOf } from "../lowering/streams.ts";
import { extentOf } from "../state/extent.ts";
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

/** Fills a region with each synapse's steps, and says whether its elements could hold them all. */
type Filler = (steps: Region<"u8" | "u16">) => boolean;

const mostIn = ({ element }: Region): number => element === "u8" ? 0xff : MAX_DELAY;

function computeSteps(store: Synapses, formula: ir.Expr, key: RandomKey, steps: Region): boolean {
  const { circuit } = store;
  const selection = { store, range: store.range };
  const refused = store.allocate("f64", 2);
  try {
    forEachElement(selection, key, (scope, code, synapse) => {
      const delay = scope.value(formula);
      const rounded = ir.floor(ir.add(ir.div(delay, circuit.settings.dt), 0.5));
      code.store(steps, synapse, ir.convert("u32", ir.convert("i32", rounded)));
      const allowed = ir.and(ir.greaterEqual(delay, 0), ir.lessEqual(rounded, mostIn(steps)));
      code.eachLane(ir.not(allowed), () => code.store(refused, 0, 1));
    });
    if (circuit.heap.view(refused)[0] === 0) return true;
    if (mostIn(steps) < MAX_DELAY) return false;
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
    return true;
  } finally {
    store.release(refused);
  }
}

function fillerOf(store: Synapses, setting: Exclude<Setting, number>): Filler {
  if (isFormula(setting)) {
    const key = streamOf(store, "assignment", store.assignments++);
    // Like Brian2, gather the constants first: their rounding decides a delay of half a step.
    const formula = ir.reassociator()(setting);
    return (steps) => computeSteps(store, formula, key, steps);
  }
  const times = store.ownPart(oneForEach(setting, store.total, "The delay", store.noun));
  return (region) => {
    const [steps, most] = [store.circuit.heap.view(region), mostIn(region)];
    for (let k = 0; k < steps.length; k++) {
      if ((steps[k] = delaySteps(store.circuit, times[k], k)) > most) return false;
    }
    return true;
  };
}

/** The delays, unless some on any rank are too long for `element`. */
function delaysIn(store: Synapses, element: "u8" | "u16", fill: Filler): Delays | undefined {
  const each = store.allocate(element, store.size);
  let isKept = false;
  try {
    const own = fill(each) ? extentOf(store.circuit.heap.view(each)) : [0, Infinity];
    const [min, max] = store.extremes(own[0], own[1]);
    if (max === Infinity) return undefined;
    isKept = min !== max;
    return isKept ? { min, max, each } : { min, max };
  } finally {
    if (!isKept) store.release(each);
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
  // Long delays are worked out twice, which saves holding both kinds of array at once.
  const fill = fillerOf(store, setting);
  return delaysIn(store, "u8", fill) ?? delaysIn(store, "u16", fill)!;
}

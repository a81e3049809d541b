import { ir } from "../../../kernels/mod.ts";
import { identityOf } from "../../../kernels/internal.ts";
import { periodInSteps, type Reference, referenceOf } from "../../equations/internal.ts";
import { Group } from "../state/group.ts";
import { sizeOf } from "../state/range.ts";
import { Synapses } from "../state/synapses.ts";
import { referencesOf } from "../tasks/references.ts";
import { neuronPlaces, type Places } from "./place.ts";

/** What a reference stands for, if that is one known number for all elements. */
export function knownValue(places: Places, reference: Reference): ir.Constant | undefined {
  if (reference.kind === "random") return undefined;
  const { store, range } = places[reference.side]!;
  const { dt } = store.circuit.settings;
  if (reference.kind === "variable") {
    const value = store.stored(reference.name);
    return typeof value === "number" ? ir.constant("f64", value) : undefined;
  }
  if (reference.name === "dt") return ir.constant("f64", dt);
  if (reference.name === "N") {
    return ir.constant("f64", store instanceof Synapses ? store.total : sizeOf(range));
  }
  if (reference.name === "delay" && store instanceof Synapses && !store.delays.each) {
    return ir.constant("f64", store.delays.max * dt);
  }
  const neverRefractory = store instanceof Group && store.program.refractory === undefined;
  return reference.name === "not_refractory" && neverRefractory ? ir.TRUE : undefined;
}

/** A function that puts in whatever is one known number for all elements. */
export function constantBinder(places: Places): (expr: ir.Expr) => ir.Expr {
  return ir.rewriter((expr) => {
    const reference = referenceOf(expr);
    return reference && knownValue(places, reference);
  });
}

/** A text that two stores share if the same numbers are put into the same model's code. */
export function boundModelKey(places: Places): string {
  const { program } = places.own!.store;
  let key = `${identityOf(program)} ${places.pre?.store === places.post?.store}`;
  for (const reference of referencesOf(program)) {
    const value = knownValue(places, reference)?.value;
    key += Object.is(value, -0) ? " -0" : ` ${value}`;
  }
  return key;
}

/** A group's refractory period in steps, if it is the same for every neuron and spike. */
export function fixedRefractorySteps(group: Group): number | undefined {
  const { refractory } = group.program;
  if (refractory?.type !== "f64" || group.program.refractoryAtSpike) return undefined;
  const bind = constantBinder(neuronPlaces(group, ir.constant("u32", 0)));
  const steps = periodInSteps(bind(refractory), group.circuit.settings.dt);
  return steps.kind === "constant" ? steps.value : undefined;
}

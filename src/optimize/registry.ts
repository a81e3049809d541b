// Search methods by name.

import { checkChoice, describeValue } from "../../kernels/checks.ts";
import { covarianceAdaptation } from "./cma.ts";
import { differentialEvolution, twoPointsEvolution } from "./differential_evolution.ts";
import { onePlusOne } from "./one_plus_one.ts";
import { particleSwarm } from "./particle_swarm.ts";
import type { SearchMethod } from "./search_method.ts";

const registry = new Map<string, SearchMethod>([
  ["DE", differentialEvolution],
  ["TwoPointsDE", twoPointsEvolution],
  ["CMA", covarianceAdaptation],
  ["PSO", particleSwarm],
  ["OnePlusOne", onePlusOne],
]);

/** The names that the option `method` takes. */
export function searchMethodNames(): string[] {
  return [...registry.keys()];
}

/** Gives a method of your own a name that is not yet taken. */
export function registerSearchMethod(name: string, method: SearchMethod): void {
  if (typeof name !== "string" || typeof method !== "function") {
    throw new TypeError(
      `Expected a name and a function, found ${describeValue(name)} and ${describeValue(method)}.`,
    );
  }
  if (registry.has(name)) throw new RangeError(`There is a search method "${name}" already.`);
  registry.set(name, method);
}

/** The method that the option `method` means. */
export function resolveMethod(method: string | SearchMethod): SearchMethod {
  if (typeof method === "function") return method;
  return registry.get(checkChoice("method", method, searchMethodNames()))!;
}

// A verified graph, run clock by clock on the integers that the hardware holds.

import { describeValue, suggestName } from "../../../kernels/internal.ts";
import type { ScGraphData } from "./operation.ts";
import { type Layout, quantise } from "./types.ts";
import { type Signal, type Unit, unitOf } from "./units.ts";
import { requireVerified } from "./verify.ts";

/** An input or an output. */
export interface Port {
  readonly name: string;
  readonly value: number;
  readonly layout: Layout;
}

/** A graph's state, and its ports in the order of their operations. */
export class Machine {
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly #graph: ScGraphData;
  readonly #layouts: Map<number, Layout>;
  readonly #signals = new Map<number, Signal>();
  readonly #inputNames = new Set<string>();
  #units: { unit: Unit; operands: readonly number[]; results: readonly number[] }[] = [];

  constructor(graph: ScGraphData) {
    this.#graph = graph;
    this.#layouts = requireVerified(graph);
    for (const { kind, attributes, operands, results } of graph.operations) {
      if (kind !== "input" && kind !== "output") continue;
      if (kind === "input") this.#inputNames.add(attributes.name);
      const value = results[0] ?? operands[0];
      this[`${kind}s`].push({ name: attributes.name, value, layout: this.#layouts.get(value)! });
    }
    this.reset();
  }

  reset(): void {
    this.#units = this.#graph.operations.flatMap((operation) => {
      if (operation.kind === "input" || operation.kind === "output") return [];
      const { operands, results } = operation;
      const layouts = operands.map((value) => this.#layouts.get(value)!);
      return [{ unit: unitOf(operation, layouts), operands, results }];
    });
  }

  /** The signals of the inputs, from real numbers by name. Every input must be given. */
  signalsOf(given: Readonly<Record<string, unknown>>): Signal[] {
    if (typeof given !== "object" || given === null) {
      throw new TypeError(`Expected the inputs by name, found ${describeValue(given)}.`);
    }
    const names = this.#inputNames;
    for (const name of Object.keys(given)) {
      if (names.has(name)) continue;
      throw new TypeError(`Unknown input ${describeValue(name)}.${suggestName(name, names)}`);
    }
    return this.inputs.map(({ name, layout }) => {
      if (Object.hasOwn(given, name)) return quantise(`The input ${name}`, layout, given[name]);
      throw new TypeError(`The input ${describeValue(name)} is missing.`);
    });
  }

  /** One clock, from the signals of the inputs to those of the outputs. */
  clock(inputs: readonly Signal[]): Signal[] {
    const signals = this.#signals;
    this.inputs.forEach(({ value }, position) => signals.set(value, inputs[position]));
    for (const { unit, operands, results } of this.#units) {
      const computed = unit(operands.map((value) => signals.get(value)!));
      results.forEach((value, position) => signals.set(value, computed[position]));
    }
    return this.outputs.map(({ value }) => signals.get(value)!);
  }
}

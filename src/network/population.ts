// Neurons, as users hold them.

import { checkInteger, describeValue } from "../../kernels/internal.ts";
import {
  type Circuit,
  type Group,
  type GroupCheck,
  NeuronValues,
  overlap,
  type Range,
  readQuantity,
  type Selection,
  sizeOf,
  type Slice,
  undoOnFailure,
  type Values,
} from "../engine/internal.ts";
import type { Tensor } from "../tensor/internal.ts";
import type { Quantity } from "../units/internal.ts";

/** Neurons of one model, or a run of them. Indices, `i` and `N` count within it. */
export interface Population {
  /** The number of neurons. */
  readonly size: number;
  /** The neurons from `start` up to `end`. Negative indices count from the end. */
  slice(start?: number, end?: number): Population;
  /** A copy of a variable, parameter or subexpression, with a value for each neuron. */
  get(name: string): Quantity<Tensor>;
  /** Sets variables and parameters between runs. If one value is refused, none is set. */
  set(values: Values): void;
}

/** The one implementation of {@link Population}. */
export class NeuronRange implements Population, Slice {
  constructor(
    readonly circuit: Circuit,
    readonly group: Group,
    readonly range: Range,
    readonly check?: GroupCheck,
  ) {}

  get size(): number {
    return sizeOf(this.range);
  }

  get #selection(): Selection {
    return { store: this.group, range: this.range, counted: this.range };
  }

  slice(start: number = 0, end: number = this.size): Population {
    const [from, to] = [["start", start], ["end", end]].map(([name, given]) => {
      const what = `The ${name} of a slice of ${this.size} neurons`;
      const index = checkInteger(what, given, -this.size, this.size);
      return this.range.start + (index < 0 ? index + this.size : index);
    });
    if (from >= to) throw new RangeError(`The slice from ${start} to ${end} has no neurons.`);
    return new NeuronRange(this.circuit, this.group, { start: from, end: to }, this.check);
  }

  get(name: string): Quantity<Tensor> {
    this.group.circuit.requireAlive("read a variable");
    return readQuantity(this.#selection, this.group.formula(name));
  }

  set(values: Values): void {
    const { group, range } = this;
    group.circuit.requireIdle("set a variable");
    const given = new NeuronValues(group, values, "set");
    const { variables } = given;
    for (const { name } of variables) {
      const isDriven = this.circuit.drives.some((drive) =>
        drive.kind === "current" && drive.group === group && drive.variable === name &&
        overlap(drive.range, range)
      );
      if (!isDriven) continue;
      throw new TypeError(`"${name}" is the sum of what is injected into it, and cannot be set.`);
    }
    undoOnFailure(this.#selection, variables, () => {
      given.assignTo(this.#selection);
      this.check?.(group);
    });
  }
}

/** The neurons behind a population, which must belong to `circuit`. */
export function sliceOf(circuit: Circuit, population: unknown, what: string): Slice {
  if (!(population instanceof NeuronRange)) {
    throw new TypeError(`${what} must be a population, found ${describeValue(population)}.`);
  }
  if (population.group.circuit === circuit) return population;
  throw new TypeError(`${what} belongs to another network.`);
}

import { checkInteger } from "../../../kernels/internal.ts";
import { checkGraph, type ScGraph } from "./graph.ts";
import { Machine, type Port } from "./machine.ts";
import { realOf, type ScNumbers } from "./types.ts";
import type { Signal } from "./units.ts";

/** The value of every input, by name, as real numbers: 0.5 is half a rate, or half of 1 in Q8.8. */
export type ScInputs = Readonly<Record<string, ScNumbers>>;

/** The value of every output, by name, as real numbers. A bit is 0 or 1. */
export type ScOutputs = Record<string, number | number[]>;

/** Signals as real numbers, by the names of their ports. */
export function outputsOf(ports: readonly Port[], signals: readonly Signal[]): ScOutputs {
  return Object.fromEntries(ports.map(({ name, layout }, k) => [name, realOf(layout, signals[k])]));
}

/**
 * Runs a graph clock by clock. After each step, its outputs are what the emitted hardware shows
 * after that rising edge.
 */
export class ScInterpreter {
  readonly #machine: Machine;

  /** Starts just after a reset. A graph that does not verify is refused. */
  constructor(graph: ScGraph) {
    this.#machine = new Machine(checkGraph(graph));
  }

  /** Takes one clock. */
  step(inputs: ScInputs = {}): ScOutputs {
    return this.run(1, inputs);
  }

  /** Takes many clocks with the inputs held, and gives the outputs of the last. */
  run(clocks: number, inputs: ScInputs = {}): ScOutputs {
    checkInteger("The number of clocks", clocks, 1);
    const signals = this.#machine.signalsOf(inputs);
    for (let clock = 1; clock < clocks; clock++) this.#machine.clock(signals);
    return outputsOf(this.#machine.outputs, this.#machine.clock(signals));
  }

  /** Returns every register to its first value. */
  reset(): void {
    this.#machine.reset();
  }
}

// Synapses, as users hold them.

import { checkInteger, onFirstRank } from "../../kernels/internal.ts";
import {
  assign,
  byEdge,
  computeDelays,
  entriesOf,
  onAllRanks,
  parseSetting,
  parseValues,
  readValues,
  regeneratedRow,
  RegeneratedSynapses,
  type Selection,
  type Setting,
  sizeOf,
  type Synapses,
  TIME,
  timesOfSteps,
  undoOnFailure,
  type Values,
  withUnit,
} from "../engine/internal.ts";
import type { SynapseModel } from "../equations/internal.ts";
import type { Path } from "../io/internal.ts";
import { Tensor } from "../tensor/internal.ts";
import type { Quantity } from "../units/internal.ts";
import { checkDelays, checkValues, weightNameOf } from "./synapse_choice.ts";

/**
 * The synapses that one call of `connect` made, in order of source and then of target. Regenerated
 * ones offer only `size`, as it is expected, and the targets of `outgoing`.
 */
export interface Projection {
  /** The number of synapses. */
  readonly size: number;
  /** Each synapse's source, as an index into the population that was connected. */
  readonly sources: Uint32Array;
  /** Each synapse's target, likewise. */
  readonly targets: Uint32Array;
  /** Each synapse's variable `w`, or else `weight`. */
  readonly weights: Quantity<Tensor>;
  /** Each synapse's delay, after rounding to whole steps. */
  readonly delays: Quantity<Tensor>;
  /** The positions and targets of one source's synapses, found without a search. */
  outgoing(source: number): { synapses: Uint32Array; targets: Uint32Array };
  /** The positions and sources of one target's synapses. The first call builds an index. */
  incoming(target: number): { synapses: Uint32Array; sources: Uint32Array };
  /** A copy of a variable, parameter or subexpression, or of `"delay"`. */
  get(name: string): Quantity<Tensor>;
  /**
   * Sets variables, parameters and `delay` between runs. Spikes in flight keep the delay that they
   * were sent with. If one value is refused, none is set.
   */
  set(values: Values): void;
  /** Writes the source, target, weight and delay of each synapse as CSV, TSV or `.npz`. */
  save(path: Path): Promise<void>;
}

/** The one implementation of {@link Projection}. */
export class SynapseSet implements Projection {
  constructor(readonly synapses: Synapses, readonly model: SynapseModel) {}

  get size(): number {
    return this.synapses.total;
  }

  /** The synapses, for reading. */
  get #stored(): Synapses {
    this.synapses.circuit.requireAlive("read a projection");
    this.synapses.requireStored("list what each synapse has");
    return this.synapses;
  }

  get #selection(): Selection {
    return { store: this.#stored, range: this.synapses.range };
  }

  get sources(): Uint32Array {
    return this.#stored.sources();
  }

  get targets(): Uint32Array {
    const { circuit, targets } = this.#stored;
    this.synapses.requireCopy(4);
    return new Uint32Array(this.synapses.whole(circuit.heap.view(targets)));
  }

  get weights(): Quantity<Tensor> {
    return this.get(weightNameOf(this.synapses.program));
  }

  get delays(): Quantity<Tensor> {
    const { circuit, delays: { each, max }, total } = this.#stored;
    this.synapses.requireCopy(each ? 8 : 2 + 8);
    const steps = each && this.synapses.whole(circuit.heap.view(each));
    return timesOfSteps(circuit, steps ?? new Uint16Array(total).fill(max));
  }

  outgoing(source: number): { synapses: Uint32Array; targets: Uint32Array } {
    checkInteger("The source", source, 0, sizeOf(this.synapses.pre.range) - 1);
    if (this.synapses instanceof RegeneratedSynapses) {
      return { synapses: new Uint32Array(), targets: regeneratedRow(this.synapses, source) };
    }
    const { circuit: { heap }, rowStarts, targets, share } = this.#stored;
    const [start, end] = heap.view(rowStarts).subarray(source, source + 2);
    const own = new Uint32Array(heap.view(targets).subarray(start, end));
    const [row, first] = [share?.joined(own) ?? own, this.synapses.wholeRowStarts()[source]];
    return { synapses: row.map((_, offset) => first + offset), targets: row };
  }

  incoming(target: number): { synapses: Uint32Array; sources: Uint32Array } {
    const { circuit: { heap }, post, share } = this.#stored;
    checkInteger("The target", target, 0, sizeOf(post.range) - 1);
    const { starts, synapses, sources } = this.synapses.incoming();
    const [start, end] = heap.view(starts).subarray(target, target + 2);
    const own = {
      synapses: heap.view(synapses).slice(start, end),
      sources: new Uint32Array(heap.view(sources).subarray(start, end)),
    };
    if (share === undefined) return own;
    const positions = share.positionsOf(own.synapses);
    return { synapses: share.joined(positions), sources: share.joined(own.sources) };
  }

  get(name: string): Quantity<Tensor> {
    if (name === "delay") return this.delays;
    const { value, dimension } = this.synapses.formula(name);
    const values = this.synapses.whole(readValues(this.#selection, value));
    return withUnit(this.synapses.circuit, values, dimension);
  }

  set(values: Values): void {
    const { synapses } = this;
    const { circuit, program } = synapses;
    circuit.requireIdle("set a variable");
    synapses.requireStored("set a variable");
    const { delay, ...variables } = Object.fromEntries(entriesOf(values, "set"));
    const stored = (setting: Setting, what: string): Setting =>
      setting instanceof Tensor ? byEdge(synapses, setting, what) : setting;
    const settings = parseValues(synapses, variables, "set");
    for (const [variable, setting] of settings) {
      settings.set(variable, stored(setting, `"${variable.name}"`));
    }
    const change = (): void => {
      assign(this.#selection, settings);
      checkValues(synapses, this.model, settings.keys());
      if (delay === undefined) return;
      if (synapses.archive && circuit.step > synapses.since) {
        throw new TypeError(
          "The delays of a dendritic synapse that reads its target's spikes cannot change once it " +
            "has run: those that are on their way to it would count twice, or not at all.",
        );
      }
      const expected = { dimension: TIME, what: "The delay" };
      const setting = parseSetting(program, circuit.settings.system, delay, expected);
      const delays = computeDelays(synapses, stored(setting, expected.what));
      try {
        checkDelays(synapses, delays);
      } catch (error) {
        if (delays.each) synapses.release(delays.each);
        throw error;
      }
      synapses.delays = delays;
    };
    undoOnFailure(this.#selection, settings.keys(), () => onAllRanks(circuit, "set", change));
  }

  async save(path: Path): Promise<void> {
    const { sources: source, targets: target, delays: delay } = this;
    const weight = this.synapses.program.variables.has(weightNameOf(this.synapses.program)) &&
      { weight: this.weights };
    const { writeTable } = await import("../io/mod.ts");
    await onFirstRank("write a file", () => writeTable(path, { source, target, ...weight, delay }));
  }
}

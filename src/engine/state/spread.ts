// A circuit on several ranks. Each updates a run of every group's neurons, and holds the synapses
// that end on them. Between runs all have the variables of all neurons.

import type { World } from "../../../kernels/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import type { Range } from "./range.ts";

/** A group, as far as its division goes. */
interface Divisible {
  readonly size: number;
  readonly label: string;
}

/** Where each rank's neurons start, of which those below `wired` can no longer move. */
interface Cuts {
  readonly starts: readonly number[];
  readonly wired: number;
}

/** The division of a circuit among ranks. */
export class Spread {
  /** Whether the neurons of other ranks have run on since their variables were fetched. */
  isStale = false;
  readonly #fixed = new Map<Divisible, Cuts>();

  constructor(readonly world: World) {}

  /** Where each rank's neurons of a group start, and at the end their number. */
  cuts(group: Divisible): number[] {
    const { size: ranks } = this.world;
    const { starts = [], wired = 0 } = this.#fixed.get(group) ?? {};
    return Array.from(
      { length: ranks + 1 },
      (_, rank) =>
        starts[rank] < wired ? starts[rank] : Math.max(wired, Math.ceil(group.size * rank / ranks)),
    );
  }

  /** This rank's neurons of a group. */
  owned(group: Divisible): Range {
    const [start, end] = this.cuts(group).slice(this.world.rank);
    return { start, end };
  }

  /** This rank's part of a slice, counted from its start. It stays so if the group grows. */
  claim({ group, range }: { group: Divisible; range: Range }): Range {
    const wired = Math.max(range.end, this.#fixed.get(group)?.wired ?? 0);
    this.#fixed.set(group, { starts: this.cuts(group), wired });
    const { start, end } = this.owned(group);
    const within = (at: number) => Math.min(Math.max(at, range.start), range.end) - range.start;
    return { start: within(start), end: within(end) };
  }

  /** Completes an array that has a value for each neuron of a group, with those of the others. */
  complete(group: Divisible, values: TypedArray): void {
    const { world } = this;
    const cuts = this.cuts(group);
    const own = values.subarray(cuts[world.rank], cuts[world.rank + 1]);
    world.gather("fetch the state of neurons", own).forEach((part, rank) => {
      if (rank !== world.rank && part.length > 0) values.set(part, cuts[rank]);
    });
  }

  /** Refuses to read neurons while the ranks are in the middle of a run. */
  requireCurrent(): void {
    if (!this.isStale) return;
    throw new Error("On several ranks, a network that is running can be read only in onProgress.");
  }

  /** A remark for each group that has grown so that one rank has far more than its share. */
  get remarks(): string[] {
    const { size: ranks } = this.world;
    return [...this.#fixed.keys()].flatMap((group) => {
      const most = Math.max(...this.cuts(group).map((cut, at, all) => cut - (all[at - 1] ?? 0)));
      if (most <= 1.5 * Math.ceil(group.size / ranks)) return [];
      return `One of ${ranks} ranks has ${most} of the ${group.size} neurons of ${group.label}. ` +
        "Create them all before connecting any, to spread them evenly.";
    });
  }
}

// One rank's synapses of a projection, and their places in the whole. Ranks own ascending runs of
// targets, so a source's whole row is the rows of all ranks, one after another.

import type { Region } from "../../../kernels/mod.ts";
import { sameKind, type World } from "../../../kernels/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import { firstAtLeast } from "./range.ts";
import type { Store } from "./store.ts";

/** This rank's synapses of a projection. */
interface OwnRows extends Pick<Store, "circuit" | "label" | "size"> {
  readonly rowStarts: Region<"u32">;
}

interface Layout {
  /** Where each source's row starts in the whole. */
  readonly rowStarts: Uint32Array;
  /** Where this rank's part of it does. */
  readonly ownStarts: Uint32Array;
}

/** A position counts within the whole projection, and an index within this rank's synapses. */
export class SynapseShare {
  /** The number of synapses on each rank. */
  readonly counts: readonly number[];
  readonly total: number;
  #layout?: Layout;

  constructor(readonly synapses: OwnRows, readonly world: World) {
    this.counts = world.poll(`build ${synapses.label}`, synapses.size);
    this.total = this.counts.reduce((sum, count) => sum + count);
  }

  get #localStarts(): Uint32Array {
    return this.synapses.circuit.heap.view(this.synapses.rowStarts);
  }

  get #action(): string {
    return `read or set ${this.synapses.label}`;
  }

  /** The rows of the whole. All ranks must ask for it the first time. */
  layout(): Layout {
    if (this.#layout) return this.#layout;
    if (this.total > 0xffffffff) {
      throw new RangeError(
        `The ${this.total} synapses of ${this.synapses.label} are too many to read, set or save.`,
      );
    }
    const { length } = this.#localStarts;
    const [rowStarts, ownStarts] = [new Uint32Array(length), new Uint32Array(length)];
    this.world.gather(this.#action, this.#localStarts).forEach((starts, rank) => {
      const shift = Number(rank < this.world.rank);
      for (let row = 0; row < length; row++) {
        rowStarts[row] += starts[row];
        ownStarts[row] += starts[Math.min(row + shift, length - 1)];
      }
    });
    return this.#layout = { rowStarts, ownStarts };
  }

  /** The source of the synapse at a position. */
  sourceAt(position: number): number {
    const { rowStarts } = this.layout();
    return firstAtLeast(rowStarts, position + 1, 0, rowStarts.length) - 1;
  }

  /** The positions of some of this rank's synapses. */
  positionsOf(indices: Uint32Array): Uint32Array {
    const [{ ownStarts }, starts] = [this.layout(), this.#localStarts];
    return indices.map((index) => {
      const row = firstAtLeast(starts, index + 1, 0, starts.length) - 1;
      return ownStarts[row] + index - starts[row];
    });
  }

  /** The position of a synapse that one rank has named by its own index. All ranks must ask. */
  positionOn(rank: number, index: number): number {
    return this.joined(
      this.positionsOf(Uint32Array.from(rank === this.world.rank ? [index] : [])),
    )[0];
  }

  /** Those of some positions that this rank has: their places in the list, and their indices. */
  find(positions: ArrayLike<number>): { places: Uint32Array; indices: Uint32Array } {
    const [{ ownStarts }, starts] = [this.layout(), this.#localStarts];
    const [places, indices] = [0, 0].map(() => new Uint32Array(positions.length));
    let found = 0;
    for (let place = 0; place < positions.length; place++) {
      const row = this.sourceAt(positions[place]);
      const index = starts[row] + positions[place] - ownStarts[row];
      if (index < starts[row] || index >= starts[row + 1]) continue;
      places[found] = place;
      indices[found++] = index;
    }
    return { places: places.subarray(0, found), indices: indices.subarray(0, found) };
  }

  /** What `read` gives for the synapse at each position, on the rank that has it. */
  read(positions: ArrayLike<number>, read: (index: number) => number): Float64Array {
    const { places, indices } = this.find(positions);
    const [allPlaces, allValues] = [
      this.joined(places),
      this.joined(Float64Array.from(indices, read)),
    ];
    const values = new Float64Array(positions.length);
    allPlaces.forEach((place, k) => values[place] = allValues[k]);
    return values;
  }

  /** The arrays of all ranks, one after another. */
  joined<Items extends TypedArray>(own: Items): Items {
    return this.world.joined(this.#action, own);
  }

  /** A value for each synapse of the whole, from one for each of every rank's. */
  merged<Items extends TypedArray>(own: Items): Items {
    const next = this.layout().rowStarts.slice();
    const rows = this.world.gather(this.#action, this.#localStarts).map((starts) => starts.slice());
    const all = sameKind(own, this.total);
    this.world.gather(this.#action, own).forEach((part, rank) => {
      const starts = rows[rank];
      for (let row = 0; row + 1 < starts.length; row++) {
        for (let index = starts[row]; index < starts[row + 1]; index++) {
          all[next[row]++] = part[index];
        }
      }
    });
    return all;
  }

  /** This rank's values, from one for each synapse of the whole. */
  picked<Items extends TypedArray>(all: Items): Items {
    const [{ ownStarts }, starts] = [this.layout(), this.#localStarts];
    const own = sameKind(all, this.synapses.size);
    for (let row = 0; row + 1 < starts.length; row++) {
      const shift = ownStarts[row] - starts[row];
      for (let index = starts[row]; index < starts[row + 1]; index++) {
        own[index] = all[index + shift];
      }
    }
    return own;
  }
}

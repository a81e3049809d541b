// What a benchmark network will take, so that one that cannot fit is refused before any of it is
// built.

import type { NetworkOptions } from "../../mod.ts";
import { ir } from "../../kernels/mod.ts";
import { currentWorld, heapUser, LargeHeap } from "../../kernels/internal.ts";

/** Some synapses that are stored alike. */
export interface SynapseCount {
  readonly count: number;
  /** The number of neurons that they can end on. */
  readonly targets: number;
  /** What each has besides its target: numbers in the network's precision, and further bytes. */
  readonly floats?: number;
  readonly bytes?: number;
}

/** The large parts of a network. */
export interface NetworkSize {
  readonly neurons: number;
  /** The numbers that each neuron has in the network's precision, with its rings of input. */
  readonly floatsPerNeuron: number;
  readonly synapses: readonly SynapseCount[];
}

/** A neuron's last spike, its refractoriness, and the start of its row. */
const BYTES_PER_NEURON = 12;

/** The memory of one of so many ranks, or a little less. */
export function bytesOf(size: NetworkSize, precision: ir.FloatType, ranks = 1): number {
  const float = ir.ELEMENT_BYTES[precision];
  const ofSynapses = size.synapses.reduce(
    (sum, { count, targets, floats = 0, bytes = 0 }) =>
      sum + count * ((targets <= 0x10000 ? 2 : 4) + floats * float + bytes),
    0,
  );
  return size.neurons * (BYTES_PER_NEURON + size.floatsPerNeuron * float) + ofSynapses / ranks;
}

/** Refuses a network that its backend or this machine cannot hold. */
export function requireRoom(
  size: NetworkSize,
  { backend = "auto", precision = "f32" }: Pick<NetworkOptions, "backend" | "precision">,
): void {
  const [heap, world] = [new LargeHeap(), currentWorld()];
  heap.serve({ ...heapUser(backend, precision), neighbours: world?.neighbours });
  const stored = size.synapses.reduce((sum, { count }) => sum + count, 0);
  const network = `network of ${size.neurons} neurons and ${stored} stored synapses`;
  const check = () =>
    heap.require(
      bytesOf(size, precision, world?.size),
      world ? `Each rank of a ${network}` : `A ${network}`,
    );
  if (world) world.together("check the size of a network", check);
  else check();
}

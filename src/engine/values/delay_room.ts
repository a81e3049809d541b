// A plan makes room for what is on its way during a delay. By then it is too late to refuse the
// call that asked for the delay, so that call first works out whether there will be room.

import { ir, OutOfMemoryError } from "../../../kernels/mod.ts";
import { requireAddressable } from "../../../kernels/internal.ts";
import type { SynapseProgram } from "../../equations/internal.ts";
import { batchStepsOf, ringSize, SHORTEN_DELAY } from "../state/channel.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { describeTime } from "../state/time.ts";

/** A smaller need is not worth going through all projections for. */
const LEAST_CHECKED_BYTES = 16 << 20;

/** Some neurons, which need not all be in their group yet. */
export interface DelayEnd {
  readonly size: number;
  readonly group?: Group;
}

/** Who keeps what is on its way: the sources as spikes, and the targets as input. */
export interface Keepers {
  readonly sources?: DelayEnd;
  readonly targets?: DelayEnd;
}

/** Which of its two ends keep something during the delay of a synapse. */
export function keepersOf(program: SynapseProgram, sources: DelayEnd, targets: DelayEnd): Keepers {
  const { dendritic, onPre, sink, continuous } = program;
  return {
    sources: dendritic || onPre.length > 0 ? sources : undefined,
    targets: (dendritic && sink) || continuous.length > 0 ? targets : undefined,
  };
}

function spikeBytes({ size, group }: DelayEnd, steps: number): number {
  const bytesPerStep = Math.max(size / 8, group?.spikes.bytesPerStep ?? 0);
  const slots = ringSize(steps + batchStepsOf(bytesPerStep));
  return slots > (group?.spikes.slots ?? 0) ? slots * bytesPerStep : 0;
}

function inputBytes(circuit: Circuit, { size, group }: DelayEnd, steps: number): number {
  const slots = ringSize(steps + 1);
  if (group?.rings.some((ring) => ring.slots >= slots)) return 0;
  return slots * size * ir.ELEMENT_BYTES[circuit.settings.precision];
}

/** Refuses a delay of `steps` that leaves no room for the next plan, with the other delays. */
export function requireRoomForDelay(circuit: Circuit, keepers: Keepers, steps: number): void {
  const [spikes, input] = [new Map<object, number>(), new Map<object, number>()];
  const note = (needs: typeof spikes, end: DelayEnd, bytes: number) =>
    needs.set(end.group ?? end, Math.max(needs.get(end.group ?? end) ?? 0, bytes));
  const add = ({ sources, targets }: Keepers, steps: number): void => {
    if (sources) note(spikes, sources, spikeBytes(sources, steps));
    if (targets) note(input, targets, inputBytes(circuit, targets, steps));
  };
  const sum = (needs: typeof spikes) => [...needs.values()].reduce((all, own) => all + own, 0);
  add(keepers, steps);
  const ownInput = sum(input);
  if (sum(spikes) + ownInput < LEAST_CHECKED_BYTES) return;
  for (const { program, pre, post, delays, total } of circuit.projections) {
    if (total > 0) add(keepersOf(program, endOf(pre), endOf(post)), delays.max);
  }
  const during = `during a delay of ${describeTime(circuit, steps * circuit.settings.dt)}`;
  try {
    circuit.heap.requireNear(sum(spikes), `Keeping the spikes in flight ${during}`);
    requireAddressable(ownInput, `Keeping the targets' input ${during}`);
    circuit.heap.require(sum(spikes) + sum(input), `Keeping all that is on its way ${during}`);
  } catch (error) {
    if (!(error instanceof OutOfMemoryError)) throw error;
    throw new OutOfMemoryError(`${error.message} ${SHORTEN_DELAY}`);
  }
}

/** A projection's end. */
export function endOf({ group }: { readonly group: Group }): DelayEnd {
  return { size: group.size, group };
}

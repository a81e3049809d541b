// Turns rows of spike bits into lists and counts for recorders. Most words are zero, and a kernel
// skips them several times as fast as a script.

import type { Heap, Kernel, Region } from "../../../kernels/mod.ts";
import { immediateBackend } from "../../../kernels/internal.ts";
import type { Channel, Transcript } from "../state/channel.ts";
import { type Range, sizeOf } from "../state/range.ts";
import { repeatSpikes, type SpikeList } from "./spike_list.ts";
import { CHUNK_SPIKES, spikeScan, summaryWords } from "./spike_scan.ts";

/** The most steps in one list. */
const CHUNK_STEPS = 256;

/** Reads the channels of one heap. */
class SpikeReader {
  /** The transcripts of the plan that is in use. */
  readonly transcripts = new Map<Channel, Transcript>();
  #kernel?: Kernel;
  /** The counts of a list, the kernel's summary of a row, and the neurons of the list. */
  #memory?: Region<"u32">;

  constructor(readonly heap: Heap) {}

  /** Compiles now what the first reading would. */
  compile(): Kernel {
    return this.#kernel ??= immediateBackend().compile(spikeScan(), this.heap);
  }

  /** Hands on the spikes of steps `from` to `to`, with neurons counted from the range's start. */
  read(
    channel: Channel,
    from: number,
    to: number,
    range: Range,
    sink: (list: SpikeList) => void,
  ): void {
    const { slots, counts, owner } = channel;
    if (counts === undefined) return this.#scan(channel, from, to, range, true, sink);
    this.#scan(channel, from, to, range, true, (list) => {
      const all = this.heap.view(counts);
      sink(
        repeatSpikes(
          list,
          (step, neuron) => all[(step % slots) * owner.size + range.start + neuron],
        ),
      );
    });
  }

  /** Tells the number of spikes in each of steps `from` to `to`. */
  count(
    channel: Channel,
    from: number,
    to: number,
    range: Range,
    visit: (step: number, spikes: number) => void,
  ): void {
    const sink = ({ firstStep, counts }: SpikeList): void => {
      for (let at = 0; at < counts.length; at++) visit(firstStep + at, counts[at]);
    };
    if (channel.counts) this.read(channel, from, to, range, sink);
    else this.#scan(channel, from, to, range, false, sink);
  }

  #scan(
    channel: Channel,
    from: number,
    to: number,
    range: Range,
    isListing: boolean,
    sink: (list: SpikeList) => void,
  ): void {
    const [{ bits, words, slots }, size] = [channel, sizeOf(range)];
    const transcript = isListing ? this.transcripts.get(channel) : undefined;
    if (size === 0) return;
    const listStart = CHUNK_STEPS + summaryWords(size);
    const memory = this.#reserve(listStart + (isListing ? CHUNK_SPIKES + size : 0));
    const places = [0, CHUNK_STEPS, listStart].map((word) => memory.offset + 4 * word);
    const rows = [bits.offset, 4 * words, slots, range.start, range.end];
    for (let firstStep = from; firstStep < to;) {
      const end = Math.min(to, firstStep + CHUNK_STEPS);
      const all = this.heap.view(memory);
      const steps = transcript?.read(firstStep, end, range, all, all.subarray(listStart)) ??
        this.compile().run(...rows, firstStep, end, ...places, Number(isListing));
      let listEnd = listStart;
      for (let step = 0; isListing && step < steps; step++) listEnd += all[step];
      sink({
        firstStep,
        counts: all.subarray(0, steps),
        neurons: all.subarray(listStart, listEnd),
      });
      firstStep += steps;
    }
  }

  #reserve(words: number): Region<"u32"> {
    if (this.#memory && this.#memory.length >= words) return this.#memory;
    const larger = this.heap.allocate("u32", words);
    if (this.#memory) this.heap.free(this.#memory);
    return this.#memory = larger;
  }
}

const readers = new WeakMap<Heap, SpikeReader>();

/** The reader of a heap, which lives as long as that. */
export function spikeReaderOf(heap: Heap): SpikeReader {
  if (!readers.has(heap)) readers.set(heap, new SpikeReader(heap));
  return readers.get(heap)!;
}

/** Visits each event of steps `from` to `to` within a range, by step and then by neuron. */
export function scanEvents(
  channel: Channel,
  from: number,
  to: number,
  range: Range,
  visit: (step: number, neuron: number) => void,
): void {
  spikeReaderOf(channel.owner.circuit.heap).read(channel, from, to, range, (list) => {
    const { firstStep, counts, neurons } = list;
    for (let step = 0, at = 0; step < counts.length; step++) {
      for (const end = at + counts[step]; at < end; at++) {
        visit(firstStep + step, range.start + neurons[at]);
      }
    }
  });
}

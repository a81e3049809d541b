// Turns rows of spike bits into lists for recorders. Most words are zero, and a kernel skips them
// several times as fast as a script.

import { type Heap, ir, type Kernel, type Region } from "../../../kernels/mod.ts";
import { immediateBackend, setBitLister } from "../../../kernels/internal.ts";
import type { Channel } from "../state/channel.ts";
import type { Range } from "../state/range.ts";

/** Spikes are handed on once there are so many, while they are still in the cache. */
const CHUNK = 4096;

/** Takes spikes in order of step and then of neuron. The arrays are only lent. */
export type SpikeSink = (steps: Uint32Array, neurons: Uint32Array) => void;

/** Lists whole steps until it has a chunk. It stores the next step, and gives the spikes' number. */
function chunkLister(): ir.Routine {
  const lister = setBitLister();
  const words = [
    "bits",
    "rowBytes",
    "slots",
    "start",
    "end",
    "from",
    "to",
    "lists",
    "room",
  ] as const;
  const parameters = Object.fromEntries(words.map((name) => [name, "u32" as const]));
  return ir.routine("list spikes", parameters, (code, given) => {
    const { bits, rowBytes, slots, start, end, from, to, lists, room } = given;
    const steps = ir.bufferAt("u32", lists);
    const neurons = ir.bufferAt("u32", ir.add(lists, ir.mul(room, 4)));
    const [now, length] = [code.local("u32", from), code.local("u32", 0)];
    code.while(() => ir.and(ir.less(now.get(), to), ir.less(length.get(), CHUNK)), () => {
      const [step, first] = [now.get(), length.get()];
      const row = ir.add(bits, ir.mul(ir.and(step, ir.sub(slots, 1)), rowBytes));
      const count = code.call(lister, row, start, end, ir.add(neurons.address, ir.mul(first, 4)));
      // Whole groups of lanes are quicker than an exact end, and the next step overwrites the rest.
      code.forEach(first, ir.add(first, ir.and(ir.add(count, 15), ~15)), (position) => {
        code.store(steps, position, step);
        code.store(neurons, position, ir.sub(code.load(neurons, position), start));
      });
      length.set(ir.add(first, count));
      now.set(ir.add(step, 1));
    });
    code.store(steps, ir.sub(room, 1), now.get());
    return length.get();
  });
}

/** Reads the channels of one heap. */
class SpikeReader {
  #kernel?: Kernel;
  #lists?: Region<"u32">;

  constructor(readonly heap: Heap) {}

  /** Compiles now what the first reading would. */
  compile(): Kernel {
    return this.#kernel ??= immediateBackend().compile(chunkLister(), this.heap);
  }

  /** Hands on the spikes of steps `from` to `to`, with neurons counted from the range's start. */
  read(channel: Channel, from: number, to: number, range: Range, sink: SpikeSink): void {
    const { heap } = this;
    const { bits, words, slots, counts, owner } = channel;
    const { start, end } = range;
    const room = CHUNK + end - start + 32;
    if (!this.#lists || this.#lists.length < 2 * room) {
      const larger = heap.allocate("u32", 2 * room);
      if (this.#lists) heap.free(this.#lists);
      this.#lists = larger;
    }
    const [kernel, { offset }, lists] = [this.compile(), this.#lists, heap.view(this.#lists)];
    for (let step = from; step < to; step = lists[room - 1]) {
      const length = kernel.run(bits.offset, 4 * words, slots, start, end, step, to, offset, room);
      const [steps, neurons] = [lists.subarray(0, length), lists.subarray(room, room + length)];
      if (counts === undefined) sink(steps, neurons);
      else {
        const all = heap.view(counts);
        const times = steps.map((own, k) => all[(own % slots) * owner.size + start + neurons[k]]);
        sink(repeated(steps, times), repeated(neurons, times));
      }
    }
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
  spikeReaderOf(channel.owner.circuit.heap).read(channel, from, to, range, (steps, neurons) => {
    for (let k = 0; k < steps.length; k++) visit(steps[k], range.start + neurons[k]);
  });
}

function repeated(values: Uint32Array, times: Uint32Array): Uint32Array {
  const result = new Uint32Array(times.reduce((sum, count) => sum + count, 0));
  for (let k = 0, filled = 0; k < values.length; k++) {
    for (let left = times[k]; left > 0; left--) result[filled++] = values[k];
  }
  return result;
}

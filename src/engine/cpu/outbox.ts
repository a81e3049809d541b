// Where delays differ, each weight goes to another row of a ring, and a large ring is not in the
// cache. An addition that waits for its cell holds up all behind it. So a weight is first noted,
// and its cell is fetched, and the additions follow some hundreds later, in the same order.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Buffers } from "../lowering/buffers.ts";
import type { Post, StepTarget } from "../lowering/step_target.ts";
import type { InputRing } from "../state/input_ring.ts";
import { ringsOfSink, type SpikePathway } from "../tasks/pathway.ts";

/** The weights that may wait for one ring. */
const ROOM = 512;
/** A note is a cell's index, and a weight of up to 8 bytes. */
const BOX_BYTES = ROOM * (4 + 8);
/** A sink has a ring for each sign. */
const BOXES_PER_THREAD = 2;

/** A ring of up to this size stays in a core's own cache. */
const CACHED_BYTES = 1 << 20;

/** One thread's waiting weights for one ring. */
interface Box {
  readonly cells: ir.IrBuffer;
  readonly amounts: ir.IrBuffer;
  readonly count: ir.Local;
}

function isWorthIt({ synapses: { delays } }: SpikePathway, { sums }: InputRing): boolean {
  return delays.each !== undefined && sums.length * ir.ELEMENT_BYTES[sums.element] > CACHED_BYTES &&
    sums.length <= 0xffffffff;
}

/** The outboxes of a plan's threads. */
export class Outboxes {
  #room?: Region<"u8">;

  constructor(readonly buffers: Buffers, readonly threads: number) {}

  /** Emits a pathway's delivery, which `emit` writes, and then all additions that still wait. */
  around(target: StepTarget, pathway: SpikePathway, emit: (target: StepTarget) => void): void {
    const { code, thread } = target;
    const { synapses, synapses: { program: { sink } } } = pathway;
    const rings = pathway.at === "send" && sink ? ringsOfSink(synapses, sink) : [];
    if (rings.length === 0 || !rings.every((ring) => isWorthIt(pathway, ring))) return emit(target);
    const room = this.#room ??= this.buffers.allocateCommon(
      "u8",
      this.threads * BOXES_PER_THREAD * BOX_BYTES,
    );
    const boxes = new Map(rings.map((ring, position): [InputRing, Box] => {
      const start = ir.add(
        room.address,
        ir.mul(ir.add(ir.mul(thread, BOXES_PER_THREAD), position), BOX_BYTES),
      );
      const amounts = ir.bufferAt(ring.sums.element, ir.add(start, 4 * ROOM));
      return [ring, { cells: ir.bufferAt("u32", start), amounts, count: code.local("u32", 0) }];
    }));

    function empty({ sums }: InputRing, { cells, amounts, count }: Box): void {
      code.for(
        0,
        count.get(),
        (note) => code.accumulate("add", sums, code.load(cells, note), code.load(amounts, note)),
      );
      count.set(0);
    }

    const post: Post = (ring, due, neuron, amount) => {
      const box = boxes.get(ring)!;
      const [cell, note] = [ring.cellAt(due, neuron), box.count.get()];
      code.prefetch(ring.sums, cell, { onlyIfFree: true });
      code.store(box.cells, note, cell);
      code.store(box.amounts, note, amount);
      box.count.set(ir.add(note, 1));
      code.rarely(ir.equal(note, ROOM - 1), () => empty(ring, box));
    };
    emit({ ...target, post });
    for (const [ring, box] of boxes) empty(ring, box);
  }
}

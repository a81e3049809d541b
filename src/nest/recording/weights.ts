// The weights that pass a bundle's synapses, on their way from a kernel to a weight recorder.

import { ir, type Region } from "../../../kernels/mod.ts";
import { type ProcessTarget, Tape } from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { windowOf } from "../devices/device_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { EventLog } from "./event_log.ts";

/** The events that a thread has room for: at least so many, and otherwise two a synapse and step. */
const LEAST_ROOM = 1 << 16;
/** Batches are kept so short that the room is seldom more than this. */
const USUAL_ROOM = 1 << 21;
/** Each thread's count has a cache line to itself. */
const COUNT_WORDS = 16;
const ENTRY = { step: 0, synapse: 1, weight: 2, length: 3 };

/** Where the weights of one bundle wait until the end of a batch. */
export class WeightLog {
  readonly batchSteps: number;
  #room?: { owner: unknown; counts: Region<"u32">; entries: Region<"f64">; capacity: number };

  constructor(readonly bundle: Bundle, readonly recorder: number) {
    this.batchSteps = Math.max(1, Math.floor(USUAL_ROOM / 2 / bundle.synapses.total));
  }

  /** Emits the note of one spike. */
  emit(target: ProcessTarget, step: ir.Expr, synapse: ir.Expr, weight: ir.Expr): void {
    const { code, thread, partition } = target;
    const { plan, threads } = partition;
    if (this.#room?.owner !== partition) {
      const capacity = Math.max(LEAST_ROOM, 2 * this.bundle.synapses.size * plan.batchSteps);
      const counts = plan.allocate("u32", threads * COUNT_WORDS);
      const entries = plan.allocate("f64", threads * capacity * ENTRY.length);
      this.#room = { owner: partition, counts, entries, capacity };
    }
    const { counts, entries, capacity } = this.#room;
    const count = code.load(counts, ir.mul(thread, COUNT_WORDS));
    code.store(counts, ir.mul(thread, COUNT_WORDS), ir.add(count, 1));
    code.if(ir.less(count, capacity), () => {
      const first = ir.mul(ir.add(ir.mul(thread, capacity), count), ENTRY.length);
      [step, synapse, weight].forEach((value, field) => {
        code.store(entries, ir.add(first, field), ir.convert("f64", value));
      });
    });
  }

  /** Moves the batch's notes to the recorder, in an order that no partition changes. */
  collect(): void {
    if (this.#room === undefined) return;
    const { bundle, bundle: { synapses } } = this;
    const { nodes, clock, circuit: { heap } } = bundle.pre.kernel;
    const { capacity } = this.#room;
    const [counts, own] = [heap.view(this.#room.counts), heap.view(this.#room.entries)];
    const taken = new Tape(Float64Array);
    let lost = 0;
    for (let thread = 0; thread * COUNT_WORDS < counts.length; thread++) {
      const count = Math.min(counts[thread * COUNT_WORDS], capacity);
      lost += counts[thread * COUNT_WORDS] - count;
      const first = thread * capacity * ENTRY.length;
      taken.append(own.subarray(first, first + count * ENTRY.length));
    }
    counts.fill(0);
    const { share } = synapses;
    const indices = new Uint32Array(taken.length / ENTRY.length)
      .map((_, note) => taken.items[note * ENTRY.length + ENTRY.synapse]);
    const ofAllRanks = <Items extends Uint32Array | Float64Array>(items: Items): Items =>
      share?.joined(items) ?? items;
    const entries = ofAllRanks(taken.view());
    const positions = ofAllRanks(share?.positionsOf(indices) ?? indices);
    const sourceIds = ofAllRanks(indices.map((index) => bundle.sourceId(synapses.sourceOf(index))));
    const targetIds = ofAllRanks(indices.map(bundle.reader("target")));
    lost = ofAllRanks(Float64Array.of(lost)).reduce((sum, count) => sum + count);
    const notes = [...positions.keys()].sort((a, b) => positions[a] - positions[b] || a - b);
    const pool = nodes.poolOf(this.recorder) as DevicePool;
    const status = pool.statuses[nodes.indexOf(this.recorder)];
    const log = pool.recordings[nodes.indexOf(this.recorder)] as EventLog;
    const isActive = windowOf(status, clock);
    const [senders, targets] = [status.senders, status.targets].map((ids) =>
      new Set(ids as number[])
    );
    for (const note of notes) {
      const [step, , weight] = entries.subarray(note * ENTRY.length, (note + 1) * ENTRY.length);
      const [sender, target, synapse] = [sourceIds[note], targetIds[note], positions[note]];
      const isWanted = (senders.size === 0 || senders.has(sender)) &&
        (targets.size === 0 || targets.has(target));
      if (!isWanted || !isActive(step + 1)) continue;
      log.add(step + 1, sender);
      [target, weight, bundle.receptor, synapse].forEach((value, k) => log.column(k).push(value));
    }
    if (lost === 0) return;
    throw new RangeError(
      `The weight recorder missed ${lost} events: more than ${capacity} came in one batch of steps.`,
    );
  }
}

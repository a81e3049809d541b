// What a CPU does of its own accord with the bits of a group's spikes.

import { ir } from "../../../kernels/mod.ts";
import { spikeReaderOf } from "../lowering/spike_reader.ts";
import type { Plan } from "../plan/plan.ts";
import type { Group } from "../state/group.ts";
import { type Job, JOB_PARAMETERS } from "./job.ts";
import type { Bounds, Partition } from "./partition.ts";
import { ThreadLists } from "./thread_lists.ts";

const BITS_PER_CACHE_LINE = 512;

/**
 * From so many neurons on, the host is spared its work on their bits, during which all threads
 * wait.
 */
const LARGE_GROUP = 1 << 13;
/** The lists of more would crowd linear memory. */
const MAX_LISTED_NEURONS = 1 << 23;

type Emit = (code: ir.Builder, at: { step: ir.Expr; thread: ir.Expr; owned: Bounds }) => void;

/** The jobs on the channels of one plan. */
export class ChannelJobs {
  /**
   * Those that begin a step, those that come first once its spikes are known, and those that end
   * it.
   */
  readonly opening: Job[];
  readonly sent: Job[];
  readonly closing: Job[];
  readonly #lists: ThreadLists[];

  constructor(readonly plan: Plan, readonly partition: Partition) {
    const [{ circuit: { groups, spread, heap } }, { threads }] = [plan, partition];
    // Only its own threads set the bits of such a group.
    const large = groups.filter(({ size, canSpike, origin }) =>
      size >= LARGE_GROUP && canSpike && !origin.schedule && !spread
    );
    for (const { spikes } of large) plan.clearedByKernel.add(spikes);
    this.opening = large.map((group) => this.#clearing(group));
    const shared = threads > 1 ? groups.filter(({ canSpike }) => canSpike) : [];
    this.sent = shared.map((group) => this.#prefetching(group));
    let room = threads > 1 ? MAX_LISTED_NEURONS : 0;
    this.#lists = large.filter(({ size }) => (room -= size) >= 0).map((group) =>
      new ThreadLists(group, plan, threads)
    );
    const { transcripts } = spikeReaderOf(heap);
    transcripts.clear();
    for (const lists of this.#lists) transcripts.set(lists.group.spikes, lists);
    this.closing = this.#lists.map((lists) =>
      this.#job(
        "list",
        lists.group,
        (code, { step, thread, owned }) => lists.emit(code, step, thread, owned),
      )
    );
  }

  /** Gets ready for steps `from` to `to`. */
  prepare(from: number, to: number): void {
    for (const lists of this.#lists) lists.prepare(from, to);
  }

  #job(name: string, group: Group, emit: Emit): Job {
    const { partition } = this;
    const write = (): ir.Routine =>
      ir.routine(name, JOB_PARAMETERS, (code, { step, thread }) => {
        emit(code, { step, thread, owned: partition.share({ group, range: group.range }, thread) });
      });
    return { stores: [], write };
  }

  #clearing(group: Group): Job {
    return this.#job("clear", group, (code, { step, owned: { start, end } }) => {
      // An empty share may lie within another's word.
      code.if(ir.less(start, end), () => {
        const [first, last] = [start, ir.add(end, 31)].map((neuron) => ir.shiftRight(neuron, 5));
        code.forEach(first, last, (word) => code.store(group.spikes.bitsAt(step), word, 0));
      });
    });
  }

  /** Events lie in other cores' caches. Fetching their lines together beats waiting for each. */
  #prefetching(group: Group): Job {
    return this.#job("prefetch", group, (code, { step, owned }) => {
      for (const channel of group.channels) {
        const fetch = (row: ir.Expr, start: ir.Operand, end: ir.Operand): void =>
          code.for(
            start,
            end,
            (neuron) => code.prefetch(channel.bitsAt(row), ir.shiftRight(neuron, 5)),
            BITS_PER_CACHE_LINE,
          );
        fetch(step, 0, group.size);
        fetch(ir.add(step, 1), owned.start, owned.end);
      }
    });
  }
}

// Finds the synapses at which a spike is due. Each target gets its spikes in order of the step that
// they were sent in, and then of source, however the targets are divided among threads.

import { ir } from "../../../kernels/mod.ts";
import { CACHE_LINE_BYTES, testBit } from "../../../kernels/internal.ts";
import { referenceOf } from "../../equations/internal.ts";
import { type SynapseAt, synapseAt } from "../lowering/place.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import { emitSynapseEvent } from "../lowering/synapse_step.ts";
import { eventStatements } from "../tasks/effects.ts";
import { RegeneratedSynapses, ROW_SCRATCH_WORDS } from "../state/regenerated.ts";
import { type Range, sizeOf } from "../state/store.ts";
import type { Delays, Synapses } from "../state/synapses.ts";
import { DelayQueue } from "./delay_queue.ts";
import type { Bounds, Partition } from "./partition.ts";
import type { SpikeLists } from "./spike_lists.ts";

/** Rows are prefetched once the targets are too many to stay in a core's own cache. */
const PREFETCH_FROM_BYTES = 1 << 18;
/** Beyond the first lines of a row, the processor prefetches by itself. */
const PREFETCHED_LINES = 6;

/** An epoch's delays, and a test of whether a spike was sent within it. */
interface Window {
  readonly delays: Delays;
  covers(sent: ir.Expr): ir.Expr;
}

function boundsOf({ start, end }: Range): Bounds {
  return { start: ir.constant("u32", start), end: ir.constant("u32", end) };
}

function needsSources(synapses: Synapses): boolean {
  const statements = eventStatements(synapses);
  return ir.symbolsOf(...statements.flatMap(({ target, value }) => [target, value])).some(
    (symbol) => {
      const reference = referenceOf(symbol);
      return reference?.kind === "random" || reference?.side === "pre";
    },
  );
}

/** The delivery of one projection's spikes on a CPU. */
export class Delivery {
  readonly queue?: DelayQueue;
  readonly #windows: readonly Window[];

  constructor(
    readonly synapses: Synapses,
    readonly partition: Partition,
    readonly lists: SpikeLists,
  ) {
    this.#windows = synapses.epochs.map(({ since, delays }, position, epochs) => ({
      delays,
      covers: (sent) => {
        const until = epochs[position + 1]?.since;
        return ir.and(
          ir.greaterEqual(sent, since),
          until === undefined ? ir.TRUE : ir.less(sent, until),
        );
      },
    }));
    const scatters = synapses.delivery.direction === "post" && synapses.program.onPre.length > 0;
    if (scatters && synapses.delays.each) {
      this.queue = new DelayQueue(
        partition.plan,
        synapses,
        partition.threads,
        needsSources(synapses),
      );
    }
  }

  /** Emits the queueing of the spikes of `target.step`, once every thread can see them. */
  emitEnqueue(target: StepTarget): void {
    const { code, step } = target;
    const queue = this.queue!.open(target);
    this.#forEachOutgoing(target, step, (synapse, source) => {
      const delay = code.load(this.synapses.delays.each!, synapse);
      queue.push(ir.add(ir.convert("u32", step), delay), synapse, source);
    });
  }

  /** Emits `onPre` for each synapse that is due in this step. */
  emitOnPre(target: StepTarget): void {
    const { synapses, queue } = this;
    const run = (synapse: ir.Expr, source: ir.Expr): void =>
      emitSynapseEvent(
        target,
        synapses,
        "onPre",
        synapseAt(target.code, synapses, synapse, source),
      );
    for (const window of this.#windows) {
      if (synapses instanceof RegeneratedSynapses) this.#regenerate(target, synapses, window);
      else if (synapses.delivery.direction === "pre") this.#gather(target, window);
      else if (queue && window === this.#windows.at(-1)) {
        queue.open(target).drain(target.step, run, () => this.#scatter(target, window, run));
      } else this.#scatter(target, window, run);
    }
  }

  /** Emits `onPost` for the synapses of each target that spiked in this step. */
  emitOnPost(target: StepTarget): void {
    const { synapses } = this;
    const owned = this.partition.share(synapses.post, target.thread);
    this.lists.forEachSpike(target, synapses.post.group, target.step, owned, {
      visit: (neuron) =>
        this.#forEachIncoming(
          target.code,
          neuron,
          (at) => emitSynapseEvent(target, synapses, "onPost", at),
        ),
    });
  }

  #scatter(
    target: StepTarget,
    { delays, covers }: Window,
    run: (synapse: ir.Expr, source: ir.Expr) => void,
  ): void {
    const { code, step } = target;
    const sentAt = (sent: ir.Expr): void =>
      code.if(covers(sent), () => {
        this.#forEachOutgoing(target, sent, (synapse, source) => {
          const delay = delays.each && ir.convert("i32", code.load(delays.each, synapse));
          code.if(
            delay ? ir.equal(ir.add(sent, delay), step) : ir.TRUE,
            () => run(synapse, source),
          );
        });
      });
    if (delays.each) code.for(ir.sub(step, delays.max), ir.sub(step, delays.min - 1), sentAt);
    else sentAt(ir.sub(step, delays.max));
  }

  #regenerate(target: StepTarget, synapses: RegeneratedSynapses, { delays, covers }: Window): void {
    const { code, step, thread } = target;
    const { pre, post } = synapses;
    const { plan, threads } = this.partition;
    const blocks = plan.allocate("u32", threads * ROW_SCRATCH_WORDS);
    const scratch = ir.bufferAt(
      "u32",
      ir.add(blocks.address, ir.mul(thread, 4 * ROW_SCRATCH_WORDS)),
    );
    const owned = this.partition.share(post, thread);
    const [start, end] = [owned.start, owned.end].map((bound) => ir.sub(bound, post.range.start));
    const sent = ir.sub(step, delays.max);
    code.if(ir.and(covers(sent), ir.less(start, end)), () => {
      this.lists.forEachSpike(target, pre.group, sent, boundsOf(pre.range), {
        visit: (neuron) => {
          const walk = { source: ir.sub(neuron, pre.range.start), start, end, scratch };
          synapses.walk(code, walk, (at) => emitSynapseEvent(target, synapses, "onPre", at));
        },
      });
    });
  }

  #gather(target: StepTarget, { delays, covers }: Window): void {
    const { code, step, thread } = target;
    const { synapses } = this;
    const { group: { spikes: history }, range } = synapses.pre;
    const { start, end } = this.partition.share(synapses.post, thread);
    code.for(start, end, (neuron) => {
      this.#forEachIncoming(code, neuron, (at) => {
        const delay = delays.each
          ? ir.convert("i32", code.load(delays.each, at.synapse))
          : delays.max;
        const sent = ir.sub(step, delay);
        const source = ir.add(at.source, range.start);
        const run = (): void => emitSynapseEvent(target, synapses, "onPre", at);
        const counts = history.countsAt(sent);
        code.if(ir.and(testBit(code, history.bitsAt(sent), source), covers(sent)), () => {
          if (counts) code.for(0, code.load(counts, source), run);
          else run();
        });
      });
    });
  }

  #forEachOutgoing(
    target: StepTarget,
    sent: ir.Expr,
    visit: (synapse: ir.Expr, source: ir.Expr) => void,
  ): void {
    const { code, thread } = target;
    const { synapses, partition } = this;
    const { group, range } = synapses.pre;
    const { targets } = synapses;
    const rowOf = (neuron: ir.Expr) =>
      partition.row(code, synapses, ir.sub(neuron, range.start), thread);
    const perLine = CACHE_LINE_BYTES / ir.ELEMENT_BYTES[targets.element];
    const rowLength = synapses.size / sizeOf(range) / partition.threads;
    const prefetch = (neuron: ir.Expr): void => {
      const { start } = rowOf(neuron);
      for (let line = 0; line < Math.min(rowLength / perLine + 0.5, PREFETCHED_LINES); line++) {
        code.prefetch(targets, ir.min(ir.add(start, line * perLine), targets.length - 1));
      }
    };
    const isLarge = targets.length / perLine * CACHE_LINE_BYTES > PREFETCH_FROM_BYTES;
    this.lists.forEachSpike(target, group, sent, boundsOf(range), {
      visit: (neuron) => {
        const { start, end } = rowOf(neuron);
        code.for(start, end, (synapse) => visit(synapse, ir.sub(neuron, range.start)));
      },
      prefetch: isLarge ? prefetch : undefined,
    });
  }

  #forEachIncoming(code: ir.Builder, neuron: ir.Expr, visit: (at: SynapseAt) => void): void {
    const { starts, synapses, sources } = this.synapses.incoming();
    const target = ir.sub(neuron, this.synapses.post.range.start);
    code.for(code.load(starts, target), code.load(starts, ir.add(target, 1)), (position) => {
      visit({
        synapse: code.load(synapses, position),
        source: code.load(sources, position),
        target,
      });
    });
  }
}

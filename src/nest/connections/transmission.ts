// Synapses that act when a spike is sent, as NEST's do, and leave their weight in an input ring.

import { ir } from "../../../kernels/mod.ts";
import { CACHE_LINE_BYTES } from "../../../kernels/internal.ts";
import {
  type Process,
  type ProcessTarget,
  type SpikeArchive,
  type Stateful,
  STATELESS,
  synapseAt,
} from "../../engine/internal.ts";
import type { Kernel } from "../kernel.ts";
import type { Port } from "../neuron_model.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { WeightLog } from "../recording/weights.ts";
import { type Circumstances, type Rule, ruleOf } from "../synapses/rule.ts";
import type { Bundle } from "./bundle.ts";
import { Outlet } from "./outlet.ts";
import { archiveFor, SynapseCode } from "./synapse_code.ts";

/** With so many synapses, the first lines of each row are fetched ahead. The processor does the rest. */
const PREFETCH_FROM = 1 << 18;
const PREFETCHED_LINES = 2;
/** A target's latest spikes are then fetched so many synapses before they are read. */
const SYNAPSES_AHEAD = 6;

/** What all bundles do that pass spikes on when they are sent. They differ in when, and in `pass`. */
export abstract class Passage implements Process {
  readonly label = "NEST's connections";
  protected readonly rule: Rule;
  protected readonly archive?: SpikeArchive;
  readonly #outlet?: Outlet;
  #log?: WeightLog;

  /** Without a port, spikes change the synapses and nothing else. */
  constructor(readonly bundle: Bundle, port: Port | null) {
    const { model } = bundle.type;
    this.rule = ruleOf(model);
    if (model.onPost) this.archive = archiveFor(bundle);
    if (port) this.#outlet = new Outlet(bundle, port);
  }

  get batchSteps(): number | undefined {
    return this.#log?.batchSteps;
  }

  /** Whether each spike of the sources has a factor of its own. */
  get #isWeighted(): boolean {
    const { pre, route } = this.bundle;
    return pre instanceof DevicePool && pre.trains!.isWeighted && route.unit !== "spikes";
  }

  refresh(): void {
    const { bundle, bundle: { type: { model, recorder }, isFromNeurons } } = this;
    this.#outlet?.refresh(this.#isWeighted || "weight" in model.states);
    if (!isFromNeurons || recorder === this.#log?.recorder) return;
    this.#log = recorder === undefined ? undefined : new WeightLog(bundle, recorder);
    bundle.synapses.circuit.revision++;
  }

  collect(): void {
    this.#log?.collect();
  }

  /** Emits what one spike does at a synapse, whose last update was in the step `last`. */
  protected abstract pass(
    synapse: SynapseCode,
    last: ir.Expr,
    onPre: (given: Circumstances) => void,
  ): void;

  /** Emits the passing of the spikes of `target.step`. */
  deliver(target: ProcessTarget): void {
    const { code, step, lists } = target;
    const { synapses: { pre: { group, range } }, since, pre, type } = this.bundle;
    const all = { start: ir.constant("u32", range.start), end: ir.constant("u32", range.end) };
    const counts = group.spikes.countsAt(step);
    const visit = (source: ir.Expr): void => {
      const row = ir.sub(source, range.start);
      const count = counts && code.load(counts, source);
      if (this.#isWeighted) {
        return code.for(0, 2, (sign) => {
          const factor = (pre as DevicePool).signals.load(code, step, source, sign);
          code.if(ir.notEqual(factor, 0), () => this.#row(target, row, { factor }));
        });
      }
      if (count === undefined || (type.isStatic && !this.#log)) {
        return this.#row(target, row, { count });
      }
      code.for(0, count, (repeat) => this.#row(target, row, { repeat }));
    };
    const visitor = { visit, prefetch: this.#prefetcher(target) };
    code.if(
      ir.greaterEqual(step, since),
      () => lists.forEachNeuron(target, group, step, all, visitor),
    );
  }

  /** What fetches the start of a source's row in each column, if the rows are not in the cache. */
  #prefetcher({ code, thread, partition }: ProcessTarget): ((source: ir.Expr) => void) | undefined {
    const { synapses } = this.bundle;
    if (synapses.size < PREFETCH_FROM) return undefined;
    const { targets, delays, lastUpdate, values, pre: { range } } = synapses;
    const columns = [targets, delays.each, lastUpdate, ...values.values()];
    return (source) => {
      const { start } = partition.row(code, synapses, ir.sub(source, range.start), thread);
      for (const column of columns.filter((each) => typeof each === "object")) {
        for (let line = 0; line < PREFETCHED_LINES; line++) {
          const offset = line * CACHE_LINE_BYTES / ir.ELEMENT_BYTES[column.element];
          code.prefetch(column, ir.min(ir.add(start, offset), synapses.size - 1));
        }
      }
    };
  }

  #row(
    target: ProcessTarget,
    row: ir.Expr,
    { count, repeat, factor }: Partial<Record<"count" | "repeat" | "factor", ir.Expr>>,
  ): void {
    const { code, step, thread, partition, precision } = target;
    const { bundle, bundle: { synapses } } = this;
    const { start, end } = partition.row(code, synapses, row, thread);
    code.for(start, end, (index) => {
      if (this.archive && synapses.size >= PREFETCH_FROM) {
        const ahead = code.load(
          synapses.targets,
          ir.min(ir.add(index, SYNAPSES_AHEAD), synapses.size - 1),
        );
        this.archive.prefetch(code, ir.add(ahead, synapses.post.range.start));
      }
      const synapse = new SynapseCode(
        target,
        bundle,
        synapseAt(code, synapses, index, row),
        this.archive,
      );
      const send = (own: ir.Expr): void => {
        const weight = factor ? ir.mul(own, ir.convert(precision, factor)) : own;
        this.#outlet?.emit(code, ir.add(step, synapse.delay), synapse.neuron, weight, count);
        this.#log?.emit(target, step, index, weight);
      };
      const onPre = (given: Circumstances) => synapse.run(this.rule.onPre, given, send, repeat);
      if (synapses.lastUpdate === undefined) return onPre({});
      this.pass(synapse, code.load(synapses.lastUpdate, index), onPre);
      code.store(synapses.lastUpdate, index, step);
    });
  }

  checkpoint(): Stateful {
    return STATELESS;
  }
}

/** Passes each step's spikes as soon as all threads know them. */
export class Transmission extends Passage {
  get interval(): number {
    return this.bundle.synapses.delays.min;
  }

  sent(target: ProcessTarget): void {
    const { code, step } = target;
    const isHeld = this.bundle.isFromNeurons
      ? this.bundle.pre.kernel.slices.isHeld(code, step)
      : ir.FALSE;
    code.if(ir.not(isHeld), () => this.deliver(target));
  }

  protected pass(synapse: SynapseCode, last: ir.Expr, onPre: (given: Circumstances) => void): void {
    const { code, step } = synapse.target;
    const timing = { elapsed: () => synapse.between(last, step), is_first: () => ir.less(last, 0) };
    if (this.archive === undefined) return onPre(timing);
    const posts = code.local("i32", 0);
    synapse.forEachPost(last, (arrival, given) => {
      const elapsed = () => synapse.between(last, arrival);
      synapse.run(this.rule.onPost, { ...given, elapsed, posts: () => posts.get() });
      posts.set(ir.add(posts.get(), 1));
    });
    onPre({ ...timing, ...synapse.traces(), posts: () => posts.get() });
  }
}

/**
 * Passes the spikes that have waited for a run, step by step and then bundle by bundle. That is the
 * order of an unbroken run, so their sums are rounded alike.
 */
export function release({ circuit, slices }: Kernel): Process {
  return {
    label: "the nodes of a Nest",
    checkpoint: () => STATELESS,
    open(outer) {
      const routines = circuit.processes.flatMap((process) => {
        if (!(process instanceof Transmission && process.bundle.isFromNeurons)) return [];
        return ir.routine("release", { step: "i32", thread: "u32" }, (code, given) => {
          const thread = outer.thread.kind === "constant" ? outer.thread : given.thread;
          process.deliver({ ...outer, code, step: given.step, thread });
        });
      });
      slices.forEachReleased(outer.code, outer.step, (sent) => {
        for (const routine of routines) outer.code.call(routine, sent, outer.thread);
      });
    },
  };
}

import { ir, type Region } from "../../../kernels/mod.ts";
import {
  identityOf,
  inWholeLines,
  requireAddressable,
  setBitLister,
  WORDS_PER_CACHE_LINE,
} from "../../../kernels/internal.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import type { Channel } from "../state/channel.ts";
import type { Slice } from "../state/group.ts";
import { sizeOf } from "../state/range.ts";
import type { SpikePathway } from "../tasks/pathway.ts";
import { type Bounds, boundsOf } from "./partition.ts";

/** Routines are of one kind only if they call the very same. */
const [LISTER, FAR_LISTER] = [setBitLister(), setBitLister(true)];

/** What to do with the neurons that spiked in a step. */
export interface SpikeVisitor {
  /** Runs once for each of them. */
  visit(neuron: ir.Expr): void;
  /** Runs for all neurons beforehand, so that their loads from memory overlap. */
  prefetch?(neuron: ir.Expr): void;
  /** Runs for each neuron one visit before its own. */
  approach?(neuron: ir.Expr): void;
}

/**
 * Before each thread's part of a kept list: the step after the one that it lists, and its length.
 */
const HEAD = { next: 0, count: 1, length: WORDS_PER_CACHE_LINE };

const KEPT_FROM_PROJECTIONS = 3;
/** Kept lists may take so many times the room of one for each neuron. */
const KEPT_ROOM = 4;
/** On all threads together, since they lie in linear memory. */
const MAX_KEPT_WORDS = 1 << 25;

const roomFor = (neurons: number): number => inWholeLines(neurons + 1);

const keyOf = ({ group, range }: Slice): string =>
  `${identityOf(group)} ${range.start} ${range.end}`;

/**
 * Emits the listing of the neurons within some bounds whose bits are set, and gives their number.
 */
export function emitListing(
  code: ir.Builder,
  bits: ir.IrBuffer,
  { start, end }: Bounds,
  list: ir.IrBuffer,
): ir.Expr {
  const args = [bits.address, start, end, list.address];
  return list.far ? code.call(FAR_LISTER, ...args, list.far) : code.call(LISTER, ...args);
}

function emitVisits(
  code: ir.Builder,
  list: ir.IrBuffer,
  count: ir.Expr,
  { visit, prefetch, approach }: SpikeVisitor,
): void {
  if (prefetch) code.for(0, count, (position) => prefetch(code.load(list, position)));
  code.for(0, count, (position) => {
    const next = ir.add(position, 1);
    if (approach) code.if(ir.less(next, count), () => approach(code.load(list, next)));
    visit(code.load(list, position));
  });
}

/** Loops over the spikes of a step, by way of a list that each thread makes for itself. */
export class SpikeLists {
  readonly #lists: Region<"u32">;
  readonly #stride: number;
  /** Sources with many projections keep their latest list, which the next projection then finds. */
  readonly #kept = new Map<string, Region<"u32">>();

  constructor(readonly plan: Plan, readonly threads: number) {
    const { buffers, tasks, circuit: { groups } } = plan;
    this.#stride = roomFor(groups.reduce((most, { size }) => Math.max(most, size), 0));
    requireAddressable(4 * threads * this.#stride, `Listing spikes on ${threads} threads`);
    this.#lists = buffers.common(buffers.allocateAnywhere("u32", threads * this.#stride));
    const seen = new Map<string, number>();
    const neurons = groups.reduce((sum, { size }) => sum + size, 0);
    let room = Math.min(KEPT_ROOM * neurons, MAX_KEPT_WORDS / threads);
    for (const task of tasks) {
      if (task.domain !== "rows" || task.body.from !== "pre") continue;
      const [key, size] = [keyOf(task.synapses.pre), sizeOf(task.synapses.pre.range)];
      seen.set(key, (seen.get(key) ?? 0) + 1);
      if (seen.get(key) !== KEPT_FROM_PROJECTIONS || size > room) {
        continue;
      }
      room -= size;
      this.#kept.set(key, buffers.allocate("u32", threads * (HEAD.length + roomFor(size))));
    }
  }

  /** The list that some sources keep, if they do. */
  keptBy(sources: Slice): Region<"u32"> | undefined {
    return this.#kept.get(keyOf(sources));
  }

  /** Drops the kept lists, as their steps may come again. */
  forget(): void {
    for (const region of this.#kept.values()) {
      const words = this.plan.circuit.heap.view(region);
      for (let head = 0; head < words.length; head += words.length / this.threads) {
        words[head + HEAD.next] = 0;
      }
    }
  }

  /** Emits a loop over the neurons within `bounds` that fired in `step`. */
  forEachNeuron(
    { code, thread }: StepTarget,
    channel: Channel,
    step: ir.Expr,
    bounds: Bounds,
    visitor: SpikeVisitor,
  ): void {
    const { element, far, address } = this.#lists;
    const list = { element, far, address: ir.add(address, ir.mul(thread, 4 * this.#stride)) };
    emitVisits(code, list, emitListing(code, channel.bitsAt(step), bounds, list), visitor);
  }

  /** The same for a pathway's sources, in a step whose spikes are all known. */
  forEachSource(
    target: StepTarget,
    { synapses: { pre }, on }: SpikePathway,
    step: ir.Expr,
    visitor: SpikeVisitor,
  ): void {
    const [{ code, thread }, region, bounds] = [target, this.keptBy(pre), boundsOf(pre.range)];
    if (region === undefined) return this.forEachNeuron(target, on, step, bounds, visitor);
    const head = ir.bufferAt(
      "u32",
      ir.add(region.address, ir.mul(thread, 4 * region.length / this.threads)),
    );
    const list = ir.bufferAt("u32", ir.add(head.address, 4 * HEAD.length));
    const next = ir.convert("u32", ir.add(step, 1));
    code.if(ir.notEqual(code.load(head, HEAD.next), next), () => {
      code.store(head, HEAD.count, emitListing(code, on.bitsAt(step), bounds, list));
      code.store(head, HEAD.next, next);
    });
    emitVisits(code, list, code.load(head, HEAD.count), visitor);
  }
}

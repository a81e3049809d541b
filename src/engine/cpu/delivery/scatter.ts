// The usual way to deliver: list the sources that fired, and walk the row of each.

import { ir, type Region } from "../../../../kernels/mod.ts";
import { CACHE_LINE_BYTES } from "../../../../kernels/internal.ts";
import { delayAt, synapseAt } from "../../lowering/place.ts";
import { type SpikeCode, wasSentWithin } from "../../lowering/spike_code.ts";
import type { StepTarget } from "../../lowering/step_target.ts";
import { sizeOf } from "../../state/range.ts";
import type { Synapses } from "../../state/synapses.ts";
import type { SpikePathway, Traffic } from "../../tasks/pathway.ts";
import type { Likeness } from "../job.ts";
import type { SpikeVisitor } from "../spike_lists.ts";
import type { Strategy, Tools } from "./strategy.ts";

/** Rows are prefetched once the targets are too many to stay in a core's own cache. */
const PREFETCH_FROM_BYTES = 1 << 18;
/** The first synapses of all rows are fetched together. */
const HEAD_SYNAPSES = 128;
/**
 * So many more are fetched while the row before is walked. After them the processor does it itself.
 */
const AHEAD_SYNAPSES = 2048;

function isLarge({ size, targets }: Synapses): boolean {
  return size * ir.ELEMENT_BYTES[targets.element] > PREFETCH_FROM_BYTES;
}

/** The likeness of a walk along stored rows. A large projection's code goes by its size. */
export function likenessOfRows(
  key: string,
  synapses: Synapses,
  { partition, lists }: Tools,
  ...regions: Region[]
): Likeness | undefined {
  return isLarge(synapses)
    ? undefined
    : { key, regions: [partition.cutsOf(synapses), lists.keptBy(synapses.pre), ...regions] };
}

/** What fetches a source's row before it is walked, in each column that is read along it. */
function prefetchers(
  { code, thread }: StepTarget,
  { synapses, at }: SpikePathway,
  { partition }: Tools,
): Omit<SpikeVisitor, "visit"> {
  if (!isLarge(synapses)) return {};
  const { targets, delays, lastUpdate, values, size, pre: { range } } = synapses;
  const others = at === "send" ? [delays.each, lastUpdate, ...values.values()] : [];
  const fetcher = (from: number, to: number) => (neuron: ir.Expr): void => {
    const { start, end } = partition.row(code, synapses, ir.sub(neuron, range.start), thread);
    const count = ir.min(ir.sub(end, start), to);
    for (const column of [targets, ...others].filter((each) => typeof each === "object")) {
      const perLine = CACHE_LINE_BYTES / ir.ELEMENT_BYTES[column.element];
      code.for(from, count, (skipped) => code.prefetch(column, ir.add(start, skipped)), perLine);
      // A row seldom starts on a line, so its end may lie on one more.
      if (from === 0) code.prefetch(column, ir.min(ir.add(start, count), size - 1));
    }
  };
  const hasLongRows = size / sizeOf(range) > HEAD_SYNAPSES;
  return {
    prefetch: fetcher(0, HEAD_SYNAPSES),
    approach: hasLongRows ? fetcher(HEAD_SYNAPSES, AHEAD_SYNAPSES) : undefined,
  };
}

/** Emits a walk along one thread's part of the row of each source that fired in the step `sent`. */
export type RowsOfFired = (target: StepTarget, sent: ir.Expr, spikes: SpikeCode) => void;

/** That walk, along the rows as the projection stores them. */
export function storedRows(pathway: SpikePathway, tools: Tools): RowsOfFired {
  const { synapses, synapses: { pre: { range } } } = pathway;
  return (target, sent, spikes) => {
    const { code, thread } = target;
    tools.lists.forEachSource(target, pathway, sent, {
      ...prefetchers(target, pathway, tools),
      visit: (neuron) =>
        spikes(sent, neuron, (act) => {
          const source = ir.sub(neuron, range.start);
          const { start, end } = tools.partition.row(code, synapses, source, thread);
          code.for(start, end, (synapse) => act(synapseAt(code, synapses, synapse, source)));
        }),
    });
  };
}

/** Emits the delivery of some traffic. Where its delays differ, each one's step is searched. */
export function emitScatter(
  target: StepTarget,
  traffic: Traffic,
  spikes: SpikeCode,
  rowsOfFired: RowsOfFired,
): void {
  const { code, step } = target;
  const { delays } = traffic;
  const onlyDue: SpikeCode = (sent, neuron, walk) =>
    spikes(
      sent,
      neuron,
      (act) =>
        walk((at) =>
          code.if(ir.equal(ir.add(sent, delayAt(code, delays, at.synapse)), step), () => act(at))
        ),
    );
  const from = (sent: ir.Expr): void =>
    code.if(wasSentWithin(traffic, sent), () => {
      rowsOfFired(target, sent, delays.each ? onlyDue : spikes);
    });
  if (delays.each) code.for(ir.sub(step, delays.max), ir.sub(step, delays.min - 1), from);
  else from(ir.sub(step, delays.max));
}

/** It serves any pathway that starts at stored rows. */
export const scatter: Strategy = {
  name: "scatter",
  applies: ({ at }) =>
    at === "send"
      ? "the synapses act when a spike is sent, so its row is read once, whatever the delays"
      : "all synapses have one delay, so a spike is due in its whole row at once",
  start: (pathway, tools) => ({
    likeness: () => likenessOfRows("scatter", pathway.synapses, tools),
    emit(target, spikes) {
      const rows = storedRows(pathway, tools);
      for (const traffic of pathway.traffic) emitScatter(target, traffic, spikes, rows);
    },
  }),
};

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
import { boundsOf, type Strategy, type Tools } from "./strategy.ts";

/** Rows are prefetched once the targets are too many to stay in a core's own cache. */
const PREFETCH_FROM_BYTES = 1 << 18;
/** Beyond the first lines of a row, the processor prefetches by itself. */
const PREFETCHED_LINES = { targets: 6, others: 2 };

function isLarge({ size, targets }: Synapses): boolean {
  return size * ir.ELEMENT_BYTES[targets.element] > PREFETCH_FROM_BYTES;
}

/** The likeness of a walk along stored rows. A large projection's code goes by its size. */
export function likenessOfRows(
  key: string,
  synapses: Synapses,
  { partition }: Tools,
  ...regions: Region[]
): Likeness | undefined {
  return isLarge(synapses) ? undefined : { key, regions: [partition.cutsOf(synapses), ...regions] };
}

/** What fetches the start of a source's row, in each column that is read along it. */
function prefetcher(
  { code, thread }: StepTarget,
  { synapses, at }: SpikePathway,
  { partition }: Tools,
): ((neuron: ir.Expr) => void) | undefined {
  const { targets, delays, lastUpdate, values, size, pre: { range } } = synapses;
  if (!isLarge(synapses)) return undefined;
  const others = at === "send" ? [delays.each, lastUpdate, ...values.values()] : [];
  const rowLength = size / sizeOf(range) / partition.threads;
  return (neuron) => {
    const { start } = partition.row(code, synapses, ir.sub(neuron, range.start), thread);
    for (const column of [targets, ...others].filter((each) => typeof each === "object")) {
      const perLine = CACHE_LINE_BYTES / ir.ELEMENT_BYTES[column.element];
      const most = column === targets ? PREFETCHED_LINES.targets : PREFETCHED_LINES.others;
      for (let line = 0; line < Math.min(rowLength / perLine + 0.5, most); line++) {
        code.prefetch(column, ir.min(ir.add(start, line * perLine), size - 1));
      }
    }
  };
}

/** Emits a walk along one thread's part of the row of each source that fired in the step `sent`. */
export type RowsOfFired = (target: StepTarget, sent: ir.Expr, spikes: SpikeCode) => void;

/** That walk, along the rows as the projection stores them. */
export function storedRows(pathway: SpikePathway, tools: Tools): RowsOfFired {
  const { synapses, synapses: { pre: { range } }, on } = pathway;
  return (target, sent, spikes) => {
    const { code, thread } = target;
    tools.lists.forEachNeuron(target, on, sent, boundsOf(range), {
      prefetch: prefetcher(target, pathway, tools),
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

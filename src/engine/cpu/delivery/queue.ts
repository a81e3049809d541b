// Delivery through a queue: a spike's synapses are filed under their steps when it is sent.

import { ir } from "../../../../kernels/mod.ts";
import { referenceOf } from "../../../equations/internal.ts";
import { synapseAt } from "../../lowering/place.ts";
import { forEachEvent, type SpikeCode } from "../../lowering/spike_code.ts";
import { emitSynapseEvent } from "../../lowering/synapse_step.ts";
import { eventStatements } from "../../tasks/effects.ts";
import type { SpikePathway, Traffic } from "../../tasks/pathway.ts";
import { DelayQueue } from "./delay_queue.ts";
import { emitScatter, likenessOfRows, storedRows } from "./scatter.ts";
import type { Strategy } from "./strategy.ts";

function needsSources({ synapses }: SpikePathway): boolean {
  const statements = eventStatements(synapses);
  return ir.symbolsOf(...statements.flatMap(({ target, value }) => [target, value]))
    .map(referenceOf)
    .some((reference) => reference?.kind === "random" || reference?.side === "pre");
}

/** It serves synapses that act at arrival, each after a delay of its own. */
export const queue: Strategy = {
  name: "queue",
  applies: ({ traffic }) =>
    traffic.at(-1)!.delays.each && "the delays differ, so a queue lists the synapses that are due",
  start(pathway, tools) {
    const { synapses, on, traffic } = pathway;
    const lists = new DelayQueue(
      tools.buffers,
      synapses,
      tools.partition.threads,
      needsSources(pathway),
    );
    const rows = storedRows(pathway, tools);
    return {
      likeness: () =>
        likenessOfRows(
          lists.isFar ? "far queue" : "queue",
          synapses,
          tools,
          lists.header,
          lists.counts,
        ),
      prepare: () => lists.adapt(),
      forget: () => lists.forget(),
      emitSent(target) {
        const { code, step } = target;
        const { push } = lists.open(target);
        const file: SpikeCode = (sent, neuron, walk) =>
          forEachEvent(code, on, sent, neuron, () =>
            walk(({ synapse, source }) => {
              const delay = code.load(synapses.delays.each!, synapse);
              push(ir.add(ir.convert("u32", step), delay), synapse, source);
            }));
        rows(target, step, file);
      },
      emit(target, spikes) {
        const search = (traffic: Traffic): void => emitScatter(target, traffic, spikes, rows);
        traffic.slice(0, -1).forEach(search);
        lists.open(target).drain(
          target.step,
          (synapse, source) =>
            emitSynapseEvent(target, pathway, synapseAt(target.code, synapses, synapse, source)),
          () => search(traffic.at(-1)!),
        );
      },
    };
  },
};

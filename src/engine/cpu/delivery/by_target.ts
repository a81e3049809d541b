// Two ways to deliver along the synapses of each target.

import { ir } from "../../../../kernels/mod.ts";
import { testBit } from "../../../../kernels/internal.ts";
import { delayAt } from "../../lowering/place.ts";
import { type Act, wasSentWithin } from "../../lowering/spike_code.ts";
import type { Synapses } from "../../state/synapses.ts";
import type { Strategy } from "./strategy.ts";

function forEachIncoming(
  code: ir.Builder,
  projection: Synapses,
  neuron: ir.Expr,
  visit: Act,
): void {
  const { starts, synapses, sources } = projection.incoming();
  const target = ir.sub(neuron, projection.post.range.start);
  code.for(code.load(starts, target), code.load(starts, ir.add(target, 1)), (position) => {
    visit({ synapse: code.load(synapses, position), source: code.load(sources, position), target });
  });
}

/** Walks back along the synapses of each target that fired. */
export const incoming: Strategy = {
  name: "incoming",
  applies: ({ from }) =>
    from === "post" ? "the synapses answer the spikes of their targets" : undefined,
  start: ({ synapses, on }, { partition, lists }) => ({
    likeness: () => ({ key: "incoming", regions: Object.values(synapses.incoming()) }),
    emit(target, spikes) {
      const { code, step, thread } = target;
      lists.forEachNeuron(target, on, step, partition.share(synapses.post, thread), {
        visit: (neuron) =>
          spikes(step, neuron, (act) => forEachIncoming(code, synapses, neuron, act)),
      });
    },
  }),
};

/** Asks at every synapse of every target whether its source has a spike for it. */
export const gather: Strategy = {
  name: "gather",
  applies: ({ synapses }) =>
    synapses.delivery.direction === "pre" ? 'delivery: "pre" was asked for' : undefined,
  start: ({ synapses, on, traffic: all }, { partition }) => ({
    emit({ code, step, thread }, spikes) {
      const { start, end } = partition.share(synapses.post, thread);
      for (const traffic of all) {
        code.for(start, end, (neuron) =>
          forEachIncoming(code, synapses, neuron, (at) => {
            const sent = ir.sub(step, delayAt(code, traffic.delays, at.synapse));
            const source = ir.add(at.source, synapses.pre.range.start);
            const isDue = ir.and(
              testBit(code, on.bitsAt(sent), source),
              wasSentWithin(traffic, sent),
            );
            code.if(isDue, () => spikes(sent, source, (act) => act(at)));
          }));
      }
    },
  }),
};

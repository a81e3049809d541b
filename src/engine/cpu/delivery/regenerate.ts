// Delivery through synapses that are not stored.

import { ir } from "../../../../kernels/mod.ts";
import { ROW_SCRATCH_WORDS, walkRegenerated } from "../../lowering/regenerated_rows.ts";
import { wasSentWithin } from "../../lowering/spike_code.ts";
import { RegeneratedSynapses } from "../../state/regenerated.ts";
import { boundsOf } from "../partition.ts";
import type { Strategy } from "./strategy.ts";

/** Draws the row of each source that fired again from the seed. */
export const regenerate: Strategy = {
  name: "regenerate",
  applies: ({ synapses }) =>
    synapses instanceof RegeneratedSynapses ? "no synapses are stored" : undefined,
  start({ synapses, on, traffic: all }, { buffers, partition, lists }) {
    const { pre, post } = synapses;
    const blocks = buffers.allocate("u32", partition.threads * ROW_SCRATCH_WORDS);
    return {
      emit(target, spikes) {
        const { code, step, thread } = target;
        const scratch = ir.bufferAt(
          "u32",
          ir.add(blocks.address, ir.mul(thread, 4 * ROW_SCRATCH_WORDS)),
        );
        const owned = partition.share(post, thread);
        const [start, end] = [owned.start, owned.end].map((bound) =>
          ir.sub(bound, post.range.start)
        );
        for (const traffic of all) {
          const sent = ir.sub(step, traffic.delays.max);
          const visit = (neuron: ir.Expr): void => {
            const walk = { source: ir.sub(neuron, pre.range.start), start, end, scratch };
            spikes(
              sent,
              neuron,
              (act) => walkRegenerated(code, synapses as RegeneratedSynapses, walk, act),
            );
          };
          code.if(ir.and(wasSentWithin(traffic, sent), ir.less(start, end)), () => {
            lists.forEachNeuron(target, on, sent, boundsOf(pre.range), { visit });
          });
        }
      },
    };
  },
};

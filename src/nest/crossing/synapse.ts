// NEST's synapse models for a `Network`.

import { describeValue, suggestName } from "../../../kernels/internal.ts";
import type { SynapseModel } from "../../equations/internal.ts";
import { NEST_MODELS } from "../schema/nest_names.ts";
import * as catalogue from "../synapses/catalogue.ts";
import { modelOf, type NestSynapse } from "../synapses/synapse_model.ts";

/** The name of a built-in model of a synapse that carries spikes. */
export type SynapseName = Exclude<keyof typeof catalogue, `rate_connection_${string}`>;

/**
 * One of NEST's synapses as a model for a `Network`, with NEST's names and defaults. It sends its
 * weight to the receptor or variable that `connect` names, and its delay is dendritic.
 *
 * ```ts
 * import { allToAll, Network } from "saltatory";
 * import { nestNeuron, nestSynapse } from "saltatory/nest";
 *
 * await using net = new Network();
 * const cells = net.population(nestNeuron("iaf_psc_exp"), 2, { I_e: "400*pA + 50*pA*i" });
 * const synapse = nestSynapse("stdp_synapse").with({ parameters: { lambda: 0.05 } });
 * const plastic = net.connect(cells, cells, { rule: allToAll(), synapse, weight: "50 pA" });
 * await net.run("200 ms");
 * console.log(`${plastic.weights.inUnit("pA")}`);
 * ```
 */
export function nestSynapse(name: SynapseName): SynapseModel {
  const all = { ...catalogue } as unknown as Record<string, NestSynapse>;
  const description = Object.hasOwn(all, name) ? all[name] : undefined;
  if (description?.carries) {
    throw new TypeError(
      `${name} runs only in a Nest, where it takes the gain of its target. In a Network, use a ` +
        "synapse with a (continuous) variable.",
    );
  }
  if (description) return modelOf(description);
  if (NEST_MODELS.includes(name)) {
    throw new RangeError(`NEST's model "${name}" is not among the synapses that are implemented.`);
  }
  throw new RangeError(
    `Unknown synapse model ${describeValue(name)}.${suggestName(String(name), Object.keys(all))}`,
  );
}

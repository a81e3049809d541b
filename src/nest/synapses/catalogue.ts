// Every synapse model. An export's name is the model's name.

export {
  ht_synapse,
  quantal_stp_synapse,
  tsodyks2_synapse,
  tsodyks_synapse,
} from "./short_term.ts";
export { bernoulli_synapse, static_synapse, static_synapse_hom_w } from "./static.ts";
export {
  jonke_synapse,
  stdp_dopamine_synapse,
  stdp_nn_pre_centered_synapse,
  stdp_nn_restr_synapse,
  stdp_nn_symm_synapse,
  stdp_pl_synapse_hom,
  stdp_synapse,
  stdp_synapse_hom,
  stdp_triplet_synapse,
  vogels_sprekeler_synapse,
} from "./stdp.ts";
export { rate_connection_delayed, rate_connection_instantaneous } from "./rate.ts";

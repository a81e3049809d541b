// Every neuron model. An export's name is the model's name, and its type gives its parameters'.

export {
  aeif_cond_alpha,
  aeif_cond_exp,
  aeif_psc_alpha,
  aeif_psc_delta,
  aeif_psc_exp,
} from "./aeif.ts";
export { aeif_cond_alpha_multisynapse, aeif_cond_beta_multisynapse } from "./aeif_multisynapse.ts";
export { hh_cond_exp_traub, hh_psc_alpha } from "./hh.ts";
export { ht_neuron } from "./ht.ts";
export { iaf_cond_alpha, iaf_cond_beta, iaf_cond_exp, iaf_cond_exp_sfa_rr } from "./iaf_cond.ts";
export { iaf_psc_alpha, iaf_psc_delta, iaf_psc_exp, iaf_psc_exp_htum } from "./iaf_psc.ts";
export { iaf_psc_alpha_multisynapse, iaf_psc_exp_multisynapse } from "./iaf_psc_multisynapse.ts";
export { izhikevich } from "./izhikevich.ts";
export { amat2_psc_exp, mat2_psc_exp } from "./mat.ts";
export {
  lin_rate_ipn,
  lin_rate_opn,
  sigmoid_rate_ipn,
  tanh_rate_ipn,
  threshold_lin_rate_ipn,
} from "./rate.ts";

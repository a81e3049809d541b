// Every generator and recorder. An export's name is the model's name.

export { ac_generator, dc_generator, noise_generator, step_current_generator } from "./currents.ts";
export {
  inhomogeneous_poisson_generator,
  mip_generator,
  poisson_generator,
  sinusoidal_poisson_generator,
} from "./poisson.ts";
export {
  correlation_detector,
  multimeter,
  spike_recorder,
  voltmeter,
  weight_recorder,
} from "./recorders.ts";
export { gamma_sup_generator, ppd_sup_generator, sinusoidal_gamma_generator } from "./renewal.ts";
export { pulsepacket_generator, spike_generator, spike_train_injector } from "./spike_sources.ts";
export { step_rate_generator } from "./rate.ts";

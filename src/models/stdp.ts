// Spike-timing-dependent plasticity. A spike that arrives in the step in which the target fires
// counts as the earlier of the two. Each spike delivers the weight from before its own change.

import { defineSynapse, type SynapseModel } from "../equations/mod.ts";
import type { QuantityLike } from "../units/internal.ts";
import { withDefaults } from "./synapse_options.ts";
import { checkName, unitTextOf } from "./text.ts";

/** Options of {@linkcode pairStdp}. */
export interface PairStdpOptions {
  /** The largest weight, in the unit of the target variable. By default 1. */
  readonly w_max?: QuantityLike | number;
  /** The growth for a spike just before the target's, as a part of `w_max`. By default 0.005. */
  readonly A_plus?: number;
  /** The loss for a spike just after the target's, as a part of `w_max`. By default 0.00525. */
  readonly A_minus?: number;
  /** The window of growth. By default 20 ms. */
  readonly tau_plus?: QuantityLike;
  /** The window of loss. By default 20 ms. */
  readonly tau_minus?: QuantityLike;
}

/**
 * Additive STDP over all pairs of spikes (Song, Miller and Abbott 2000). A spike adds `w` to the
 * target's variable `to`. `w` starts at half of `w_max`, and stays between 0 and `w_max`.
 */
export function pairStdp(to: string, options: PairStdpOptions = {}): SynapseModel {
  // deno-fmt-ignore
  const parameters = withDefaults("pairStdp", options, {
    w_max: 1, A_plus: 0.005, A_minus: 0.00525, tau_plus: "20 ms", tau_minus: "20 ms",
  });
  return defineSynapse({
    equations: `
      w                      : ${unitTextOf(parameters.w_max)}
      dx/dt = -x / tau_plus  : 1 (event-driven)
      dy/dt = -y / tau_minus : 1 (event-driven)`,
    parameters,
    onPre: `
      ${checkName("The target variable", to)}_post += w
      w = clip(w/w_max - A_minus*y, 0, 1) * w_max
      x += 1`,
    onPost: `
      w = clip(w/w_max + A_plus*x, 0, 1) * w_max
      y += 1`,
    initial: { w: "w_max / 2" },
  });
}

/** Options of {@linkcode tripletStdp}. The amplitudes are parts of `w_max`. */
export interface TripletStdpOptions extends Pick<PairStdpOptions, "w_max"> {
  /** Growth by pairs. By default 5e-10. */
  readonly A2_plus?: number;
  /** Growth by post-pre-post triplets. By default 0.0062. */
  readonly A3_plus?: number;
  /** Loss by pairs. By default 0.007. */
  readonly A2_minus?: number;
  /** Loss by pre-post-pre triplets. By default 0.00023. */
  readonly A3_minus?: number;
  /** The fast presynaptic trace. By default 16.8 ms. */
  readonly tau_plus?: QuantityLike;
  /** The fast postsynaptic trace. By default 33.7 ms. */
  readonly tau_minus?: QuantityLike;
  /** The slow presynaptic trace. By default 101 ms. */
  readonly tau_x?: QuantityLike;
  /** The slow postsynaptic trace. By default 125 ms. */
  readonly tau_y?: QuantityLike;
}

/**
 * The all-to-all triplet rule of Pfister and Gerstner (2006), with their fit to visual cortex.
 * `to` and `w` are as in {@linkcode pairStdp}.
 */
export function tripletStdp(to: string, options: TripletStdpOptions = {}): SynapseModel {
  // deno-fmt-ignore
  const parameters = withDefaults("tripletStdp", options, {
    w_max: 1, A2_plus: 5e-10, A3_plus: 6.2e-3, A2_minus: 7e-3, A3_minus: 2.3e-4,
    tau_plus: "16.8 ms", tau_minus: "33.7 ms", tau_x: "101 ms", tau_y: "125 ms",
  });
  return defineSynapse({
    equations: `
      w                        : ${unitTextOf(parameters.w_max)}
      dr1/dt = -r1 / tau_plus  : 1 (event-driven)
      dr2/dt = -r2 / tau_x     : 1 (event-driven)
      do1/dt = -o1 / tau_minus : 1 (event-driven)
      do2/dt = -o2 / tau_y     : 1 (event-driven)`,
    parameters,
    onPre: `
      ${checkName("The target variable", to)}_post += w
      w = clip(w/w_max - o1*(A2_minus + A3_minus*r2), 0, 1) * w_max
      r1 += 1; r2 += 1`,
    onPost: `
      w = clip(w/w_max + r1*(A2_plus + A3_plus*o2), 0, 1) * w_max
      o1 += 1; o2 += 1`,
    initial: { w: "w_max / 2" },
  });
}

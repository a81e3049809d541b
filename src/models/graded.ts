// Synapses whose current flows in every step. Each sets a value of the target, declared as
// `name : amp`, to the sum over its synapses.

import { defineSynapse, type SynapseModel } from "../equations/mod.ts";
import { asQuantity, type QuantityLike } from "../units/internal.ts";
import { withDefaults } from "./synapse_options.ts";
import { checkName, unitTextOf } from "./text.ts";

/** Options of {@linkcode gapJunction}. */
export interface GapJunctionOptions {
  /** The starting conductance of every synapse. By default 1 nS. */
  readonly w?: QuantityLike | number;
  /** The name of the neurons' membrane potential. By default "V". */
  readonly potential?: string;
}

/** The unit of a weight times a potential. */
function currentUnit(w: QuantityLike | number): string {
  return unitTextOf(asQuantity(w).mul("1 V"));
}

/** An electrical synapse: w·(V_pre − V_post) into `to`. A two-way junction is two of them. */
export function gapJunction(to: string, options: GapJunctionOptions = {}): SynapseModel {
  const { w, potential } = withDefaults("gapJunction", options, { w: "1 nS", potential: "V" });
  const [sum, v] = [checkName("The target variable", to), checkName("potential", potential)];
  return defineSynapse({
    equations: `
      w : ${unitTextOf(w)}
      ${sum}_post = w*(${v}_pre - ${v}_post) : ${currentUnit(w)} (summed)`,
    initial: { w },
  });
}

/** Options of {@linkcode nmda}. */
export interface NmdaOptions extends GapJunctionOptions {
  /** The reversal potential. By default 0 mV. */
  readonly E?: QuantityLike;
  /** The concentration of magnesium. By default 1 mM. */
  readonly Mg?: QuantityLike;
  /** The rate of opening. By default 0.5 kHz. */
  readonly alpha?: QuantityLike;
  /** The decay of the transmitter. By default 2 ms. */
  readonly tau_rise?: QuantityLike;
  /** The time of closing. By default 100 ms. */
  readonly tau_decay?: QuantityLike;
}

/**
 * The saturating NMDA synapse of Wang (2002), with the magnesium block of Jahr and Stevens (1990).
 * `s` is the part of its channels that is open.
 */
export function nmda(to: string, options: NmdaOptions = {}): SynapseModel {
  // deno-fmt-ignore
  const { w, potential, ...parameters } = withDefaults("nmda", options, {
    w: "1 nS", potential: "V", E: "0 mV", Mg: "1 mM", alpha: "0.5 kHz",
    tau_rise: "2 ms", tau_decay: "100 ms",
  });
  const [sum, v] = [checkName("The target variable", to), checkName("potential", potential)];
  return defineSynapse({
    equations: `
      w : ${unitTextOf(w)}
      ds/dt = alpha*x*(1 - s) - s/tau_decay : 1 (clock-driven)
      dx/dt = -x / tau_rise                 : 1 (clock-driven)
      unblocked = 1 / (1 + Mg/(3.57*mM) * exp(-0.062*${v}_post/mV)) : 1
      ${sum}_post = w*s*unblocked*(E - ${v}_post) : ${currentUnit(w)} (summed)`,
    parameters,
    onPre: "x += 1",
    method: "rk2",
    initial: { w },
  });
}

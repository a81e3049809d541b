// Short-term plasticity (Tsodyks, Pawelzik and Markram 1998). `x` is the part of the transmitter
// that is at hand, and `u` the part of it that a spike releases. Each model comes as a synapse, and
// as a filter on the spikes of a neuron.

import {
  defineNeuron,
  defineSynapse,
  type NeuronModel,
  type SynapseModel,
} from "../equations/mod.ts";
import type { QuantityLike } from "../units/internal.ts";
import { withDefaults } from "./synapse_options.ts";
import { checkName, unitTextOf } from "./text.ts";

const DEPRESSION = {
  equations: ["dx/dt = (1 - x) / tau : 1"],
  parameters: { tau: "200 ms", U: 0.07 },
  initial: { x: 1 },
};

const FACILITATION = {
  equations: ["dx/dt = (1 - x) / tau_d : 1", "du/dt = -u / tau_f : 1"],
  parameters: { U: 0.15, tau_f: "1500 ms", tau_d: "200 ms" },
  initial: { x: 1 },
};

/** Options of {@linkcode shortTermDepression}. */
export interface DepressionOptions {
  /** The starting weight of every synapse, in the unit of the target variable. By default 1. */
  readonly w?: QuantityLike | number;
  /** The part of `x` that a spike uses. By default 0.07. */
  readonly U?: number;
  /** The time of recovery. By default 200 ms. */
  readonly tau?: QuantityLike;
}

/** Options of {@linkcode shortTermFacilitation}. */
export interface FacilitationOptions extends Pick<DepressionOptions, "w"> {
  /** The release of a first spike. By default 0.15. */
  readonly U?: number;
  /** The time in which facilitation fades. By default 1500 ms. */
  readonly tau_f?: QuantityLike;
  /** The time of recovery. By default 200 ms. */
  readonly tau_d?: QuantityLike;
}

function synapse(
  { equations, initial }: typeof DEPRESSION | typeof FACILITATION,
  { w, ...parameters }: Required<DepressionOptions> | Required<FacilitationOptions>,
  onPre: string,
): SynapseModel {
  const lines = [`w : ${unitTextOf(w)}`, ...equations.map((line) => `${line} (event-driven)`)];
  return defineSynapse({
    equations: lines.join("\n"),
    parameters,
    onPre,
    initial: { ...initial, w },
  });
}

/** A synapse whose spike adds w·x to the target's variable `to`. A first spike adds all of `w`. */
export function shortTermDepression(to: string, options: DepressionOptions = {}): SynapseModel {
  const given = withDefaults("shortTermDepression", options, { w: 1, ...DEPRESSION.parameters });
  return synapse(
    DEPRESSION,
    given,
    `${checkName("The target variable", to)}_post += w*x; x -= U*x`,
  );
}

/** A synapse whose spike raises `u`, and adds w·u·x to `to`. A first spike adds w·U. */
export function shortTermFacilitation(to: string, options: FacilitationOptions = {}): SynapseModel {
  const given = withDefaults("shortTermFacilitation", options, {
    w: 1,
    ...FACILITATION.parameters,
  });
  const target = checkName("The target variable", to);
  return synapse(FACILITATION, given, `u += U*(1 - u); ${target}_post += w*u*x; x -= u*x`);
}

/** As in BrainPy, a spike's effect is reckoned from the values at the start of its step. */
function filter(
  { equations, parameters, initial }: typeof DEPRESSION | typeof FACILITATION,
  states: readonly string[],
  onSpike: string,
): NeuronModel {
  const kept = states.map((name) => `${name}_old = ${name} : 1 (constant over dt)`);
  return defineNeuron({
    equations: [...equations, ...kept, "arriving : 1 (input)", "released : 1"].join("\n"),
    parameters,
    initial,
    method: "exponential_euler",
    order: ["integrate", { run: onSpike }, "threshold", "deliver", "reset"],
  });
}

/** Depression for all synapses of one source: `released` is x for a spike in `arriving`. */
export const depressionFilter: NeuronModel = filter(
  DEPRESSION,
  ["x"],
  "released = arriving*x; x -= arriving*U*x_old",
);

/** Facilitation for all synapses of one source: `released` is u·x. Here `u` starts at `U`. */
export const facilitationFilter: NeuronModel = filter(
  FACILITATION,
  ["x", "u"],
  "u += arriving*U*(1 - u_old); released = arriving*u*x; x -= arriving*u*x_old",
).with({ initial: { u: "U" } });

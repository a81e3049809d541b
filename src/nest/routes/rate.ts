// The way of a rate to its targets, which it takes in every step.
//
// NEST's processes trade rates only once in an interval, and so find the rates within it by waveform
// relaxation. The iteration converges to the solution in which each step takes the rates at its
// start. Threads here share their memory, and compute that solution at once.

import { defineSynapse, type SynapseModel, synapseProgram } from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import type { Route } from "../connections/bundle.ts";
import { inertProgram } from "../devices/inert.ts";
import type { Gain, RateNeuron } from "../neurons/rate.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";
import type { NestSynapse } from "../synapses/synapse_model.ts";
import { rateFeed } from "./rate_feed.ts";

const models = new Map<string, SynapseModel>();

/** A synapse that passes on `rate`, times `present`, which is 0 or 1. */
function synapseOf(gain: Gain, rate: string, present: string): SynapseModel {
  const equations = `
    passed = weight * ${present} * where(linear_summation_post > 0, ${rate}, ${
    gain(rate, "_post")
  }) : 1
    is_apart = mult_coupling_post > 0 and weight < 0 : boolean
    rates_post = where(is_apart, 0, passed) : 1 (continuous)
    rates_in_post = where(is_apart, passed, 0) : 1 (continuous)`;
  if (!models.has(equations)) {
    models.set(equations, defineSynapse({ equations, parameters: { weight: 1, rate: 0 } }));
  }
  return models.get(equations)!;
}

function gainOf(pool: Pool): Gain | undefined {
  return pool instanceof NeuronPool ? (pool.model as Partial<RateNeuron>).gain : undefined;
}

/** The route of a rate connection. It refuses ends that have or take no rate. */
export function rateRoute(pre: Pool, post: Pool, receptor: number, model: NestSynapse): Route {
  const isDelayed = model.hasDelay !== false;
  const refuse = (reason: string): never => {
    throw new TypeError(
      `Cannot connect ${pre.name} to ${post.name} with a rate connection: ${reason}.`,
    );
  };
  const generator = pre instanceof DevicePool && pre.model.emits === "rate";
  if (!generator && !gainOf(pre)) refuse("the source has no rate");
  if (generator && !isDelayed) refuse("a generator needs rate_connection_delayed");
  const gain = gainOf(post) ?? refuse("the target takes no rates");
  if (receptor !== 0) refuse(`the target has no receptor type ${receptor}`);
  const sides = {
    pre: generator ? inertProgram() : (pre as NeuronPool).program,
    post: (post as NeuronPool).program,
  };
  const programOf = (rate: string, sends: string) =>
    synapseProgram(synapseOf(gain, rate, sends), sides, NEST_UNITS);
  if (generator) {
    const program = programOf("rate", "1");
    return {
      unit: "1",
      program: { ...program, continuous: [] },
      attach: (bundle) => () => bundle.synapses.feed = rateFeed(bundle, program.continuous),
    };
  }
  // Without relaxation, an instantaneous connection has what its source sent a step ago.
  const isLate = !isDelayed && !pre.context.settings.use_wfr;
  return {
    unit: "1",
    program: isLate ? programOf("last_output_pre", "has_output_pre") : programOf("output_pre", "1"),
    attach({ synapses }) {
      if (!isDelayed) synapses.delays = { min: 0, max: 0 };
    },
  };
}

// Neurons that spike at given times.

import { checkOptions } from "../../../kernels/internal.ts";
import type { Indices } from "../../connect/internal.ts";
import {
  addGroup,
  checkIndices,
  checkSize,
  type Circuit,
  describeTime,
  firstAtLeast,
  type Group,
  MAX_STEP,
  type SpikeSchedule,
  stepContaining,
  TIME,
} from "../../engine/internal.ts";
import { defineNeuron } from "../../equations/internal.ts";
import { asTensor, showShape, type Tensor } from "../../tensor/internal.ts";
import { magnitudeIn, type Quantity, type QuantityLike } from "../../units/internal.ts";

/** Spikes in any order. One falls into the step that contains it, and several in a step all count. */
export interface SpikeTimes {
  /** Each spike's neuron. */
  readonly indices: Indices;
  /** Each spike's time, on the network's clock. */
  readonly times: Quantity<Tensor> | readonly QuantityLike[];
}

function stepsOf(circuit: Circuit, times: unknown, count: number): Uint32Array {
  const { system, dt } = circuit.settings;
  const { data, shape } = asTensor(magnitudeIn(system, times, TIME, "The spike times"));
  if (shape.length !== 1 || shape[0] !== count) {
    throw new RangeError(`There are ${count} indices, but times of the shape ${showShape(shape)}.`);
  }
  return new Uint32Array(count).map((_, spike) => {
    const step = stepContaining(circuit, data[spike]);
    if (data[spike] >= 0 && step >= circuit.step && step <= MAX_STEP) return step;
    const [found, now, last] = [data[spike], circuit.step * dt, MAX_STEP * dt]
      .map((time) => describeTime(circuit, time));
    throw new RangeError(
      `The time of spike ${spike} must be from ${now}, which is now, to ${last}, found ${found}.`,
    );
  });
}

/** The schedule of spikes that are given by step and neuron, in any order. */
function scheduleOf(givenSteps: Uint32Array, givenNeurons: Uint32Array): SpikeSchedule {
  const order = givenSteps.map((_, spike) => spike)
    .sort((a, b) => givenSteps[a] - givenSteps[b] || givenNeurons[a] - givenNeurons[b]);
  const steps = order.map((spike) => givenSteps[spike]);
  const neurons = order.map((spike) => givenNeurons[spike]);
  return {
    hasCounts: steps.some((step, k) => step === steps[k - 1] && neurons[k] === neurons[k - 1]),
    emit(from, to, write) {
      for (let k = firstAtLeast(steps, from, 0, steps.length); steps[k] < to; k++) {
        write(steps[k], neurons[k]);
      }
    },
  };
}

/** Adds neurons that spike as they are told. */
export function addSpikeSource(circuit: Circuit, size: number, spikes: SpikeTimes): Group {
  checkOptions("spikeSource", spikes, ["indices", "times"]);
  const neurons = checkIndices(spikes.indices, checkSize(size), "neuron");
  const schedule = scheduleOf(stepsOf(circuit, spikes.times, neurons.length), neurons);
  return addGroup(circuit, defineNeuron({ equations: "" }), size, { spikes: { schedule } });
}

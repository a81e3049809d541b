// Replays what record.py recorded from brainpy and brainpy.state.

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as dynamics from "saltatory/dynamics";
import { grad, type Tensor, zeros } from "saltatory/tensor";
import { parseQuantity, Quantity } from "saltatory/units";
import { assertClose } from "../close.ts";
import recorded from "./traces.json" with { type: "json" };

const STEPS = Array.from({ length: recorded.steps }, (_, step) => step);
const wave = (step: number) => 1 + 0.5 * Math.sin(step / 40);
const pulse = (step: number) => Number(step % 70 === 5);
const sampled = (values: number[]) => values.filter((_, step) => (step + 1) % recorded.every === 0);

function make<Made>(name: string, ...args: unknown[]): Made {
  return Reflect.construct(Reflect.get(dynamics, name), args);
}

function group(name: string, size: number, dt: number, options: object): dynamics.ModelDynamics {
  return make(name, size, { ...options, dt: `${dt} ms`, precision: "f64" });
}

describe("beside brainpy.state", () => {
  for (
    const { class: name, options, dt, current, jump, conductance, spikes, traces } of recorded
      .neurons
  ) {
    it(`${name} ${JSON.stringify(options)} at ${current} has the same trace and spikes`, () => {
      const neuron = group(name, 1, dt, options).initState();
      if (conductance) neuron.addCurrentInput("g", (V) => V.neg().add("5 mV").mul(conductance));
      const variables = Object.entries(traces).map(([x, trace]) => ({
        x,
        ...trace!,
        found: [] as number[],
      }));
      const fired = STEPS.filter((step) => {
        if (jump) neuron.addDeltaInput("jump", parseQuantity(jump).mul(pulse(step)));
        const spike = neuron.update(parseQuantity(current).mul(wave(step)));
        for (const { x, unit, found } of variables) {
          found.push(neuron.get(x).toDecimal(unit).item());
        }
        return spike.item() === 1;
      });
      assert.ok(spikes.length >= 2);
      assert.deepEqual(fired, spikes);
      for (const { x, values, found } of variables) assertClose(sampled(found), values, 1e-8, x);
    });
  }

  for (const { class: name, options, unit, sums } of recorded.synapses) {
    it(`${name} gives the same output`, () => {
      const synapse = group(name, 1, 0.1, options).initState() as unknown as dynamics.Expon;
      let total = 0;
      const found = STEPS.map((step) =>
        total += synapse.update(new Quantity(pulse(step), unit)).toDecimal(unit).item()
      );
      assertClose(sampled(found), sums);
    });
  }

  for (const { class: name, options, surrogate, currents, slopes } of recorded.gradients) {
    it(`${name} ${JSON.stringify(options)} with ${surrogate} has the same gradient`, () => {
      const neurons = group(name, currents.length, 1, { ...options, spkFun: make(surrogate) });
      const count = (current: Tensor) => {
        neurons.resetState();
        let total = zeros([]);
        for (let step = 0; step < 40; step++) {
          total = total.add(neurons.update(new Quantity(current, "mA")).sum());
        }
        return total;
      };
      assertClose(grad(count)(currents).data, slopes);
    });
  }
});

describe("beside brainpy", () => {
  for (const { sodium, potassium, dt, area, current, spikes, V } of recorded.composed) {
    it(`a CondNeuGroup of ${sodium} and ${potassium} has the same trace and spikes`, () => {
      const neuron = group("CondNeuGroup", 1, dt, {
        channels: { Na: make(sodium, 1), K: make(potassium, 1), L: new dynamics.IL(1) },
        A: `${area} cm**2`,
        V_initializer: "-65 mV",
      }).initState();
      const found: number[] = [];
      const fired = STEPS.filter((step) => {
        const spike = neuron.update(`${current * wave(step)} nA`);
        found.push(neuron.get("V").toDecimal("mV").item());
        return spike.item() === 1;
      });
      assert.ok(spikes.length >= 1);
      assert.deepEqual(fired, spikes);
      assertClose(sampled(found), V, 1e-8);
    });
  }
});

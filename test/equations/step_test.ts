import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, Network, type NeuronModel } from "saltatory";
import { ModelDynamics } from "saltatory/dynamics";

const STEPS = 8;

/** The steps at which one neuron spikes, and its last `x`. */
type Outcome = { spikes: number[]; x: number };

async function inNetwork(model: NeuronModel): Promise<Outcome> {
  await using net = new Network({ precision: "f64", dt: "1 ms" });
  const cell = net.population(model, 1);
  const spikes = net.recordSpikes(cell);
  await net.run(`${STEPS} ms`);
  return { spikes: [...spikes.steps], x: cell.get("x").toDecimal("1").data[0] };
}

function stepped(model: NeuronModel): Outcome {
  const cell = new ModelDynamics(model, 1, { precision: "f64", dt: "1 ms" }).initState();
  const spikes = Array.from({ length: STEPS }, (_, step) => step)
    .filter(() => cell.update().data[0] === 1);
  return { spikes, x: cell.get("x").mantissa.data[0] };
}

const FILL = { run: "r = 3" };
const ONCE = { equations: "x : 1\nr : 1 (input)", threshold: "abs(t - 2*ms) < 0.5*ms" };
const EAGER = { equations: "x : 1\nr : 1 (input)", threshold: "t > 1.5*ms" };

const CASES: Record<string, [Parameters<typeof defineNeuron>[0], Outcome]> = {
  "a reset before the delivery reads an input that is still full": [
    { ...ONCE, reset: "x = 1 + r", order: [FILL, "integrate", "threshold", "reset", "deliver"] },
    { spikes: [2], x: 4 },
  ],
  "a reset after the delivery reads an input that has been emptied": [
    { ...ONCE, reset: "x = 1 + r", order: [FILL, "integrate", "threshold", "deliver", "reset"] },
    { spikes: [2], x: 1 },
  ],
  "what a reset before the delivery puts into an input is emptied": [
    {
      ...ONCE,
      reset: "r = 5",
      order: [{ run: "x += r" }, "integrate", "threshold", "reset", "deliver"],
    },
    { spikes: [2], x: 0 },
  ],
  "what a reset after the delivery puts into an input reaches the next step": [
    {
      ...ONCE,
      reset: "r = 5",
      order: [{ run: "x += r" }, "integrate", "threshold", "deliver", "reset"],
    },
    { spikes: [2], x: 5 },
  ],
  "a period that is fixed at the spike is worked out before the delivery": [
    {
      ...EAGER,
      refractory: { atSpike: "x*ms" },
      order: [{ run: "x = 2" }, "integrate", "threshold", "deliver", "reset", { run: "x = 4" }],
    },
    { spikes: [2, 4, 6], x: 4 },
  ],
  "a period of more steps than can be counted never ends": [
    { ...EAGER, refractory: "1e12 ms" },
    { spikes: [2], x: 0 },
  ],
  "such a period never ends if it is fixed at the spike": [
    { ...EAGER, refractory: { atSpike: "1e12*ms" } },
    { spikes: [2], x: 0 },
  ],
};

for (
  const [where, run] of Object.entries({ "in a Network": inNetwork, "from a script": stepped })
) {
  describe(`a step ${where}`, () => {
    for (const [name, [definition, expected]] of Object.entries(CASES)) {
      it(name, async () => assert.deepEqual(await run(defineNeuron(definition)), expected));
    }
  });
}

// Song, Miller and Abbott (2000): under STDP, the inputs of one neuron compete until each is either
// strong or weak.

import { allToAll, defineNeuron, Network } from "../../mod.ts";
import { pairStdp } from "../../src/models/mod.ts";
import { histogram, panels, traces } from "../../src/plot/mod.ts";
import type { Example } from "./example.ts";

const G_MAX = 0.015;

const neuron = defineNeuron({
  equations: `
    dv/dt    = (V_rest - v - g_ex*v + g_in*(E_in - v)) / (20*ms) : volt
    dg_ex/dt = -g_ex / (5*ms) : 1
    dg_in/dt = -g_in / (5*ms) : 1`,
  parameters: { V_rest: "-70 mV", E_in: "-70 mV" },
  threshold: "v >= -54*mV",
  reset: "v = -60*mV",
  initial: { v: "V_rest" },
  method: "exponential_euler",
});

/** Trains the synapses, and draws where they ended and how some of them got there. */
export const main: Example = async ({ out }) => {
  const net = new Network({ dt: "0.5 ms", seed: 1 });
  const cell = net.population(neuron, 1);
  const inputs = net.connect(net.poissonSource(1000, { rate: "15 Hz" }), cell, {
    rule: allToAll(),
    synapse: pairStdp("g_ex", { w_max: G_MAX }),
    weight: G_MAX / 2,
  });
  net.poissonInput(cell, { to: "g_in", sources: 200, rate: "10 Hz", weight: 0.05 });
  const watched = Array.from({ length: 8 }, (_, k) => 125 * k + 100);
  const history = net.recordState(inputs, "w", { every: "2 s", indices: watched });
  await net.run("900 s");
  const spikes = net.recordSpikes(cell);
  await net.run("100 s");
  const weights = Array.from(inputs.weights.div(G_MAX).toDecimal().data);
  await net.dispose();

  await panels([
    traces(history, { title: "Eight of the synapses", y: "weight" }),
    histogram(weights, { title: "All 1,000 after 1,000 s", x: "weight / maximum", bins: 20 }),
  ]).save(`${out}/weights.png`);
  const share = (low: number, high: number): number =>
    weights.filter((weight) => weight >= low && weight < high).length / weights.length;
  return {
    lowest_fifth: share(0, 0.2),
    middle_fifth: share(0.4, 0.6),
    highest_fifth: share(0.8, Infinity),
    rate_hz: spikes.meanRate().toDecimal("Hz"),
  };
};

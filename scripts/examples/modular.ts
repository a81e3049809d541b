// A balanced network whose excitatory neurons form modules, which take turns to be active.

import { defineNeuron, fixedProbability, ModularRandom, Network } from "../../mod.ts";
import { panels, raster, weightMatrix } from "../../src/plot/mod.ts";
import type { Example } from "./example.ts";

const [EXCITATORY, INHIBITORY, MODULES] = [800, 200, 8];

const neuron = defineNeuron({
  equations: `
    dv/dt = (u - v) / (20*ms) : volt (unless refractory)
    du/dt = -u / (3*ms)       : volt`,
  threshold: "v > 20*mV",
  reset: "v = 10*mV",
  refractory: "5 ms",
});

/** The mean correlation of two series, over pairs of them. */
function meanCorrelation(pairs: (readonly [number[], number[]])[]): number {
  const dot = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const centred = (series: number[]): number[] => {
    const mean = series.reduce((sum, x) => sum + x) / series.length;
    return series.map((x) => x - mean);
  };
  return pairs.map((pair) => pair.map(centred))
    .reduce((sum, [a, b]) => sum + dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)), 0) / pairs.length;
}

/** Runs the network, and draws its wiring and its spikes. */
export const main: Example = async ({ out }) => {
  const net = new Network({ seed: 1 });
  const cells = net.population(neuron, EXCITATORY + INHIBITORY, { v: "20*mV*rand()" });
  const [excitatory, inhibitory] = [cells.slice(0, EXCITATORY), cells.slice(EXCITATORY)];
  const rule = new ModularRandom(MODULES, { intraProb: 0.5, interProb: 0.03 });
  const shared = { to: "u", delay: "(0.5 + rand())*ms" };
  const { sources, targets } = net.connect(excitatory, excitatory, {
    ...shared,
    rule,
    weight: "2.3 mV",
  });
  net.connect(excitatory, inhibitory, { ...shared, rule: fixedProbability(0.2), weight: "2 mV" });
  net.connect(inhibitory, cells, { ...shared, rule: fixedProbability(0.3), weight: "-6 mV" });
  net.poissonInput(cells, { to: "u", sources: 400, rate: "10 Hz", weight: "2 mV" });
  const spikes = net.recordSpikes(excitatory);
  const half = EXCITATORY / MODULES / 2;
  const halves = Array.from(
    { length: 2 * MODULES },
    (_, k) => net.recordRate(excitatory.slice(k * half, (k + 1) * half), { bin: "50 ms" }),
  );
  await net.run("4 s");
  await net.dispose();

  await panels([
    weightMatrix({ sources, targets }, { title: "Synapses between excitatory neurons" }),
    raster(spikes, { title: "Their spikes" }),
  ]).save(`${out}/modules.png`);
  const rates = halves.map(({ rates }) => Array.from(rates.toDecimal("Hz").data));
  const withHalfAt = (distance: number): number =>
    meanCorrelation(
      rates.flatMap((rate, k) =>
        k % 2 === 0 ? [[rate, rates[(k + distance) % rates.length]] as const] : []
      ),
    );
  return {
    rate_hz: spikes.meanRate().toDecimal("Hz"),
    correlation_within_modules: withHalfAt(1),
    correlation_between_modules: withHalfAt(2),
  };
};

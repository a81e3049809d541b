// One neuron that learns from 1,000 Poisson sources, after Song, Miller and Abbott (2000).

import { allToAll, defineNeuron, defineSynapse, Network } from "../../mod.ts";
import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { mean } from "../../src/units/mod.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";

const SOURCES = 1000;

const neuron = defineNeuron({
  equations: `
    dv/dt  = (-ge*v - 74*mV - v) / (10*ms) : volt
    dge/dt = -ge / (5*ms)                  : 1`,
  threshold: "v > -54*mV",
  reset: "v = -60*mV",
  method: "euler",
});

const synapse = defineSynapse({
  equations: `
    w : 1
    dpre_trace/dt  = -pre_trace / (20*ms)  : 1 (event-driven)
    dpost_trace/dt = -post_trace / (20*ms) : 1 (event-driven)`,
  onPre: "ge += w; pre_trace += 1e-4; w = clip(w + post_trace, 0, 0.01)",
  onPost: "post_trace -= 1.05e-4; w = clip(w + pre_trace, 0, 0.01)",
});

async function measure({ scale, durationMs, ...options }: BenchmarkSettings): Promise<ShapeResult> {
  await using net = new Network(options);
  const [{ spikes, inputs }, build_s] = await timed(async () => {
    const sources = net.poissonSource(scaled(SOURCES, scale), { rate: "15 Hz" });
    const cell = net.population(neuron, 1, { v: "-60 mV" });
    // The rate is so sensitive to the sum of the weights that a peer has to start from the same.
    const weight = "0.01*(i + 0.5)/N_pre";
    const inputs = net.connect(sources, cell, { rule: allToAll(), synapse, weight });
    const spikes = net.recordSpikes(cell);
    await net.run("0 ms");
    return { spikes, inputs };
  });
  const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
  return {
    backend: net.backend,
    threads: net.threads,
    build_s,
    run_s,
    rate_hz: spikes.meanRate().toDecimal("Hz"),
    mean_weight: Number(mean(inputs.get("w"))),
  };
}

export const learning: Shape = { milliseconds: 20_000, variants: { stdp: measure } };

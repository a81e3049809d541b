// A small network with every kind of state. fixtures/format_1.checkpoint was saved from it, so it
// must not change.

import { createHash } from "node:crypto";
import {
  defineNeuron,
  defineSynapse,
  fixedOutdegree,
  Network,
  type NetworkOptions,
  oneToOne,
  type SpikeRecorder,
} from "saltatory";

const cell = defineNeuron({
  equations: "dv/dt = (drive - v) / tau + 3*mV * xi / sqrt(tau) : volt (unless refractory)",
  parameters: { tau: "10 ms", drive: "14 mV" },
  threshold: "v > 15*mV",
  reset: "v = 0*mV",
  refractory: "2*ms",
  method: "euler",
});

const plastic = defineSynapse({
  equations: `
    w : volt
    dbefore/dt = -before / (20*ms) : volt (event-driven)
    dafter/dt = -after / (20*ms) : volt (event-driven)`,
  onPre: "v_post += w; before += 0.1*mV; w = clip(w - after, 0*mV, 2*mV)",
  onPost: "after += 0.1*mV; w = clip(w + before, 0*mV, 2*mV)",
});

function digestOf({ steps, indices }: SpikeRecorder): string {
  const pairs = Uint32Array.from([...steps].flatMap((step, at) => [step, indices[at]]));
  return createHash("sha256").update(pairs).digest("hex");
}

/** With `file`, its spikes also stream there. */
export function buildNetwork(options: NetworkOptions = {}, file?: string) {
  const net = new Network({ seed: 5, ...options });
  const cells = net.population(cell, 40, { v: "15*mV*rand()" });
  const noise = net.poissonSource(40, { rate: "2 kHz" });
  net.connect(noise, cells, { rule: oneToOne(), to: "v", weight: "0.1 mV", delay: "1.5 ms" });
  const learning = net.connect(cells, cells, {
    rule: fixedOutdegree(5),
    synapse: plastic,
    weight: "1*mV*rand()",
    delay: "0.5*ms + 4*ms*rand()",
  });
  const spikes = net.recordSpikes(cells);
  const rate = net.recordRate(cells, { bin: "7 ms" });
  const trace = net.recordState(cells, "v", { every: "5 ms", indices: [0, 9] });
  if (file !== undefined) net.recordSpikes(cells, { file });
  const outcome = () => ({
    time: `${net.time}`,
    spikes_sha256: digestOf(spikes),
    v: [...cells.get("v").mantissa.data],
    weights: [...learning.weights.mantissa.data],
    rates: [...rate.rates.mantissa.data],
    trace: [...trace.get("v").mantissa.data],
  });
  return { net, cells, learning, spikes, outcome };
}

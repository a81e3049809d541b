// Recovers an AdEx neuron's parameters from a noisy voltage trace. Each batch of candidates runs as
// one population.

import { join } from "node:path";
import { adEx } from "saltatory/models";
import { Network } from "saltatory/network";
import { NevergradOptimizer } from "saltatory/optimize";
import { lines, panels } from "saltatory/plot";
import { RandomStream } from "saltatory/random";
import { abs, arange, cumsum, diff, less, min, reshape, Tensor } from "saltatory/tensor";
import { type Quantity, quantity } from "saltatory/units";

/** The regular-spiking pyramidal cell of Brette and Gerstner (2005), with a higher reset. */
// deno-fmt-ignore
const TRUTH = {
  R: "33.3 Mohm", tau: "9.4 ms", V_rest: "-70.6 mV", V_T: "-50.4 mV", V_reset: "-62 mV",
  a: "4 nS", b: "80.5 pA", tau_w: "144 ms",
};
const BOUNDS = {
  R: ["10 Mohm", "100 Mohm"],
  tau: ["3 ms", "30 ms"],
  V_rest: ["-80 mV", "-60 mV"],
  V_T: ["-58 mV", "-44 mV"],
  V_reset: ["-75 mV", "-55 mV"],
  a: ["0 nS", "20 nS"],
  b: ["0 pA", "300 pA"],
  tau_w: ["20 ms", "300 ms"],
} as const;
const PROTOCOL = [
  ["-600 pA", "200 ms"],
  ["450 pA", "200 ms"],
  ["900 pA", "150 ms"],
  ["0 pA", "150 ms"],
] as const;
const NOISE_MV = 0.2;
const MV_PER_SPIKE = 5;
const [BATCH, BATCHES] = [48, 60];

const cell = adEx.with({
  parameters: { delta_T: "2 mV", V_th: "-40 mV" },
  reset: "V = V_reset; w += b",
});

/** The voltage in mV, with a row for each sample and a column for each neuron, and its times. */
async function simulate(parameters: Record<string, Quantity | string>, size: number) {
  await using net = new Network({ dt: "0.1 ms" });
  const cells = net.population(cell, size, { ...parameters, V: parameters.V_rest });
  const recorder = net.recordState(cells, "V", { every: "0.5 ms" });
  for (const [current, duration] of PROTOCOL) {
    cells.set({ I: current });
    await net.run(duration);
  }
  return { voltage: recorder.get("V").toDecimal("mV"), times: recorder.times };
}

/** The mean distance of each column from the recording. */
function mismatch(voltage: Tensor, recording: Tensor): Tensor {
  return abs(voltage.sub(recording)).mean({ axis: 0 });
}

/** How many spikes each column has had by each sample. A reset is a drop of more than 5 mV. */
function spikesSoFar(voltage: Tensor): Tensor {
  return cumsum(less(diff(voltage, { axis: 0 }), -5), { axis: 0 });
}

/** The voltage alone favours fewer spikes over mistimed ones, so their timing counts too. */
function loss(voltage: Tensor, recording: Tensor): Tensor {
  const timing = mismatch(spikesSoFar(voltage), spikesSoFar(recording));
  return mismatch(voltage, recording).add(timing.mul(MV_PER_SPIKE));
}

export async function main({ out }: { out: string }): Promise<Record<string, unknown>> {
  const { voltage: clean, times } = await simulate(TRUTH, 1);
  const noise = new RandomStream(1).fillNormal(new Float32Array(clean.size), 0, NOISE_MV);
  const recording = clean.add(new Tensor(noise, clean.shape));

  const search = new NevergradOptimizer(
    async (batch) => loss((await simulate(batch, BATCH)).voltage, recording),
    BOUNDS,
    BATCH,
    { method: "CMA" },
  );
  const start = performance.now();
  const fitted = await search.minimize({ nIter: BATCHES });
  const seconds = (performance.now() - start) / 1000;

  const { voltage } = await simulate(fitted, 1);
  const losses = min(reshape(search.errors, [BATCHES, BATCH]), { axis: 1 });
  await panels([
    lines(times, { recorded: quantity(recording, "mV"), fitted: quantity(voltage, "mV") }, {
      x: "time",
      y: "V",
    }),
    lines(arange(1, BATCHES + 1), quantity(losses, "mV"), {
      x: "batch",
      y: { label: "least loss", log: true },
    }),
  ], { title: "An AdEx neuron fitted to its voltage" }).save(join(out, "fit.png"));

  const parameters = (Object.keys(TRUTH) as (keyof typeof TRUTH)[]).map((name) => {
    const error = Math.abs(fitted[name].div(TRUTH[name]).toDecimal() - 1);
    return [name, { true: TRUTH[name], fitted: fitted[name].toString(4), error }] as const;
  });
  return {
    parameters: Object.fromEntries(parameters),
    worst_relative_error: Math.max(...parameters.map(([, { error }]) => error)),
    mean_error_mV: mismatch(voltage, recording).item(),
    noise_floor_mV: mismatch(clean, recording).item(),
    evaluations: search.errors.length,
    search_s: seconds,
  };
}

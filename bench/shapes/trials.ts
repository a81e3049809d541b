// A closed loop: short runs of 2,000 COBA neurons, with a change before each.

import { fixedOutdegree, Network, type Population, type Projection } from "../../mod.ts";
import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { COBA, cobaNeuron } from "../../scripts/workloads/coba.ts";
import { laterRate } from "./later_rate.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";
import { trialSeconds } from "./trial_time.ts";

const NEURONS = 2000;
/** Outlasts the first burst. */
const SETTLING = "100 ms";

interface Loop {
  readonly net: Network;
  readonly cells: Population;
  readonly excitation: Projection;
  readonly checkpoint: Uint8Array;
}

/** The changes are slight, so that the runs after them have the plain run's work to do. */
type Change = (loop: Loop, trial: number) => unknown;

function build(net: Network, size: number): Pick<Loop, "cells" | "excitation"> {
  const cells = net.population(cobaNeuron, size, COBA.initial);
  const excitatory = Math.round(COBA.excitatory * size);
  const connect = (sources: Population, to: "ge" | "gi"): Projection =>
    net.connect(sources, cells, {
      rule: fixedOutdegree(COBA.outdegree),
      to,
      weight: COBA.weights[to],
    });
  const excitation = connect(cells.slice(0, excitatory), "ge");
  connect(cells.slice(excitatory), "gi");
  return { cells, excitation };
}

async function measure(
  { scale, durationMs, ...options }: BenchmarkSettings,
  change: Change,
): Promise<ShapeResult> {
  await using net = new Network(options);
  const [parts, build_s] = await timed(async () => {
    const parts = build(net, scaled(NEURONS, scale));
    await net.run("0 ms");
    return parts;
  });
  await net.run(SETTLING);
  const loop = { net, ...parts, checkpoint: await net.save() };
  const run_s = await trialSeconds(async (trial) => {
    await change(loop, trial);
    await net.run(`${durationMs} ms`);
  });
  const { backend, threads } = net;
  return { backend, threads, build_s, run_s, rate_hz: await laterRate(net, [parts.cells]) };
}

const after = (change: Change) => (settings: BenchmarkSettings) => measure(settings, change);

export const trials: Shape = {
  milliseconds: 20,
  variants: {
    plain: after(() => {}),
    weight: after(({ excitation }, trial) => excitation.set({ w: COBA.weights.ge + trial * 1e-6 })),
    expression: after(({ cells }) => cells.set({ v: "v + 0.01*mV*randn()" })),
    restore: after(({ net, checkpoint }) => net.restore(checkpoint)),
  },
};

// A closed loop in `Nest`: short runs of 8,000 neurons, with or without a new current before each.

import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { Nest } from "../../src/nest/mod.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";
import { trialSeconds } from "./trial_time.ts";

const NEURONS = 8000;
/** In pA. The neurons fire from 375 on. */
const CURRENT = 400;
const RATE_MILLISECONDS = 300;

async function measure(
  { scale, durationMs, seed, ...placement }: BenchmarkSettings,
  setsCurrent: boolean,
): Promise<ShapeResult> {
  await using nest = new Nest({ ...placement, rng_seed: seed });
  const [cells, build_s] = await timed(async () => {
    const start = { I_e: CURRENT, V_m: nest.random.uniform(-70, -55) };
    const cells = nest.Create("iaf_psc_alpha", scaled(NEURONS, scale), start);
    await nest.Simulate(0);
    return cells;
  });
  const run_s = await trialSeconds((trial) => {
    if (setsCurrent) cells.set({ I_e: CURRENT + trial * 1e-4 });
    return nest.Simulate(durationMs);
  });
  const { backend, local_num_threads: threads } = nest;
  await nest.Simulate(RATE_MILLISECONDS);
  const rate_hz = nest.local_spike_counter / cells.length / RATE_MILLISECONDS * 1000;
  return { backend, threads, build_s, run_s, rate_hz };
}

export const nestTrials: Shape = {
  milliseconds: 5,
  variants: {
    plain: (settings) => measure(settings, false),
    set: (settings) => measure(settings, true),
  },
};

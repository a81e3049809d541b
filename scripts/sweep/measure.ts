// Times one point.

import type { BenchmarkRow } from "../../src/bench/mod.ts";
import { median } from "./averages.ts";
import { networkCobaTrial } from "./network_coba.ts";
import { operatorTrial } from "./operator.ts";
import { STEPS_PER_MS } from "./plan.ts";
import { OUTCOMES, type Point, type Trial } from "./point.ts";
import { steppedCobaTrial } from "./stepped_coba.ts";

const TRIALS = {
  coba: networkCobaTrial,
  "coba-stepped": steppedCobaTrial,
  operator: operatorTrial,
};
/** Rounding makes a chaotic network's spikes differ between kernels, but not its rate by more. */
const RATE_TOLERANCE = 0.25;

const rounded = (value: number): number => Number(value.toPrecision(5));

/** Whether a rate is credible, given the first row of the same problem that has one. */
export function checkRate(rate: number, first?: BenchmarkRow): string {
  const expected = Number(first?.rate_hz ?? rate);
  if (Math.abs(rate - expected) > RATE_TOLERANCE * expected) {
    return `${first!.kernel} gave ${expected} Hz`;
  }
  return rate === 0 ? "no spikes" : "ok";
}

/** The kernel and the outcomes of a point. A failure is an outcome too. */
export async function measure(point: Point, first?: BenchmarkRow): Promise<BenchmarkRow> {
  const { warmup, repeats, steps, neurons } = point;
  const blank = {
    kernel: "none",
    ...Object.fromEntries(OUTCOMES.map((name) => [name, undefined])),
  };
  let trial: Trial | undefined;
  try {
    trial = await TRIALS[point.workload](point);
    const seconds = [];
    for (let repeat = -warmup; repeat < repeats; repeat++) {
      const began = performance.now();
      await trial.run();
      if (repeat >= 0) seconds.push((performance.now() - began) / 1000);
    }
    const { backend, variant, spikes } = await trial.outcome();
    const [least, middle, most] = [Math.min(...seconds), median(seconds), Math.max(...seconds)];
    const modelSeconds = (warmup + repeats) * steps / STEPS_PER_MS / 1000;
    const rate = spikes === undefined ? undefined : rounded(spikes / neurons / modelSeconds);
    return {
      ...blank,
      kernel: backend === "webgpu" ? `${backend}/${variant}` : backend,
      elapsed_s: rounded(middle),
      min_s: rounded(least),
      max_s: rounded(most),
      spread: Number(((most - least) / middle).toFixed(4)),
      step_us: rounded(1e6 * middle / steps),
      rate_hz: rate,
      check: rate === undefined ? "ok" : checkRate(rate, first),
    };
  } catch (error) {
    return { ...blank, check: "failed", error: String(error).replace(/\s+/g, " ") };
  } finally {
    await trial?.dispose();
  }
}

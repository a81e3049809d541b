// The voltage of 4,000 neurons at every step, which is then read once, in mV.

import { Network } from "../../mod.ts";
import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { peakMebibytes } from "../compare/resident_memory.ts";
import { pacemaker } from "./pacemaker.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";

const NEURONS = 4000;

async function measure(
  { scale, durationMs, precision = "f32", ...options }: BenchmarkSettings,
): Promise<ShapeResult> {
  await using net = new Network({ ...options, precision });
  const trace = net.recordState(net.population(pacemaker, scaled(NEURONS, scale)), "v");
  const before = peakMebibytes();
  const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
  const recording_mib = peakMebibytes() - before;
  const { size: samples } = trace.get("v").toDecimal("mV");
  const reading_mib = peakMebibytes() - before;
  const data_mib = samples * (precision === "f32" ? 4 : 8) / 2 ** 20;
  const { backend, threads } = net;
  return { backend, threads, run_s, data_mib, recording_mib, reading_mib };
}

export const recording: Shape = { milliseconds: 1700, variants: { voltage: measure } };

/**
 * Tools for benchmarks that can be repeated and compared.
 *
 * ```ts
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { BenchmarkRecorder } from "saltatory/bench";
 *
 * const folder = await mkdtemp(`${tmpdir()}/results-`);
 * const recorder = await BenchmarkRecorder.open(`${folder}/coba.csv`, { seed: 1, gpu: "none" });
 * recorder.addTag("kernel", "wasm");
 * await recorder.addRow({ neurons: 4000, elapsed_s: 0.05 });
 * await rm(folder, { recursive: true });
 * ```
 *
 * @module
 */

export { describeEnvironment, type Environment } from "./recorder/environment.ts";
export { BenchmarkRecorder, type BenchmarkRecorderOptions } from "./recorder/recorder.ts";
export { BENCHMARK_FORMAT, type BenchmarkRow } from "./recorder/results_file.ts";
export {
  generateParams,
  type GridKind,
  type GridOptions,
  type GridPoint,
  memoryLimit,
  type MemoryLimitOptions,
} from "./grid.ts";

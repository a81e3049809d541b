// The flags and the report that the benchmark commands share.

import { Network, type NetworkOptions, type Population } from "../mod.ts";
import { currentWorld } from "../kernels/internal.ts";
import { listing, numberFlag, type Parsed, UsageError } from "./arguments.ts";
import { spikeHash } from "./workloads/spike_hash.ts";

/** The flags of every benchmark network. */
export const BENCHMARK_FLAGS = {
  scale: { value: "X", help: "a factor on the number of neurons (default: 1)" },
  duration: { value: "MS", help: "the model time to run (default: 1000)" },
  backend: { value: "NAME", help: "auto, wasm, native, webgpu or reference (default: auto)" },
  threads: { value: "N", help: "the number of threads (default: as many as pay)" },
  precision: { value: "TYPE", help: "f32 or f64 (default: f32, widened where that is unsafe)" },
  seed: { value: "N", help: "fixes every random number (default: 1)" },
  json: { help: "print the result as one line of JSON" },
} as const;

/** What those flags say. */
export interface BenchmarkSettings
  extends Pick<NetworkOptions, "backend" | "threads" | "precision"> {
  readonly scale: number;
  readonly durationMs: number;
  readonly seed: number;
}

/** What a benchmark network reports. */
export interface BenchmarkResult {
  readonly backend: string;
  readonly threads: number;
  readonly ranks: number;
  readonly neurons: number;
  readonly synapses: number;
  readonly synapses_by_rank?: readonly number[];
  readonly build_s: number;
  readonly run_s: number;
  readonly rate_hz: number;
  /** Of plastic synapses, at the end. */
  readonly mean_weight?: number;
  readonly spikes_sha256: string;
}

/** The shared flags of a network that is in `precision` unless another is asked for. */
export function benchmarkFlagsIn(precision: "f32" | "f64") {
  const help = `f32 or f64 (default: ${precision})`;
  return { ...BENCHMARK_FLAGS, precision: { ...BENCHMARK_FLAGS.precision, help } } as const;
}

function precisionFlag(text: string | undefined): NetworkOptions["precision"] {
  if (text === undefined || text === "f32" || text === "f64") return text;
  throw new UsageError(`--precision must be f32 or f64, found "${text}".`);
}

/** Reads the shared flags. */
export function benchmarkSettings(
  flags: Parsed<typeof BENCHMARK_FLAGS>["flags"],
): BenchmarkSettings {
  const scale = numberFlag("scale", flags.scale) ?? 1;
  if (scale === 0) throw new UsageError("--scale must be more than 0.");
  return {
    scale,
    durationMs: numberFlag("duration", flags.duration) ?? 1000,
    backend: flags.backend as NetworkOptions["backend"],
    threads: flags.threads === "auto" ? undefined : numberFlag("threads", flags.threads),
    precision: precisionFlag(flags.precision),
    seed: numberFlag("seed", flags.seed) ?? 1,
  };
}

/** Runs `work`, and gives its result and the seconds that it took. */
export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<[Result, number]> {
  const began = performance.now();
  const result = await work();
  return [result, Math.round(1000 * (performance.now() - began)) / 1e6];
}

/** Prints a result, for people or as one line of JSON. Of several ranks, only the first does. */
export function report(result: BenchmarkResult, asJson = false): void {
  if (currentWorld()?.rank) return;
  if (asJson) return console.log(JSON.stringify(result));
  const shown = (value: unknown): string =>
    Array.isArray(value)
      ? value.map(shown).join(", ")
      : typeof value === "number" && !Number.isInteger(value)
      ? value.toPrecision(4)
      : String(value);
  console.log(listing(Object.entries(result).map(([name, value]) => [name, shown(value)])));
}

/** Builds a network, runs it, and reports on the spikes of the population that `build` gives. */
export async function benchmarkNetwork(
  flags: Parsed<typeof BENCHMARK_FLAGS>["flags"],
  build: (net: Network, scale: number) => Population,
): Promise<void> {
  const { scale, durationMs, ...options } = benchmarkSettings(flags);
  const net = new Network(options);
  try {
    const [spikes, build_s] = await timed(async () => {
      const spikes = net.recordSpikes(build(net, scale));
      await net.run("0 ms");
      return spikes;
    });
    const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
    for (const fallback of net.fallbacks) console.error(fallback);
    report({
      backend: net.backend,
      threads: net.threads,
      ranks: net.ranks,
      neurons: net.neuronCount,
      synapses: net.synapseCount,
      ...net.ranks > 1 && { synapses_by_rank: net.synapsesByRank },
      build_s,
      run_s,
      rate_hz: spikes.meanRate().toDecimal("Hz"),
      spikes_sha256: await spikeHash(spikes),
    }, flags.json);
  } finally {
    await net.dispose();
  }
}

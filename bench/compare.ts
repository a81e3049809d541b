// `deno task compare`: the product and its peers on the same networks, in turns, into one CSV file.

import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { suggestName } from "../kernels/internal.ts";
import { numberFlag, parseArguments, runMain, UsageError } from "../scripts/arguments.ts";
import { openCheckout } from "./compare/checkout.ts";
import { type Conditions, type Contestant, enter, MissingPeer } from "./compare/contestant.ts";
import { updateManual } from "./compare/manual.ts";
import { formatReport, type Report, reportOn } from "./compare/report.ts";
import type { Result } from "./compare/result.ts";
import { PEERS, type Workload, WORKLOADS } from "./compare/workloads.ts";
import { BenchmarkRecorder, describeEnvironment } from "../src/bench/mod.ts";

const NAMES = WORKLOADS.map(({ name }) => name);
const FLAGS = {
  workloads: { value: "A,B", help: `some of ${NAMES.join(", ")} (default: all)` },
  peers: { value: "A,B", help: `some of ${PEERS.join(", ")}, or none (default: all)` },
  repeats: {
    value: "N",
    help: "how often each is measured (default: 3, and 1 for the slow builds)",
  },
  duration: { value: "MS", help: "the model time to run (default: each workload's own)" },
  seed: { value: "N", help: "fixes the networks (default: 1)" },
  python: { value: "A,B", help: "interpreters that have peers (default: those of setup.sh)" },
  baseline: { value: "DIR", help: "an earlier checkout of the product, for microcircuit-full" },
  "every-setting": { help: "also run the peers' settings that were found to be slower" },
  docs: { help: "also put the measured rows into docs/performance.md" },
  out: { value: "FILE", help: "the CSV file to add to (default: out/compare.csv)" },
} as const;
const USUAL_REPEATS = 3;
const MANUAL = new URL("../docs/performance.md", import.meta.url);
const SHOWN = [
  "workload",
  "simulator",
  "variant",
  "kernel",
  "threads",
  "build_s",
  "run_s",
  "rate_hz",
  "note",
];

function selection(what: string, text: string | undefined, known: readonly string[]): string[] {
  const names = text?.split(",") ?? [...known];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return names;
  throw new UsageError(`Unknown ${what} "${unknown}".${suggestName(unknown, known)}`);
}

function wholeFlag(name: string, text: string | undefined, otherwise: number): number {
  const value = numberFlag(name, text) ?? otherwise;
  if (Number.isInteger(value) && value > 0) return value;
  throw new UsageError(`--${name} must be a whole number of at least 1, found "${text}".`);
}

/** Measures all entrants once, and then all again, so that a busy spell costs them alike. */
async function race(
  workload: Workload,
  repeats: number,
  conditions: Conditions,
  recorder: BenchmarkRecorder,
): Promise<Result[]> {
  const results = workload.entrants.map((entrant): Result => ({
    workload,
    entrant,
    measurements: [],
  }));
  const contestants = new Map<Result, Contestant>();
  const { name, scale, milliseconds: duration_ms, precision } = workload;

  async function measure(result: Result): Promise<object> {
    try {
      if (!contestants.has(result)) {
        contestants.set(result, await enter(result.entrant, workload, conditions));
      }
      const own = await contestants.get(result)!.measure();
      result.measurements.push(own);
      const { rate_hz, mean_weight, memory_mib, spikes_sha256, synapses } = own;
      const { backend: kernel, version: simulator_version, threads, build_s, run_s } = own;
      const { data_mib, recording_mib, reading_mib } = own;
      const figures = { build_s, run_s, rate_hz, mean_weight, memory_mib, spikes_sha256, synapses };
      const recording = data_mib !== undefined && { data_mib, recording_mib, reading_mib };
      return { simulator_version, kernel, threads, ...figures, ...recording };
    } catch (error) {
      const state = error instanceof MissingPeer ? "missing" : "failed";
      if (state === "failed") Deno.exitCode = 1;
      const note = `${state}: ${(error as Error).message}`;
      // The words of a failure may name this machine's files, which the tables must not.
      result.problem = state === "missing" ? note : state;
      return { kernel: "none", note };
    }
  }

  try {
    for (let repeat = 1; repeat <= repeats; repeat++) {
      for (const result of results.filter(({ problem }) => problem === undefined)) {
        const { entrant } = result;
        const { simulator } = entrant;
        const variant = "variant" in entrant ? entrant.variant : undefined;
        const settings = { workload: name, scale, duration_ms, precision, repeat, simulator };
        await recorder.addRow({ ...settings, variant, ...await measure(result) });
      }
    }
  } finally {
    for (const contestant of contestants.values()) await contestant.close?.();
  }
  return results;
}

async function writeManual(report: Report): Promise<void> {
  await Deno.writeTextFile(MANUAL, updateManual(await Deno.readTextFile(MANUAL), report));
  await new Deno.Command(Deno.execPath(), { args: ["fmt", fileURLToPath(MANUAL)] }).output();
}

await runMain(async (args) => {
  const { flags } = parseArguments(args, "compare [options]", FLAGS);
  const names = selection("workload", flags.workloads, NAMES);
  const simulators = [
    "saltatory",
    "baseline",
    ...selection("peer", flags.peers, [...PEERS, "none"]),
  ];
  const baseline = flags.baseline === undefined ? undefined : await openCheckout(flags.baseline);
  const seed = wholeFlag("seed", flags.seed, 1);
  const workloads = WORKLOADS.filter(({ name }) => names.includes(name)).map((workload) => ({
    ...workload,
    milliseconds: wholeFlag("duration", flags.duration, workload.milliseconds),
    repeats: wholeFlag("repeats", flags.repeats, workload.repeats ?? USUAL_REPEATS),
    entrants: workload.entrants.filter((entrant) =>
      simulators.includes(entrant.simulator) && (flags["every-setting"] || !("slower" in entrant))
    ),
  }));
  const out = flags.out ?? "out/compare.csv";
  await Deno.mkdir(dirname(out), { recursive: true });
  const recorder = await BenchmarkRecorder.open(out, { seed, gpu: "none", log: console.error });
  recorder.printHeader({ repeats: flags.repeats ?? "usual", seed, out }, SHOWN);
  const scratch = await Deno.makeTempDir();
  const conditions = { seed, scratch, baseline, pythons: flags.python?.split(",") ?? [] };
  const results: Result[] = [];
  try {
    for (const own of workloads) {
      results.push(...await race(own, own.repeats, conditions, recorder));
    }
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
  const report = reportOn(results, await describeEnvironment("none"));
  console.log(`\n${formatReport(report)}`);
  if (flags.docs) await writeManual(report);
});

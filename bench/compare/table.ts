// The results as Markdown: what was measured, and how that stands against the targets.

import type { Measurement } from "./contestant.ts";
import type { Entrant, Workload } from "./workloads.ts";

/** All that one entrant did on one workload. */
export interface Result {
  readonly workload: Workload;
  readonly entrant: Entrant;
  readonly measurements: Measurement[];
  /** Why it has no measurements, or not all. */
  problem?: string;
}

type Figure = "build_s" | "run_s" | "rate_hz" | "mean_weight" | "memory_mib";

const NAMES = {
  saltatory: "Saltatory",
  brian2: "Brian2",
  nest: "NEST",
  brainevent: "brainevent",
  limit: "`coba_limit.c`",
};

/** The median of a figure, or NaN if there is none. Times to run are for a second of model time. */
function median(result: Result | undefined, figure: Figure): number {
  const values = (result?.measurements ?? []).flatMap((own) => own[figure] ?? [])
    .sort((a, b) => a - b);
  const middle = (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  return result && figure === "run_s" ? middle * 1000 / result.workload.milliseconds : middle;
}

function shown(value: number, unit = ""): string {
  if (Number.isNaN(value)) return "";
  return (value >= 100 ? value.toFixed(0) : value.toPrecision(3)) + unit;
}

function markdown(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)]
    .map((row) => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`).join("\n");
}

/** The fastest result on a workload among the entrants that have all of `traits`. */
function fastest(results: readonly Result[], name: string, traits: object): Result | undefined {
  const matches = ({ workload, entrant, measurements }: Result): boolean =>
    workload.name === name && measurements.length > 0 &&
    Object.entries(traits).every(([key, value]) => entrant[key as keyof Entrant] === value);
  return results.filter(matches).sort((a, b) => median(a, "run_s") - median(b, "run_s"))[0];
}

function describe({ entrant, measurements: [first], problem }: Result): string {
  const name = NAMES[entrant.simulator];
  if (first === undefined) return `${name} (${problem})`;
  if (entrant.simulator === "saltatory") return `${name} \`${first.backend}\``;
  return entrant.simulator === "brainevent" ? `${name} \`${first.backend}\`` : name;
}

/** A row for each workload and entrant, with the medians of its repeats. */
export function resultsTable(results: readonly Result[]): string {
  const rows = results.map((result, position) => {
    const { workload, measurements } = result;
    const baseline = fastest(results, workload.name, { simulator: workload.baseline });
    return [
      results[position - 1]?.workload === workload ? "" : workload.title,
      describe(result),
      `${measurements[0]?.threads ?? ""}`,
      shown(median(result, "run_s")),
      shown(median(baseline, "run_s") / median(result, "run_s"), " ×"),
      shown(median(result, "build_s")),
      shown(median(result, "memory_mib")),
      shown(median(result, "rate_hz")),
    ];
  });
  const head = "network,simulator,threads,run (s/s),speed,build (s),memory (MiB),rate (Hz)";
  return markdown([head.split(","), ...rows]);
}

/** A row for each target that these results can decide. */
export function targetsTable(results: readonly Result[]): string {
  const of = (name: string, traits: object, figure: Figure = "run_s"): number =>
    median(fastest(results, name, traits), figure);
  const ours = { simulator: "saltatory" };
  const on = (backend: string, threads = 1): object => ({ backend, threads });
  const against = (name: string, simulator: string, traits: object, figure?: Figure): number =>
    of(name, { simulator }, figure) / of(name, traits, figure);
  const toBrian2 = (name: string, backend: string): number =>
    of(name, { simulator: "brian2", setting: "1" }) / of(name, on(backend));
  const rows = [["ratio", "target", "measured", "met"]];
  function target(what: string, value: number, least: number, most = Infinity): void {
    const goal = most === Infinity ? `≥ ${least}` : least ? `${least} to ${most}` : `≤ ${most}`;
    const met = value >= least && value <= most;
    if (!Number.isNaN(value)) rows.push([what, goal, shown(value), met ? "yes" : "no"]);
  }
  const sizes = { coba4k: "4,000", coba40k: "40,000", coba400k: "400,000" };
  for (const [name, size] of Object.entries(sizes)) {
    if (name !== "coba400k") {
      target(`COBA ${size}: \`wasm\` to Brian2, one thread each`, toBrian2(name, "wasm"), 5);
      target(`COBA ${size}: \`native\` to Brian2, one thread each`, toBrian2(name, "native"), 12);
      target(`COBA ${size}: \`native\` to the limit`, against(name, "limit", on("native")), 0.5);
    }
    target(`COBA ${size}: best to brainevent`, against(name, "brainevent", ours), 3);
  }
  for (const backend of ["wasm", "native"]) {
    const [alone, where] = [of("threads", on(backend)), `COBA 400,000 on \`${backend}\``];
    target(`${where}: two threads to one`, alone / of("threads", on(backend, 2)), 1.6);
    target(`${where}: time per neuron to 40,000`, alone / 10 / of("coba40k", on(backend)), 0, 2.5);
  }
  target("COBAHH: `native` to Brian2, one thread each", toBrian2("cobahh", "native"), 5);
  target("Brunel: `wasm` to NEST, one thread each", against("brunel1", "nest", on("wasm")), 5);
  target("Brunel: run, to NEST", against("brunel", "nest", ours), 10);
  for (const backend of ["wasm", "native"]) {
    const ratio = against("brunel", "nest", on(backend, 2), "build_s");
    target(`Brunel: build on \`${backend}\`, to NEST`, ratio, 5);
  }
  target("Brunel: memory, to NEST's", 1 / against("brunel", "nest", ours, "memory_mib"), 0, 0.25);
  target("Brunel with STDP: run, to NEST", against("plastic", "nest", ours), 4);
  for (const [what, figure] of [["rate", "rate_hz"], ["mean weight", "mean_weight"]] as const) {
    const ratio = 1 / against("plastic", "nest", ours, figure);
    target(`Brunel with STDP: ${what}, to NEST's`, ratio, 0.95, 1.05);
  }
  return rows.length > 1 ? markdown(rows) : "";
}

// The results as Markdown: what was measured, and how that stands against the targets.

import { formatTable, type TableRow } from "./markdown.ts";
import { fastest, median, type Result, type Traits } from "./result.ts";
import { type Target, TARGETS } from "./targets.ts";
import type { Entrant } from "./workloads.ts";

/** The tables' rows, and where they were measured. */
export interface Report {
  readonly machine: string;
  /** Names with their versions. */
  readonly software: readonly string[];
  /** Each names its workload in the cell `network`. */
  readonly results: readonly TableRow[];
  readonly targets: readonly TableRow[];
}

const NAMES: Readonly<Record<Entrant["simulator"], string>> = {
  saltatory: "Saltatory",
  baseline: "The baseline",
  brian2: "Brian2",
  nest: "NEST",
  annarchy: "ANNarchy",
  brainevent: "brainevent",
  limit: "`coba_limit.c`",
};
const RESULT_HEADINGS =
  "network,simulator,threads,runs,run (s/s),speed,build (s),memory (MiB),rate (Hz)".split(",");
const TARGET_HEADINGS = ["ratio", "target", "measured", "met", "rates (Hz)"];

function shown(value: number, unit = ""): string {
  if (Number.isNaN(value)) return "";
  return (value >= 100 ? value.toFixed(0) : value.toPrecision(3)) + unit;
}

function describe({ entrant, measurements: [first], problem }: Result): string {
  let name = NAMES[entrant.simulator];
  if ("backend" in entrant) {
    name += ` \`${entrant.backend}\`${entrant.variant ? `, ${entrant.variant}` : ""}`;
  } else if (entrant.simulator === "brainevent") name += ` \`${entrant.setting}\``;
  return first === undefined ? `${name} (${problem})` : name;
}

function resultRow(result: Result, results: readonly Result[]): TableRow {
  const { workload: { name, title, reference }, measurements } = result;
  const best = reference && fastest(results, name, { simulator: reference } as Traits);
  return {
    network: title,
    simulator: describe(result),
    threads: `${measurements[0]?.threads ?? ""}`,
    runs: `${measurements.length}`,
    "run (s/s)": shown(median(result, "run_s")),
    speed: shown(median(best, "run_s") / median(result, "run_s"), " ×"),
    "build (s)": shown(median(result, "build_s")),
    "memory (MiB)": shown(median(result, "memory_mib")),
    "rate (Hz)": shown(median(result, "rate_hz")),
  };
}

/** Nothing, unless all of the target's sides were entered. */
function targetRow(target: Target, results: readonly Result[]): TableRow | undefined {
  const { title: ratio, least, most } = target;
  const sides = target.theirs ? [target.ours, target.theirs] : [target.ours];
  const entered = sides.flatMap(({ workload, traits }) => fastest(results, workload, traits) ?? []);
  if (entered.length < sides.length) return undefined;
  const goal = most === undefined ? `≥ ${least}` : least ? `${least} to ${most}` : `≤ ${most}`;
  const problems = entered.filter(({ measurements }) => measurements.length === 0)
    .map(({ problem }) => problem);
  if (problems.includes("failed")) return { ratio, target: goal, measured: "failed", met: "no" };
  if (problems.length > 0) return { ratio, target: goal, measured: "missing" };
  const [ours, theirs] = sides.map(({ figure }, side) => median(entered[side], figure));
  const value = target.value(ours, theirs);
  const rates = entered.map((result) => shown(median(result, "rate_hz")));
  return {
    ratio,
    target: goal,
    measured: shown(value),
    met: value >= (least ?? 0) && value <= (most ?? Infinity) ? "yes" : "no",
    "rates (Hz)": rates.includes("") ? "" : rates.join(" and "),
  };
}

/**
 * A row for each workload and entrant, with the medians of its repeats, and one for each target.
 */
export function reportOn(
  results: readonly Result[],
  { cpu, cores, runtime }: { cpu: string; cores: number; runtime: string },
): Report {
  const versions = results.filter(({ entrant }) => entrant.simulator !== "limit")
    .flatMap(({ entrant, measurements }) =>
      measurements.map(({ version }) => `${entrant.simulator} ${version}`)
    );
  return {
    machine: `${cores} cores (${cpu})`,
    software: [runtime, ...new Set(versions)],
    results: results.map((result) => resultRow(result, results)),
    targets: TARGETS.map((target) => targetRow(target, results)).filter((row) => row !== undefined),
  };
}

export function formatReport({ machine, software, results, targets }: Report): string {
  const titledOnce = results.map((row, position) =>
    results[position - 1]?.network === row.network ? { ...row, network: "" } : row
  );
  return [
    `Medians on ${machine}, with ${software.join(", ")}.`,
    formatTable(RESULT_HEADINGS, titledOnce),
    targets.length > 0 && formatTable(TARGET_HEADINGS, targets),
  ].filter(Boolean).join("\n\n");
}

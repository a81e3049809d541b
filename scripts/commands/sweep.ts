import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import process from "node:process";
import { BenchmarkRecorder, type BenchmarkRow, describeEnvironment } from "../../src/bench/mod.ts";
import { listing, parseArguments } from "../arguments.ts";
import { PLAN_FLAGS } from "../sweep/flags.ts";
import { measure } from "../sweep/measure.ts";
import { planSweep } from "../sweep/plan.ts";
import { keyOf, type Point, PROBLEM, SERIES, SETTINGS } from "../sweep/point.ts";
import { progressBar } from "../terminal/progress_bar.ts";

/** A row that another machine measured does not count as done. */
const IDENTITY = [...SETTINGS, "cpu", "gpu"];
const SHOWN = ["scale", "neurons", "connections", "kernel", "variant", "elapsed_s", "spread"];
const ERASE_LINE = "\r\x1b[K";

/** Prints above the progress bar. */
function log(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(ERASE_LINE);
  console.log(text);
}

function printHeader(recorder: BenchmarkRecorder, point: Point): void {
  const settings = SERIES.map((name) => [name, point[name]]).filter(([, cell]) =>
    cell !== undefined
  );
  const rate = point.workload === "operator" ? [] : ["rate_hz"];
  recorder.printHeader(Object.fromEntries(settings), [...SHOWN, ...rate, "check"]);
}

/** Measures the points that a CSV file does not have yet, and adds each as a row. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "sweep [options]   (a LIST has commas: 1,2,4)", {
    out: { value: "FILE", help: "the CSV file to write or resume (default: out/sweep.csv)" },
    retry: { help: "measure again the points that failed" },
    ...PLAN_FLAGS,
  });
  const { out = "out/sweep.csv", retry, ...planned } = flags;
  const environment = await describeEnvironment();
  const { gpu } = environment;
  const { points, limits, leftOut } = planSweep(planned, gpu !== "none");
  await mkdir(dirname(out), { recursive: true });
  const recorder = await BenchmarkRecorder.open(out, { seed: points[0].seed, gpu, log });

  const latest = new Map<string, BenchmarkRow>();
  const firstRates = new Map<string, BenchmarkRow>();
  const remember = (row: BenchmarkRow) => {
    const problem = keyOf(row, PROBLEM);
    latest.set(keyOf(row, IDENTITY), row);
    if (row.rate_hz !== undefined && !firstRates.has(problem)) firstRates.set(problem, row);
  };
  recorder.rows.forEach(remember);
  const rowOf = (point: Point) => latest.get(keyOf({ ...environment, ...point }, IDENTITY));
  const open = points.filter((point) => !rowOf(point) || retry && rowOf(point)!.error);

  log(`${points.length} points, of which ${out} has ${points.length - open.length}. GPU: ${gpu}`);
  if (gpu.endsWith("(software)") && open.some(({ backend }) => backend === "webgpu")) {
    log(
      `A software adapter says nothing of a GPU${flags.quick ? "" : ", and is slow: try --quick"}.`,
    );
  }
  if (leftOut.length > 0) log(`Left out, as past the limits: ${leftOut.join("; ")}.`);
  for (const [done, point] of open.entries()) {
    if (done === 0 || keyOf(point, SERIES) !== keyOf(open[done - 1], SERIES)) {
      printHeader(recorder, point);
    }
    progressBar(`${done} of ${open.length}`)(done / open.length);
    const outcome = await measure(point, firstRates.get(keyOf(point, PROBLEM)));
    const row = { ...point, ...outcome, limit_gb: limits.limitGb, data_size: limits.dataSize };
    await recorder.addRow(row);
    remember({ ...environment, ...row });
    if (outcome.error) log(`  ${outcome.error}`);
  }
  progressBar(`${open.length} of ${open.length}`)(1);

  const checks = points.map((point) => rowOf(point)!.check);
  const failed = checks.filter((check) => check === "failed").length;
  const doubtful = checks.filter((check) => check !== "ok").length - failed;
  log(`\n${
    listing([
      ["measured", `${points.length - failed} of ${points.length} points`],
      ["failed", failed ? `${failed}: see the column "error"; --retry tries them again` : "none"],
      ["odd rates", doubtful ? `${doubtful}: see the column "check"` : "none"],
      ["next", `saltatory explore ${out}`],
    ])
  }`);
}

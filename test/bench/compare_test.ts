import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, it } from "#bdd";
import { updateManual } from "../../bench/compare/manual.ts";
import { parseTable } from "../../bench/compare/markdown.ts";
import { reportOn } from "../../bench/compare/report.ts";
import type { Result } from "../../bench/compare/result.ts";
import { TARGETS } from "../../bench/compare/targets.ts";
import { WORKLOADS } from "../../bench/compare/workloads.ts";
import { readTable } from "../../src/io/mod.ts";
import { deno, printed } from "../released/checkout.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

const MACHINE = { cpu: "Abacus (wood)", cores: 2, runtime: "deno 2.0.0" };
const EMPTY_MANUAL = "Before.\n\n<!-- compare -->\n<!-- end of compare -->\n\nAfter.\n";

/** A workload's entrants in order, each with one measurement or with a problem. */
function resultsOf(name: string, outcomes: (object | string)[]): Result[] {
  const workload = WORKLOADS.find((each) => each.name === name)!;
  return outcomes.map((outcome, position) => ({
    workload,
    entrant: workload.entrants[position],
    ...typeof outcome === "string"
      ? { measurements: [], problem: outcome }
      : { measurements: [{ version: "1.0", backend: "any", threads: 1, run_s: 1, ...outcome }] },
  }));
}

const verdicts = (results: Result[]) =>
  reportOn(results, MACHINE).targets.map(({ target, measured, met }) => [target, measured, met]);

describe("the targets of compare", () => {
  it("all have entrants on both sides", () => {
    const all = WORKLOADS.flatMap(({ name, entrants }) =>
      resultsOf(name, entrants.map(() => ({})))
    );
    const titles = reportOn(all, MACHINE).targets.map(({ ratio }) => ratio);
    assert.deepEqual(titles, [...new Set(TARGETS.map(({ title }) => title))]);
  });

  it("give a speed as the peer's time to ours, with both rates", () => {
    const results = resultsOf("brunel-f32", [
      { run_s: 2 },
      { run_s: 0.5, rate_hz: 36.6 },
      { run_s: 2.5, rate_hz: 37.1 },
    ]);
    assert.deepEqual(verdicts(results), [["≥ 4", "5.00", "yes"]]);
    assert.equal(reportOn(results, MACHINE).targets[0]["rates (Hz)"], "36.6 and 37.1");
  });

  it("count building and running for many projections", () => {
    const [one, many] = [{ build_s: 1, run_s: 1 }, { build_s: 6, run_s: 2 }];
    assert.deepEqual(verdicts(resultsOf("projections", [one, many])), [["≤ 3", "4.00", "no"]]);
  });

  it("hold a recording's peaks against its data", () => {
    const results = resultsOf("recording", [{
      data_mib: 200,
      recording_mib: 220,
      reading_mib: 500,
    }]);
    assert.deepEqual(verdicts(results), [["≤ 1.2", "1.10", "yes"], ["≤ 2.2", "2.50", "no"]]);
  });

  it("are missed by a failure, and left open by a missing side", () => {
    assert.deepEqual(verdicts(resultsOf("areas", ["failed"])), [["≤ 30", "failed", "no"]]);
    const alone = resultsOf("microcircuit-full", [{}, "missing: give --baseline DIR"]);
    assert.deepEqual(verdicts(alone), [["≥ 2", "missing", undefined]]);
  });
});

describe("the tables in the manual", () => {
  const circuit = (theirs: object | string) => resultsOf("microcircuit-full", [{}, theirs]);
  const written = (manual: string, results: Result[], machine = MACHINE) =>
    updateManual(manual, reportOn(results, machine));
  const measured = (manual: string) =>
    parseTable(manual, "ratio").map(({ ratio, measured }) => [ratio.endsWith("†"), measured]);
  const first = written(EMPTY_MANUAL, circuit({ run_s: 3 }));

  it("replace the rows that were measured again, and no text around them", () => {
    const again = written(first, circuit({ run_s: 4 }));
    assert.deepEqual(measured(again), [[false, "4.00"]]);
    assert.match(again, /^Before\.\n[^†]*\nAfter\.\n$/);
  });

  it("keep and mark the rows of other workloads, call after call", () => {
    const second = written(first, resultsOf("areas", [{ run_s: 7 }]));
    const third = written(second, resultsOf("areas", [{ run_s: 8 }]));
    assert.deepEqual(measured(third), [[true, "3.00"], [false, "8.00"]]);
    assert.deepEqual(
      parseTable(third, "network").map(({ network }) => network),
      ["The full microcircuit †", "", "256 populations"],
    );
    assert.match(third, /baseline 1\.0/);
  });

  it("keep a ratio whose other side is missing now", () => {
    assert.deepEqual(measured(written(first, circuit("missing"))), [[true, "3.00"]]);
  });

  it("drop the rows of another machine", () => {
    const elsewhere = written(first, resultsOf("areas", [{}]), { ...MACHINE, cores: 64 });
    assert.deepEqual(measured(elsewhere), [[false, "1.00"]]);
  });

  it("can all be kept from the manual as it stands", () => {
    const manual = readFileSync(new URL("../../docs/performance.md", import.meta.url), "utf8");
    const [, cores, cpu] = /Medians on (\d+) cores \((.*)\), with/.exec(manual)!;
    const again = written(manual, [], { ...MACHINE, cores: Number(cores), cpu });
    for (const table of ["network", "ratio"]) {
      assert.equal(parseTable(again, table).length, parseTable(manual, table).length);
    }
  });
});

describe("deno task compare", () => {
  it("adds a shape's rows to a file that has other columns", () =>
    inTemporaryFolder(async (folder) => {
      const out = `${folder}/compare.csv`;
      writeFileSync(out, "workload,run_s,kernel,format\r\ncoba4k,0.5,wasm,1\r\n");
      const flags = "--workloads recording --repeats 1 --duration 10".split(" ");
      assert.ok((await deno(["task", "compare", ...flags, "--out", out]).output()).success);
      const { columns } = await readTable(out, { types: "text" });
      assert.deepEqual(columns.workload, ["coba4k", "recording"]);
      assert.deepEqual(columns.data_mib, ["", `${4000 * 100 * 4 / 2 ** 20}`]);
    }));

  it("refuses a baseline that is no checkout", async () => {
    const answer = await printed(["task", "--quiet", "compare", "--baseline", "docs"]);
    assert.equal(
      answer,
      '--baseline must be a checkout of Saltatory, but "docs" has no deno.json.\n',
    );
  });
});

describe("the shapes", () => {
  const measure = async (line: string) =>
    JSON.parse(
      await printed(["run", "-A", "bench/shapes.ts", ...line.split(" "), "--backend=wasm"]),
    );

  it("give one projection as many synapses as the many have", async () => {
    for (const variant of ["one", "many"]) {
      const { synapses } = await measure(`projections ${variant} --scale 0.05`);
      assert.equal(synapses, 3 * 3 * 100);
    }
  });

  it("connect all areas in both vocabularies", async () => {
    for (const variant of ["network", "nest"]) {
      assert.equal((await measure(`areas ${variant} --scale ${3 / 256}`)).synapses, 3 * 3 * 100);
    }
  });
});

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { describe, it } from "#bdd";
import { main as sweep } from "../../scripts/commands/sweep.ts";
import { checkRate } from "../../scripts/sweep/measure.ts";
import { planSweep } from "../../scripts/sweep/plan.ts";
import { needsGpu } from "../gpu_devices.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { printedBy, rowsOf } from "./commands.ts";

const TIMINGS = ["elapsed_s", "min_s", "max_s", "spread", "step_us"];
const untimed = (rows) =>
  rows.map((row) => Object.entries(row).filter(([name]) => !TIMINGS.includes(name)));
const distinct = (rows, column) => [...new Set(rows.map((row) => row[column]))];

async function sweptRows(line: string) {
  let rows;
  await inTemporaryFolder(async (folder) => {
    await printedBy(sweep, line, "--out", `${folder}/new/sweep.csv`);
    rows = await rowsOf(`${folder}/new/sweep.csv`);
  });
  return rows;
}

describe("the plan of a sweep", () => {
  const size = { scale: "1", connections: "80", delivery: "post" };

  it("varies the variant only on the GPU, and encodings only outside a Network", () => {
    const { points } = planSweep(
      { ...size, workload: "coba,operator", encoding: "packed,compact" },
      true,
    );
    const kernels = ["wasm ", "webgpu tpr", "webgpu wpr", "webgpu auto"];
    assert.deepEqual(
      points.map(({ encoding = "", backend, variant = "" }) => `${encoding} ${backend} ${variant}`),
      ["", "packed", "compact"].flatMap((encoding) => kernels.map((one) => `${encoding} ${one}`)),
    );
  });

  it("steps COBA from a script when batches are asked for", () => {
    const { points } = planSweep({ ...size, batch: "4" }, false);
    assert.deepEqual(points.map(({ workload }) => workload), ["coba-stepped", "operator"]);
  });

  it("turns a probability into connections, and leaves out what is past the memory", () => {
    const flags = { workload: "coba", delivery: "pre", scale: "1,2,100", probability: "0.02" };
    const { points, leftOut } = planSweep(flags, false);
    assert.deepEqual(points.map(({ connections }) => connections), [80, 160]);
    assert.deepEqual(leftOut, ["scale 100 with 8000 connections"]);
  });

  for (
    const [flags, message] of [
      [{ backend: "wasm,webgpo" }, /Did you mean "webgpu"/],
      [{ scale: "1,,2" }, /--scale takes numbers above 0/],
      [{ repeats: "0" }, /--repeats/],
      [{ probability: "2" }, /at most 1/],
      [{ "scale-range": "4,1" }, /smaller number first/],
      [{ connections: "8", probability: "0.1" }, /not both/],
      [{ workload: "coba", encoding: "packed" }, /coba-stepped/],
      [{ scale: "0.001", connections: "80" }, /more connections than neurons/],
    ]
  ) {
    it(`refuses ${JSON.stringify(flags)}`, () => {
      assert.throws(() => planSweep(flags, true), { name: "UsageError", message });
    });
  }
});

describe("a sweep", () => {
  it("finds COBA's published rate as a Network and from a script", async () => {
    const rows = await sweptRows(
      "--workload coba,coba-stepped --backend wasm --scale 1 --connections 80 --duration 200 --repeats 2 --delivery post",
    );
    assert.equal(rows.length, 2);
    for (const { rate_hz, min_s, elapsed_s, max_s, spread } of rows) {
      assert.ok(rate_hz > 20 && rate_hz < 23.5, `${rate_hz} Hz`);
      assert.ok(0 < +min_s && +min_s <= +elapsed_s && +elapsed_s <= +max_s);
      assert.ok(Math.abs(spread - (max_s - min_s) / elapsed_s) < 1e-3);
    }
  });

  it("gets the same spikes from every direction, encoding and type of weight", async () => {
    const rows = await sweptRows(
      "--quick --samples 1 --workload coba-stepped --weights many --dtype f32,f16,bf16 --batch 3",
    );
    assert.equal(rows.length, 18);
    assert.equal(distinct(rows, "rate_hz").length, 1);
    assert.deepEqual(distinct(rows, "check"), ["ok"]);
  });

  it("checks every form of the operator against its definition", async () => {
    const rows = await sweptRows(
      "--quick --workload operator --backend wasm --scale 0.05 --connections 7 --weights one,many " +
        "--dtype f32,f64,bf16 --encoding boolean,packed,compact --batch 1,3",
    );
    assert.equal(rows.length, 72);
    assert.deepEqual(distinct(rows, "check"), ["ok"]);
  });

  it("names the shader that ran, and the adapter", needsGpu, async () => {
    const rows = await sweptRows(
      "--workload operator --backend webgpu --delivery pre --scale 0.1 --connections 32,33 --calls 1 --repeats 1",
    );
    assert.deepEqual(
      rows.map(({ variant, kernel, check }) => `${variant} ${kernel.slice(7)} ${check}`),
      ["tpr tpr ok", "wpr wpr ok", "auto tpr ok", "tpr tpr ok", "wpr wpr ok", "auto wpr ok"],
    );
    assert.notEqual(rows[0].gpu, "none");
  });

  it("flags a silent network, and a rate that is far from another kernel's", () => {
    const first = { kernel: "wasm", rate_hz: 20 };
    assert.deepEqual(
      [checkRate(22, first), checkRate(30, first), checkRate(0)],
      ["ok", "wasm gave 20 Hz", "no spikes"],
    );
  });

  it("records a failure, goes on, and tries it again only when asked", () =>
    inTemporaryFolder(async (folder) => {
      const line =
        "--quick --samples 1 --workload coba --backend wasm --delivery post --dtype f16,f32 --out";
      const out = `${folder}/sweep.csv`;
      assert.match(await printedBy(sweep, line, out), /measured +1 of 2/);
      await printedBy(sweep, line, out);
      const [failed, ...others] = await rowsOf(out);
      assert.match(failed.error, /no f16 weights/);
      assert.deepEqual([failed.elapsed_s, others.map(({ check }) => check)], ["", ["ok"]]);
      await printedBy(sweep, line, out, "--retry");
      assert.deepEqual((await rowsOf(out)).map(({ dtype }) => dtype), ["f16", "f32", "f16"]);
    }));

  it("resumes after it was killed and a spreadsheet saved its file, with the same rows", () =>
    inTemporaryFolder(async (folder) => {
      const line = "--quick --backend wasm --weights many --grid sampled --samples 2 --batch 2";
      const out = `${folder}/sweep.csv`;
      const cli = fileURLToPath(new URL("../../scripts/cli.ts", import.meta.url));
      // The last points would take hours, so the sweep cannot end before it is killed.
      const endless = ["--workload", "coba,coba-stepped,operator", "--calls", "1000000000"];
      const args = ["run", "-A", cli, "sweep", ...line.split(" "), ...endless, "--out", out];
      const child = spawn(Deno.execPath(), args, { stdio: "ignore" });
      while (!existsSync(out) && child.exitCode === null) {
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      child.kill("SIGKILL");
      await once(child, "close");
      const before = await rowsOf(out);
      const cells = [Object.keys(before[0]), ...before.map(Object.values)];
      const german = (cell) => Number.isFinite(Number(cell)) ? cell.replace(".", ",") : `"${cell}"`;
      await writeFile(out, `\ufeff${cells.map((row) => row.map(german).join(";")).join("\r\n")}`);

      assert.match(
        await printedBy(sweep, line, "--out", out),
        new RegExp(`has ${before.length}\\.`),
      );
      const resumed = await rowsOf(out);
      assert.deepEqual(resumed.slice(0, before.length), before);
      assert.deepEqual(untimed(resumed), untimed(await sweptRows(line)));
      const whole = await readFile(out, "utf8");
      await printedBy(sweep, line, "--out", out);
      assert.equal(await readFile(out, "utf8"), whole);
    }));
});

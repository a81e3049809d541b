import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFile, writeFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import { BenchmarkRecorder } from "saltatory/bench";
import { readTable } from "saltatory/io";
import { inTemporaryFolder } from "../temporary_folder.ts";

const QUIET = { seed: 7, gpu: "none", log: false, tags: { kernel: "wasm" } } as const;
const withFile = (use: (path: string) => Promise<void>) => () =>
  inTemporaryFolder((folder) => use(`${folder}/results.csv`));

describe("the benchmark recorder", () => {
  it(
    "has each row on disk at once, with its tags, seed and machine",
    withFile(async (path) => {
      const recorder = await BenchmarkRecorder.open(path, QUIET);
      await recorder.addRow({ scale: 1 });
      assert.deepEqual((await readTable(path)).columns.scale, [1]);
      recorder.addTag("mode", "post");
      await Promise.all([
        recorder.addRow({ scale: 2 }),
        recorder.addRow({ scale: 3, mode: "pre" }),
      ]);
      recorder.removeTag("mode");
      await recorder.addRow({ scale: 4, error: "=cmd()", seed: 8 });
      const { columns } = await readTable(path);
      assert.deepEqual(columns.mode, ["", "post", "pre", ""]);
      assert.deepEqual([columns.seed, columns.format], [[7, 7, 7, 8], [1, 1, 1, 1]]);
      assert.match(
        `${columns.runtime[3]} ${columns.version[3]}`,
        /^(deno|node) \d.* \d+\.\d+\.\d+/,
      );
      assert.ok(columns.cpu[3] && Number(columns.cores[3]) >= 1 && columns.gpu[3] === "none");
      assert.match(await readFile(path, "utf8"), /,'=cmd\(\)\r\n$/);
    }),
  );

  it(
    "keeps the columns and rows of a file that a spreadsheet saved",
    withFile(async (path) => {
      const saved = "\ufeffMy runs\r\nnote;Scale;time (ms)\r\n1.10;1;-0,5\r\nµ;2;1,5E-05\r\n";
      await writeFile(path, Buffer.from(saved, "utf16le"));
      const recorder = await BenchmarkRecorder.open(path, QUIET);
      assert.deepEqual(recorder.rows[0], { note: "1.10", Scale: 1, "time (ms)": -0.5 });
      await recorder.addRow({ "time [ms]": 2.5, scale: 3, note: "new" });
      const table = await readTable(path);
      assert.deepEqual(table.names.slice(0, 4), ["note", "Scale", "time", "kernel"]);
      assert.deepEqual([table.columns.time, table.columns.note], [[-0.5, 1.5e-5, 2.5], [
        "1.10",
        "µ",
        "new",
      ]]);
      assert.deepEqual(table.comments, ["# My runs"]);
    }),
  );

  it(
    "keeps rows that another recorder added in between",
    withFile(async (path) => {
      const [one, other] = await Promise.all([1, 2].map(() => BenchmarkRecorder.open(path, QUIET)));
      await one.addRow({ a: 1 });
      await other.addRow({ b: 2 });
      await one.addRow({ a: 3 });
      assert.deepEqual((await readTable(path)).columns.a, [1, NaN, 3]);
      await (await BenchmarkRecorder.open(path, { ...QUIET, append: false })).addRow({ a: 4 });
      assert.deepEqual((await readTable(path)).columns.a, [4]);
    }),
  );

  it(
    "prints a banner, and a heading above aligned rows",
    withFile(async (path) => {
      const lines: string[] = [];
      const recorder = await BenchmarkRecorder.open(path, {
        ...QUIET,
        log: (text) => lines.push(text),
      });
      recorder.printHeader({ mode: "post" }, ["scale", "elapsed_s"]);
      await recorder.addRow({ scale: 1, elapsed_s: 0.123456, hidden: 1 });
      await recorder.addRow({ scale: 100, elapsed_s: 12 });
      assert.deepEqual(lines.join("\n").split("\n").slice(2), [
        "mode=post",
        "=========",
        "     scale   elapsed_s",
        "----------  ----------",
        "         1      0.1235",
        "       100          12",
      ]);
    }),
  );

  it(
    "refuses a row without its kernel, and a newer file",
    withFile(async (path) => {
      const recorder = await BenchmarkRecorder.open(path, { ...QUIET, tags: {} });
      await assert.rejects(recorder.addRow({ a: 1 }), /needs a "kernel"/);
      await writeFile(path, "a,format\n1,2\n");
      await assert.rejects(BenchmarkRecorder.open(path, QUIET), /format 2.*newer/);
    }),
  );
});

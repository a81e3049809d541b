import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import { fixedNumberMatrix } from "saltatory/events";
import { RandomStream } from "saltatory/random";
import { main as fit } from "../../scripts/commands/fit_profile.ts";
import { heightOf } from "../../scripts/sweep/boundary.ts";
import { fitProfile } from "../../scripts/sweep/profile.ts";
import { readResults } from "../../scripts/sweep/results.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { printedBy } from "./commands.ts";
import { crossover, formulaCsv, sampledSizes, SIZES, speedUp } from "./formula.ts";

const read = (text: string) => readResults("a.csv", new TextEncoder().encode(text));
const profileOf = async (text: string) => fitProfile((await read(text)).measurements).profile;

async function assertLine(text: string, expected: (scale: number) => number, tolerance: number) {
  const { warpAbove } = (await profileOf(text)).scatter;
  for (const scale of [1, 8, 64]) {
    const found = heightOf(warpAbove, 4000 * scale);
    assert.ok(Math.abs(found / expected(scale) - 1) < tolerance, `${found} at scale ${scale}`);
  }
}

/** The GPU takes 1 ms more to start, and 1 ns less for a connection: it pays from a million on. */
function deviceCsv(gpu: string): string {
  const lines = SIZES.flatMap(({ scale, connections }) => {
    const visited = 0.1 * 4000 * scale * connections;
    return [["wasm", 2e-9 * visited], ["webgpu", 1e-3 + 1e-9 * visited]].map(([backend, seconds]) =>
      `operator,post,0.1,${backend},${scale},${connections},${seconds},"${gpu}"`
    );
  });
  return ["workload,delivery,activity,backend,scale,connections,elapsed_s,gpu", ...lines].join(
    "\n",
  );
}

describe("the fitted boundary", () => {
  it("is the formula's, on a grid and on sampled sizes", async () => {
    await assertLine(formulaCsv(), crossover, 0.005);
    await assertLine(formulaCsv(sampledSizes(1)), crossover, 0.02);
  });

  it("is the formula's where the speed-up is no power of the size", async () => {
    // A warp walks a row in a 32nd of the steps, and costs more to start.
    const ratio = ({ scale, connections }) =>
      connections / (connections / 32 + 31 / 32 * 10 * scale);
    await assertLine(formulaCsv(SIZES, ratio), (scale) => 10 * scale, 0.02);
    await assertLine(formulaCsv(SIZES, ({ connections }) => connections / 50), () => 50, 0.005);
  });

  it("stays near it under 10% of noise and a wild point", async () => {
    const random = new RandomStream(3);
    const sizes = sampledSizes(2);
    const wild = sizes.findLast(({ connections }) => connections < 20);
    const noisy = (size) =>
      size.scale === wild.scale ? 3 : speedUp(size) * random.uniform(0.9, 1.1);
    await assertLine(formulaCsv(sizes, noisy), crossover, 0.25);
  });

  it("is absent where WPR never wins, and below all sizes where it always does", async () => {
    assert.equal((await profileOf(formulaCsv(SIZES, () => 0.5))).scatter.warpAbove, null);
    assert.ok(heightOf((await profileOf(formulaCsv(SIZES, () => 2))).scatter.warpAbove, 1e9) < 8);
  });

  it("has the GPU's threshold, and the built-in rules for what was not measured", async () => {
    const { scatter, gather, adapter } = await profileOf(deviceCsv("Slow, 2 (software)"));
    assert.ok(Math.abs(scatter.gpuFrom / 1e6 - 1) < 0.02, `${scatter.gpuFrom}`);
    assert.deepEqual(scatter.warpAbove, { intercept: 0, slope: 1539 / 2084000 });
    assert.deepEqual(gather, { gpuFrom: 1e7, warpAbove: { intercept: 32, slope: 0 } });
    assert.deepEqual([adapter.description, adapter.software], ["Slow, 2", true]);
  });
});

describe("fit-profile", () => {
  it("writes a profile that dispatch follows", () =>
    inTemporaryFolder(async (folder) => {
      await writeFile(`${folder}/a.csv`, formulaCsv());
      await printedBy(fit, "", `${folder}/a.csv`, "--out", `${folder}/profile.json`);
      const profile = JSON.parse(await readFile(`${folder}/profile.json`, "utf8"));
      // At 5,000 rows the formula's crossover is 30, and the built-in one 3.7.
      for (const [connections, expected] of [[29, "tpr"], [31, "wpr"]]) {
        const wiring = {
          weights: 1,
          indices: new Int32Array(5000 * connections),
          shape: [5000, 1],
        };
        using matrix = fixedNumberMatrix(wiring, { profile });
        const { variant } = await matrix.explainMatvec({ active: [0], size: 5000 }, {
          transpose: true,
        });
        assert.equal(variant, expected);
      }
    }));

  it("fits one adapter at a time, and never writes over its input", () =>
    inTemporaryFolder(async (folder) => {
      const [a, b, out] = ["a.csv", "b.csv", "profile.json"].map((name) => `${folder}/${name}`);
      await Promise.all([writeFile(a, deviceCsv("A, 1")), writeFile(b, deviceCsv("B"))]);
      await assert.rejects(fit([a, b, "--out", out]), /one adapter/);
      await assert.rejects(fit([a, "--where", "gpus=B"]), /Did you mean "gpu"/);
      await assert.rejects(fit([a, "--where", "backend=wasm"]), /nothing to fit/);
      await assert.rejects(fit([a, "--out", a]), /would overwrite/);
      await assert.rejects(fit([`${folder}/c.csv`]), /no such file/);
      const printed = await printedBy(
        fit,
        "",
        a,
        b,
        "--where",
        "gpu=A, 1,delivery=post",
        "--out",
        out,
      );
      assert.match(printed, /adapter +A, 1/);
    }));
});

describe("a file of results", () => {
  const sizes = async (text) =>
    (await read(text)).measurements.map((
      { scale, connections, seconds },
    ) => [scale, connections, seconds]);

  for (
    const [form, text] of Object.entries({
      "semicolons and decimal commas": "\ufeffscale;connections;elapsed_s\r\n0,5;2048;1,25E-03\r\n",
      "grouped thousands": 'Scale,Connections,Elapsed_s\n0.50,"2,048",0.00125\n,,\n',
      "a title, tabs and a unit": "My sweep\n\nscale\tconn_num\telapsed (ms)\n0.5\t2048\t1.25\n",
    })
  ) {
    it(`opens with ${form}`, async () =>
      assert.deepEqual(await sizes(text), [[0.5, 2048, 0.00125]]));
  }

  it("is refused by name where it lacks columns or times, or is of a newer format", async () => {
    await assert.rejects(
      read("scale,seconds\n1,2"),
      /a\.csv: It has no column connections or elapsed_s/,
    );
    await assert.rejects(read("scale,connections,elapsed_s\n1,2,"), /No row has a number/);
    await assert.rejects(read("scale,connections,elapsed_s,format\n1,2,3,2"), /newer Saltatory/);
  });
});

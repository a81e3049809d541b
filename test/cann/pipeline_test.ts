import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { describe, it } from "#bdd";
import { ThetaSweepPipeline } from "saltatory/cann";
import { readNpz } from "saltatory/io";
import { assertClose } from "../close.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

const run = (count: number) =>
  Array.from({ length: count }, (_, at) => [0.2 + 0.001 * at, 1 + 0.0005 * Math.min(at, 50)]);
const small = { gridCells: { side: 20 } };

describe("the theta sweep pipeline", () => {
  it("sweeps to the left and to the right in turn, ahead of the animal, every 100 ms", () => {
    const data = new ThetaSweepPipeline(run(900), small).simulate();
    assertClose([0, 25, 100, 350].map((row) => data.thetaPhase.data[row]), [
      -Math.PI,
      -Math.PI / 2,
      -Math.PI,
      0,
    ]);
    const sides = [500, 600, 700, 800].map((row) => data.internalDirection.data[row + 20]);
    sides.slice(1).forEach((side, at) => assert.ok(side * sides[at] < -0.1, `${sides}`));
    const ahead = data.internalPosition.sub(data.position).slice([400, null], 0).mean().item();
    assert.ok(ahead > 0.05, `${ahead}`);
  });

  it("writes two figures, an animation and its data", () =>
    inTemporaryFolder(async (folder) => {
      const pipeline = new ThetaSweepPipeline(run(20), small);
      assert.throws(() => pipeline.getResults(), /Call run/);
      const { data, files } = await pipeline.run({ outputDir: `${folder}/new/place` });
      const start = async (path: string) => (await readFile(path, "latin1")).slice(0, 4);
      const pictures = [files!.trajectoryAnalysis, files!.populationActivity, files!.animation];
      assert.deepEqual(await Promise.all(pictures.map(start)), ["\x89PNG", "\x89PNG", "GIF8"]);
      assert.deepEqual((await readNpz(files!.data)).gcActivity, data.gcActivity);
      assert.deepEqual((await pipeline.run()).data, data);
      pipeline.reset();
      assert.equal(pipeline.hasResults, false);
    }));

  it("refuses bad input before it runs", () => {
    assert.throws(() => new ThetaSweepPipeline(run(5), { envSize: 0.5 }), /row 1 is outside/);
    assert.throws(() => new ThetaSweepPipeline(run(3), { times: [0, 2, 1] }), /row 3/);
    assert.throws(
      () => new ThetaSweepPipeline(run(3), { gridCells: { sides: 3 } as object }),
      /"sides"/,
    );
    assert.throws(() => new ThetaSweepPipeline(run(30_000), { envSize: 40 }), /limit/);
  });
});

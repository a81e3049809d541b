import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as cann from "saltatory/cann";
import { encodeNpz } from "saltatory/io";
import { lines } from "saltatory/plot";
import { max, min, std, tensor } from "saltatory/tensor";
import { assertClose } from "../close.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

const { CANN1D, CANN2D, OpenLoopNavigationTask, SmoothTracking1D } = cann;
const file = (text: string) => new TextEncoder().encode(text);

describe("tracking tasks", () => {
  it("give the stimulus that the documentation of canns prints", () => {
    const { data } = new SmoothTracking1D(new CANN1D(512), {
      Iext: [1, 0.75, 2, 1.75, 3],
      duration: ["10 ms", "10 ms", "10 ms", "10 ms"],
    });
    const printed = [
      [0.10189284, 0.09665093, 0.09165075, 0.11314222, 0.10738649, 0.10189275],
      [0.10079604, 0.09560461, 0.09065294, 0.11193825, 0.10623717, 0.10079593],
      [0.09970973, 0.0945684, 0.08966482, 0.11074577, 0.10509886, 0.09970973],
      [9.72546482, 9.68417931, 9.64015198, 9.79967213, 9.76397419, 9.72546482],
      [9.76497078, 9.72653675, 9.68532467, 9.83337116, 9.80059338, 9.76497078],
      [9.80151176, 9.76596642, 9.72760582, 9.86403942, 9.8342123, 9.80151081],
    ];
    assert.deepEqual(data.shape, [400, 512]);
    [0, 1, 2, 397, 398, 399].forEach((row, i) =>
      [0, 1, 2, 509, 510, 511].forEach((column, j) =>
        assert.ok(
          Math.abs(data.data[row * 512 + column] - printed[i][j]) < 1e-5,
          `${row}, ${column}`,
        )
      )
    );
  });

  it("repeat inner keys, and hold the last one in spare rows", () => {
    const task = new SmoothTracking1D(new CANN1D(4), {
      Iext: [0, 2, 5],
      duration: ["0.3 ms", "0.25 ms"],
    });
    assertClose(task.IextSequence.data, [0, 1, 2, 2, 5, 5]);
    assertClose(task.runSteps.toDecimal("ms").data, [0, 0.1, 0.2, 0.3, 0.4, 0.5]);
  });

  it("are silent before and after a population code", () => {
    const model = new CANN2D(5);
    const { data } = new cann.PopulationCoding2D(model, {
      Iext: [0, 0],
      beforeDuration: "0.1 ms",
      duration: "0.2 ms",
      afterDuration: "0.1 ms",
    });
    assertClose(max(data, { axis: [1, 2] }).data, [0, 10, 10, 0]);
  });

  it("put noise of a tenth of A on a template", () => {
    const [ring, sheet] = [new CANN1D(400), new CANN2D(20)];
    const noises = [
      new cann.TemplateMatching1D(ring, { Iext: 1, duration: "5 ms" }).data.sub(
        ring.getStimulusByPos(1),
      ),
      new cann.TemplateMatching2D(sheet, { Iext: [1, 2], duration: "5 ms" }).data.sub(
        sheet.getStimulusByPos([1, 2]),
      ),
    ];
    assertClose(noises.map((noise) => std(noise).item()), [1, 1], 0.02);
  });

  it("name a wrong number of durations, and a model of other dimensions", () => {
    const options = { Iext: [0, 1, 2], duration: ["1 ms"] } as const;
    assert.throws(
      () => new SmoothTracking1D(new CANN1D(4), options),
      /3 positions.*2 entries.*has 1/,
    );
    assert.throws(() => new SmoothTracking1D(new CANN2D(4), options), /needs a 1D model/);
    assert.throws(
      () => new SmoothTracking1D(new CANN1D(4), { Iext: [0, 1], duration: ["1e9 s"] }),
      /limit/,
    );
  });

  it("save, load and show their data", () =>
    inTemporaryFolder(async (folder) => {
      const make = (size: number, end: number) =>
        new cann.SmoothTracking2D(new CANN2D(size), {
          Iext: [[0, 0], [end, 1]],
          duration: ["1 ms"],
        });
      await make(6, 1).saveData(`${folder}/task.npz`);
      const restored = await make(6, 2).loadData(`${folder}/task.npz`);
      assert.deepEqual(restored.data, make(6, 1).data);
      await assert.rejects(make(7, 1).loadData(`${folder}/task.npz`), /7, 7.*found.*6, 6/);
      await assert.rejects(
        restored.loadData(await encodeNpz({ "saltatory-task-version": 2 })),
        /version 2/,
      );
      assert.match(await (await make(6, 1).showData()).toSvg(), /peak stimulus/);
    }));
});

describe("a task of the user's own", () => {
  it("is saved and loaded by its arrays' names", () =>
    inTemporaryFolder(async (folder) => {
      const data = { cue: tensor([1, 2]), reward: tensor([0, 1]) };
      class Own extends cann.Task<typeof data> {
        protected makeData = () => data;
        protected draw = () => lines(this.data.cue, this.data.reward);
      }
      await new Own().saveData(`${folder}/own.npz`);
      const loaded = (await new Own().loadData(`${folder}/own.npz`)).data;
      assert.notEqual(loaded, data);
      assert.deepEqual(loaded, data);
    }));
});

describe("open-loop navigation", () => {
  const positions = [[0, 0], [0.1, 0], [0.1, 0], [0.1, 0.4]];
  const times = [0, 1, 2, 4];

  it("works out velocity, heading and gains, and holds the heading at rest", () => {
    const { data } = new OpenLoopNavigationTask().importData(positions, { times });
    assertClose(data.velocity.data, [0.1, 0, 0.1, 0, 0, 0, 0, 0.2]);
    assertClose(data.heading.data, [0, 0, 0, Math.PI / 2]);
    assertClose(data.angularVelocity.data, [0, 0, 0, Math.PI / 4]);
    assertClose(data.linearSpeedGains.data, [0.5, 0.5, 0, 1]);
    assertClose(data.angularSpeedGains.data, [0, 0, 0, 1]);
  });

  it("finds no turning in the rounding of a straight run, and no speed at rest", () => {
    const straight = Array.from({ length: 50 }, (_, at) => [0.1 + 0.013 * at, 0.2 + 0.007 * at]);
    assertClose(
      new OpenLoopNavigationTask().importData(straight).data.angularSpeedGains.data,
      Array(50).fill(0),
    );
    assertClose(
      new OpenLoopNavigationTask().importData([[1, 1], [1, 1]]).data.linearSpeedGains.data,
      [0, 0],
    );
  });

  it("synthesises a walk that fills its arena at the mean speed", () => {
    const { data } = new OpenLoopNavigationTask({
      duration: "300 s",
      dt: "20 ms",
      width: 1,
      height: 0.5,
    });
    assertClose(max(data.position, { axis: 0 }).data, [1, 0.5], 0.01);
    assertClose(min(data.position, { axis: 0 }).data, [0, 0], 0.01);
    assertClose(data.speed.mean().item(), 0.2, 0.1);
  });

  it("reads the same path from each form of file", async () => {
    const files = [
      file("time,x,y\n0,0,0\n1,0.1,0\n2,0.1,0\n4,0.1,0.4"),
      file(
        "\ufeffRat 7\r\nY (cm);Time (ms);pos_x (cm)\r\n0;0;0\r\n0;1000;10,0\r\n\r\n0;2000;10\r\n40;4000;10\r\n",
      ),
      file("# t x y\n0 0 0\n1 0.1 0\n2 0.1 0\n4 0.1 0.4"),
      file("0\t0\t0\n1\t0.1\t0\n2\t0.1\t0\n4\t0.1\t0.4"),
      await encodeNpz({ positions, times }),
      await encodeNpz({ t: times, x: [0, 0.1, 0.1, 0.1], y: [0, 0, 0, 0.4] }),
    ];
    for (const source of files) {
      const { data } = await new OpenLoopNavigationTask().importFile(source);
      assertClose(data.position.data, positions.flat());
      assertClose(data.times.data, times);
    }
    const odd = file("clock,east,north\n0,0,0\n2,1,1");
    await assert.rejects(cann.readTrajectory(odd), /column for x.*"east".*option columns/);
    const named = await cann.readTrajectory(odd, {
      columns: { time: "clock", x: "east", y: "north" },
    });
    assertClose(named.times!.data, [0, 2]);
  });

  it("names the row of bad samples, and keeps its data", async () => {
    const task = new OpenLoopNavigationTask().importData(positions, { times });
    const refuses = (rows: string, message: RegExp) =>
      assert.rejects(task.importFile(file(`t,x,y\n${rows}`)), message);
    await refuses("0,0,0\n1,0,0\n1,0,0", /must increase, but row 3 is at 1 s and row 2/);
    await refuses("0,0,0\n1,,0\n2,0,NaN\n3,0,0", /position is missing.*rows 2 to 3/);
    await refuses("0,0,0\n1,0.5,1.25", /\(0.5, 1.25\) in row 2 is outside/);
    assert.throws(() => task.importData(positions, { times: [0, 1] }), /4 positions and 2 times/);
    assert.throws(() => task.importData([1, 2, 3]), /rows of \(x, y\)/);
    assertClose(task.data.times.data, times);
  });

  it("saves and loads its path, with a given heading", () =>
    inTemporaryFolder(async (folder) => {
      const task = new OpenLoopNavigationTask().importData(positions, {
        times,
        heading: [1, 1, 2, 3],
      });
      await task.saveData(`${folder}/path.npz`);
      assert.deepEqual(
        (await new OpenLoopNavigationTask().loadData(`${folder}/path.npz`)).data,
        task.data,
      );
      assertClose(
        (await cann.readTrajectory(`${folder}/path.npz`)).positions.data,
        positions.flat(),
      );
    }));
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import fc from "fast-check";
import * as cann from "saltatory/cann";
import { RandomStream } from "saltatory/random";
import { grad, max, stack, Tensor, type TensorLike, unstack, zeros } from "saltatory/tensor";
import type { Operand } from "saltatory/units";
import { assertClose } from "../close.ts";
import { recorded } from "./recorded.ts";

const { CANN1D, CANN1D_SFA, CANN2D, CANN2D_SFA, SmoothTracking1D, SmoothTracking2D } = cann;
const noise = (count: number, seed: number) =>
  new RandomStream(seed).fillUniform(new Float64Array(count));

describe("a CANN", () => {
  for (const { name, size, keys, options, u } of recorded.tracking) {
    it(`gives the trace of canns as ${name}(${size})`, () => {
      const kinds = { CANN1D, CANN1D_SFA, CANN2D, CANN2D_SFA };
      const model = new kinds[name as keyof typeof kinds](size, options).initState();
      const Tracking = name.includes("1D") ? SmoothTracking1D : SmoothTracking2D;
      const task = new Tracking(model, { Iext: keys, duration: ["4 ms", "6 ms"] });
      const trace = unstack(task.data).map((stimulus) => model.update(stimulus));
      u.forEach((row: number[], at: number) => assertClose(trace[33 * at].data, row, 1e-6));
    });
  }

  it("keeps a bump without input, at the height that theory gives", () => {
    const ring = new CANN1D(256).initState();
    const task = new cann.PopulationCoding1D(ring, {
      Iext: 0.5,
      duration: "5 ms",
      afterDuration: "60 ms",
    });
    for (const stimulus of unstack(task.data)) ring.update(stimulus);
    const { a, k, J0 } = ring;
    const critical = 255 / (2 * Math.PI) * J0 ** 2 / (8 * Math.sqrt(2 * Math.PI) * a);
    const height = (1 + Math.sqrt(1 - k / critical)) * J0 / (4 * Math.sqrt(Math.PI) * a * k);
    assertClose(max(ring.value("u")).item(), height, 1e-3);
    assertClose(ring.center.item(), 0.5, 1e-3);
  });

  it("lags a moving stimulus, and leads it with enough adaptation", () => {
    const [plain, weak, strong] = [0, 0.005, 0.1].map((m) => {
      const ring = new CANN1D_SFA(64, { m, dt: "0.25 ms" }).initState();
      const task = new SmoothTracking1D(ring, { Iext: [-1, 1], duration: ["200 ms"] });
      for (const stimulus of unstack(task.data)) ring.update(stimulus);
      return ring.center.item() - 1;
    });
    assert.ok(plain < weak && weak < -0.005 && strong > 0.005, `${[plain, weak, strong]}`);
  });

  it("steps a batch as separate networks, on any range", () => {
    const make = () => new CANN2D(21, { z_min: 0, z_max: 4, a: 0.3 });
    const [batch, single] = [make().initState(2), make().initState()];
    const stimuli = [[1, 3], [2.2, 0.4]].map((place) => batch.getStimulusByPos(place));
    for (let step = 0; step < 5; step++) {
      batch.update(stack(stimuli));
      single.update(stimuli[1]);
    }
    assertClose(batch.value("u").slice(1).data, single.value("u").data, 1e-12);
    assertClose(batch.center.data, [1, 3, 2.2, 0.4], 1e-3);
  });

  it("has the gradient that finite differences give", () => {
    const loss = (input: Tensor) => {
      const ring = new CANN1D_SFA(9).initState();
      for (let step = 0; step < 4; step++) ring.update(input);
      return ring.value("u").pow(2).sum();
    };
    const [input, direction] = [1, 2].map((seed) => new Tensor(noise(9, seed)));
    const [above, below] = [1e-6, -1e-6].map((by) => loss(input.add(direction.mul(by))).item());
    assertClose(grad(loss)(input).mul(direction).sum().item(), (above - below) / 2e-6, 1e-6);
  });

  it("steps 160,000 neurons, whose matrix would take 200 GB", () => {
    const sheet = new CANN2D(400).initState();
    sheet.update(sheet.getStimulusByPos([1, -2]));
    assertClose(sheet.center.data, [1, -2], 1e-4);
  });

  it("refuses bad input and keeps its state", () => {
    const ring = new CANN1D(8).initState();
    const before = ring.update(1);
    assert.throws(() => ring.update([1, 2, 3]), /shape.*8.*found.*3/);
    assert.throws(() => ring.update(NaN), /not finite after step 2/);
    assert.deepEqual([ring.value("u").data, ring.steps], [before.data, 1]);
    assert.throws(() => new CANN1D(8, { m: 1 } as object), /Unknown option "m"/);
    assert.throws(() => new CANN2D(8).getStimulusByPos(1), /2 coordinates, found 1/);
  });
});

describe("the convolutions", () => {
  it("equal the sum over all pairs", () => {
    const sizes = fc.integer({ min: 1, max: 9 });
    fc.assert(
      fc.property(sizes, fc.nat(), (n, seed) => {
        const [kernel, rates] = [noise(2 * n * n, seed), noise(n * n, seed + 1)];
        const sums = (weight: (to: number, from: number) => number) =>
          rates.map((_, to) => rates.reduce((sum, rate, from) => sum + rate * weight(to, from), 0));
        const along = (offset: number) => kernel[offset + n * n];
        assertClose(
          cann.ringConvolution(n * n, along)(new Tensor(rates)).data,
          sums((to, from) => along(to - from)),
        );
        const around = (columns: number, rows: number) => kernel[rows * n + columns];
        const directed = (to: number, from: number) =>
          around((to % n - from % n + n) % n, (Math.floor(to / n) - Math.floor(from / n) + n) % n);
        assertClose(
          cann.torusConvolution(n, around)(new Tensor(rates, [n, n])).data,
          sums((to, from) => (directed(to, from) + directed(from, to)) / 2),
        );
      }),
      { seed: 1, numRuns: 25 },
    );
  });
});

describe("direction cells and grid cells", () => {
  for (const { side, rows } of recorded.sweeps) {
    // On an even sheet, canns leaves the weight between opposite cells to the sign of a tie.
    const tolerance = side % 2 ? 1e-6 : 1e-3;
    it(`give the traces of canns on a sheet of ${side}`, () => {
      const ring = new cann.DirectionCellNetwork(30, { noiseStrength: 0 }).initState();
      const options = { noiseStrength: 0, adaptationStrength: 8, mappingRatio: 5 };
      const sheet = new cann.GridCellNetwork(side, options).initState();
      for (let step = 0; step < 150; step++) {
        const place = [0.3 + 0.004 * step, 1.1 - 0.002 * step];
        const { hd, gc } = cann.calculateThetaModulation(ring.time, 0.8, 0.2);
        const [direction, { position }] = [ring.decode(), sheet.decode(place)];
        const directions = ring.update(ring.getStimulusByPos(2.5 + 0.01 * step).mul(hd));
        const rates = sheet.update(sheet.conjunctiveInput(place, directions).mul(gc));
        if (step % 50 < 49) continue;
        const expected = rows[Math.floor(step / 50)];
        assertClose(directions.data, expected.dc, 1e-6, "direction cells");
        assertClose(direction, expected.direction, 1e-6, "direction");
        assertClose(rates.data, expected.gc, tolerance, "grid cells");
        assertClose(position, expected.position, tolerance, "position");
      }
    });
  }

  it("go on with the same noise from a restored state", () => {
    const [one, other] = [0, 1].map(() =>
      new cann.DirectionCellNetwork(12, { seed: 3 }).initState()
    );
    const first = one.update(1);
    assert.ok(new Set(first.data).size > 6);
    other.loadStateDict(one.stateDict());
    assert.deepEqual(other.update(1).data, one.update(1).data);
  });
});

describe("a model of the user's own", () => {
  it("takes the built-in tasks", () => {
    class Relay extends cann.BasicModel {
      protected makeConn = () => cann.ringConvolution(4, (offset) => Number(offset === 1));
      getStimulusByPos = (position: TensorLike) => zeros([4]).add(position);
      protected initialState = () => ({ u: 0 });
      protected advance(input?: Operand): Tensor {
        this.commit({ u: this.recurrentInput(this.value("u")).add(this.externalInput(input)) });
        return this.value("u");
      }
    }
    const model = new Relay(4, { dt: "1 ms" }).initState();
    const task = new SmoothTracking1D(model, { Iext: [1, 3], duration: ["3 ms"] });
    assertClose(unstack(task.data).map((row) => model.update(row))[2].data, [3, 5, 6, 6]);
  });
});

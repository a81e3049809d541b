import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as cann from "saltatory/cann";
import { RandomStream } from "saltatory/random";
import { abs, max, zeros } from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { assertClose } from "../close.ts";

const range = (count: number) => Array.from({ length: count }, (_, at) => at);
const framesOf = (svg: string) => svg.match(/<animate /g)!.length;

describe("bump fits", () => {
  /** From Abramowitz and Stegun's table. */
  const BESSEL: Record<number, number> = { 3: 4.880793, 5: 27.239872 };
  const planted = range(16).map((frame) =>
    [
      [(5.5 + 0.1 * frame) % (2 * Math.PI), 4, 3],
      ...frame >= 8 ? [[3, 2, 5]] : [],
    ].sort((one, other) => one[0] - other[0])
  );
  const random = new RandomStream(2);
  const traces = planted.map((bumps) =>
    range(16).map((region) =>
      100 * bumps.reduce(
        (sum, [c, b, kappa]) =>
          sum +
          b * Math.exp(kappa * Math.cos(region * Math.PI / 8 - c)) / (2 * Math.PI * BESSEL[kappa]),
        1 + random.normal(0, 0.05),
      )
    )
  );
  const expected = planted.flatMap((bumps, frame) => bumps.map((bump) => [frame, ...bump]));

  it("recover planted bumps, and no others", async () => {
    const fits = cann.bumpFits(traces, { baseline: 100, sweeps: 5000 });
    assert.deepEqual(fits.bumps.shape, [expected.length, 4]);
    const [frame, center, area, kappa] = max(abs(fits.bumps.sub(expected)), { axis: 0 }).data;
    assert.ok(frame === 0 && center < 0.12 && area < 0.3 && kappa < 1, `${[center, area, kappa]}`);
    assert.equal(framesOf(await cann.bumpAnimation(fits, { timeStepsPerSecond: 40 }).toSvg()), 4);
  });

  it("find the place of a bump over the median, and nothing in flat traces", () => {
    const { bumps } = cann.bumpFits(traces.slice(0, 6), { sweeps: 5000 });
    assertClose(bumps.slice(":", 1).data, expected.slice(0, 6).map((row) => row[1]), 0.02);
    assert.equal(cann.bumpFits(zeros([5, 16]).add(7), { sweeps: 2000 }).bumps.size, 0);
    assert.throws(() => cann.bumpFits(zeros([5, 16])), /median.*positive/);
  });
});

describe("spike embedding", () => {
  const spikes = { indices: [1], times: quantity([1005], "ms"), size: 2, duration: "2 s" } as const;

  it("spreads a spike as a Gaussian of 50 ms", () => {
    const { rates, times } = cann.embedSpikeTrains(spikes);
    const density = (t: number) =>
      Math.exp(-0.5 * ((t - 1.005) / 0.05) ** 2) / (0.05 * Math.sqrt(2 * Math.PI));
    assert.deepEqual(rates.shape, [200, 2]);
    assertClose(rates.slice(":", 1).data, times.data.map(density), 3e-4);
  });

  it("keeps the bins in which the animal moves", () => {
    const trajectory = { times: [0, 1, 1.5], position: quantity([[0, 0], [2, 0], [12, 0]], "cm") };
    const { times, position } = cann.embedSpikeTrains(spikes, { trajectory, bin: "250 ms" });
    assertClose(times.data, [1.125, 1.375]);
    assertClose(position!.data, [0.045, 0, 0.095, 0]);
  });
});

describe("projections", () => {
  it("find principal axes and their shares", () => {
    const { points, axes, explainedVariance } = cann.pca([[3, 4, 9], [-3, -4, 9], [0, 0, 10], [
      0,
      0,
      8,
    ]], 2);
    assertClose(abs(axes).data, [0.6, 0, 0.8, 0, 0, 1]);
    assertClose(abs(points).data, [5, 0, 5, 0, 0, 1, 0, 1]);
    assertClose(explainedVariance.data, [25 / 26, 1 / 26]);
  });

  it("keep clusters apart with UMAP, the same for a seed", async () => {
    const random = new RandomStream(1);
    const samples = range(40).map((at) => range(5).map(() => random.normal(at < 20 ? 0 : 20)));
    const options = { components: 2, neighbors: 8, epochs: 100 };
    const layout = await cann.umap(samples, options);
    const points = layout.toArray() as number[][];
    points.forEach(([x, y], at) => {
      const distances = points.map(([p, q], other) =>
        other === at ? Infinity : Math.hypot(p - x, q - y)
      );
      assert.equal(distances.indexOf(Math.min(...distances)) < 20, at < 20);
    });
    assert.deepEqual(await cann.umap(samples, options), layout);
    assert.match(await cann.plotProjection(layout).toSvg(), /component 2/);
  });
});

describe("model analysis", () => {
  const rates = [[1, 10], [3, 20], [5, 60]];

  it("averages rates over time, neurons and bins of a stimulus", async () => {
    const { neuron, population } = cann.averageFiringRate(rates);
    assertClose([...neuron.data, ...population.data], [3, 30, 5.5, 11.5, 32.5]);
    const curve = cann.tuningCurve([0, 0.5, 3], rates, { bins: 3, neurons: [1, 0] });
    assert.deepEqual(curve.rates.toArray(), [[15, 2], [NaN, NaN], [60, 5]]);
    assertClose(curve.stimulus.data, [0.5, 1.5, 2.5]);
    assert.match(await cann.tuningCurvePlot(curve).toSvg(), /neuron 1/);
    assert.match(await cann.firingRatePlot(rates, "1 ms").toSvg(), /time \(ms\)/);
    assert.throws(() => cann.tuningCurve([0, 1], rates), /2 values.*3 rows/);
  });

  it("draws each landscape with one set of settings", async () => {
    const config = cann.PlotConfigs.energyLandscape1DAnimation({
      title: "a < b",
      xlabel: "State",
      fps: 2,
      timeStepsPerSecond: 4,
    });
    const svgs = await Promise.all([
      cann.energyLandscape1DAnimation({ u: [[0, 1], rates], v: [[0, 1], rates] }, config),
      cann.energyLandscape2DAnimation(zeros([5, 2, 2]), config),
      cann.energyLandscape1DStatic({ u: [[0, 1], rates[0]] }, config),
      cann.energyLandscape2DStatic(rates, config),
    ].map((figure) => figure.toSvg()));
    for (const svg of svgs) assert.ok(svg.includes("a &#60; b") && svg.includes("State"));
    assert.deepEqual(svgs.slice(0, 2).map(framesOf), [2, 3]);
    assert.throws(
      () => cann.energyLandscape1DStatic({ u: [[0, 1, 2], [1]] }),
      /"u" has 3 positions/,
    );
    assert.throws(
      () => cann.energyLandscape2DStatic(rates, { xLabel: "x" } as object),
      /Did you mean "xlabel"/,
    );
  });
});

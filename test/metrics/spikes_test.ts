import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Network, quantity } from "saltatory";
import * as metrics from "saltatory/metrics";

const spikesOf = (trains: number[][], duration: number) => ({
  indices: trains.flatMap((train, neuron) => train.map(() => neuron)).reverse(),
  times: quantity(trains.flat().reverse(), "ms").inUnit("s"),
  size: trains.length,
  duration: quantity(duration, "ms"),
});
const SPIKES = spikesOf([[0, 10, 20, 30], [1, 3, 9], []], 40);
const near = (found: number, expected: number, tolerance = 1e-12) =>
  assert.ok(Math.abs(found - expected) <= tolerance, `${found} is not ${expected}`);

describe("spike statistics", () => {
  it("give rates for each neuron and over time, in a window that excludes its end", () => {
    assert.deepEqual(metrics.firingRates(SPIKES).mantissa.toArray(), [100, 75, 0]);
    assert.equal(
      `${metrics.firingRates(SPIKES, { start: "10 ms", end: "30 ms" })}`,
      "[100, 0, 0] Hz",
    );
    const { times, rates } = metrics.populationRate(SPIKES, { bin: "25 ms" });
    assert.equal(`${times}`, "[0, 25] ms");
    assert.deepEqual(rates.mantissa.toArray(), [6000 / 75, 1000 / 45]);
  });

  it("put a spike at 0.3 ms into the fourth bin of 0.1 ms", () => {
    const { rates } = metrics.populationRate(spikesOf([[0.3]], 0.5), { bin: "0.1 ms" });
    assert.deepEqual(rates.mantissa.toArray(), [0, 0, 0, 10_000, 0]);
  });

  it("give intervals, their CV and the Fano factor by their formulas", () => {
    assert.deepEqual(metrics.interspikeIntervals(SPIKES).mantissa.toArray(), [10, 10, 10, 2, 6]);
    assert.deepEqual(metrics.coefficientOfVariation(SPIKES).toArray(), [0, 0.5, NaN]);
    assert.deepEqual(metrics.fanoFactor(SPIKES, { bin: "10 ms" }).toArray(), [0, 2.25, NaN]);
    assert.deepEqual(metrics.fanoFactor([spikesOf([[1]], 9), spikesOf([[1, 2, 3]], 9)]).toArray(), [
      0.5,
    ]);
  });

  it("average a PSTH over the trials that cover each bin", () => {
    const options = {
      events: ["0 ms", "20 ms"],
      start: "-10 ms",
      end: "10 ms",
      bin: "10 ms",
    } as const;
    assert.equal(`${metrics.psth(spikesOf([[1, 2, 15, 25]], 40), options).rates}`, "[100, 150] Hz");
    const trials = [spikesOf([[1]], 20), spikesOf([[2, 12]], 20)];
    assert.equal(`${metrics.psth(trials, { bin: "10 ms" }).rates}`, "[100, 50] Hz");
  });

  it("count pairs of spikes by lag", () => {
    const options = { bin: "2 ms", maxLag: "4 ms" } as const;
    const pair = spikesOf([[10, 20], [12, 16, 22.5]], 30);
    assert.deepEqual(metrics.crossCorrelogram(pair, 0, 1, options).counts.toArray(), [
      1,
      0,
      0,
      2,
      0,
    ]);
    const own = metrics.crossCorrelogram(pair, 1, 1, options);
    assert.deepEqual([`${own.lags}`, own.counts.toArray()], ["[-4, -2, 0, 2, 4] ms", [
      1,
      0,
      0,
      0,
      1,
    ]]);
  });

  it("find synchrony 1 for neurons in step, and 0 for those that take turns", () => {
    near(metrics.synchrony(spikesOf([[1, 21], [2, 22]], 40), { bin: "10 ms" }), 1);
    near(metrics.synchrony(spikesOf([[1, 21], [11, 31]], 40), { bin: "10 ms" }), 0);
  });

  it("give a Poisson process's values for a recorder of some neurons", async () => {
    await using net = new Network({ seed: 2 });
    const indices = Array.from({ length: 100 }, (_, at) => at);
    const spikes = net.recordSpikes(net.poissonSource(101, { rate: "50 Hz" }), { indices });
    await net.run("10 s");
    const mean = (values: ArrayLike<number>) =>
      Array.from(values).slice(0, 100).reduce((a, b) => a + b) / 100;
    assert.ok(Number.isNaN(metrics.firingRates(spikes).mantissa.get(100)));
    near(mean(metrics.firingRates(spikes).mantissa.data), 50, 1);
    near(mean(metrics.coefficientOfVariation(spikes).data), 1, 0.02);
    near(mean(metrics.fanoFactor(spikes, { bin: "20 ms" }).data), 1, 0.03);
    near(metrics.synchrony(spikes, { bin: "5 ms" }), 0.1, 0.006);
  });

  it("refuse bare times, unknown neurons and empty windows", () => {
    assert.throws(() => metrics.firingRates({ indices: [0], times: [1] } as never), /unit/);
    assert.throws(() => metrics.firingRates({ ...SPIKES, size: 1 }), /indices\[0\]/);
    assert.throws(() => metrics.fanoFactor(SPIKES, { bin: "30 ms" }), /two bins/);
    assert.throws(() => metrics.populationRate(SPIKES, { bin: "0 ms" }), /more than 0/);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, Network } from "../../mod.ts";
import { ChunkedTape, StepTape } from "../../src/devices/internal.ts";
import { Tensor } from "../../src/tensor/mod.ts";
import { Quantity } from "../../src/units/mod.ts";
import { clock, numbers } from "./models.ts";

const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k);
const ramp = defineNeuron({ equations: "dv/dt = mV/ms : volt" });

describe("a chunked tape", () => {
  it("holds what a list would, and its snapshots stay as they were", () => {
    const tape = new ChunkedTape<Float32Array | Float64Array>(Float32Array);
    const list: number[] = [];
    const snapshots = upTo(60).map((round) => {
      const items = Float64Array.from(upTo(round * round % 300), (k) => round + k / 4);
      if (round === 30) tape.become(Float64Array);
      if (round % 3 === 0) tape.share(items);
      else tape.append(items);
      tape.push(-round);
      list.push(...items, -round);
      if (round % 7 === 6) tape.drop(list.splice(0, 11 * round).length);
      return [tape.snapshot(), [...list]] as const;
    });
    tape.replace(Float64Array.of(0.1));
    assert.deepEqual(tape.copy(), Float64Array.of(0.1));
    for (const [snapshot, expected] of snapshots) assert.deepEqual([...snapshot.copy()], expected);
  });
});

describe("a tape of steps", () => {
  it("gives back runs of any length, after any number have been dropped", () => {
    const runs = upTo(200).map((k) => [k % 50 === 1 ? 0x7ff00000 : k >> 1, k % 4]);
    const steps = runs.flatMap(([step, count]) => new Array(count).fill(step));
    for (const dropped of [0, 1, 4, 150, steps.length]) {
      const tape = new StepTape();
      for (const [step, count] of runs) tape.add(step, count);
      tape.drop(dropped);
      assert.deepEqual([...tape.copyAs(Uint32Array)], steps.slice(dropped));
    }
  });
});

describe("what a state recorder gives", () => {
  it("is of the time when it was asked for, however late it is used", async () => {
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const trace = net.recordState(net.population(ramp, 2), "v");
    await net.run("3 ms");
    const [early, times] = [trace.get("v"), trace.times];
    await net.run("2 ms");
    trace.clear();
    await net.run("4 ms");
    assert.deepEqual([early.shape, early.size, early.dtype], [[3, 2], 6, "f64"]);
    assert.deepEqual(numbers(early, "mV"), [0, 0, 1, 1, 2, 2]);
    assert.deepEqual(numbers(times, "ms"), [0, 1, 2]);
  });

  it("can be changed, which changes neither the recording nor another reading", async () => {
    await using net = new Network({ dt: "1 ms" });
    const trace = net.recordState(net.population(ramp, 1), "v");
    await net.run("3 ms");
    const [changed, other] = [trace.get("v"), trace.get("v")];
    changed.toDecimal("mV").data.fill(7);
    assert.deepEqual(numbers(changed, "mV"), [0, 1, 2]);
    changed.toDecimal("volt").data.fill(1);
    assert.deepEqual(numbers(changed, "mV"), [1000, 1000, 1000]);
    for (const v of [other, trace.get("v")]) assert.deepEqual(numbers(v, "mV"), [0, 1, 2]);
  });

  for (const precision of ["f32", "f64"] as const) {
    it(`behaves as any quantity of its numbers, in ${precision}`, async () => {
      await using net = new Network({ precision });
      const trace = net.recordState(net.population(ramp, 40, { v: "i*mV/7" }), "v", {
        every: "0.3 ms",
      });
      await net.run("100 ms");
      const plain = new Quantity(new Tensor(trace.get("v").mantissa.data, [334, 40]), "volt");
      assert.ok(Math.abs(plain.get(333, 7).toDecimal("mV") - 100.9) < 1e-2);
      assert.deepEqual(trace.get("v"), plain);
      assert.deepEqual(trace.get("v").inUnit("mV"), plain.inUnit("mV"));
      assert.equal(JSON.stringify(trace.get("v")), JSON.stringify(plain));
      assert.throws(() => trace.get("v").toDecimal("ms"), /different dimensions/);
    });
  }
});

describe("the recorders of a slice", () => {
  const slices = [[0, 70_000], [1, 2], [31, 65], [255, 2305], [2048, 4096], [4000, 69_999]];
  it("find each of its spikes and no others", async () => {
    await using net = new Network({ dt: "1 ms" });
    // Some stretches are dense, and others sparse.
    const period = upTo(70_000).map((k) => k % 5000 < 300 ? 1 + k % 3 : k % 401 ? 99 : 2);
    const cells = net.population(clock, period.length, { period });
    const recorders = slices.map(([start, end]) => {
      const part = cells.slice(start, end);
      return [
        net.recordSpikes(part),
        net.recordSpikes(part, { indices: [0] }),
        net.recordRate(part),
      ] as const;
    });
    await net.run("6 ms");
    slices.forEach(([start, end], k) => {
      const [spikes, first, rate] = recorders[k];
      const fired = upTo(6).map((step) =>
        upTo(end - start).filter((at) => (step + 1) % period[start + at] === 0)
      );
      assert.deepEqual(spikes.indices, Uint32Array.from(fired.flat()));
      assert.deepEqual([...spikes.steps], fired.flatMap((own, step) => own.map(() => step)));
      assert.deepEqual([...first.steps], upTo(6).filter((step) => fired[step][0] === 0));
      const counts = numbers(rate.rates, "kHz").map((each) => Math.round(each * (end - start)));
      assert.deepEqual(counts, fired.map(({ length }) => length));
    });
  });
});

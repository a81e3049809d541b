import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  batchLifRun,
  batchLifRunMulti,
  batchLifRunVarying,
  BitstreamEncoder,
  FixedPointLif,
  Lfsr16,
  type LifOptions,
} from "saltatory/stochastic";

describe("the LFSR", () => {
  it("gives the published sequence, and gives it again after a reset", () => {
    const register = new Lfsr16();
    for (let round = 0; round < 2; round++, register.reset()) {
      const states = Array.from({ length: 5 }, () => register.step());
      assert.deepEqual(states, [0x59c3, 0xb387, 0x670f, 0xce1e, 0x9c3c]);
    }
  });

  it("visits each of 65535 states once in a period", () => {
    const register = new Lfsr16(1);
    assert.equal(new Set(Array.from({ length: 65535 }, () => register.step())).size, 65535);
    assert.equal(register.state, 1);
  });

  it("is stepped by the encoder before it is compared", () => {
    assert.deepEqual([0x59c3, 0x59c4].map((x) => new BitstreamEncoder().step(x)), [0, 1]);
  });

  it("refuses a seed of zero, or of more than 16 bits", () => {
    assert.throws(() => new Lfsr16(0), /cannot be 0: the register would stay at 0/);
    assert.throws(() => new BitstreamEncoder(0x10000), /from 1 to 65535/);
    assert.throws(() => new BitstreamEncoder().step(0.5), /on a scale of 65536/);
  });
});

/** The rule in unbounded integers, for rows of current and noise. */
function byDefinition(own: Required<LifOptions>, leak: number, gain: number, rows: number[][]) {
  const wrap = (value: number) => Number(BigInt.asIntN(own.width, BigInt(value)));
  const scaled = (value: number) => Math.floor(value / 2 ** own.fraction);
  const [spikes, voltages]: number[][] = [[], []];
  let [v, counter] = [own.rest, 0];
  for (const [current, noise] of rows) {
    const next = wrap(v + scaled(wrap(own.rest - v) * leak) + scaled(current * gain) + noise);
    let spike = 0;
    const skipsTest = own.order === "refractory-first" && counter > 0;
    if (!skipsTest) {
      [spike, v, counter] = next >= own.threshold
        ? [1, own.reset, own.refractory]
        : [0, next, counter];
    }
    if (skipsTest || (own.order === "threshold-first" && counter > 0)) {
      [spike, v, counter] = [0, own.rest, counter - 1];
    }
    spikes.push(spike);
    voltages.push(v);
  }
  return {
    spikes: Uint8Array.from(spikes),
    voltages: Int16Array.from(voltages),
    shape: [rows.length],
  };
}

const neurons = fc.constantFrom(16, 16, 9, 2).chain((width) => {
  const [min, max] = [-(2 ** (width - 1)), 2 ** (width - 1) - 1];
  const value = fc.oneof(fc.integer({ min, max }), fc.constantFrom(min, max, 0, 1));
  const options = fc.record({
    width: fc.constant(width),
    fraction: fc.nat(width - 1),
    rest: value,
    reset: value,
    threshold: value,
    refractory: fc.nat(4),
    order: fc.constantFrom("refractory-first" as const, "threshold-first" as const),
  });
  const rows = fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 30, size: "max" });
  return fc.tuple(options, value, value, rows);
});

describe("the fixed-point neuron", () => {
  const drive = { leakK: 20, gainK: 256, current: 128 };

  it("spikes every fifth step by default, and never with the threshold first", () => {
    const { spikes, voltages } = batchLifRun(10, drive);
    assert.deepEqual([...voltages], [128, 246, 0, 0, 0, 128, 246, 0, 0, 0]);
    assert.deepEqual([...spikes], [0, 0, 1, 0, 0, 0, 0, 1, 0, 0]);
    const silent = batchLifRun(8, { ...drive, order: "threshold-first" });
    assert.deepEqual([...silent.voltages], [128, 246, 0, 0, 128, 246, 0, 0]);
    assert.deepEqual(silent.spikes, new Uint8Array(8));
  });

  it("wraps and floors as its definition does, stepped or in a batch", () => {
    fc.assert(
      fc.property(neurons, ([options, leakK, gainK, rows]) => {
        const expected = byDefinition(options, leakK, gainK, rows);
        const [currents, noise] = [0, 1].map((column) => rows.map((row) => row[column]));
        assert.deepEqual(
          batchLifRunVarying({ ...options, leakK, gainK, currents, noise }),
          expected,
        );
        const neuron = new FixedPointLif(options);
        rows.forEach(([current, noise], step) => {
          const outcome = { spike: expected.spikes[step], voltage: expected.voltages[step] };
          assert.deepEqual(neuron.step({ leakK, gainK, current, noise }), outcome);
        });
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it("gives each neuron under a constant drive the trace of its definition", () => {
    fc.assert(
      fc.property(neurons, fc.nat(400), ([options, leakK, gainK, all], steps) => {
        const rows = all.slice(0, 3);
        const [currents, noise] = [0, 1].map((column) => rows.map((row) => row[column]));
        const given = { ...options, leakK, gainK, currents, noise };
        const { spikes, voltages, shape } = batchLifRunMulti(rows.length, steps, given);
        const each = rows.map((row) => byDefinition(options, leakK, gainK, Array(steps).fill(row)));
        assert.deepEqual(shape, [rows.length, steps]);
        assert.deepEqual([...spikes], each.flatMap((own) => [...own.spikes]));
        assert.deepEqual([...voltages], each.flatMap((own) => [...own.voltages]));
      }),
      { seed: 2, numRuns: 150 },
    );
  });

  it("takes the current as iT too", () => {
    const options = { leakK: 20, gainK: 256, iT: 128 };
    assert.deepEqual([...batchLifRun(3, options).voltages], [128, 246, 0]);
    assert.throws(() => batchLifRun(3, { ...options, current: 1 } as never), /not both/);
  });

  it("refuses values that do not fit, and lengths that disagree", () => {
    const { current: _, ...shared } = drive;
    assert.throws(() => batchLifRun(1, { ...drive, current: 0.5 }), /current must be a whole/);
    assert.throws(() => batchLifRunVarying({ ...shared, currents: [1, 40000] }), /currents\[1\]/);
    assert.throws(() => batchLifRunVarying({ ...shared, currents: [1], noise: [] }), /0 of noise/);
    assert.throws(() => batchLifRunMulti(3, 1, { ...shared, currents: [1] }), /3 neurons, but 1/);
    assert.throws(() => new FixedPointLif({ treshold: 1 } as object), /Did you mean "threshold"/);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as events from "saltatory/events";
import type { Backend } from "saltatory/kernels";
import { crossoverOf, warpLineOf } from "../../kernels/crossovers.ts";
import { main as customKernel } from "../../scripts/examples/custom-kernel.ts";

const adapter = {
  vendor: "nvidia",
  architecture: "ampere",
  description: "RTX 3090",
  software: false,
};
const profile: events.DispatchProfile = {
  format: "saltatory-dispatch-profile",
  version: 1,
  adapter,
  scatter: { gpuFrom: 50_000, warpAbove: { intercept: 10, slope: 0.01 } },
  gather: { gpuFrom: 200_000, warpAbove: null },
};

/** A full random matrix has exactly `connections` in each row, and takes no memory. */
function explain(
  [rows, connections]: number[],
  active: number,
  options: events.ProductOptions,
  dtype?: events.WeightType,
) {
  const shape = [rows, connections];
  const matrix = events.randomMatrix({ weights: 1, probability: 1, seed: 0, shape, dtype });
  const size = options.transpose ? rows : connections;
  return matrix.explainMatvec(
    { active: Array.from({ length: active }, (_, k) => k), size },
    options,
  );
}
const variantOf = async (shape: number[], options: events.ProductOptions) =>
  (await explain(shape, 1, options)).variant;
const backendOf = async (...given: Parameters<typeof explain>) => (await explain(...given)).backend;

describe("the choice of variant", () => {
  it("takes WPR for a scatter exactly where nConn · 2084000 > nPre · 1539", async () => {
    const shapes = [[2_084_000, 1539], [2_084_000, 1540], [2_083_999, 1539], [1355, 1], [1354, 1]];
    const variants = await Promise.all(
      shapes.map((shape) => variantOf(shape, { transpose: true })),
    );
    assert.deepEqual(variants, ["tpr", "wpr", "wpr", "tpr", "wpr"]);
  });

  it("takes WPR for a gather from rows longer than a warp", async () => {
    assert.deepEqual([await variantOf([9, 32], {}), await variantOf([9, 33], {})], ["tpr", "wpr"]);
  });

  it("follows a profile, and the caller before that", async () => {
    const options = { transpose: true, profile };
    assert.equal(await variantOf([1000, 20], options), "tpr");
    assert.equal(await variantOf([1000, 21], options), "wpr");
    assert.equal(await variantOf([1000, 21], { ...options, variant: "tpr" }), "tpr");
    assert.equal(await variantOf([1, 1e6], { profile }), "tpr");
  });
});

describe("the choice of backend", () => {
  it("takes a hardware GPU from ten million visited connections on", async () => {
    assert.equal(await backendOf([2000, 10_000], 999, { transpose: true, adapter }), "wasm");
    assert.equal(await backendOf([2000, 10_000], 1000, { transpose: true, adapter }), "webgpu");
    assert.equal(await backendOf([999, 10_000], 1, { adapter }), "wasm");
    assert.equal(await backendOf([1000, 10_000], 1, { adapter }), "webgpu");
  });

  it("takes it from the crossovers of a profile that went through JSON", async () => {
    const options = { adapter, profile: JSON.parse(JSON.stringify(profile)) };
    assert.equal(await backendOf([1000, 100], 499, { ...options, transpose: true }), "wasm");
    assert.equal(await backendOf([1000, 100], 500, { ...options, transpose: true }), "webgpu");
    assert.equal(await backendOf([1999, 100], 1, options), "wasm");
    assert.equal(await backendOf([2000, 100], 1, options), "webgpu");
  });

  it("says why it stays on the CPU", async () => {
    const large = [1e6, 1000];
    const never = { ...profile, gather: { gpuFrom: null, warpAbove: null } };
    const cases: [Promise<events.Explanation>, RegExp][] = [
      [explain(large, 1, { adapter: { ...adapter, software: true }, profile }), /is software/],
      [explain(large, 1, { adapter }, "f64"), /no f64/],
      [explain(large, 1, { adapter, profile: never }), /faster nowhere/],
      [explain([10, 10], 1, { adapter }), /100 connections are visited/],
      [
        explain([2000, 100], 1, { adapter: { ...adapter, description: "T4" }, profile }),
        /ignored.*RTX 3090/,
      ],
    ];
    for (const [explanation, reason] of cases) {
      assert.equal((await explanation).backend, "wasm");
      assert.match((await explanation).reason, reason);
    }
  });

  it("can be asked of a single call", async () => {
    const input = { weights: 1, indices: [[0]], shape: [1, 1], spikes: [1], transpose: true };
    const { backend, variant, launches } = await events.binaryFcnmv.explain(input);
    assert.deepEqual([backend, variant, launches], ["wasm", "wpr", true]);
  });

  it("refuses a profile of another version, or with a part missing", async () => {
    const given = (changes: object) => explain([1, 1], 1, { profile: { ...profile, ...changes } });
    await assert.rejects(given({ version: 2 }), /version 2.*reads version 1/);
    await assert.rejects(given({ gather: {} }), /profile.gather.gpuFrom must be a number/);
    await assert.rejects(given({ format: "other" }), /Expected a profile/);
  });
});

describe("a plugin", () => {
  function counting(available = true) {
    const calls = { loads: 0, products: 0, disposals: 0 };
    const backend: Backend = {
      name: "counting",
      precisions: ["f32"],
      probe: () =>
        Promise.resolve(
          available ? { available, detail: "" } : { available, reason: "it is off", advice: "" },
        ),
      events: {
        refuses: ({ transpose }) => transpose ? "it only gathers" : undefined,
        claims: () => "it wants everything",
        load: () => (calls.loads++, {
          multiply: ({ out }) => void out.fill(++calls.products),
          dispose: () => calls.disposals++,
        }),
      },
    };
    return { calls, backend };
  }
  const input = { weights: 5, indices: [[0]], shape: [1, 1] };

  it("gets a matrix once, however many products follow", async () => {
    const { calls, backend } = counting();
    const matrix = events.fixedNumberMatrix(input, { plugins: [backend] });
    await Promise.all([matrix.matvec([1]), matrix.matvec([1]), matrix.matvec([1])]);
    matrix.dispose();
    assert.deepEqual(calls, { loads: 1, products: 3, disposals: 1 });
  });

  it("is launched for no empty input, which gives zeros", async () => {
    const { calls, backend } = counting();
    const empties = [
      { ...input, spikes: [0] },
      { ...input, indices: [[]], spikes: [1] },
      { ...input, indices: [], shape: [0, 1], spikes: [1] },
    ];
    for (const empty of empties) {
      assert.deepEqual(
        await events.binaryFcnmv(empty, { backend }),
        new Float32Array(empty.shape[0]),
      );
      assert.equal((await events.binaryFcnmv.explain(empty, { backend })).launches, false);
    }
    assert.equal(calls.loads, 0);
  });

  it("is passed over where it refuses, lacks the precision or is unavailable", async () => {
    const plugins = [counting().backend];
    const call = { ...input, spikes: [1] };
    assert.equal((await events.binaryFcnmv({ ...call, transpose: true }, { plugins }))[0], 5);
    assert.equal((await events.binaryFcnmv({ ...call, dtype: "f64" }, { plugins }))[0], 5);
    assert.equal((await events.binaryFcnmv(call, { plugins: [counting(false).backend] }))[0], 5);
  });

  it("says why it cannot run, if it was asked for", async () => {
    const call = { ...input, spikes: [1] };
    const { backend } = counting(false);
    await assert.rejects(
      events.binaryFcnmv({ ...call, transpose: true }, { backend }),
      /only gathers/,
    );
    await assert.rejects(events.binaryFcnmv(call, { backend }), /counting.*it is off/);
  });

  it("of the example is picked for sparse spikes only, and gives the library's result", async () => {
    const { backend, backend_when_busy, same_result } = await customKernel();
    assert.deepEqual([backend, backend_when_busy, same_result], ["by-column", "wasm", true]);
  });
});

describe("the fit of a profile", () => {
  const contests = (...wins: number[]) =>
    wins.map((win, k) => ({ size: 4 ** (k + 1), incumbent: 2, challenger: win ? 1 : 3 }));

  it("puts a crossover between the last loss and the win after it", () => {
    assert.equal(crossoverOf(contests(1, 0, 1, 1)), 32);
    assert.equal(crossoverOf(contests(1, 1)), 2);
    assert.equal(crossoverOf(contests(1, 1, 0)), null);
  });

  it("draws the line through the crossovers at two numbers of rows", () => {
    const line = (few: number[], many: number[]) =>
      warpLineOf([{ rows: 100, contests: contests(...few) }, {
        rows: 148,
        contests: contests(...many),
      }]);
    assert.deepEqual(line([0, 1, 1], [0, 0, 1]), { intercept: -42, slope: 0.5 });
    assert.deepEqual(line([0, 0, 1], [0, 1, 1]), { intercept: 16, slope: 0 });
    assert.equal(line([0, 0, 0], [0, 0, 0]), null);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import fc from "fast-check";
import * as events from "saltatory/events";
import { tensor } from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { fromHalf, toHalf } from "../../kernels/ops/sparse/half.ts";

const { binaryCsrmv, binaryDensemv, binaryFcnmm, binaryFcnmv, binaryJitmv } = events;
const matrix = {
  weights: [[1, 2], [4, 8], [16, 32]],
  indices: [[0, 2], [1, 2], [2, 2]],
  shape: [3, 4],
};
const scatter = { ...matrix, spikes: [true, false, true], transpose: true };
const SCATTERED = Float32Array.of(1, 0, 50, 0);

describe("spikes", () => {
  it("may be booleans, numbers above 0, bits or a list", async () => {
    const forms: events.Spikes[] = [
      [0.1, -1, 7],
      [1, NaN, Infinity],
      Int8Array.of(1, -1, 1),
      tensor([true, false, true]),
      { bits: Uint32Array.of(0b11101), size: 3 },
      { active: [2, 0], size: 3 },
    ];
    for (const spikes of forms) {
      assert.deepEqual(await binaryFcnmv({ ...scatter, spikes }), SCATTERED);
    }
  });

  it("are found wherever they stand, in any type and alignment", () => {
    const values = fc.array(fc.constantFrom(0, 0, 0, 0, 1, -1), { maxLength: 5000, size: "max" });
    const kinds = fc.constantFrom(Int8Array, Int16Array, Float32Array, Float64Array);
    fc.assert(
      fc.property(values, kinds, fc.nat(3), (all, Kind, skip) => {
        const spikes = new Kind(all).subarray(skip);
        const active = [...spikes.keys()].filter((index) => spikes[index] > 0);
        assert.deepEqual([...events.compactSpikes(spikes).active], active);
        assert.deepEqual([...events.compactSpikes(events.packSpikes(spikes)).active], active);
      }),
      { seed: 1, numRuns: 40 },
    );
    assert.equal(events.compactSpikes(new Uint8Array(200_000).fill(1)).active[199_999], 199_999);
  });

  it("may be a list of packed and compact vectors", async () => {
    const spikes = [events.packSpikes([1, 0, 1]), { active: [1], size: 3 }];
    const product = await binaryFcnmm({ ...scatter, spikes });
    assert.deepEqual(product.toArray(), [[1, 0], [0, 4], [50, 8], [0, 0]]);
  });
});

describe("weights", () => {
  it("hand their unit on to the product", async () => {
    const each = await binaryFcnmv({ ...scatter, weights: quantity(matrix.weights, "nS") });
    assert.deepEqual([...each.toDecimal("pS").data], [1000, 0, 50_000, 0]);
    assert.equal(`${await binaryFcnmv({ ...scatter, weights: "0.5 mV" })}`, "[0.5, 0, 1.5, 0] mV");
    const weights = { low: "1 nS", high: "1000 pS" };
    const random = await binaryJitmv({
      weights,
      probability: 1,
      seed: 0,
      shape: [1, 3],
      spikes: [1, 1, 0],
    });
    assert.equal(`${random}`, "[2] nS");
  });

  it("keep a typed array's precision, and are otherwise f32", async () => {
    const once = (weights: events.WeightsLike, dtype?: events.WeightType) =>
      binaryFcnmv({ weights, indices: [[0]], shape: [1, 1], spikes: [1], dtype });
    assert.deepEqual(await once(Float64Array.of(0.1)), Float64Array.of(0.1));
    assert.deepEqual(await once(0.1), Float32Array.of(0.1));
    assert.deepEqual(await once(0.1, "f16"), Float32Array.of(0.0999755859375));
    assert.deepEqual(await once(0.1, "bf16"), Float32Array.of(0.10009765625));
    assert.equal(events.denseMatrix({ weights: Float16Array.of(1), shape: [1, 1] }).dtype, "f16");
  });

  it("round to f16 as the platform does, and to bf16 with ties to even", () => {
    fc.assert(
      fc.property(
        fc.double({ min: -7e4, max: 7e4 }),
        fc.integer({ min: -30, max: 0 }),
        (x, power) => {
          const value = x * 2 ** power;
          assert.equal(fromHalf("f16", toHalf("f16", value)), Math.f16round(value));
        },
      ),
      { seed: 1, numRuns: 2000 },
    );
    assert.deepEqual([257, 259, 257.01].map((x) => fromHalf("bf16", toHalf("bf16", x))), [
      256,
      260,
      258,
    ]);
  });

  it("come through a product for every f16 value", async () => {
    const weights = new Float16Array(
      Uint16Array.from({ length: 1 << 16 }, (_, bits) => bits).buffer,
    );
    const shape = [1, weights.length];
    const product = await binaryDensemv({ weights, shape, spikes: [1], transpose: true });
    assert.deepEqual([...product], [...weights].map((value) => value + 0));
  });
});

describe("a matrix object", () => {
  it("answers repeatedly, in both directions, from its own copy of the data", async () => {
    const indices = Int32Array.from(matrix.indices.flat());
    using own = events.fixedNumberMatrix({ ...matrix, indices });
    indices.fill(99);
    const out = new Float32Array(4).fill(7);
    for (let round = 0; round < 2; round++) {
      assert.equal(await own.matvec([1, 0, 1], { transpose: true, out }), out);
      assert.deepEqual(out, SCATTERED);
      assert.deepEqual(own.matvecSync([0, 0, 1, 0]), Float32Array.of(2, 8, 48));
    }
    assert.deepEqual(own.toDense().toArray(), [[1, 0, 2, 0], [0, 4, 8, 0], [0, 0, 48, 0]]);
  });

  it("counts past 255 and 65,535 connections to one column", () => {
    for (const rows of [255, 256, 65_535, 65_536]) {
      const indices = new Uint8Array(rows);
      using own = events.fixedNumberMatrix({ weights: 1, indices, shape: [rows, 1] });
      assert.equal(own.matvecSync(new Uint8Array(rows).fill(1), { transpose: true })[0], rows);
    }
  });

  it("gives the same bits on any number of threads and any CPU backend", async () => {
    const [rows, connections, columns] = [3000, 100, 500];
    const indices = Uint32Array.from({ length: rows * connections }, (_, k) => k * 7919 % columns);
    const each = Float32Array.from(indices, (_, k) => 1 / (1 + k % 1013));
    const shape = [rows, columns];
    for (
      const own of [
        events.fixedNumberMatrix({ weights: each, indices, shape }),
        events.fixedNumberMatrix({ weights: 0.1, indices, shape }),
        events.randomMatrix({ weights: { mean: 0, std: 1 }, probability: 0.1, seed: 1, shape }),
      ]
    ) {
      for (const transpose of [true, false]) {
        const spikes = Uint8Array.from({ length: transpose ? rows : columns }, (_, k) => k % 10);
        const alone = await own.matvec(spikes, { transpose, backend: "reference", threads: 1 });
        for (const threads of [1, 3, "auto"] as const) {
          assert.deepEqual(
            await own.matvec(spikes, { transpose, backend: "wasm", threads }),
            alone,
          );
        }
      }
      own.dispose();
    }
  });

  it("refuses to be used after disposal", async () => {
    const own = events.fixedNumberMatrix(matrix);
    own.dispose();
    await assert.rejects(own.matvec([0, 0, 1, 0]), /disposed/);
  });
});

describe("bad input", () => {
  const csr = { weights: 1, indices: [0, 1], indptr: [0, 1, 2], shape: [2, 2], spikes: [1, 1] };
  const random = { weights: 1, probability: 0.5, seed: 1, shape: [2, 2], spikes: [1, 1] };
  const fcn = (changes: object, options = {}) => () =>
    binaryFcnmv({ ...scatter, ...changes }, options);
  const cases: [string, () => Promise<unknown>, RegExp][] = [
    [
      "an index past the end",
      fcn({ indices: [[0, 4], [1, 2], [2, 2]] }),
      /index 4 at position 1.*nPost is 4/,
    ],
    [
      "a negative index",
      fcn({ indices: Int32Array.of(0, 1, 2, 3, -1, 0) }),
      /index -1 at position 4/,
    ],
    ["an index that wraps into range", fcn({ indices: [0, 1, 2, 3, 65536, 0] }), /index 65536/],
    ["a fractional index", fcn({ indices: [0, 1, 2, 3, 0.5, 0] }), /index 0.5/],
    [
      "a bad index with no spike",
      fcn({ indices: [9, 0, 0, 0, 0, 0], spikes: [0, 0, 0] }),
      /index 9/,
    ],
    ["indices of other rows", fcn({ indices: [[0, 1, 2], [0, 1, 2]] }), /nPre is 3.*\[2, 3\]/],
    ["weights of another shape", fcn({ weights: [[1, 2, 3], [4, 5, 6]] }), /\[3, 2\].*\[2, 3\]/],
    [
      "a weight beyond f32",
      fcn({ weights: [1, 2, 3, -1e39, 5, 6] }),
      /-1e\+39 is too large for f32/,
    ],
    ["a weight for each row", fcn({ weights: [1, 2, 3] }), /one for each connection/],
    ["a weight beyond f16", fcn({ weights: 1e5, dtype: "f16" }), /100000 is too large for f16/],
    ["spikes of the other side", fcn({ transpose: false }), /needs nPost = 4 spikes, found 3/],
    [
      "a listed spike out of range",
      fcn({ spikes: { active: [3], size: 3 } }),
      /active\[0\].*found 3/,
    ],
    ["a spike listed twice", fcn({ spikes: { active: [1, 0, 1], size: 3 } }), /1 stands twice/],
    ["too few words", fcn({ spikes: { bits: new Uint32Array(0), size: 3 } }), /Uint32Array of 1/],
    ["a matrix for a vector", fcn({ spikes: [[1], [0], [1]] }), /must be a vector/],
    [
      "a transpose that is no boolean",
      fcn({ transpose: "yes" }),
      /transpose must be true or false/,
    ],
    ["a misspelt field", fcn({ tranpose: true }), /Did you mean "transpose"/],
    ["an unknown variant", fcn({}, { variant: "warp" }), /Unknown variant "warp"/],
    ["an unknown backend", fcn({}, { backend: "cuda" }), /Unknown backend "cuda"/],
    ["f64 on the GPU", fcn({ dtype: "f64" }, { backend: "webgpu" }), /webgpu backend has no f64/],
    ["a falling indptr", () => binaryCsrmv({ ...csr, indptr: [0, 3, 2] }), /never fall/],
    ["a short indptr", () => binaryCsrmv({ ...csr, indptr: [0, 2] }), /nPre \+ 1 = 3/],
    [
      "a probability above 1",
      () => binaryJitmv({ ...random, probability: 2 }),
      /probability.*found 2/,
    ],
    [
      "bounds in unlike units",
      () => binaryJitmv({ ...random, weights: { low: "1 mV", high: "1 nS" } }),
      /units/,
    ],
  ];
  for (const [name, call, message] of cases) {
    it(`is named: ${name}`, () => assert.rejects(call, message));
  }
});

import { after, describe, it } from "#bdd";
import assert from "node:assert/strict";
import process from "node:process";
import fc from "fast-check";
import { native, nativeBackend } from "saltatory/kernels";
import { RandomStream } from "saltatory/random";
import {
  batchEncode,
  BitstreamEngine,
  bitwiseAnd,
  DenseLayer,
  encode,
  packBitstream,
  popcount,
  simdTier,
  unpackBitstream,
} from "saltatory/stochastic";
import { needs } from "../requirements.ts";

const hasCompiler = (await native.probe()).available;
const LENGTHS = [1, 31, 32, 33, 63, 64, 65, 1000, 1024, 1025, 2100];

function packedByDefinition(bits: ArrayLike<number>): BigUint64Array {
  const words = new BigUint64Array(Math.ceil(bits.length / 64));
  for (let i = 0; i < bits.length; i++) words[i >> 6] |= BigInt(bits[i]) << BigInt(i % 64);
  return words;
}

/** Each bit's number takes its binary digits from the stream's words, for as long as any needs one. */
function encodedByDefinition(p: number, length: number, stream: number, exact: boolean) {
  const random = new RandomStream(7);
  const bits = [];
  for (let word = 0; 32 * word < length; word++) {
    if (word % 32 === 0) random.reseed(stream, word / 32);
    let [numbers, digits] = [Array<number>(32).fill(0), 0];
    const limit = () => Math.min(2 ** digits - 1, Math.floor(p * 2 ** digits));
    for (; digits < 8 || (exact && numbers.includes(limit())); digits++) {
      const drawn = random.word();
      numbers = numbers.map((number, bit) => 2 * number + (drawn >>> bit & 1));
    }
    bits.push(...numbers.map((number) => Number(number < limit())));
  }
  return packedByDefinition(bits.slice(0, length));
}

for (const backend of ["reference", "wasm", "native"] as const) {
  const options = needs("cc", backend !== "native" || hasCompiler);
  const engine = options.skip ? undefined : await BitstreamEngine.create({ backend, threads: 1 });

  describe(`bitstreams on ${backend}`, options, () => {
    after(() => engine!.dispose());

    it("packs, counts and unpacks any length at any offset", () => {
      const lengths = fc.oneof(fc.nat(300), fc.constantFrom(32767, 32768, 32769, 300001));
      fc.assert(
        fc.property(lengths, fc.nat(9), (length, offset) => {
          const all = new RandomStream(length).fillIntegers(new Uint8Array(length + offset), 2);
          const bits = all.subarray(offset);
          const words = packBitstream(bits, { engine });
          assert.deepEqual(words, packedByDefinition(bits));
          assert.deepEqual(unpackBitstream(words, length, { engine }), bits);
          const ones = bits.subarray(64 * offset).reduce((sum, bit) => sum + bit, 0);
          assert.equal(popcount(words.subarray(offset), { engine }), ones);
        }),
        { seed: 1, numRuns: 20, examples: [[0, 0], [300001, 0], [70000, 3]] },
      );
    });

    it("takes any byte but zero for a 1, and overwrites all of the array that it is given", () => {
      const bits = Uint8Array.from({ length: 300 }, (_, k) => k);
      const out = new BigUint64Array(5).fill(-1n);
      assert.equal(packBitstream(bits, { engine, out }), out);
      assert.deepEqual(out, packedByDefinition(bits.map(Math.sign)));
    });

    it("draws each bit from the project's generator, and leaves the padding zero", () => {
      const probabilities = [0.3, 0, 1, 0.999, 1e-3, 0.5, ...Array(15).fill(1 / 3)];
      for (const length of LENGTHS) {
        for (const encoding of ["exact", "fast"] as const) {
          const { data, shape } = batchEncode(probabilities, { length, seed: 7, encoding, engine });
          const expected = probabilities.flatMap((p, stream) => [
            ...encodedByDefinition(p, length, stream, encoding === "exact"),
          ]);
          assert.deepEqual([...data], expected, `${encoding} ${length}`);
          assert.deepEqual(shape, [21, Math.ceil(length / 64)]);
        }
      }
    });

    it("gives the sum of popcount(w AND x) / length on every path of a dense layer", () => {
      for (const [inputs, length] of [[1, 1], [3, 100], [70, 1024], [23, 3000]]) {
        const layer = new DenseLayer(inputs, 6, { length, engine });
        const samples = new RandomStream(inputs).fillUniform(new Float64Array(2 * inputs));
        const first = samples.subarray(0, inputs);
        const products = (data: BigUint64Array) => {
          const weights = layer.packedWeights;
          return Float64Array.from({ length: 6 }, (_, j) => {
            const row = weights.subarray(j * data.length, (j + 1) * data.length);
            return popcount(bitwiseAnd(row, data)) / length;
          });
        };
        const exact = batchEncode(first, { length, seed: 3 });
        assert.deepEqual(layer.forward(first, { seed: 3 }), products(exact.data));
        assert.deepEqual(layer.forwardPrepacked(exact), products(exact.data));
        const { data } = batchEncode(samples, { length, encoding: "fast" });
        const rows = [data.subarray(0, data.length / 2), data.subarray(data.length / 2)];
        assert.deepEqual(layer.forwardFast(first), products(rows[0]));
        assert.deepEqual(layer.forwardBatch(samples).toArray(), rows.map((x) => [...products(x)]));
      }
    });

    it("reports its tier", async () => {
      const tier = await simdTier(engine);
      assert.deepEqual([tier.backend, tier.threads], [backend, 1]);
      if (backend === "wasm") assert.match(tier.detail, /128-bit SIMD/);
    });

    if (backend === "reference") return;

    it("gives the same bits on three threads", async () => {
      const samples = new RandomStream(1).fillUniform(new Float64Array(7 * 500));
      const streams = batchEncode(samples.subarray(0, 500), { length: 2100 });
      const results = (engine?: BitstreamEngine) => {
        const layer = new DenseLayer(500, 67, { length: 2100, engine });
        const long = encode(0.3, { length: 5_000_001, engine });
        const single = [layer.forward(samples.subarray(0, 500)), layer.forwardPrepacked(streams)];
        return [long, layer.packedWeights, layer.forwardBatch(samples).data, ...single];
      };
      using threaded = await BitstreamEngine.create({ backend, threads: 3 });
      assert.equal((await simdTier(threaded)).threads, 3);
      assert.deepEqual(results(threaded), results());
    });
  });
}

describe("native code for older CPUs", needs("cc", hasCompiler), () => {
  for (const cpu of ["x86-64", "x86-64-v3"]) {
    it(`packs and counts alike on ${cpu}`, { skip: process.arch !== "x64" }, async () => {
      const backend = nativeBackend({ cpuFlags: [`-march=${cpu}`] });
      using engine = await BitstreamEngine.create({ backend, threads: 1 });
      const bits = new RandomStream(1).fillIntegers(new Uint8Array(9999), 2);
      const words = packBitstream(bits, { engine });
      assert.deepEqual(words, packedByDefinition(bits));
      assert.equal(popcount(words, { engine }), bits.reduce((sum, bit) => sum + bit));
    });
  }
});

describe("Bernoulli encoding", () => {
  const length = 1 << 22;
  const rate = (p: number, encoding: "exact" | "fast") =>
    popcount(encode(p, { length, encoding })) / length;
  const assertRate = (found: number, p: number) =>
    assert.ok(Math.abs(found - p) <= 4 * Math.sqrt(p * (1 - p) / length), `${found} for ${p}`);

  it("is unbiased when exact, and rounds down to 1/256 when fast", () => {
    for (const p of [0, 1e-4, 0.003, 0.3, 0.9999, 1]) {
      assertRate(rate(p, "exact"), p);
      assertRate(rate(p, "fast"), Math.min(255, Math.floor(256 * p)) / 256);
    }
  });

  it("clamps extreme probabilities", () => {
    const extremes = [-Infinity, -1e300, -1e-300, -0, 5e-324, 1, 1.5, 1e300, Infinity];
    const counts = extremes.map((p) => popcount(encode(p, { length: 777 })));
    assert.deepEqual(counts, [0, 0, 0, 0, 0, 777, 777, 777, 777]);
  });

  it("gives independent streams for neighbouring seeds and places", () => {
    const [a, b] = [1, 2].map((seed) => batchEncode([0.5, 0.5], { length, seed }).data);
    const [first, second] = [a.subarray(0, length / 64), a.subarray(length / 64)];
    assertRate(popcount(bitwiseAnd(first, second)) / length, 0.25);
    assertRate(popcount(bitwiseAnd(second, b.subarray(0, length / 64))) / length, 0.25);
  });

  it("numbers its streams through, however large the batch", () => {
    const { data } = batchEncode(new Float64Array(40000).fill(0.3), { seed: 7 });
    assert.deepEqual(data.slice(-16), encodedByDefinition(0.3, 1024, 39999, true));
  });

  it("refuses bad input, and says why", async () => {
    assert.throws(() => encode(NaN), /expects a probability, found NaN/);
    assert.throws(() => batchEncode([0.1, NaN]), /found NaN at index 1/);
    assert.throws(() => encode(0.5, { length: 0 }), /length of a bitstream/);
    assert.throws(() => encode(0.5, { lenght: 8 } as object), /Did you mean "length"/);
    assert.throws(() => batchEncode(new Float64Array(99), { length: 1 << 30 }), /at most 1.00 GiB/);
    assert.throws(() => packBitstream([0, 0.5]), /found 0.5 at index 1/);
    assert.throws(() => packBitstream([1], { out: encode(1) }), /1 words, but out has 16/);
    assert.throws(() => unpackBitstream(encode(1), 1025), /from 0 to 1024, found 1025/);
    assert.throws(() => bitwiseAnd(encode(1), encode(1, { length: 64 })), /16 and 1 words/);
    await assert.rejects(BitstreamEngine.create({ backend: "webgpu" }), /webgpu/);
    const engine = await BitstreamEngine.create({ threads: 1 });
    engine.dispose();
    assert.throws(() => encode(0.5, { engine }), /has been disposed/);
  });
});

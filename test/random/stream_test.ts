import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import { RandomStream } from "saltatory/random";
import { randomWords } from "../../kernels/ir/mod.ts";
import { deriveKey, sampleHypergeometric, seedKey, threefry } from "../../src/random/internal.ts";
import {
  assertDistributed,
  assertFollows,
  binomialMass,
  hypergeometricMass,
  normalCdf,
  poissonMass,
} from "./statistics.ts";

const draws = (draw, length = 40000) => Array.from({ length }, draw);

function words(...keyAndCounter) {
  const out = new Uint32Array(2);
  threefry(...keyAndCounter, out);
  return [...out];
}

describe("keys", () => {
  it("give the words of jax.extend.random.threefry_2x32", () => {
    const ones = 0xffffffff;
    assert.deepEqual(words(0, 0, 0, 0), [0x6b200159, 0x99ba4efe]);
    assert.deepEqual(words(ones, ones, ones, ones), [0x1cb996fc, 0xbb002be7]);
    assert.deepEqual(words(0x13198a2e, 0x03707344, 0x243f6a88, 0x85a308d3), [
      0xc4923a9c,
      0x483df7a0,
    ]);
  });

  it("give the words that kernels draw", () => {
    const word = fc.integer({ min: 0, max: 0xffffffff });
    const property = fc.property(word, word, word, word, (a, b, c, d) => {
      assert.deepEqual(words(a, b, c, d), randomWords([a, b], [c, d]).map(({ value }) => value));
    });
    fc.assert(property, { seed: 1 });
  });

  it("differ for every seed and path, above 32 bits too", () => {
    const seeds = [0, 1, 2 ** 32, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER];
    const paths = [[], [0], [1], [2 ** 32], [0, 0], [0, 1], [1, 0]];
    const keys = seeds.flatMap((seed) =>
      paths.map((path) => `${deriveKey(seedKey(seed), ...path)}`)
    );
    assert.equal(new Set(keys).size, seeds.length * paths.length);
  });
});

describe("RandomStream", () => {
  it("obeys the recurrence of xoshiro128**", () => {
    // Undoing the scrambler leaves a linear sequence. Its characteristic polynomial, found here
    // from the published recurrence, must annihilate it.
    const rotate = (x, bits) => (x << bits) | (x >>> (32 - bits));
    const state = [1, 2, 3, 4];
    const published = draws(() => {
      const bit = state[1] & 1;
      const shifted = state[1] << 9;
      state[2] ^= state[0];
      state[3] ^= state[1];
      state[1] ^= state[2];
      state[0] ^= state[3];
      state[2] ^= shifted;
      state[3] = rotate(state[3], 11);
      return bit;
    }, 400);
    const random = new RandomStream(1);
    const own = draws(() => rotate(Math.imul(random.word(), 0x38e38e39), 25) & 1, 400);
    assert.equal(shortestRecurrence(own), shortestRecurrence(published));
    assert.equal(shortestRecurrence(own) >> 128n, 1n);
  });

  it("repeats for a seed, and after reseeding, whatever was drawn between", () => {
    const random = new RandomStream(7);
    const first = draws(() => random.normal(), 3);
    assert.notDeepEqual(random.reseed(1).fillNormal([0, 0, 0]), first);
    assert.deepEqual(random.reseed(0).fillNormal([0, 0, 0]), first);
    assert.equal(random.substream(3).word(), new RandomStream(7).substream(3).word());
    assert.notEqual(random.substream(3).word(), random.substream(4).word());
  });

  it("starts neighbouring rows at unrelated places", () => {
    const random = new RandomStream(0);
    const sums = draws((_, k) =>
      random.reseed(2 * k).integer(2) + random.reseed(2 * k + 1).integer(2)
    );
    assertFollows(sums, binomialMass(2, 0.5));
  });

  it("draws integers without bias, even below a bound near 2^32", () => {
    const random = new RandomStream(2);
    // A plain multiplication would give multiples of 3 half of the time.
    const large = draws(() => random.integer(3 * 2 ** 30));
    assertFollows(large.map((value) => value % 3), (k) => k < 3 ? 1 / 3 : 0);
    assertDistributed(large, (x) => x / (3 * 2 ** 30));
    assert.deepEqual(random.reseed(0).fillIntegers(Array(40000), 3 * 2 ** 30), large);
    assert.equal(random.reseed(0).integer(2 ** 32), random.reseed(0).word());
  });

  it("takes an integer from the exact product of a word and the bound, as Lemire does", () => {
    for (const bound of [1, 3, 65_535, 65_537, 2 ** 21 - 1, 2 ** 21, 2 ** 21 + 1, 2 ** 31 + 1]) {
      const words = new RandomStream(bound);
      const expected = [];
      while (expected.length < 20_000) {
        const product = BigInt(words.word()) * BigInt(bound);
        if (product % 2n ** 32n >= 2 ** 32 % bound) expected.push(Number(product >> 32n));
      }
      const drawn = new RandomStream(bound).fillIntegers(new Uint32Array(20_000), bound);
      assert.deepEqual([...drawn], expected);
    }
  });

  it("follows each continuous distribution", () => {
    const random = new RandomStream(3);
    assertDistributed(random.fillUniform(new Float64Array(40000), -1, 3), (x) => (x + 1) / 4);
    assertDistributed(draws(() => random.normal(2, 3)), (x) => normalCdf((x - 2) / 3));
    assertDistributed(draws(() => random.exponential(2)), (x) => 1 - Math.exp(-x / 2));
    assertDistributed(draws(() => random.gamma(2, 3)), (x) => 1 - Math.exp(-x / 3) * (1 + x / 3));
    assertDistributed(draws(() => random.gamma(0.5, 2)), (x) => 2 * normalCdf(Math.sqrt(x)) - 1);
  });

  it("follows each distribution of counts, for small and large means", () => {
    const random = new RandomStream(4);
    for (const mean of [0.01, 2, 9.99, 10, 37.5, 1e7]) {
      assertFollows(draws(() => random.poisson(mean)), poissonMass(mean), `poisson ${mean}`);
    }
    for (const [n, p] of [[1, 0.3], [19, 0.5], [20, 0.5], [100, 0.97], [500, 0.7], [1e9, 1e-7]]) {
      assertFollows(draws(() => random.binomial(n, p)), binomialMass(n, p), `binomial ${n}, ${p}`);
    }
    for (
      const sizes of [[2, 1, 1], [10, 7, 8], [1000, 3, 400], [5000, 2500, 2000], [1e9, 1e4, 1e7]]
    ) {
      const counts = draws(() => sampleHypergeometric(random, ...sizes));
      assertFollows(counts, hypergeometricMass(...sizes), `hypergeometric ${sizes}`);
    }
    assert.deepEqual([random.poisson(0), random.binomial(9, 0), random.binomial(9, 1)], [0, 0, 9]);
  });

  it("shuffles into every order equally often", () => {
    const random = new RandomStream(5);
    const orders = ["abc", "acb", "bac", "bca", "cab", "cba"];
    const found = draws(() => orders.indexOf(random.shuffle([..."abc"]).join("")));
    assertFollows(found, (k) => k >= 0 && k < 6 ? 1 / 6 : 0);
  });

  it("refuses bad arguments by name, and does not hang", () => {
    const random = new RandomStream(0);
    for (const seed of [-1, 0.5, NaN, 2 ** 53, "1", undefined]) {
      assert.throws(() => new RandomStream(seed), /The seed must be a whole number/);
    }
    assert.throws(() => random.integer(0), /bound/);
    assert.throws(() => random.uniform(2, 1), /high − low/);
    assert.throws(() => random.normal(0, -1), /standard deviation/);
    assert.throws(() => random.poisson(NaN), /mean of poisson/);
    assert.throws(() => random.binomial(5, 1.5), /probability/);
    assert.throws(() => random.gamma(0), /shape/);
    assert.throws(() => random.substream(-1), /index/);
  });
});

/** Berlekamp and Massey's shortest linear recurrence of bits, as a polynomial. */
function shortestRecurrence(bits) {
  let [current, previous, length, gap] = [1n, 1n, 0, 1n];
  bits.forEach((_, n) => {
    let error = 0;
    for (let k = 0; k <= length; k++) error ^= Number((current >> BigInt(k)) & 1n) & bits[n - k];
    const mended = error ? current ^ (previous << gap) : current;
    if (error && 2 * length <= n) [previous, length, gap] = [current, n + 1 - length, 0n];
    current = mended;
    gap++;
  });
  return current;
}

import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { Heap, ir, reference, wasm } from "saltatory/kernels";
import { poissonFrom } from "../../kernels/ir/poisson.ts";
import { TABLE_CLASSES } from "../../kernels/ir/poisson_table.ts";
import { vectorize } from "../../kernels/ir/vectorize.ts";
import { assertDistributed, assertFollows, normalCdf, poissonMass } from "../random/statistics.ts";

const fresh = (index) => (attempt) => ir.randomWords([1, 2], [index, attempt]);

/** Counts for a constant mean, or for an array of means. Both backends must agree. */
function draw(type, mean, length, wordsAt = fresh) {
  const [expected, found] = [reference, wasm].map((backend) => {
    const heap = new Heap();
    const means = heap.copyIn(type, Array.from({ length }, (_, k) => mean[k % mean.length]));
    const counts = heap.allocate(type, length);
    const kernel = ir.routine("poisson", {}, (code) => {
      code.forEach(0, length, (index) => {
        const own = Array.isArray(mean) ? code.load(means, index) : ir.constant(type, mean);
        code.store(counts, index, poissonFrom(code, type, own, wordsAt(index)));
      });
    });
    assert.ok(vectorize(kernel.body[0], ir.symbol("first", "u32")), "it runs in lanes");
    backend.compile(kernel, heap).run();
    return heap.view(counts);
  });
  assert.deepEqual(found, expected);
  return found;
}

for (const type of ["f32", "f64"]) {
  describe(`poissonFrom in ${type}`, () => {
    it("follows the formula for a constant mean", () => {
      for (const mean of [0.002, 2, 25, 64, 64.5, 5000]) {
        assertFollows(draw(type, mean, 60001), poissonMass(mean), `${mean}`);
      }
    });

    it("gives each count its exact share of words, at both ends of each class of tables", () => {
      const ends = TABLE_CLASSES.flatMap((top) => [top, top * (1 + 2 ** -20)]).slice(0, -1);
      for (const mean of ends.map(Math.fround)) {
        const above = Array.from({ length: 200 }, (_, k) => {
          let sum = 0;
          for (let n = 400; n > k; n--) sum += poissonMass(mean)(n);
          return sum;
        });
        // A little to either side of each threshold that 32 bits resolve.
        const firsts = above.filter((p) => p > 1e-8 && p < 0.99)
          .flatMap((p) => [Math.floor(p * 2 ** 32 * 0.9999) - 1, Math.ceil(p * 2 ** 32 * 1.0001)]);
        const wordsAt = (index) => () => [
          firsts.reduce(
            (word, first, k) => ir.select(ir.equal(index, k), ir.constant("u32", first), word),
            ir.constant("u32", 0),
          ),
          ir.constant("u32", 0),
        ];
        const expected = firsts.map((first) => above.filter((p) => first / 2 ** 32 < p).length);
        assert.deepEqual([...draw(type, mean, firsts.length, wordsAt)], expected, `${mean}`);
      }
    });

    it("follows the formula when each lane has a mean of its own", () => {
      const means = [0.01, 1e6, 2, 10, 9.875, 300.25, 13.5];
      const counts = draw(type, means, 50000 * means.length);
      means.forEach((mean, lane) => {
        const own = counts.filter((_, index) => index % means.length === lane);
        assertFollows(own, poissonMass(mean), `${mean}`);
      });
    });

    it("is normal for a huge mean", () => {
      const mean = type === "f32" ? 2 ** 30 : 2 ** 50;
      assertDistributed(draw(type, [mean], 20000), (k) => normalCdf((k - mean) / Math.sqrt(mean)));
    });

    it("gives the right count far into the tail", () => {
      // The 64 random bits are a single one, so u runs through the powers of two.
      const bit = (place) =>
        ir.select(ir.less(place, 32), ir.shiftLeft(ir.constant("u32", 1), place), 0);
      const wordsAt = (index) => () => [bit(ir.sub(index, 32)), bit(index)];
      for (const mean of [2 ** -30 * 1.3, 0.125, 2, 9.5]) {
        const above = (k) =>
          Array.from({ length: 90 }, (_, n) => poissonMass(mean)(k + 1 + n)).reduce((a, b) =>
            a + b
          );
        const expected = Array.from({ length: 64 }, (_, place) => {
          let k = 0;
          while ((2 ** place + 0.5) / 2 ** 64 < above(k)) k++;
          return k;
        });
        assert.deepEqual([...draw(type, mean, 64, wordsAt)], expected, `constant ${mean}`);
        assert.deepEqual([...draw(type, [mean], 64, wordsAt)], expected, `varying ${mean}`);
      }
    });

    it("gives 0 for zero, negative and NaN means, and ends for any other", () => {
      const means = [0, -1, NaN, -Infinity, 1e-38, Infinity, 2 ** 126];
      const expected = [0, 0, 0, 0, 0, Infinity, 2 ** 126];
      assert.deepEqual([...draw(type, means, 14)], [...expected, ...expected]);
      assert.deepEqual(means.map((mean) => draw(type, mean, 8)[0]), expected);
    });
  });
}

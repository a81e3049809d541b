import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { Heap, ir, reference, wasm } from "saltatory/kernels";
import { poissonFrom } from "../../kernels/ir/poisson.ts";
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

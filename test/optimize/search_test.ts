import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  NevergradOptimizer,
  registerSearchMethod,
  type SearchMethod,
  searchMethodNames,
} from "saltatory/optimize";
import { abs, full, greater, square, type Tensor, where } from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { main as fitNeuron } from "../../scripts/examples/fit-neuron.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { assertClose } from "../tensor/recorded.ts";
import { CASES, medianLoss } from "./problems.ts";

const METHODS = ["DE", "TwoPointsDE", "CMA", "PSO", "OnePlusOne"];
const BOX = [[-5, 5], [-3, 3]] as const;
const bowl = (x: Tensor, y: Tensor) => square(x.sub(2)).add(square(y.add(1)));

for (const method of METHODS) {
  describe(`the search method ${method}`, () => {
    it("comes within ten times Nevergrad's median on a ten-dimensional sphere", async () => {
      const given = CASES.findLast((each) => each.method === method && each.problem === "sphere")!;
      const median = await medianLoss(given);
      assert.ok(median <= 10 * given.median, `${median}`);
    });

    it("finds an optimum on a bound, and never leaves the bounds", async () => {
      const search = new NevergradOptimizer(bowl, [[-5, 1], [-3, 3]], 7, { method });
      assertClose(await search.minimize({ nIter: 250 }), [1, -1], 0.01);
      assert.ok(search.candidates.every(([x, y]) => x >= -5 && x <= 1 && Math.abs(y) <= 3));
    });

    it("never lets NaN win, even where it starts", async () => {
      const loss = (x: Tensor, y: Tensor) => where(greater(x, 1.5), bowl(x, y), NaN);
      for (const useNevergradRecommendation of [false, true]) {
        const search = new NevergradOptimizer(loss, BOX, 10, {
          method,
          useNevergradRecommendation,
        });
        assertClose(await search.minimize({ nIter: 150 }), [2, -1], 0.01);
        assert.ok(search.errors.some(Number.isNaN));
      }
    });

    it("takes several batches at once, told in any order", () => {
      const search = new NevergradOptimizer(bowl, BOX, 4, { method, numWorkers: 12 });
      for (let round = 0; round < 150; round++) {
        const batches = [search.ask(), search.ask(), search.ask()];
        for (const batch of batches.reverse()) search.tell(batch, bowl(...batch));
      }
      assertClose(search.best(), [2, -1], 0.01);
    });

    it("repeats itself for a seed, and heeds its settings", async () => {
      const errors = async (options = {}) => {
        const search = new NevergradOptimizer(bowl, BOX, 8, { method, ...options });
        await search.minimize({ nIter: 8 });
        return search.errors;
      };
      const methodParams = method === "OnePlusOne" ? { scale: 0.01 } : { popsize: 16 };
      assert.deepEqual(await errors(), await errors());
      assert.notDeepEqual(await errors({ seed: 1 }), await errors());
      assert.notDeepEqual(await errors({ methodParams }), await errors());
      await assert.rejects(errors({ methodParams: { size: 3 } }), /Unknown option "size"/);
    });
  });
}

describe("NevergradOptimizer", () => {
  it("returns parameters by position or by name", async () => {
    const byPosition = new NevergradOptimizer(bowl, BOX, 8, { method: "OnePlusOne" });
    assert.equal((await byPosition.minimize({ nIter: 5, verbose: false })).length, 2);
    const byName = new NevergradOptimizer(({ a, b }) => bowl(a, b), { a: [-5, 5], b: [-3, 3] }, 8);
    assert.deepEqual(Object.keys(await byName.minimize({ nIter: 3 })), ["a", "b"]);
  });

  it("hands arrays and units to an async loss", async () => {
    const search = new NevergradOptimizer(
      ({ tau, g, fixed }) => {
        assert.deepEqual([tau.shape, g.shape, fixed.toArray()], [[6], [6, 1, 2], Array(6).fill(3)]);
        const misfit = square(g.toDecimal("pS").sub([200, 700])).sum({ axis: [1, 2] }).div(1e3);
        return Promise.resolve(tau.sub("20 ms").pow(2).add(quantity(misfit, "ms^2")));
      },
      {
        tau: ["1 ms", "0.1 s"],
        g: [quantity([[0, 0]], "nS"), quantity([[1, 2]], "nS")],
        fixed: [3, 3],
      },
      6,
      { method: "CMA" },
    );
    const { tau, g } = await search.minimize({ nIter: 80 });
    assert.deepEqual([tau.toString(4), g.toString(4)], ["20 ms", "[[0.2, 0.7]] nS"]);
  });

  it("has CMA learn a narrow valley that is not along an axis", async () => {
    const valley = (x: Tensor, y: Tensor) =>
      square(x.sub(y).sub(3)).mul(1e8).add(square(x.add(y).sub(1)));
    const search = new NevergradOptimizer(valley, BOX, 8, { method: "CMA" });
    assertClose(await search.minimize({ nIter: 120 }), [2, -1], 1e-6);
  });

  it("keeps the history of its last search, and ends at its budget", async () => {
    const search = new NevergradOptimizer(bowl, BOX, 8, { budget: 30 });
    await search.minimize({ nIter: 1 });
    const best = await search.minimize({ nIter: 10 });
    const { candidates, errors } = search;
    assert.equal(errors.length, 24);
    assertClose(errors, candidates.map(([x, y]) => (x - 2) ** 2 + (y + 1) ** 2));
    assert.deepEqual(best, candidates[errors.indexOf(Math.min(...errors))]);
    assert.throws(() => search.ask(), /budget of 30/);
  });

  it("stops at a signal, and keeps what it found", async () => {
    const stop = new AbortController();
    const search = new NevergradOptimizer((x) => (stop.abort(), abs(x)), [[1, 2]], 3);
    await assert.rejects(search.minimize({ nIter: 9, signal: stop.signal }), {
      name: "AbortError",
    });
    assert.equal(search.errors.length, 3);
  });

  it("takes a method of the user's own, and its recommendation", async () => {
    const sweep: SearchMethod = ({ budget }) => {
      let asked = 0;
      return {
        ask: () => Float64Array.of(asked++ / budget!),
        tell() {},
        recommend: () => Float64Array.of(1),
      };
    };
    registerSearchMethod("sweep", sweep);
    assert.deepEqual(searchMethodNames(), [...METHODS, "sweep"]);
    assert.throws(() => registerSearchMethod("DE", sweep), /already/);
    const run = (options = {}) =>
      new NevergradOptimizer((x) => abs(x.sub(3)), [[0, 8]], 4, { budget: 8, ...options })
        .minimize();
    assert.deepEqual(await run({ method: "sweep" }), [3]);
    assert.deepEqual(await run({ method: sweep, useNevergradRecommendation: true }), [8]);
  });

  it("refuses bad bounds, methods and losses", async () => {
    const make = (bounds: unknown, options = {}) => () =>
      new NevergradOptimizer(bowl, bounds as never, 4, options);
    assert.throws(make({ tau: ["1 s", "5 ms"] }), /tau are inverted: 1 s is above 5 ms/);
    assert.throws(make([[[0, 2], [1, 1]]]), /inverted/);
    assert.throws(make([["1 ms", "1 mV"]]), /units ms and mV/);
    assert.throws(make([[0, [1, 2]]]), /shapes \[\] and \[2\]/);
    assert.throws(make([[0, Infinity]]), /finite/);
    assert.throws(make([0, 1]), /\[min, max\]/);
    assert.throws(make({}), /nothing to search/);
    assert.throws(make(BOX, { method: "cma" }), /Did you mean "CMA"/);
    assert.throws(make(BOX, { budget: 3 }), /at least 4/);
    const run = (losses: Tensor) => new NevergradOptimizer(() => losses, BOX, 4).minimize();
    await assert.rejects(run(full([3], 1)), /\[4\], found \[3\]/);
    await assert.rejects(run(full([4], NaN)), /all 4 losses are NaN/);
  });

  it("recovers an AdEx neuron's parameters to 2%", () =>
    inTemporaryFolder(async (out) => {
      const { worst_relative_error } = await fitNeuron({ out });
      assert.ok(worst_relative_error as number < 0.02, `${worst_relative_error}`);
    }));

  it("takes null for no budget and no settings", async () => {
    const search = new NevergradOptimizer((x) => x, [[0, 1]], 4, {
      budget: null,
      methodParams: null,
    });
    await search.minimize({ nIter: 3 });
    assert.equal(search.errors.length, 12);
  });
});

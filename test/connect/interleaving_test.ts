// Counting hands its work on to filling, and builds share scratch arrays. Neither may show.

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineRule, fixedIndegree, fixedOutdegree, withReverse } from "saltatory/connect";
import { countEdges, fillEdges } from "../../src/connect/internal.ts";
import { rowsOf } from "./edges.ts";

const wiringOf = (seed) => ({ sources: 20, targets: 20, key: [0, seed], selfOffset: 0 });

describe("builds that interleave", () => {
  it("fill in their own edges when all were counted first, and keep their row starts", () => {
    const [rule, shared] = [fixedIndegree(3), wiringOf(1)];
    const builds = [[fixedOutdegree(3), shared], [rule, wiringOf(2)], [rule, shared]];
    for (const [rule, wiring] of builds) {
      const expected = rowsOf(rule, wiring).flat();
      const starts = countEdges(rule, wiring);
      const before = starts.slice();
      countEdges(...builds[2]);
      const targets = new Uint32Array(60);
      fillEdges(rule, wiring, starts, targets);
      assert.deepEqual([...targets], expected);
      assert.deepEqual(starts, before);
    }
  });

  it("let a user's rule generate other edges while it runs", () => {
    const inner = withReverse(fixedOutdegree(2));
    const next = (source) => [(source + 1) % 20];
    const busy = defineRule("busy", (source) => (inner.generate(20, 20), next(source)));
    assert.deepEqual(
      rowsOf(withReverse(busy), wiringOf(1)),
      rowsOf(withReverse(defineRule("plain", next)), wiringOf(1)),
    );
  });
});

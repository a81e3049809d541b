import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { main as modular } from "../../scripts/examples/modular.ts";
import { main as stdp } from "../../scripts/examples/stdp.ts";

async function resultsOf(example) {
  const out = await Deno.makeTempDir();
  try {
    return await example({ out });
  } finally {
    await Deno.remove(out, { recursive: true });
  }
}

describe("the example", () => {
  it("stdp ends with most weights near 0 or near the maximum", async () => {
    const { lowest_fifth, middle_fifth, highest_fifth } = await resultsOf(stdp);
    assert.ok(Math.min(lowest_fifth, highest_fifth) > 3 * middle_fifth);
    assert.ok(lowest_fifth + highest_fifth > 0.75);
  });

  it("modular is correlated within its modules, and not between them", async () => {
    const results = await resultsOf(modular);
    assert.ok(results.correlation_within_modules > 0.5);
    assert.ok(results.correlation_between_modules < 0.2);
  });
});

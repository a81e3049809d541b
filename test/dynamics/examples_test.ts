import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { main as alphaSynapse } from "../../scripts/examples/alpha-synapse.ts";
import { Classifier, train } from "../../scripts/examples/digits/classifier.ts";
import { loadDigits } from "../../scripts/examples/digits/data.ts";
import { classifyInNetwork } from "../../scripts/examples/digits/network.ts";
import { main as hodgkinHuxley } from "../../scripts/examples/hodgkin-huxley.ts";
import { assertClose } from "../close.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

describe("the example", () => {
  it("alpha-synapse fires at the LIF's period, and its first answer peaks at 1/e", () =>
    inTemporaryFolder(async (out) => {
      const results = await alphaSynapse({ out });
      const [first, second] = results.pre_spikes_ms as number[];
      // Each is within a step of its formula.
      assertClose([first, second - first], [10 * Math.log(5), 10 * Math.log(6)], 0.1 / 17);
      assertClose(results.first_peak_mS as number, 1 / Math.E, 0.01);
    }));

  it("hodgkin-huxley fires 7 times in 100 ms at 10 µA, and faster with more current", () =>
    inTemporaryFolder(async (out) => {
      const results = await hodgkinHuxley({ out });
      assert.equal(results.spikes_at_10_uA, 7);
      const rates = results.rates_hz as number[];
      const rateAt = (uA: number) => rates[(results.currents_uA as number[]).indexOf(uA)];
      assert.ok(rateAt(10) > 60 && rateAt(10) < 80, `${rateAt(10)} Hz`);
      assert.ok(rateAt(0) < rateAt(5) && rateAt(5) < rateAt(10) && rateAt(10) < rateAt(20));
      assert.ok((await Deno.stat(`${out}/hodgkin-huxley.png`)).size > 0);
    }));

  it("train-digits learns from a few digits, and its weights work in a Network", async () => {
    const { training, validation, test } = loadDigits();
    assert.equal(training.length + validation.length + test.length, 10_000);
    const model = new Classifier();
    const losses = [...train(model, training.filter((_, at) => at % 20 === 0))];
    assert.ok(losses.at(-1)! < losses[0] / 2);
    const unseen = validation.filter((_, at) => at % 10 === 0);
    const guesses = await classifyInNetwork(model, unseen);
    // Guessing would name a tenth of them.
    assert.ok(model.accuracy(unseen) > 0.6);
    assert.ok(unseen.filter(({ label }, at) => label === guesses[at]).length > 0.6 * unseen.length);
  });
});

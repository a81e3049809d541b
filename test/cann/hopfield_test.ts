import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  AmariHopfieldNetwork,
  BrainInspiredModel,
  HebbianTrainer,
  type TrainerProgress,
} from "saltatory/cann";
import { Parameter } from "saltatory/nn";
import { RandomStream } from "saltatory/random";
import { matmul, sign, type Tensor, zeros } from "saltatory/tensor";
import { assertClose } from "../close.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { recorded } from "./recorded.ts";

const random = new RandomStream(1);
const flipped = (pattern: number[], share: number) =>
  pattern.map((s) => random.uniform() < share ? -s : s);
const patternsOf = (count: number, size: number) =>
  Array.from({ length: count }, () => flipped(Array(size).fill(1), 0.5));

function trained(patterns: number[][], options = {}): AmariHopfieldNetwork {
  const model = new AmariHopfieldNetwork(patterns[0].length, options).initState();
  new HebbianTrainer(model).train(patterns);
  return model;
}

describe("a Hopfield network", () => {
  for (const { activation, patterns, start, s, energy } of recorded.hopfield) {
    it(`gives the state and energy of canns with ${activation}`, () => {
      const model = trained(patterns, { activation, threshold: 0.1, temperature: 4 });
      assertClose(new HebbianTrainer(model).predict(start, { maxIterations: 3 }).data, s, 1e-5);
      assertClose(model.energy, energy, 1e-5);
    });
  }

  for (const asyn of [false, true]) {
    it(`recalls four 128 × 128 patterns from 30% noise, ${asyn ? "a" : ""}synchronously`, () => {
      const patterns = patternsOf(4, 128 * 128);
      const trainer = new HebbianTrainer(trained(patterns, { asyn }));
      const recalled = trainer.predictBatch(patterns.map((pattern) => flipped(pattern, 0.3)));
      assert.deepEqual(recalled.map((each) => each.toArray()), patterns);
      assert.deepEqual(trainer.lastPrediction, { iterations: 2, settled: true });
    });
  }

  it("never gains energy in asynchronous sweeps", () => {
    const energies: number[] = [];
    new HebbianTrainer(trained(patternsOf(30, 100), { asyn: true }), {
      showIterationProgress: true,
      onProgress: ({ energy }) => energies.push(energy!),
    }).predict(patternsOf(1, 100)[0]);
    assert.ok(energies.length > 2);
    assert.deepEqual(energies, energies.toSorted((one, other) => other - one));
  });

  it("oscillates in step where it settles in turn, and gives 0 for a tie", () => {
    const ends = [false, true].map((asyn) => {
      const model = new AmariHopfieldNetwork(3, { asyn }).setWeights([[0, -1, 0], [-1, 0, 0], [
        0,
        0,
        0,
      ]]);
      const trainer = new HebbianTrainer(model);
      assert.equal(trainer.predict([1, 1, 1]).data[2], 0);
      return trainer.lastPrediction;
    });
    assert.deepEqual(ends, [{ iterations: 20, settled: false }, { iterations: 2, settled: true }]);
  });

  it("keeps the weights of the neurons that stay through a resize", () => {
    const model = trained(patternsOf(3, 6));
    const kept = model.W.slice([0, 4], [0, 4]).data;
    assertClose(model.resize(4).W.data, kept);
    assertClose(model.resize(7).W.slice([0, 4], [0, 4]).data, kept);
    assertClose(model.W.slice([4, 7]).data, zeros([21]).data);
    assert.equal(model.update().size, 7);
    assertClose(model.resize(2, { preserveSubmatrix: false }).W.data, [0, 0, 0, 0]);
    assertClose(new AmariHopfieldNetwork(2).setWeights([[0, 1], [2, 0]]).resize(3).W.data, [
      0,
      1,
      0,
      2,
      0,
      0,
      0,
      0,
      0,
    ]);
  });

  it("loads what it learnt into a new network", () =>
    inTemporaryFolder(async (folder) => {
      const model = trained(patternsOf(3, 6));
      await model.saveStates(`${folder}/net.npz`);
      const copy = await new AmariHopfieldNetwork(6).initState().loadStates(`${folder}/net.npz`);
      assert.deepEqual(copy.W.data, model.W.data);
    }));
});

describe("the Hebbian trainer", () => {
  it("trains a user's model to the same weights", () => {
    class Own extends BrainInspiredModel {
      readonly links = new Parameter(zeros([40, 40]));
      override get weightAttr() {
        return "links";
      }
      get energy() {
        return 0;
      }
      protected initialState = () => ({ s: 1 });
      protected advance(): Tensor {
        return this.set({ s: sign(matmul(this.links.value, this.get("s").toDecimal())) }).get("s")
          .toDecimal();
      }
    }
    const [model, patterns] = [new Own(40, { dt: "1 ms" }), patternsOf(2, 40)];
    const trainer = new HebbianTrainer(model);
    trainer.train(patterns);
    assertClose(model.links.value.data, trained(patterns).W.data);
    assert.deepEqual(trainer.predict(flipped(patterns[0], 0.1)).toArray(), patterns[0]);
  });

  it("reports each sample", () => {
    const reports: TrainerProgress[] = [];
    const patterns = patternsOf(2, 30);
    new HebbianTrainer(trained(patterns)).predictBatch(patterns, {
      onProgress: (each) => reports.push(each),
    });
    assert.deepEqual(reports, [1, 2].map((done) => ({ stage: "sample", done, total: 2 })));
  });

  it("names a pattern of the wrong size, and learns none of its set", () => {
    const model = new AmariHopfieldNetwork(3);
    const trainer = new HebbianTrainer(model);
    assert.throws(() => trainer.train([[1, -1, 1], [1, 1]]), /Pattern 1 has 2 values.*3 neurons/);
    assert.throws(() => trainer.predict([1, NaN, 1]), /NaN at index 1/);
    assert.throws(() => trainer.train([]), /at least one/);
    assertClose(model.W.data, zeros([9]).data);
  });
});

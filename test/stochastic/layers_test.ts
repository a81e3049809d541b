import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { RandomStream } from "saltatory/random";
import {
  attention,
  batchEncode,
  DenseLayer,
  DifferentiableDenseLayer,
  GraphLayer,
  popcount,
  SurrogateLif,
  surrogateSlope,
} from "saltatory/stochastic";
import { matmul, Tensor } from "saltatory/tensor";

function assertClose(found: ArrayLike<number>, expected: number[], tolerance = 1e-12): void {
  assert.equal(found.length, expected.length);
  expected.forEach((value, k) =>
    assert.ok(Math.abs(found[k] - value) <= tolerance, `${found[k]} is not ${value}`)
  );
}

function uniform(seed: number, rows: number, columns: number): Tensor {
  const data = new RandomStream(seed).fillUniform(new Float64Array(rows * columns));
  return new Tensor(data, [rows, columns]);
}

/** The error must fall by a factor of 4, within a third, for each factor of 16 in length. */
function assertConverges(rates: Tensor, estimate: (length: number, seed: number) => Tensor): void {
  const errors = [100, 1600, 25600].map((length) => {
    const squares = Array.from({ length: 24 }, (_, seed) => {
      const error = estimate(length, seed).sub(rates);
      return error.mul(error).mean().item();
    });
    return Math.sqrt(squares.reduce((sum, square) => sum + square));
  });
  assertClose([errors[0] / errors[1], errors[1] / errors[2]], [4, 4], 4 / 3);
}

describe("DenseLayer", () => {
  it("converges on W·x as 1/√length", () => {
    const [weights, x] = [uniform(1, 12, 8), uniform(2, 1, 8).reshape([8])];
    assertConverges(matmul(weights, x), (length, seed) => {
      const layer = new DenseLayer(8, 12, { weights, length, seed, weightEncoding: "exact" });
      return new Tensor(layer.forward(x, { seed }));
    });
  });

  it("keeps a stream for each weight, and encodes new weights anew", () => {
    const layer = new DenseLayer(2, 2, { weights: [[0, 7], [-1, 0]], weightEncoding: "exact" });
    assert.deepEqual(layer.weights.toArray(), [[0, 1], [0, 0]]);
    assert.deepEqual([0, 1].map((input) => popcount(layer.weightSlice(0, input))), [0, 1024]);
    assert.deepEqual([...layer.forward([1, 1])], [1, 0]);
    layer.setWeights([[0, 0], [1, 1]]);
    assert.deepEqual([...layer.forward([1, 1])], [0, 2]);
  });

  it("takes an empty batch, and one larger than its working memory", () => {
    const layer = new DenseLayer(1, 1, { weights: [[1]], length: 64, weightEncoding: "exact" });
    assert.deepEqual(layer.forwardBatch(new Float64Array(0)).shape, [0, 1]);
    const samples = new Float64Array(400_000).fill(0.5);
    const { data } = batchEncode(samples, { length: 64, encoding: "fast" });
    assert.equal(layer.forwardBatch(samples).data.at(-1), popcount(data.slice(-1)) / 64);
  });

  it("refuses NaN and sizes that disagree, and keeps its weights", () => {
    const layer = new DenseLayer(3, 2);
    const before = layer.weights;
    assert.throws(() => layer.forward([0.1, 0.2]), /a vector of 3, found the shape/);
    assert.throws(() => layer.forwardFast([0.1, NaN, 0]), /found NaN at index 1/);
    assert.throws(() => layer.forwardBatch([[1, 1]]), /a matrix of n × 3/);
    assert.throws(() => layer.setWeights([[1, 1], [1, 1], [1, 1]]), /a matrix of 2 × 3/);
    const short = batchEncode([1, 1, 1], { length: 1000 });
    assert.throws(() => layer.forwardPrepacked(short), /3 streams of 1024 bits.*found 3 of 1000/);
    assert.deepEqual(layer.weights, before);
  });
});

describe("surrogate gradients", () => {
  it("follow their four formulas", () => {
    const names = ["FastSigmoid", "SuperSpike", "ArcTan", "StraightThrough"] as const;
    const at = (x: number) => names.map((surrogate) => surrogateSlope({ surrogate })(x));
    assertClose(at(0), [1 / 50, 1, 1, 1]);
    assertClose(at(-0.2), [1 / 1800, 1 / 441, 1 / 5, 1]);
    assertClose(at(0.5), [1 / 9112.5, 1 / 2601, 1 / 26, 0]);
    assertClose(at(Infinity), [0, 0, 0, 0]);
  });

  it("go back through a neuron's steps, last first", () => {
    const neuron = new SurrogateLif({ surrogate: "SuperSpike", k: 2 });
    const steps = [0, 1, 2].map(() => neuron.forward({ leakK: 20, gainK: 256, current: 128 }));
    assert.deepEqual(steps.map(({ spike }) => spike), [0, 0, 1]);
    const expected = [256, 10, 128].map((distance) => 3 / (1 + 2 * distance / 256) ** 2);
    assertClose(steps.map(() => neuron.backward(3)), expected);
    assert.throws(() => neuron.backward(1), /more often than forward/);
  });

  it("are δxᵀ and Wᵀδ in a dense layer, times the slope if it has a threshold", () => {
    const options = { weights: [[1, 0], [1, 1]], weightEncoding: "exact" } as const;
    const linear = new DifferentiableDenseLayer(2, 2, options);
    linear.forward([0.5, 0.25]);
    const { inputs, weights } = linear.backward([2, -4]);
    assertClose(inputs, [-2, -4]);
    assertClose(weights.data, [1, 0.5, -2, -1]);
    linear.updateWeights(weights, 0.5);
    assertClose(linear.layer.weights.data, [0.5, 0, 1, 1]);

    const spiking = new DifferentiableDenseLayer(2, 2, {
      ...options,
      threshold: 1.2,
      surrogate: "ArcTan",
    });
    assertClose(spiking.forward([1, 1]), [0, 1]);
    assertClose(spiking.backward([5, 65]).inputs, [2, 1]);
    assert.throws(() => new DifferentiableDenseLayer(2, 2, { surrogate: "ArcTan" }), /threshold/);
  });

  it("train a layer to a teacher's weights", () => {
    const teacher = uniform(1, 2, 3);
    const student = new DifferentiableDenseLayer(3, 2, { length: 4096 });
    for (let seed = 0; seed < 600; seed++) {
      const x = uniform(seed + 2, 1, 3).reshape([3]);
      const error = new Tensor(student.forward(x, { seed })).sub(matmul(teacher, x));
      student.updateWeights(student.backward(error).weights, 0.2);
    }
    assertClose(student.layer.weights.data, [...teacher.data], 0.04);
  });
});

describe("attention", () => {
  it("weights the values by scores that sum to one, and leaves a row of zeros", () => {
    const result = attention([[1, 0], [1, 1], [0, 0]], [[1, 2], [3, 0]], [[4, 8], [8, 0]]);
    assertClose(result.data, [7, 2, 6, 4, 0, 0]);
  });

  it("gives each head its own block of columns", () => {
    const result = attention([[1, 1]], [[1, 2], [3, 0]], [[4, 1, 8, 2], [8, 5, 0, 6]], {
      heads: 2,
    });
    assertClose(result.data, [7, 4, 8, 2]);
  });

  for (const heads of [1, 2]) {
    it(`converges as 1/√length with ${heads} of heads, also when Q, K and V are one`, () => {
      const x = uniform(1, 5, 6);
      assertConverges(
        attention(x, x, x, { heads }),
        (length, seed) => attention(x, x, x, { heads, mode: "bitstream", length, seed }),
      );
    });
  }

  it("refuses shapes that disagree", () => {
    assert.throws(() => attention([[1, 2]], [[1]], [[1]]), /keys must be a matrix of n × 2/);
    assert.throws(() => attention([[1]], [[1]], [[1], [2]]), /values must be a matrix of 1 × m/);
    assert.throws(() => attention([[1]], [[1]], [[1]], { heads: 2 }), /2 heads cannot share/);
    assert.throws(() => attention([[1]], [[1]], [[1]], { length: 8 }), /mode: "bitstream"/);
  });
});

describe("GraphLayer", () => {
  const adjacency = [[0, 1, 1], [1, 0, 0], [0, 0, 0]];

  it("is tanh of the neighbours' mean times the weights", () => {
    const layer = new GraphLayer(adjacency, 2, { weights: [[1, 0.5], [0, 1]] });
    const { data } = layer.forward([[1, 0], [0.2, 0.4], [0.6, 0]]);
    assertClose(data, [0.4, 0.4, 1, 0.5, 0, 0].map(Math.tanh));
  });

  it("converges as 1/√length", () => {
    const [layer, x] = [new GraphLayer(uniform(3, 6, 6), 4), uniform(1, 6, 4)];
    assertConverges(
      layer.forward(x),
      (length, seed) => layer.forward(x, { mode: "bitstream", length, seed }),
    );
  });

  it("refuses shapes that disagree", () => {
    assert.throws(() => new GraphLayer([[1, 0]], 2), /must be square/);
    assert.throws(() => new GraphLayer(adjacency, 2).forward([[1, 2]]), /a matrix of 3 × 2/);
  });
});

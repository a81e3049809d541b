import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as nn from "saltatory/nn";
import { RandomStream } from "saltatory/random";
import { greater, ones, type Shape, stack, type Tensor, unstack, zeros } from "saltatory/tensor";
import { assertGradients, randomTensor } from "../tensor/finite_difference.ts";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

const patterned = (salt: number) => (shape: Shape) => pattern(shape, salt);
const LAYERS = nn as unknown as Record<string, typeof nn.Conv1d & typeof nn.BatchNorm0d>;

/** A layer's output as a function of its input and parameters, and random values for them. */
function differentiable(layer: nn.Module & nn.Layer & { inSize: Shape }, random: RandomStream) {
  const parameters = Object.values(layer.parameters());
  const fn = (x: Tensor, ...values: Tensor[]) => {
    parameters.forEach((parameter, at) => parameter.value = values[at]);
    return layer.forward(x);
  };
  const shapes = [[3, ...layer.inSize], ...parameters.map(({ shape }) => shape)];
  return [fn, ...shapes.map((shape) => randomTensor(random, shape))] as [typeof fn, ...Tensor[]];
}

describe("convolutions", () => {
  for (const { name, size, channels, kernel, options, output } of peers.convolutions) {
    it(`match brainstate's ${name} of ${size} with ${JSON.stringify(options)}`, () => {
      const layer = new LAYERS[name](size, channels, kernel, {
        ...options as nn.ConvOptions,
        wInit: patterned(1),
        bInit: patterned(2),
        wMask: (shape) => greater(pattern(shape, 3), -1),
        dtype: "f64",
      });
      assertRecorded(layer.forward(pattern([2, ...size])), output);
      assert.deepEqual(layer.outSize, output.shape.slice(1));
    });
  }

  it("have derivatives that match finite differences", () =>
    assertGradients((random) => {
      const [rank, groups] = [1 + random.integer(3), 1 + random.integer(2)];
      const draw = (most: number) => Array.from({ length: rank }, () => 1 + random.integer(most));
      const channelFirst = random.uniform() < 0.5;
      const size = draw(3).toSpliced(channelFirst ? 0 : rank, 0, 2 * groups);
      const name = `Conv${random.uniform() < 0.5 ? "Transpose" : ""}${rank}d`;
      const spacing = { stride: draw(2), lhsDilation: draw(2), rhsDilation: draw(2) };
      const options = { ...spacing, groups, channelFirst, bInit: 0 };
      return differentiable(new LAYERS[name](size, groups, draw(3), options), random);
    }, 12));

  it("spread a transposed convolution's input by lhsDilation", () => {
    const options = { stride: 2, seed: 1 };
    const dilated = new nn.ConvTranspose1d([3, 1], 2, 3, { ...options, lhsDilation: 2 });
    const plain = new nn.ConvTranspose1d([5, 1], 2, 3, options);
    assertClose(dilated.forward([[1], [2], [3]]), plain.forward([[1], [0], [2], [0], [3]]));
  });

  it("give a large batch the outputs and gradients of its samples", () => {
    for (const Layer of [nn.Conv1d, nn.ConvTranspose1d]) {
      const layer = new Layer([150, 16], 16, 100, { seed: 1, dtype: "f64" });
      const batch = randomTensor(new RandomStream(1), [3, 150, 16]);
      const run = (forward: () => Tensor) =>
        nn.lossAndGradients(layer, () => forward().mul(batch).sum());
      const [whole, byWhole] = run(() => layer.forward(batch));
      const [parts, byParts] = run(() => stack(unstack(batch).map((x) => layer.forward(x))));
      assertClose(whole, parts);
      assertClose(byWhole.weight as Tensor, byParts.weight as Tensor);
    }
  });

  it("upsample a video, with or without a batch, in either channel order", () => {
    const options = { stride: 2, wInit: 1 };
    const layer = new nn.ConvTranspose3d([8, 16, 16, 64], 32, 4, options);
    const y = layer.forward(ones([4, 8, 16, 16, 64], { dtype: "f32" }));
    assert.deepEqual(y.shape, [4, 16, 32, 32, 32]);
    // Inside, each output is reached by two taps on each axis, and in a corner by one.
    assert.deepEqual([y.get(3, 7, 9, 11, 31), y.get(0, 0, 0, 0, 0)], [8 * 64, 64]);
    assert.deepEqual(layer.forward(ones([8, 16, 16, 64], { dtype: "f32" })).shape, [
      16,
      32,
      32,
      32,
    ]);
    const first = new nn.ConvTranspose3d([64, 8, 16, 16], 32, 4, {
      ...options,
      channelFirst: true,
    });
    assert.deepEqual(first.forward(ones([1, 64, 8, 16, 16], { dtype: "f32" })).shape, [
      1,
      32,
      16,
      32,
      32,
    ]);
    const decoder = new nn.ConvTranspose3d([16, 16, 16, 128], 64, [4, 4, 4], {
      ...options,
      bInit: nn.constant(0),
    });
    assert.deepEqual(decoder.outSize, [32, 32, 32, 64]);
  });

  it("refuse what does not fit", () => {
    assert.throws(() => new nn.Conv2d([8, 3], 4, 3), /3 axes.*\[8, 3\]/);
    assert.throws(() => new nn.Conv1d([8, 3], 4, 3, { groups: 2 }), /2 groups do not divide 3/);
    assert.throws(() => new nn.Conv1d([2, 1], 1, 3, { padding: "VALID" }), /\[3\].*\[2\]/);
    assert.throws(() => new nn.Conv1d([8, 1], 1, 3, { padding: "same" as never }), /mean "SAME"/);
    assert.throws(() => new nn.Conv3d([4, 4, 4, 1], 1, [2, 2]), /1 or 3 entries/);
    assert.throws(() => new nn.Conv1d([8, 1], 1, 3, { stride: 0 }), /stride .* at least 1/);
    assert.throws(
      () => new nn.Conv1d([8, 1], 1, 3).forward(zeros([2, 7, 1])),
      /\[8, 1\].*\[2, 7, 1\]/,
    );
  });

  it("take one pair of padding for all three axes", () => {
    const padded = new nn.ConvTranspose3d([2, 3, 4, 1], 1, 2, { padding: [1, 2] });
    assert.deepEqual(padded.outSize, [4, 5, 6, 1]);
  });
});

describe("batch normalisation", () => {
  for (const { name, size, options, outputs } of peers.batchNorms) {
    it(`matches brainstate's ${name} in training, and then in evaluation`, () => {
      const first = { scaleInitializer: patterned(1), biasInitializer: patterned(2) };
      const layer = new LAYERS[name](size, { ...options, ...first, dtype: "f64" });
      const found = [layer.train, layer.train, layer.eval].map((setMode, salt) =>
        setMode.call(layer).forward(pattern([3, ...size], salt))
      );
      assertRecorded(stack(found), outputs);
    });

    it(`has ${name}'s derivatives match finite differences`, () =>
      assertGradients((random) => differentiable(new LAYERS[name](size, options), random), 2));
  }

  it("takes a constant batch to its bias", () => {
    assertClose(new nn.BatchNorm0d([10]).forward(ones([32, 10])), zeros([32, 10]));
  });

  it("normalises along other feature axes, and without running statistics in both modes", () => {
    const layer = new nn.BatchNorm1d([2, 2], {
      featureAxis: 0,
      trackRunningStats: false,
      epsilon: 0,
    });
    assertClose(layer.eval().forward([[1, 3], [10, 0]]), [[-1, 1], [1, -1]]);
    assert.deepEqual(Object.keys(layer.states()), ["scale", "bias"]);
  });

  it("keeps a small variance beside a large mean, without the fast variance", () => {
    const layer = new nn.BatchNorm0d(1, { useFastVariance: false, epsilon: 0 });
    assertClose(layer.forward([[1e9 - 1], [1e9 + 1]]), [[-1], [1]]);
  });

  it("refuses options for several devices by name, and an empty batch", () => {
    assert.throws(
      () => new nn.BatchNorm0d(2, { axisName: "i" } as never),
      /"axisName" has no meaning/,
    );
    assert.throws(() => new nn.BatchNorm0d(2, { momentum: 2 }), /from 0 to 1/);
    assert.throws(() => new nn.BatchNorm0d(2).forward(zeros([0, 2])), /no statistics/);
  });

  it("takes null for the options of several devices", () => {
    const norm = new nn.BatchNorm0d(2, { axisName: null, axisIndexGroups: null });
    assert.deepEqual(norm.forward([[1, 2]]).shape, [1, 2]);
  });

  it("says what to do with a parameter that is passed as an array", () => {
    assert.throws(() => new nn.BatchNorm0d(1).forward(new nn.Parameter([1]) as never), /'s value/);
  });
});

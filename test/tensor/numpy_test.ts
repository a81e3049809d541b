import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as np from "saltatory/tensor";
import { assertRecorded, pattern, peers } from "./recorded.ts";

const [x, y] = [pattern([2, 3, 4]), pattern([3, 1], 1)];
const spectrum = np.fft(pattern([2, 7]));
const [re, im] = [spectrum.re, spectrum.im].map((part) => part.slice(":", [0, 4]));

const CASES: Record<keyof typeof peers.numpy, () => np.Tensor> = {
  broadcast: () => x.add(y).mul(y).div(np.abs(x).add(1)),
  remainder: () => np.remainder(x, y),
  round: () => np.round([0.5, 1.5, 2.5, -0.5, -1.5, 2.4]),
  slice: () => x.slice(-1, [null, null, -2], [1, 9]),
  transpose: () => np.transpose(x, [2, 0, 1]),
  moveaxis: () => np.moveaxis(x, 0, -1),
  concatenate: () => np.concatenate([x, x.slice(":", [0, 1])], { axis: 1 }),
  stack: () => np.stack([y, y.mul(2)], { axis: -1 }),
  pad: () => np.pad(y, [[1, 0], [0, 2]], { value: 7 }),
  roll: () => np.roll(x, -5, { axis: 2 }),
  tile: () => np.tile(y, [2, 1, 2]),
  repeat: () => np.repeat(y, 2, { axis: 0 }),
  take: () => np.take(x, [[2, -1], [0, 0]], { axis: 1 }),
  sort: () => np.sort(x, { axis: 1 }),
  argsort: () => np.argsort(x, { axis: 0 }),
  argmax: () => np.argmax(x, { axis: 1 }),
  min: () => np.min(x, { axis: [0, 2], keepdims: true }),
  median: () => np.median(x, { axis: -1 }),
  prod: () => np.prod(x, { axis: 1 }),
  std: () => np.std(x, { axis: [0, 1], ddof: 1 }),
  cumsum: () => np.cumsum(x, { axis: 1 }),
  diff: () => np.diff(x),
  matmul: () => np.matmul(pattern([2, 1, 2, 3]), x),
  dot: () => np.dot(pattern([2, 3]), x),
  tensordot: () => np.tensordot(x, pattern([4, 2]), { axes: [[0, 2], [1, 0]] }),
  logsumexp: () => np.logsumexp(x.mul(400), { axis: 1 }),
  softmax: () => np.softmax(x, { axis: 0 }),
  fft: () => np.stack([spectrum.re, spectrum.im]),
  rfft: () => np.rfft(x, { n: 8, axis: 1 }).im,
  irfft: () => np.irfft({ re: re.sub(im.mul(2)), im: im.add(re.mul(2)) }, { n: 7 }),
  fftn: () => np.fftn(x).re,
  fftfreq: () => np.fftshift(np.fftfreq(5, 0.1)),
};

describe("array functions", () => {
  for (const [name, expected] of Object.entries(peers.numpy)) {
    it(`give NumPy's ${name}`, () => assertRecorded(CASES[name as keyof typeof CASES](), expected));
  }

  it("broadcast shapes by NumPy's rules", () => {
    assert.deepEqual(np.broadcastShapes([2, 3], [3]), [2, 3]);
    assert.deepEqual(np.broadcastShapes([1, 5], [3, 1]), [3, 5]);
    assert.deepEqual(np.broadcastShapes([1], [3, 1], [1, 1, 5]), [1, 3, 5]);
    assert.deepEqual(np.broadcastShapes([0, 1], [4], []), [0, 4]);
  });

  it("name both shapes when they do not fit", () => {
    const [a, b] = [np.zeros([2, 3]), np.zeros([4])];
    const attempts = [
      () => np.broadcastShapes(a.shape, b.shape),
      () => a.add(b),
      () => np.where(true, a, b),
      () => np.matmul(a, b),
      () => np.dot(a, b),
      () => np.concatenate([a, b]),
      () => np.stack([a, b]),
      () => a.reshape([4]),
      () => np.broadcastTo(a, [4]),
    ];
    for (const attempt of attempts) {
      assert.throws(attempt, { name: "ShapeError", message: /\[2, 3\].*\[4\]/ });
    }
  });
});

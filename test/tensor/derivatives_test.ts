// Every differentiable operation against finite differences.

import { describe, it } from "#bdd";
import type { RandomStream } from "saltatory/random";
import * as np from "saltatory/tensor";
import type { Tensor } from "saltatory/tensor";
import { assertGradients, randomShape, randomTensor } from "./finite_difference.ts";

const positive = (x: Tensor) => np.abs(x).add(0.5);
const bounded = (x: Tensor) => np.tanh(x).mul(0.9);
const parts = ({ re, im }: np.Complex) => np.stack([re, im]);

// deno-fmt-ignore
const ANYWHERE = [
  "negative", "square", "exp", "expm1", "exprel", "sin", "cos", "arctan", "sinh", "cosh", "tanh",
  "sigmoid", "softplus", "abs", "relu", "flatten", "transpose", "flip", "fftshift", "squeeze",
] as const;
const IF_POSITIVE = ["sqrt", "reciprocal", "log", "log1p", "log2", "log10"] as const;
const IF_BOUNDED = ["tan", "arcsin", "arccos"] as const;
// deno-fmt-ignore
const ALONG_AXIS = [
  "sum", "mean", "prod", "max", "min", "median", "variance", "logsumexp", "softmax", "logSoftmax",
  "cumsum", "diff", "sort", "irfft",
] as const;
// deno-fmt-ignore
const OF_TWO = [
  "add", "subtract", "multiply", "divide", "maximum", "minimum", "remainder", "arctan2", "outer",
] as const;

const OF_MATRICES: Record<string, (x: Tensor, axis: number) => Tensor> = {
  std: (x, axis) => np.std(np.concatenate([x, np.exp(x)], { axis }), { axis, ddof: 1 }),
  clip: (x) => np.clip(x, -0.5, 0.7),
  slice: (x) => x.slice(-1, "...", [null, null, -2]),
  reshape: (x) => x.reshape([-1, x.shape[0]]),
  broadcastTo: (x) => np.broadcastTo(np.expandDims(x, 1), x.shape.toSpliced(1, 0, 3)),
  swapaxes: (x, axis) => np.swapaxes(x, 0, axis),
  moveaxis: (x, axis) => np.moveaxis(x, axis, 0),
  tile: (x) => np.tile(x, [2, 3]),
  repeat: (x, axis) => np.repeat(x, 2, { axis }),
  roll: (x, axis) => np.roll(x, 2, { axis }),
  pad: (x) => np.pad(x, 1, { value: 3 }),
  "split and concatenate": (x, axis) =>
    np.concatenate(np.split(x, [1], { axis }).reverse(), { axis }),
  "unstack and stack": (x, axis) => np.stack(np.unstack(x, { axis })),
  diag: (x) => np.diag(np.flatten(np.diagonal(x))),
  trace: np.trace,
  take: (x, axis) => np.take(x, [0, -1, 0], { axis }),
  compress: (x) => np.compress(x, np.greater(x, 0)),
  segmentSum: (x) => np.segmentSum(x, np.remainder(np.arange(x.shape[0]), 2), 3),
  fft: (x, axis) => parts(np.fft({ re: x, im: np.square(x) }, { axis })),
  ifft: (x, axis) => parts(np.ifft(x, { axis, n: 5 })),
  rfft: (x, axis) => parts(np.rfft(x, { axis })),
  "fftn and ifftn": (x) => parts(np.ifftn(np.fftn(x).im)),
  "exprel near 0": (x) => np.exprel(x.mul(0.03)),
};

function broadcastPair(random: RandomStream): Tensor[] {
  const shape = randomShape(random);
  return [0, 1].map(() => {
    const own = shape.slice(random.integer(2)).map((length) => random.integer(3) ? length : 1);
    return randomTensor(random, own);
  });
}

describe("first and second derivatives match finite differences", () => {
  const domains = [[ANYWHERE, (x: Tensor) => x], [IF_POSITIVE, positive], [
    IF_BOUNDED,
    bounded,
  ]] as const;
  for (const [names, restrict] of domains) {
    for (const name of names) {
      it(`for ${name}`, () =>
        assertGradients((
          random,
        ) => [(x) => np[name](x), restrict(randomTensor(random, randomShape(random)))]));
    }
  }

  for (const name of ALONG_AXIS) {
    it(`for ${name}`, () =>
      assertGradients((random) => {
        const shape = randomShape(random, 1).map((length) => length + Number(name === "irfft"));
        const axis = random.integer(2 * shape.length) - shape.length;
        const fn: (x: Tensor, options: np.AxisOptions) => Tensor = np[name];
        return [(x) => fn(x, { axis }), randomTensor(random, shape)];
      }));
  }

  for (const [name, fn] of Object.entries(OF_MATRICES)) {
    it(`for ${name}`, () =>
      assertGradients((random) => {
        const shape = randomShape(random, 2);
        const axis = random.integer(shape.length);
        // The square gives linear operations a second derivative to get wrong.
        return [(x) => np.square(fn(x, axis)), randomTensor(random, shape)];
      }));
  }

  for (const name of OF_TWO) {
    it(`for ${name}`, () => assertGradients((random) => [np[name], ...broadcastPair(random)]));
  }

  it("for power", () =>
    assertGradients((random) => [(a, b) => np.power(positive(a), b), ...broadcastPair(random)]));

  it("for where", () =>
    assertGradients((
      random,
    ) => [(a, b) => np.where(np.less(a, 0), a, b), ...broadcastPair(random)]));

  for (const name of ["matmul", "dot"] as const) {
    it(`for ${name}`, () =>
      assertGradients((random) => {
        const [batch, rows, inner, columns] = randomShape(random, 4, 4);
        const left = [batch, rows, inner].slice(random.integer(3));
        const right = [[inner], [inner, columns], [2, 1, inner, columns]][random.integer(3)];
        return [(a, b) => np[name](a, b), randomTensor(random, left), randomTensor(random, right)];
      }, 20));
  }
});

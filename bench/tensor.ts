// Dense operations beside a plain JavaScript loop, in ms, as CSV. Given the path of a Python that
// has NumPy, it also times that on one thread.

import { fileURLToPath } from "node:url";
import { native } from "saltatory/kernels";
import { Conv2d, ConvTranspose3d, lossAndGradients } from "saltatory/nn";
import { RandomStream } from "saltatory/random";
import { matmul, ones, tanh, Tensor } from "saltatory/tensor";

const SIZE = 512;

function bestTime(run: () => unknown): number {
  let best = Infinity;
  for (let repeat = 0, begun = performance.now(); repeat < 4 || performance.now() - begun < 400;) {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
    repeat++;
  }
  return best;
}

/** In the order of loops that suits the cache, which is the faster plain one. */
function plainProduct(left: Float32Array, right: Float32Array): Float32Array {
  const out = new Float32Array(SIZE * SIZE);
  for (let row = 0; row < SIZE; row++) {
    for (let k = 0; k < SIZE; k++) {
      const factor = left[row * SIZE + k];
      for (let column = 0; column < SIZE; column++) {
        out[row * SIZE + column] += factor * right[k * SIZE + column];
      }
    }
  }
  return out;
}

function numpyTimes(python: string | undefined): Record<string, number> {
  if (python === undefined) return {};
  const script = fileURLToPath(new URL("peers/tensor_numpy.py", import.meta.url));
  const { stdout } = new Deno.Command(python, { args: [script], stderr: "inherit" }).outputSync();
  return JSON.parse(new TextDecoder().decode(stdout));
}

const random = new RandomStream(1);
const [left, right] = [0, 1].map(() => random.fillNormal(new Float32Array(SIZE * SIZE)));
const [a, b] = [left, right].map((data) => new Tensor(data, [SIZE, SIZE]));
const [wide, vector] = [a.astype("f64"), b.slice(0)];
const upsample = () => new ConvTranspose3d([8, 16, 16, 64], 32, 4, { stride: 2, seed: 1 });
const [video, images] = [[4, 8, 16, 16, 64], [32, 32, 32, 32]].map((shape) =>
  ones(shape, { dtype: "f32" })
);
const conv = new Conv2d([32, 32, 32], 64, 3, { seed: 1 });

type Case = [name: string, run: () => unknown, plain?: () => unknown];
const CASES: Case[] = [
  ["matmul 512 f32", () => matmul(a, b, { backend: "wasm" }), () => plainProduct(left, right)],
  ...(await native.probe()).available
    ? [["matmul 512 f32 native", () => matmul(a, b, { backend: native })] satisfies Case]
    : [],
  ["matmul 512 f64", () => matmul(wide, wide)],
  ["matrix times vector 512 f32", () => matmul(a, vector)],
  ["add 512x512 f32", () => a.add(b)],
  ["tanh 512x512 f32", () => tanh(a), () => left.map(Math.tanh)],
  ["ConvTranspose3d built and run", () => upsample().forward(video)],
  ["Conv2d with its gradient", () => lossAndGradients(conv, () => conv.forward(images).sum())],
];

const numpy = numpyTimes(Deno.args[0]);
console.log("case,ms,plain_ms,times_plain,numpy_ms");
for (const [name, run, plain] of CASES) {
  const [time, plainTime] = [bestTime(run), plain && bestTime(plain)];
  const figures = [time, plainTime, plainTime && plainTime / time, numpy[name]];
  console.log([name, ...figures.map((figure) => figure?.toPrecision(3) ?? "")].join());
}

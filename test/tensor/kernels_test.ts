import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { RandomStream } from "saltatory/random";
import * as np from "saltatory/tensor";
import { randomTensor } from "./finite_difference.ts";
import { assertClose } from "./recorded.ts";

/** The definition of the product, by broadcasting. */
function summedProducts(a: np.Tensor, b: np.Tensor): np.Tensor {
  return np.expandDims(a.astype("f64"), 2).mul(b).sum({ axis: 1 });
}

// Each way to multiply, on both sides of every size at which the kernels cut their work.
// deno-fmt-ignore
const SIZES = [
  [1, 1, 1], [1, 70, 1], [1, 6, 21], [9, 67, 1], [3, 1, 5], [4, 4, 16], [5, 7, 17], [2, 515, 33],
  [259, 5, 3], [261, 258, 2],
];

describe("matmul", () => {
  for (const [dtype, tolerance] of [["f32", 1e-4], ["f64", 1e-12]] as const) {
    it(`gives ${dtype} products and their gradients, with the same bits on each backend`, () => {
      const random = new RandomStream(1);
      for (const [rows, inner, columns] of SIZES) {
        const [a, b, weights] = [[rows, inner], [inner, columns], [rows, columns]]
          .map((shape) => randomTensor(random, shape).astype(dtype));
        const [fast, plain] = (["wasm", "reference"] as const).map((backend) => {
          const multiply = (a: np.Tensor, b: np.Tensor) => np.matmul(a, b, { backend });
          const [product, pullback] = np.vjp(multiply, [a, b]);
          return [product, ...pullback(weights)];
        });
        assert.deepEqual(fast.map(({ data }) => data), plain.map(({ data }) => data));
        assertClose(fast[0], summedProducts(a, b), tolerance);
        assertClose(fast[1], summedProducts(weights, np.transpose(b)), tolerance);
        assertClose(fast[2], summedProducts(np.transpose(a), weights), tolerance);
      }
    });
  }

  it("keeps NaN in its own row, and out of later products", () => {
    const product = np.matmul([[1, 2], [NaN, 0]], [[1, 0], [0, 1]]);
    assert.deepEqual(product.toArray(), [[1, 2], [NaN, NaN]]);
    assert.deepEqual(np.matmul([[1], [2]], [[3, 4]]).toArray(), [[3, 4], [6, 8]]);
  });

  it("works on after a product too large to keep its scratch memory", () => {
    assert.equal(np.matmul(np.ones([4.5e6]), np.ones([4.5e6])).item(), 4.5e6);
    assert.equal(np.matmul([1, 2], [3, 4]).item(), 11);
    assert.equal(np.exp(0).item(), 1);
  });

  it("refuses an unknown backend", () => {
    assert.throws(() => np.matmul([1], [1], { backend: "wsam" as never }), /Did you mean "wasm"/);
  });
});

describe("arithmetic on long arrays", () => {
  const OPERATORS = {
    add: (a: number, b: number) => a + b,
    subtract: (a: number, b: number) => a - b,
    multiply: (a: number, b: number) => a * b,
    divide: (a: number, b: number) => a / b,
    minimum: Math.min,
    maximum: Math.max,
  };

  it("gives JavaScript's bits, however the operands broadcast", () => {
    const edges = [0, -0, NaN, Infinity, 1e-40, 5e-324];
    const noise = randomTensor(new RandomStream(1), [2 * 4201 - edges.length]);
    for (const dtype of ["f32", "f64"] as const) {
      const whole = np.concatenate([edges, noise]).reshape([2, -1]).astype(dtype);
      for (const other of [whole.slice(0), whole.slice(":", [0, 1]), whole.slice(1, 1)]) {
        for (const [a, b] of [[whole, other], [other, whole]]) {
          const [left, right] = [a, b].map((each) => np.broadcastTo(each, whole.shape).data);
          for (const [name, operator] of Object.entries(OPERATORS)) {
            const { data } = np[name as keyof typeof OPERATORS](a, b);
            const expected = left.map((value, at) => operator(value, right[at]));
            assert.ok(expected.every((value, at) => Object.is(value, data[at])), name);
          }
        }
      }
    }
  });
});

// deno-fmt-ignore
const FORMULAS = {
  sqrt: Math.sqrt, exp: Math.exp, expm1: Math.expm1, log: Math.log, log1p: Math.log1p,
  log2: Math.log2, log10: Math.log10, sin: Math.sin, cos: Math.cos, tan: Math.tan,
  arcsin: Math.asin, arccos: Math.acos, arctan: Math.atan, sinh: Math.sinh, cosh: Math.cosh,
  tanh: Math.tanh,
  exprel: (x: number) => x === 0 ? 1 : x === Infinity ? x : Math.expm1(x) / x,
  sigmoid: (x: number) => 1 / (1 + Math.exp(-x)),
  softplus: (x: number) => x > 40 ? x : Math.log1p(Math.exp(x)),
};

describe("smooth functions", () => {
  const edges = [0, 1, -1, 1e-20, 800, -800, 3e5, Infinity, -Infinity, NaN];
  const values = np.concatenate([edges, np.linspace(-6, 6, 4201)]);
  for (const [name, formula] of Object.entries(FORMULAS)) {
    it(`agree with Math on ${name}`, () => {
      for (const [dtype, tolerance] of [["f32", 1e-6], ["f64", 2e-15]] as const) {
        const x = values.astype(dtype);
        const found = np[name as keyof typeof FORMULAS](x).data;
        x.data.map(formula).forEach((expected, at) => {
          const isClose = Math.abs(found[at] - expected) <= tolerance * Math.abs(expected);
          const isSame = Number.isFinite(expected) ? isClose : Object.is(found[at], expected);
          assert.ok(isSame, `${dtype} at ${x.data[at]}: ${found[at]}, and not ${expected}`);
        });
      }
    });
  }

  it("give whole logarithms of powers of two", () => {
    const exponents = np.arange(-1000, 1000);
    assert.deepEqual(np.log2(exponents.data.map((each) => 2 ** each)).data, exponents.data);
  });
});

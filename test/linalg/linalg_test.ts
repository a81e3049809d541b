import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  eig,
  eigh,
  eigvals,
  inv,
  norm,
  type NormOptions,
  qr,
  solve,
  svd,
  svdvals,
} from "saltatory/linalg";
import { RandomStream } from "saltatory/random";
import * as np from "saltatory/tensor";
import { matmul, type Tensor } from "saltatory/tensor";
import { quantity } from "saltatory/units";
import { assertGradients, randomShape, randomTensor } from "../tensor/finite_difference.ts";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

const transposed = (x: Tensor) => np.swapaxes(x, -1, -2);
const orderOf = (ord: unknown) =>
  ({ inf: Infinity, "-inf": -Infinity }[String(ord)] ?? ord) as NormOptions["ord"];

function assertOrthonormal(columns: Tensor): void {
  const gram = matmul(transposed(columns), columns);
  assertClose(gram, np.broadcastTo(np.eye(gram.shape.at(-1)!), gram.shape));
}

const random = new RandomStream(1);
const MATRICES = [
  ...[[1, 1], [4, 4], [5, 2], [2, 5], [2, 3, 4]].map((shape) => randomTensor(random, shape)),
  np.ones([4, 3]),
  np.zeros([2, 3]),
];

describe("norm", () => {
  it("matches NumPy and saiunit in every order and axis form", () => {
    for (const { shape, ord, axis, keepdims, norm: expected } of peers.norms) {
      const options = { ord: orderOf(ord), axis, keepdims };
      assertRecorded(norm(pattern(shape), options), expected);
      assertRecorded(
        norm(quantity(pattern(shape), "m"), options).toDecimal(ord === 0 ? "1" : "m"),
        expected,
      );
    }
  });

  it("keeps the unit", () => {
    const x = quantity([3, 4, 12], "m");
    assert.deepEqual([norm(x), norm(x, { ord: 1 })].map(String), ["13 m", "19 m"]);
    assert.equal(norm(quantity([[1, 2, 3], [4, 5, 7]], "m")).toString(8), "10.198039 m");
  });

  it("neither overflows nor vanishes, and has a zero slope at zero", () => {
    for (const scale of [1e-200, 1e200]) {
      assertClose(norm([3 * scale, 4 * scale]).div(scale), 5);
      assertClose(norm(np.diag([3, 4]).mul(scale), { ord: "nuc" }).div(scale), 7);
    }
    assert.deepEqual([[Infinity, 1], [NaN, 1], []].map((x) => norm(x).item()), [Infinity, NaN, 0]);
    assert.equal(norm([0, 2], { ord: -1 }).item(), 0);
    assert.deepEqual(np.grad((x: Tensor) => norm(x))([0, 0]).toArray(), [0, 0]);
  });

  it("refuses an order that does not fit the axes", () => {
    assert.throws(() => norm([1], { ord: "fro" }), /vector norm is a number, found "fro"/);
    assert.throws(() => norm([[1]], { ord: 3 }), /matrix norm .* found 3/);
    assert.throws(() => norm([[[1]]], { ord: 1 }), /one or two axes/);
    assert.throws(() => norm([[1]], { axis: [0, -2] }), RangeError);
  });
});

describe("factorisations", () => {
  it("match NumPy", () => {
    const a = pattern([2, 4, 4]);
    const { re, im } = eigvals(a.slice(0));
    assertRecorded(solve(a, pattern([4, 2], 1)), peers.linalg.solve);
    assertRecorded(inv(a), peers.linalg.inv);
    assertRecorded(svdvals(pattern([2, 3, 5])), peers.linalg.svdvals);
    assertRecorded(eigh(a).values, peers.linalg.eigh);
    assertRecorded(np.sort(np.stack([re, im])), peers.linalg.eigvals);
    assertRecorded(np.abs(qr(pattern([5, 3])).r), peers.linalg.qr);
  });

  it("give back tall, wide, stacked and singular matrices", () => {
    for (const a of MATRICES) {
      const [rows, columns] = a.shape.slice(-2);
      for (const mode of ["reduced", "complete"] as const) {
        const { q, r } = qr(a, { mode });
        assert.equal(q.shape.at(-1), mode === "complete" ? rows : Math.min(rows, columns));
        assertOrthonormal(q);
        assertClose(matmul(q, r), a);
        assert.ok(np.min(np.diagonal(r)).item() > -1e-12);
      }
      const [{ u, s, vh }, full] = [svd(a), svd(a, { fullMatrices: true })];
      assertClose(matmul(u.mul(np.expandDims(s, -2)), vh), a);
      assert.deepEqual([full.u.shape.at(-1), full.vh.shape.at(-2)], [rows, columns]);
      [u, transposed(vh), full.u, full.vh].forEach(assertOrthonormal);
    }
  });

  it("give complex eigenvectors of length 1", () => {
    const a = pattern([5, 5]);
    const { values, vectors: { re, im } } = eig(a);
    assert.ok(np.any(values.im).item());
    assertClose(matmul(a, re), re.mul(values.re).sub(im.mul(values.im)));
    assertClose(matmul(a, im), re.mul(values.im).add(im.mul(values.re)));
    assertClose(np.square(re).add(np.square(im)).sum({ axis: 0 }), np.ones([5]));
  });

  it("carry units", () => {
    const g = quantity([[2, 0], [0, 4]], "nS");
    assert.deepEqual(
      [solve(g, quantity([10, 10], "pA")), qr(g).r, svd(g).s, eigh(g).values, eigvals(g).re].map(
        String,
      ),
      ["[5, 2.5] mV", "[[2, 0], [0, 4]] nS", "[4, 2] nS", "[2, 4] nS", "[2, 4] nS"],
    );
    assertClose(inv(g).toDecimal("Mohm"), [[500, 0], [0, 250]]);
  });

  it("refuse what they cannot do", () => {
    assert.throws(() => solve([[1, 2], [2, 4]], [1, 1]), /singular/);
    assert.throws(() => solve(np.eye(2), [1, 2, 3]), /\[2, 2\].*\[3\]/);
    assert.throws(() => eigh(np.ones([2, 3])), /square.*\[2, 3\]/);
    assert.throws(() => svd([[NaN]]), /finite numbers, found NaN/);
    assert.throws(() => np.grad((a: Tensor) => eigvals(a).re.sum())([[1]]), /eig has no gradient/);
  });
});

describe("derivatives of linear algebra match finite differences", () => {
  const FUNCTIONS: Record<string, (a: Tensor) => Tensor> = {
    q: (a) => qr(a).q,
    r: (a) => qr(a).r,
    svdvals,
    // Squares, because a vector's sign is arbitrary.
    u: (a) => np.square(svd(a).u),
    vh: (a) => np.square(svd(a).vh),
  };
  for (const [name, fn] of Object.entries(FUNCTIONS)) {
    it(`for ${name}`, () =>
      assertGradients((random) => [fn, randomTensor(random, randomShape(random, 2))]));
  }

  it("for every norm", () => {
    for (const { shape, ord, axis, keepdims } of peers.norms) {
      const fn = (x: Tensor) => norm(x, { ord: orderOf(ord), axis, keepdims });
      assertGradients((random) => [fn, randomTensor(random, shape)], 1);
    }
  });

  it("for solve, inv and eigh", () =>
    assertGradients((random) => {
      const [batch, size] = randomShape(random, 2, 2);
      const fn = (a: Tensor, b: Tensor) => {
        const [{ values, vectors }, firm] = [eigh(a), a.add(np.eye(size).mul(5))];
        const parts = [values, np.square(vectors), solve(firm, b), inv(firm)];
        return np.concatenate(parts.map(np.flatten));
      };
      return [fn, randomTensor(random, [batch, size, size]), randomTensor(random, [size])];
    }));
});

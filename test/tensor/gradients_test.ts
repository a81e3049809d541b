import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as np from "saltatory/tensor";
import { grad, jacrev, square, type Tensor, tensor, valueAndGrad, vjp } from "saltatory/tensor";
import { assertRecorded, pattern, peers } from "./recorded.ts";

const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

describe("gradients", () => {
  it("give JAX's Jacobians and Hessian", () => {
    const [x, w] = [pattern([2, 3]), pattern([3], 1)];
    const layer = (x: Tensor, w: Tensor) =>
      np.tanh(np.matmul(x, w)).mul(square(x).sum({ axis: 1 }));
    const [byX, byW] = jacrev(layer, { argnums: [0, 1] })(x, w);
    assertRecorded(byX, peers.jacobians.byX);
    assertRecorded(byW, peers.jacobians.byW);
    assertRecorded(jacrev(grad((w: Tensor) => layer(x, w).sum()))(w), peers.jacobians.hessian);
  });

  it("have the layout of nested arguments, with zeros for what is not used", () => {
    type Tree = { a: Tensor; rest: [Tensor, Map<string, Tensor>] };
    const { a, rest } = grad(({ a, rest }: Tree) => a.mul(rest[1].get("k")!).sum())({
      a: [1, 2],
      rest: [[5, 5, 5], new Map([["k", 3]])],
    });
    assert.deepEqual(plain([a, rest[0], rest[1].get("k")]), [[3, 3], [0, 0, 0], 3]);
  });

  it("nest a Jacobian's inputs inside its outputs", () => {
    const fn = ({ a, b }: { a: Tensor; b: Tensor }) => ({ sum: a.add(b), product: a.mul(b).sum() });
    assert.deepEqual(plain(jacrev(fn)({ a: [1, 2], b: 3 })), {
      sum: { a: [[1, 0], [0, 1]], b: [1, 1] },
      product: { a: [3, 3], b: 3 },
    });
  });

  it("pass aux on, and choose arguments by argnums", () => {
    const fn = (x: Tensor, y: Tensor) => [x.mul(square(y)), "note"] as const;
    assert.deepEqual(plain(grad(fn, { hasAux: true, argnums: 1 })(tensor(2), 3)), [12, "note"]);
    assert.deepEqual(plain(jacrev(fn, { hasAux: true, argnums: [1, 0] })(2, 3)), [[12, 9], "note"]);
    assert.deepEqual(plain(valueAndGrad(fn, { hasAux: true })(2, tensor(3))), [[18, "note"], 9]);
    const [value, pullback, aux] = vjp(fn, [2, 3], { hasAux: true });
    assert.deepEqual(plain([value, pullback(1), pullback(2), aux]), [
      18,
      [9, 12],
      [18, 24],
      "note",
    ]);
  });

  it("keep an inner gradient's variable apart from an outer one's", () => {
    const outer = (x: Tensor) => x.mul(grad((y: Tensor) => x.add(y))(x));
    assert.equal(grad(outer)(5).item(), 1);
  });

  it("keep the dtype of the argument", () => {
    const x = tensor([1, 2], { dtype: "f32" });
    assert.equal(grad((x: Tensor) => x.mul([3, 4]).sum())(x).dtype, "f32");
  });

  it("stop at stopGradient, and follow a custom gradient", () => {
    assert.equal(grad((x: Tensor) => x.mul(np.stopGradient(x)))(3).item(), 3);
    const through = np.customGradient((x: Tensor) => np.round(x), (gradient) => [gradient]);
    assert.deepEqual(plain(valueAndGrad((x: Tensor) => square(through(x)))(2.7)), [9, 6]);
  });

  it("go through 20,000 steps without overflowing the stack", () => {
    const chain = (x: Tensor) => Array.from({ length: 20000 }).reduce((y: Tensor) => y.add(x), x);
    assert.equal(grad(chain)(1).item(), 20001);
  });

  it("still work after the function threw", () => {
    assert.throws(() => grad((x: Tensor) => x.reshape([5]))(1), /reshape/);
    assert.equal(grad((x: Tensor) => square(x))(4).item(), 8);
  });

  it("take integers only with allowInt", () => {
    const [fn, whole] = [(x: Tensor) => square(x).mul(0.5).sum(), tensor([2], { dtype: "i32" })];
    assert.throws(() => grad(fn)(whole), /is i32.*allowInt/);
    assert.deepEqual(grad(fn, { allowInt: true })(whole).toArray(), [0]);
  });

  it("refuse what has no gradient, by name", () => {
    assert.throws(
      () => jacrev(square, { holomorphic: true } as never),
      /"holomorphic".*no meaning/,
    );
    assert.throws(() => grad(square)([1, 2]), /shape \[\], found the shape \[2\]/);
    assert.throws(() => grad((x: Tensor) => x.item())(1), /Plain numbers have no gradient/);
    assert.throws(() => grad((x: Tensor) => Promise.resolve(x))(1), /synchronous/);
    assert.throws(() => grad(square, { argnums: 1 })(tensor(1)), /argument 1/);
    assert.throws(() => vjp(square, [[1, 2]])[1]([1, 2, 3]), /\[3\].*\[2\]/);
  });
});

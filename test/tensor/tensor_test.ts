import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as np from "saltatory/tensor";
import { tensor } from "saltatory/tensor";

describe("a tensor", () => {
  it("holds a row-major copy of nested or typed arrays", () => {
    const source = Float32Array.of(1, 2, 3, 4);
    const x = tensor(source, { shape: [2, -1] });
    source[0] = 9;
    assert.deepEqual([x.shape, x.dtype, x.toArray()], [[2, 2], "f32", [[1, 2], [3, 4]]]);
    assert.deepEqual(tensor([[1, 2], [3, 4]]).data, Float64Array.of(1, 2, 3, 4));
    assert.deepEqual(tensor([true, false]).toArray(), [true, false]);
    assert.equal(x.get(-1, 0), 3);
    assert.equal(JSON.stringify(x), "[[1,2],[3,4]]");
  });

  it("keeps its dtype beside plain numbers, and widens beside other tensors", () => {
    const of = (dtype: np.DType) => tensor([1], { dtype });
    const results: [np.Tensor, np.DType][] = [
      [of("f32").mul(0.1), "f32"],
      [of("f32").add(of("f64")), "f64"],
      [of("f32").add(of("i32")), "f32"],
      [of("i32").add(1), "i32"],
      [of("i32").add(0.5), "f64"],
      [of("i32").div(2), "f64"],
      [of("u8").add(of("i8")), "i16"],
      [of("bool").add(of("bool")), "i32"],
      [np.exp(of("f32")), "f32"],
      [np.matmul(of("i32"), of("i32")), "i32"],
      [np.less(of("f32"), 2), "bool"],
    ];
    assert.deepEqual(results.map(([result]) => result.dtype), results.map(([, dtype]) => dtype));
  });

  it("wraps integer arithmetic as two's complement does", () => {
    const large = tensor([0x7fffffff], { dtype: "i32" });
    assert.equal(large.add(1).item(), -0x80000000);
    assert.equal(large.mul(large).item(), Math.imul(0x7fffffff, 0x7fffffff));
  });

  it("sums a million f32 values without drift", () => {
    const total = np.full([1e6], 0.1, { dtype: "f32" }).sum().item();
    assert.equal(total, Math.fround(1e6 * Math.fround(0.1)));
  });

  it("works without elements", () => {
    const empty = np.zeros([0, 3]);
    assert.deepEqual(empty.sum({ axis: 0 }).toArray(), [0, 0, 0]);
    assert.deepEqual(np.exp(empty).shape, [0, 3]);
    assert.deepEqual(np.matmul(np.zeros([2, 0]), empty).toArray(), [[0, 0, 0], [0, 0, 0]]);
    assert.deepEqual(np.matmul(empty, np.ones([3, 2])).shape, [0, 2]);
    assert.throws(() => np.max(empty), /no elements/);
  });

  it("lets NaN through extremes, and sorts it last", () => {
    assert.deepEqual([np.max, np.min, np.median].map((f) => f([1, NaN, 2]).item()), [
      NaN,
      NaN,
      NaN,
    ]);
    assert.deepEqual(np.sort([NaN, 2, -Infinity]).toArray(), [-Infinity, 2, NaN]);
  });

  it("makes ranges that rounding does not lengthen", () => {
    assert.equal(np.arange(1, 1.3, 0.1).size, 3);
    assert.deepEqual(np.linspace(0, 1, 4, { endpoint: false }).toArray(), [0, 0.25, 0.5, 0.75]);
    assert.deepEqual(np.oneHot([2, 0], 3).toArray(), [[0, 0, 1], [1, 0, 0]]);
  });

  it("refuses bad input with its cause", () => {
    assert.throws(() => tensor([[1, 2], [3]]), /ragged.*\[1\]/);
    assert.throws(() => tensor([1, "2"] as never), /at \[1\], found "2"/);
    assert.throws(() => tensor([1], { dtype: "f16" as never }), /Unknown dtype "f16"/);
    assert.throws(() => tensor([1, 2]).get(2), /Index 2 is out of range/);
    assert.throws(() => np.take([1, 2], [0.5]), /Index 0.5/);
    assert.throws(() => np.zeros([2, -1]), /whole lengths/);
    assert.throws(() => np.zeros([1e6, 1e6]), /holds at most/);
    assert.throws(() => np.sum([1], { axis: 1 }), /\[1\] has no axis 1/);
    assert.throws(() => np.sum([1], { keepDims: true } as never), /Did you mean "keepdims"/);
    assert.throws(() => np.clip([1], 2, 1), /inverted/);
  });
});

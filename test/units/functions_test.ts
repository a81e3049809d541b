import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as bare from "saltatory/tensor";
import * as u from "saltatory/units";
import { quantity } from "saltatory/units";
import { assertClose, assertRecorded, pattern, peers } from "../tensor/recorded.ts";

class MyArray extends u.CustomArray {
  constructor(readonly data: u.Quantity | bare.Tensor) {
    super();
  }
}

type Callable = (...args: unknown[]) => unknown;
const [withUnits, without] = [u, bare] as unknown as Record<string, Callable>[];
const x = pattern([2, 3]);
/** Stands for the array in a function's arguments. */
const X = Symbol();
const each = (names: string, ...args: unknown[]) =>
  names.split(" ").map((name) => [name, ...args] as [string, ...unknown[]]);

/** Calls by the power to which they raise the unit. */
const BY_POWER = new Map([
  [1, [
    ...each(
      "abs negative relu sum mean median max min std cumsum diff sort trace diagonal diag",
      X,
    ),
    ...each("flatten squeeze transpose flip zerosLike onesLike stopGradient fftshift irfft", X),
    ...each("expandDims roll tile repeat slice take pad", X, 1),
    ...each("swapaxes moveaxis", X, 0, 1),
    ...each("reshape broadcastTo", X, [1, 2, 3]),
    ...each("add subtract maximum minimum remainder", X, X),
    ...each("astype", X, "f32"),
    ...each("takeAlongAxis", X, [[0], [2]]),
    ...each("compress", X, bare.less(x, 0)),
    ...each("segmentSum", X, [1, 1], 2),
    ...each("where", [true, false, true], X, X),
    ...each("clip", X, X, null),
  ]],
  [2, [
    ...each("square variance", X),
    ...each("multiply outer tensordot", X, X),
    ...each("power", X, 2),
  ]],
  [-1, each("reciprocal", X)],
  [6, each("prod", X)],
  [0, each("divide", X, X)],
]);
const UNIT_FREE = [
  ...each("sign isnan isfinite argmax argmin argsort flatnonzero any all logicalNot", X),
  ...each("equal notEqual less lessEqual greater greaterEqual arctan2 isclose", X, X),
  ...each("logicalAnd logicalOr logicalXor", X, X),
];
const REFUSING = each(
  "exp expm1 exprel log log1p log2 log10 sin cos tan arcsin arccos arctan sinh cosh tanh " +
    "sigmoid softplus softmax logSoftmax logsumexp floor ceil trunc round",
);

function call(
  library: Record<string, Callable>,
  [name, ...args]: [string, ...unknown[]],
  array: unknown,
) {
  return library[name](...args.map((argument) => argument === X ? array : argument));
}

describe("functions of quantities", () => {
  const inputs = [quantity(x, "mV"), new MyArray(quantity(x, "mV"))];

  it("keep or change the unit, also of a CustomArray, and leave a bare array bare", () => {
    for (const [power, calls] of BY_POWER) {
      for (const given of calls) {
        const expected = call(without, given, x) as bare.Tensor;
        for (const input of inputs) {
          const { mantissa, unit } = call(withUnits, given, input) as u.Quantity;
          assert.ok(unit.equals(u.mV.pow(power)), `${given[0]} gives ${unit}`);
          assert.deepEqual(mantissa, expected);
        }
        assert.deepEqual(call(withUnits, given, x), expected);
      }
    }
  });

  it("give a bare result where the unit does not matter", () => {
    for (const given of UNIT_FREE) {
      for (const input of inputs) {
        assert.deepEqual(call(withUnits, given, input), call(without, given, x));
      }
    }
  });

  it("refuse a dimension where it has no meaning, and scale a ratio first", () => {
    for (const [name] of REFUSING) {
      const message = new RegExp(`${name} .*mV != 1`);
      for (const input of inputs) assert.throws(() => withUnits[name](input), { message });
      assertClose(
        withUnits[name](quantity([500], "mV/V")) as bare.Tensor,
        without[name]([0.5]) as bare.Tensor,
      );
    }
    assertClose(u.sin("90 deg"), 1);
    assert.throws(() => u.power("2 mV", [1, 2]), /mV != 1/);
    assert.throws(() => u.power(2, "2 mV"), /mV != 1/);
  });

  it("convert to the first unit, and name both if they cannot", () => {
    assert.equal(`${u.maximum(quantity([1, 3], "mV"), "0.002 V")}`, "[2, 3] mV");
    assert.equal(`${u.concatenate([quantity([1], "s"), quantity([500], "ms")])}`, "[1, 0.5] s");
    assert.equal(`${u.clip(quantity([-1, 5], "ms"), "0 s", "0.002 s")}`, "[0, 2] ms");
    assert.equal(`${u.pad(quantity([1], "ms"), 1, { value: "1 s" })}`, "[1000, 1, 1000] ms");
    assert.equal(`${u.linspace("0 ms", "0.002 s", 3)}`, "[0, 1, 2] ms");
    assert.equal(`${u.arange("0 ms", "0.002 s", "1000 us")}`, "[0, 1] ms");
    assert.equal(`${u.full([2], "3 ms")}`, "[3, 3] ms");
    assert.equal(
      `${u.split(quantity([1, 2], "ms"), 2)[1]} ${u.unstack(["1 s", "2 ms"])[1]}`,
      "[2] ms 0.002 s",
    );
    assert.ok(u.less("2 ms", "1 s").item());
    assert.ok(u.allclose("1 mV", "1.1 mV", { atol: "200 uV" }) && !u.allclose("1 mV", "1.1 mV"));
    for (const name of ["add", "minimum", "less", "arctan2", "isclose", "clip"]) {
      assert.throws(() => withUnits[name]("1 mV", "1 ms"), {
        name: "UnitMismatchError",
        message: /mV != ms/,
      });
    }
    assert.throws(() => u.stack(["1 mV", 1]), /mV != 1/);
  });

  it("keep the unit through a Fourier transform, and invert that of the spacing", () => {
    const spectrum = u.fft(quantity([1, 0, -1, 0], "mV"));
    assert.equal(`${spectrum.re}`, "[0, 2, 0, 2] mV");
    assertClose(u.ifft(spectrum).re.toDecimal("uV"), [1000, 0, -1000, 0], 1e-10);
    assertClose(u.rfftfreq(4, "1 ms").toDecimal("Hz"), [0, 250, 500]);
  });
});

describe("a CustomArray", () => {
  const length = new MyArray(quantity([1, 2, 3], "m"));
  const centimetres = new MyArray(quantity([100, 200, 300], "cm"));
  const time = new MyArray(quantity([1, 2, 3], "s"));

  it("has the shape, unit and arithmetic of its data", () => {
    assert.deepEqual([`${length}`, length.shape, length.unit], ["[1, 2, 3] m", [3], u.meter]);
    assert.deepEqual(
      [length.add(centimetres), length.mul(length), length.div(time)].map(String),
      ["[2, 4, 6] m", "[1, 4, 9] m^2", "[1, 1, 1] m / s"],
    );
    assert.throws(() => length.add(time), /units do not match: m != s/);
  });

  it("works in unit-aware functions", () => {
    assert.deepEqual(
      [u.mean(length), u.sum(length), u.sqrt(u.square(length))].map(String),
      ["2 m", "6 m", "[1, 2, 3] m"],
    );
    assert.equal((u.variance(length) as u.Quantity).toString(7), "0.6666667 m^2");
    assert.deepEqual(u.stack([length, centimetres]).shape, [2, 3]);
    const force = new MyArray(quantity([10, 20, 30], "N"));
    assert.equal(`${u.dot(force, new MyArray(quantity([0.5, 1, 1.5], "m")))}`, "70 J");
  });

  it("arrives in a differentiated function as its own class, and is not changed", () => {
    const before = length.data;
    const slope = u.grad((given: MyArray) => {
      assert.ok(given instanceof MyArray);
      return given.mul(given).sum();
    });
    assert.equal(`${slope(length)}`, "[2, 4, 6] m");
    assert.equal(length.data, before);
  });
});

describe("gradients of quantities", () => {
  it("have the output's unit over the input's", () => {
    assert.equal(`${u.jacrev((t: u.Quantity) => t.pow(2))("3 ms")}`, "6 ms");
    const voltage = (r: u.Quantity, i: u.Quantity) => r.mul(i);
    const blocks = u.jacrev(voltage, { argnums: [0, 1] })(
      quantity([3, 4], "ohm"),
      quantity([5, 6], "mA"),
    );
    assert.deepEqual(blocks.map(String), ["[[5, 0], [0, 6]] mA", "[[3, 0], [0, 4]] ohm"]);
  });

  it("match saiunit's", () => {
    const power = (r: u.Quantity, i: u.Quantity) => r.mul(i.pow(2));
    const args = [quantity(x.slice(0), "kohm"), quantity(pattern([3], 1), "mA")] as const;
    const [byResistance, byCurrent] = u.jacrev(power, { argnums: [0, 1] })(...args);
    assertRecorded(byResistance.toDecimal("W/ohm"), peers.jacobians.wattByOhm);
    assertRecorded(byCurrent.toDecimal("W/A"), peers.jacobians.wattByAmp);
  });

  it("pass through conversions, containers and arrays of quantities", () => {
    const total = ({ a, b }: { a: u.Quantity; b: u.Quantity }) => u.sum([a, b, b]);
    const [value, { a, b }] = u.valueAndGrad(total)({ a: "1 V", b: "5 mV" });
    assertClose([value.toDecimal("V").item(), Number(a), Number(b)], [1.01, 1, 2]);
    const second = u.grad(u.grad((t: u.Quantity) => t.pow(3)))("2 ms");
    assert.equal(`${second}`, "12 ms");
  });

  it("carry the unit of a cotangent", () => {
    const [, pullback] = u.vjp((i: u.Quantity) => [i.mul("2 kohm"), i.mul("3 ohm")], ["1 mA"]);
    assertClose(pullback(["1 A", "1 A"])[0].toDecimal("V"), 2003);
    assert.throws(() => pullback(["1 A", "1 s"]), u.UnitMismatchError);
  });
});

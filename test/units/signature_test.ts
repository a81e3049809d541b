import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import type { Tensor } from "saltatory/tensor";
import {
  assignUnits,
  checkDims,
  checkUnits,
  meter,
  type Operand,
  quantity,
  second,
  volt,
} from "saltatory/units";

describe("assignUnits", () => {
  const first = assignUnits(function first(v: number, _other: unknown) {
    return v;
  }, { args: [volt] });

  it("hands over bare numbers in the stated units, and leaves other arguments alone", () => {
    assert.equal(first(quantity(3, "mV"), quantity(5, second)), 0.003);
    assert.equal(first("5 V", "something"), 5);
    const scaled = assignUnits(
      (label: string, { t, k }: { t: Tensor; k: number }) => `${label}${t.mul(k)}`,
      {
        args: [null, { t: "ms" }],
      },
    );
    assert.equal(scaled("t=", { t: quantity([1, 2], "s"), k: 2 }), "t=[2000, 4000]");
  });

  it("refuses a wrong unit, and no unit", () => {
    const wrong = { name: "UnitMismatchError", message: /first's argument 0 .* V, found s/ };
    assert.throws(() => first("5 s", null), wrong);
    assert.throws(() => first(5, null), { name: "TypeError", message: /quantity in V, found 5/ });
    assert.throws(() => first({} as never, null), TypeError);
  });

  it("puts units on nested and promised results", async () => {
    assert.equal(`${assignUnits(() => 5, { result: second })()}`, "5 s");
    assert.deepEqual(assignUnits(() => [5, 3], { result: [second, volt] })().map(String), [
      "5 s",
      "3 V",
    ]);
    assert.equal(`${assignUnits(() => [5, 3], { result: second })()}`, "[5, 3] s");
    const result = { u: second, v: [volt, meter] } as const;
    const { u, v } = await assignUnits(() => Promise.resolve({ u: 5, v: [3, 2] }), { result })();
    assert.deepEqual([u, ...v].map(String), ["5 s", "3 V", "2 m"]);
  });

  it("refuses a result of another layout", () => {
    const result = { u: second, v: [volt, meter] };
    const returning = (value: unknown) => assignUnits(() => value, { result });
    assert.throws(returning([3, 5]), {
      name: "TypeError",
      message: /\{ u, v \}, found an array of 2/,
    });
    assert.throws(returning({ u: 1, v: [1, 2, 3] }), /result.v must be an array of 2/);
    assert.throws(returning({ u: 1, w: [1, 2] }), /found an object of \{ u, w \}/);
  });

  it("refuses a misspelt unit or option before any call", () => {
    assert.throws(() => assignUnits(() => 1, { result: "mv" }), /Did you mean "mV"/);
    assert.throws(() => assignUnits(() => 1, { results: "mV" } as never), /Did you mean "result"/);
  });
});

describe("checkUnits and checkDims", () => {
  const wrap = (value: Operand) => ({ value, count: 1 });

  it("differ in whether a prefix matters", () => {
    const given = quantity(3, "mV");
    assert.equal(checkDims(wrap, { args: [volt.dim] })(given).value, given);
    assert.equal(checkUnits(wrap, { args: ["mV"] })(given).value, given);
    assert.throws(() => checkUnits(wrap, { args: [volt] })(given), /unit V, found mV/);
    const error = { name: "DimensionMismatchError", message: /of s.*found mV/ };
    assert.throws(() => checkDims(wrap, { args: [second] })(given), error);
    assert.throws(() => checkDims(wrap, { args: [second] })(3), /found 1/);
  });

  it("check nested results, whose units may follow from the arguments", () => {
    const checked = checkDims(wrap, { result: { value: volt, count: "1" } });
    assert.equal(checked("1 mV").count, 1);
    assert.throws(() => checked("1 A"), /result.value .* found A/);
    const result = (x: { unit: typeof volt }) => x.unit.pow(2);
    const one = quantity(1, "ms");
    assert.equal(`${checkUnits((x: typeof one) => x.mul(x), { result })(one)}`, "1 ms^2");
    assert.throws(() => checkUnits((x: typeof one) => x, { result })(one), /ms\^2, found ms/);
  });
});

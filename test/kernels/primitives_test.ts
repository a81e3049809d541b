import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { ir } from "saltatory/kernels";
import { cpuTargets, mapColumns } from "./harness.ts";

const FLOATS = [0, 1, -1.5, 2.5, 0.1, -7e9, 3e9, 5e9, 1e-40, Infinity, -Infinity];
const INTEGERS = [0, 1, 2, 7, 31, 33, 0x7fffffff, 0x80000000, 0xfffffffe, 0x12345678, 0xdeadbeef];
const COMPARISONS = ["equal", "notEqual", "less", "lessEqual"];
const ARITHMETIC = ["add", "sub", "mul", "min", "max", "neg", ...COMPARISONS];
const BITS = ["and", "or", "xor", "not", "shiftLeft", "shiftRight", "popcount", "trailingZeros"];
const ROUNDING = ["div", "abs", "sqrt", "floor", "ceil", "trunc"];
const UNARY = ["neg", "not", "popcount", "trailingZeros", ...ROUNDING.slice(1)];
const OPERATORS = {
  f32: [...ARITHMETIC, ...ROUNDING],
  f64: [...ARITHMETIC, ...ROUNDING],
  i32: [...ARITHMETIC, ...BITS],
  u32: [...ARITHMETIC, ...BITS, "div", "rem"],
};

function formsOf(type) {
  const targets = Object.keys(OPERATORS);
  return [
    ...OPERATORS[type].map((name) => (a, b) => UNARY.includes(name) ? ir[name](a) : ir[name](a, b)),
    ...targets.map((to) => (a) => ir.convert(to, a)),
    ...targets.map((to) => (a, b) => ir.convert(to, ir.less(a, b))),
    (a, b) => ir.select(ir.xor(ir.less(a, b), ir.not(ir.equal(a, 1))), a, b),
    ...type === "f32" ? [(a) => ir.bitcast(ir.xor(ir.bitcast(a), 0x80000000))] : [],
    ...type === "f64" ? [(a, b) => ir.fromWords(ir.highWord(a), ir.lowWord(b))] : [],
    ...ir.isFloat(type) ? [] : [(a) => ir.shiftRight(a, 3), (a) => ir.shiftLeft(a, 5)],
  ];
}

describe("primitives", () => {
  it("fold as the specification of two's complement and IEEE 754 says", () => {
    const u32 = (value) => ir.constant("u32", value);
    assert.equal(ir.mul(u32(0xffffffff), u32(0xffffffff)).value, 1);
    assert.equal(ir.div(u32(7), u32(0)).value, 7);
    assert.equal(ir.shiftRight(ir.constant("i32", -8), 1).value, -4);
    assert.equal(ir.popcount(u32(0xf00f)).value, 8);
    assert.equal(ir.convert("i32", ir.constant("f64", -7e9)).value, -(2 ** 31));
    assert.equal(ir.convert("u32", ir.constant("f64", NaN)).value, 0);
    assert.equal(ir.bitcast(ir.constant("f32", 1)).value, 0x3f800000);
  });

  for (const backend of cpuTargets) {
    for (const type of Object.keys(OPERATORS)) {
      it(`give the folded bits on ${backend.name} in ${type}`, () => {
        const values = ir.isFloat(type) ? [...FLOATS, ...type === "f32" ? [] : [1 / 3]] : INTEGERS;
        const pairs = values.flatMap((a) => values.map((b) => [a, b]));
        const forms = formsOf(type);
        // One kernel holds every form, picked by a third column, to keep compiling short.
        const rows = forms.flatMap((_, form) => pairs.map((pair) => [...pair, form]));
        const columns = [type, type, "u32"].map((own, k) => [own, rows.map((row) => row[k])]);
        const results = mapColumns(backend, columns, (a, b, form) =>
          forms.reduce(
            (rest, build, k) => ir.select(ir.equal(form, k), ir.convert("f64", build(a, b)), rest),
            ir.constant("f64", 0),
          ));
        rows.forEach(([a, b, form], k) => {
          const folded = forms[form](ir.constant(type, a), ir.constant(type, b)).value;
          assert.equal(results[k], folded, `form ${form} of ${a} and ${b}`);
        });
      });
    }
  }
});

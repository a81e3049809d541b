import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import fc from "fast-check";
import {
  parseQuantity,
  parseUnit,
  quantity,
  type Unit,
  UNITLESS,
  UnitSyntaxError,
} from "saltatory/units";

const SYMBOLS = "V mV nA pF uS Mohm ms s min h cm um kg g mM K cd Hz rad % J eV".split(" ");
const exponents = fc.constantFrom(-2, -1, -0.5, 1 / 3, 0.5, 1, 2);
const units = fc.array(fc.tuple(fc.constantFrom(...SYMBOLS), exponents), { maxLength: 3 }).map(
  (parts) =>
    parts.reduce((unit, [symbol, power]) => unit.mul(parseUnit(symbol).pow(power)), UNITLESS),
);
const values = fc.integer({ min: -1e9, max: 1e9 }).map((digits) => digits / 1000);

function check<Values extends [unknown, ...unknown[]]>(property: fc.IProperty<Values>): void {
  fc.assert(property, { seed: 1, numRuns: 200 });
}

function assertNear(actual: number, expected: number): void {
  assert.ok(Math.abs(actual - expected) <= 1e-13 * Math.abs(expected), `${actual} != ${expected}`);
}

function assertSame(actual: Unit, expected: Unit): void {
  assert.equal(actual.dim, expected.dim);
  assertNear(actual.magnitude, expected.magnitude);
}

describe("the algebra of units", () => {
  it("is that of a commutative group", () =>
    check(fc.property(units, units, units, (a, b, c) => {
      assertSame(a.mul(b), b.mul(a));
      assertSame(a.mul(b).mul(c), a.mul(b.mul(c)));
      assertSame(a.mul(UNITLESS), a);
      assertSame(a.mul(a.reverse()), UNITLESS);
      assertSame(a.div(b), a.mul(b.pow(-1)));
      assertNear(a.mul(b).magnitude, a.magnitude * b.magnitude);
    })));

  it("obeys the laws of powers", () =>
    check(fc.property(units, units, exponents, exponents, (a, b, p, q) => {
      assertSame(a.pow(p).mul(a.pow(q)), a.pow(p + q));
      assertSame(a.pow(p).pow(q), a.pow(p * q));
      assertSame(a.mul(b).pow(p), a.pow(p).mul(b.pow(p)));
    })));

  it("gives the same product whatever units the factors are counted in", () =>
    check(fc.property(values, units, values, units, (x, a, y, b) => {
      const product = quantity(x, a).mul(quantity(y, b));
      assert.equal(product.dim, a.dim.mul(b.dim));
      assertNear(product.mantissa * product.unit.magnitude, x * a.magnitude * y * b.magnitude);
      assertNear(product.inBestUnit().toDecimal(product.unit), product.mantissa);
    })));

  it("returns a decimal unchanged from a round trip through SI", () =>
    check(fc.property(values, fc.constantFrom("mV", "uV", "nV", "kV"), (value, unit) => {
      assert.equal(quantity(value, unit).inUnit("V").toDecimal(unit), value);
    })));

  it("reads back what it prints", () =>
    check(fc.property(values, units, (value, unit) => {
      const read = parseQuantity(`${quantity(value, unit)}`);
      assertNear(read.toDecimal(unit), value);
    })));

  it("answers any text with a quantity or its own error", () => {
    const pieces = fc.constantFrom(
      ...SYMBOLS,
      ..."0 1e308 .5 inf - * ** ^ / ( ) ² ⁻ µ".split(" "),
      " ",
    );
    const texts = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces }));
    fc.assert(
      fc.property(texts, (text) => {
        try {
          return !Number.isNaN(parseQuantity(text).mantissa);
        } catch (error) {
          return error instanceof UnitSyntaxError;
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as u from "saltatory/units";
import { parseQuantity, quantity, UnitMismatchError } from "saltatory/units";

describe("a quantity", () => {
  it("converts numbers and arrays", () => {
    assert.equal(parseQuantity("3 mV").toDecimal("volt"), 0.003);
    assert.deepEqual(quantity([1, 2, 3], "m").toDecimal(u.cmeter).toArray(), [100, 200, 300]);
    assert.equal(`${quantity(1.5, u.minute).inUnit("s")}`, "90 s");
    assert.equal(quantity([1], "ms", { dtype: "f32" }).toDecimal("s").dtype, "f32");
  });

  it("carries units through arithmetic", () => {
    assert.equal(`${quantity(1, "V").add("5 mV").sub("500 mV")}`, "0.505 V");
    assert.equal(`${quantity([1, 2], "Mohm").mul("3 nA")}`, "[3, 6] mV");
    assert.equal(`${quantity(6, "mV").div("2 mV")}`, "3");
    assert.equal(`${quantity(4, "ms").pow(2).pow(0.5).neg()}`, "-4 ms");
    assert.ok(quantity(1000, "mV").equals("1 V") && !quantity(1, "V").equals("1 A"));
  });

  it("prints in the unit that it was made with, whatever was computed before", () => {
    const density = quantity(10, u.nS).div(quantity(20000, u.um.pow(2)));
    const preferred = u.usiemens.div(u.cm.pow(2));
    assert.equal(`${density}`, "0.0005 nS / um^2");
    assert.equal(`${density.inBestUnit(preferred)}`, "50 uS / cm^2");
    const Nm = u.newton.mul(u.metre);
    assert.equal(`${quantity(1, Nm).inUnit(Nm)}`, "1 N m");
    assert.equal(`${quantity(3, Nm).inBestUnit()}`, "3 J");
  });

  it("finds the prefix that suits it", () => {
    const best = (text: string) => `${parseQuantity(text).inBestUnit()}`;
    assert.deepEqual(
      ["0.02 V", "-2500 pA", "0.001 s", "0 mV", "3e8 ohm", "5000 s"].map(best),
      ["20 mV", "-2.5 nA", "1 ms", "0 V", "300 Mohm", "5000 s"],
    );
  });

  it("does not print 8000 µm³ as 0", () => {
    const volume = quantity(20, "µm").pow(3);
    assert.equal(`${volume}`, "8000 um^3");
    assert.equal(`${volume.inUnit("m^3")}`, "8e-15 m^3");
    assert.equal(`${volume.inUnit("m^3").inBestUnit()}`, "8000 um^3");
    assert.equal(`${quantity([8e-15], "m^3")}`, "[8e-15] m^3");
  });

  it("names both units when they do not match", () => {
    const attempts = [
      () => quantity(1, "mV").add("1 ms"),
      () => quantity([1], "mV").sub(quantity([1], "ms")),
      () => quantity(1, "mV").toDecimal("ms"),
      () => quantity(1, "mV").inUnit(u.ms),
    ];
    for (const attempt of attempts) {
      assert.throws(attempt, { name: "UnitMismatchError", message: /mV.*ms/ });
      assert.throws(attempt, u.DimensionMismatchError);
    }
  });

  it("is never taken for a bare number, nor a bare number for it", () => {
    assert.throws(() => Number(quantity(1, "mV")), UnitMismatchError);
    assert.throws(() => quantity(1, "mV").add(1), UnitMismatchError);
    assert.equal(Number(quantity(50, "%")), 0.5);
  });
});

describe("parseQuantity", () => {
  const TYPED: [text: string, value: number, unit: u.Unit][] = [
    ["20ms", 20, u.ms],
    ["20*ms", 20, u.ms],
    [" 20 milliseconds ", 20, u.ms],
    ["0.3 mS/cm**2", 0.3, u.mS.div(u.cm.pow(2))],
    ["mS/cm^2", 1, u.mS.div(u.cm.pow(2))],
    ["1 µF/cm²", 1, u.uF.div(u.cm.pow(2))],
    ["\u00b5F", 1, u.uF],
    ["\u03bcF", 1, u.uF],
    ["M\u03a9", 1, u.Mohm],
    ["M\u2126", 1, u.Mohm],
    ["\u221265 mV", -65, u.mV],
    ["1e-3\u00a0V", 0.001, u.volt],
    ["2/(mV*ms)", 2, u.mV.mul(u.ms).reverse()],
    ["3 ms**-0.5", 3, u.ms.pow(-0.5)],
    ["7", 7, u.UNITLESS],
  ];
  for (const [text, value, unit] of TYPED) {
    it(`reads ${JSON.stringify(text)}`, () => {
      const read = parseQuantity(text);
      assert.equal(read.mantissa, value);
      assert.ok(read.unit.equals(unit), `${read.unit}`);
    });
  }

  it("says what is wrong, and where", () => {
    const refusals: [string, RegExp][] = [
      ["20 mv", /Did you mean "mV"\?\n {2}20 mv\n {5}\^/],
      ["", /expected a number or a unit/],
      ["1,5 ms", /expected/],
      ["1 mS/cm s", /unclear what "\/" divides by/],
      ["37 °C", /offset/],
      ["(".repeat(20), /nest at most 16/],
      ["1".repeat(300), /limit is 256/],
      ["km**400", /too large/],
    ];
    for (const [text, message] of refusals) {
      assert.throws(() => parseQuantity(text), { name: "UnitSyntaxError", message });
    }
  });
});

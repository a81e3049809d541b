import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as u from "saltatory/units";
import { Dimension, parseUnit, Unit, UNITLESS } from "saltatory/units";

// deno-fmt-ignore
const PREFIXES = {
  Y: 24, Z: 21, E: 18, P: 15, T: 12, G: 9, M: 6, k: 3, h: 2, da: 1,
  d: -1, c: -2, m: -3, u: -6, n: -9, p: -12, f: -15, a: -18, z: -21, y: -24,
};

describe("a dimension", () => {
  it("is one immutable object for each set of exponents", () => {
    assert.equal(u.volt.dim, new Dimension({ m: 2, kg: 1, s: -3, A: -1 }));
    assert.equal(u.volt.dim.div(u.volt.dim), u.DIMENSIONLESS);
    assert.equal(`${u.volt.dim}`, "m^2 kg s^-3 A^-1");
    assert.throws(() => (u.volt.dim.exponents as number[])[0] = 1, TypeError);
  });

  it("takes fractional powers that cancel exactly", () => {
    const { dim } = u.second;
    assert.equal(dim.pow(0.1).mul(dim.pow(0.2)).div(dim.pow(0.3)), u.DIMENSIONLESS);
    assert.equal(dim.pow(1 / 3).pow(3), dim);
  });

  it("refuses an unknown base and an exponent that is not finite", () => {
    assert.throws(() => new Dimension({ sec: 1 } as never), /Unknown option "sec"/);
    assert.throws(() => u.volt.dim.pow(NaN), /finite/);
  });
});

describe("a unit", () => {
  it("has a name, a symbol and a magnitude", () => {
    const { name, dispname, scale, base, factor, magnitude, isFullname } = u.mvolt;
    assert.deepEqual(
      [name, dispname, scale, base, factor, magnitude, isFullname],
      ["mvolt", "mV", -3, 10, 1, 0.001, true],
    );
    assert.deepEqual([u.volt.name, `${u.volt}`, u.kvolt.magnitude], ["volt", "V", 1000]);
    assert.equal(new Unit(u.DIMENSIONLESS, { base: 2, scale: 10, factor: 3 }).magnitude, 3072);
  });

  it("takes all twenty prefixes", () => {
    for (const [prefix, scale] of Object.entries(PREFIXES)) {
      const unit = Unit.createScaledUnit(u.volt, prefix as u.Prefix);
      assert.deepEqual([unit.name, unit.scale], [`${prefix}volt`, scale]);
      assert.equal(parseUnit(`${prefix}V`).magnitude, Number(`1e${scale}`));
    }
    assert.throws(() => Unit.createScaledUnit(u.volt, "x" as never), /Unknown prefix "x"/);
  });

  it("obeys the definitions of the SI's derived units", () => {
    // deno-fmt-ignore
    const definitions = {
      Hz: "1/s", N: "kg m/s^2", Pa: "N/m^2", J: "N m", W: "J/s", C: "A s", V: "W/A", F: "C/V",
      ohm: "V/A", S: "A/V", Wb: "V s", T: "Wb/m^2", H: "Wb/A", lm: "cd sr", lx: "lm/m^2",
      Bq: "1/s", Gy: "J/kg", Sv: "J/kg", kat: "mol/s", l: "dm^3", M: "mol/l", h: "60 min",
    };
    for (const [name, meaning] of Object.entries(definitions)) {
      assert.ok(parseUnit(name).equals(parseUnit(meaning)), name);
    }
  });

  it("prints products, quotients and reverses", () => {
    const units = [u.newton.mul(u.metre), u.volt.div(u.amp), u.second.reverse(), u.metre.reverse()];
    assert.deepEqual(units.map(String), ["N m", "V / A", "Hz", "1 / m"]);
  });

  it("may be the user's own", () => {
    const calorie = Unit.create(u.joule.dim, "calorie", "cal", { factor: 4.184 });
    assert.equal(`${calorie}`, "cal");
    assert.equal(u.parseQuantity("2 cal", { units: [calorie] }).toDecimal("J"), 8.368);
    assert.throws(() => parseUnit("cal"), u.UnitSyntaxError);
    const pound = Unit.create(new Dimension({ kg: 1 }), "pound", "lb", { factor: 0.453592 });
    assert.deepEqual([pound.factor, pound.factorless().factor], [0.453592, 1]);
    assert.throws(() => Unit.create(pound.dim, "x", "x", { factor: 0 }), /positive/);
  });

  it("compares its base, dimension and magnitude", () => {
    assert.ok(u.volt.hasSameBase(u.amp) && u.volt.hasSameBase(u.mvolt));
    assert.ok(!u.volt.hasSameBase(new Unit(u.volt.dim, { base: 2 })));
    assert.ok(u.volt.hasSameDim(u.mvolt) && !u.volt.hasSameDim(u.amp));
    assert.ok(u.mvolt.hasSameMagnitude(u.mamp) && !u.mvolt.hasSameMagnitude(u.volt));
    assert.ok(u.volt.copy().equals(u.volt) && u.volt.copy() !== u.volt);
  });

  it("is shown unless it is UNITLESS", () => {
    const flags = (unit: Unit) => [unit.isUnitless, unit.shouldDisplayUnit];
    assert.deepEqual([`${UNITLESS}`, ...flags(UNITLESS)], ["1", true, false]);
    assert.deepEqual(flags(u.volt), [false, true]);
    assert.deepEqual(flags(u.radian), [true, true]);
    assert.deepEqual(flags(u.mV.div(u.volt)), [false, true]);
  });
});

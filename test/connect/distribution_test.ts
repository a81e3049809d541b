import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { allToAll, exponential, logNormal, normal, uniform } from "saltatory/connect";
import { constant } from "../../kernels/ir/mod.ts";
import { distributionExpr } from "../../src/connect/internal.ts";
import { normalBelow, normalQuantile } from "../../src/connect/normal_law.ts";
import { NEST_UNITS, standardUnit } from "../../src/units/internal.ts";
import { assertDistributed, normalCdf } from "../random/statistics.ts";

const sample = (weight, unit) =>
  allToAll({ weight }).generate(200, 200).weights.toDecimal(unit).data;
const truncated = (cdf, min, max) => (x) => (cdf(x) - cdf(min)) / (cdf(max) - cdf(min));

describe("distributions", () => {
  it("follow their formulas, with and without bounds", () => {
    const spread = Math.sqrt(Math.log(1 + 9 / 4));
    const laws = [
      [uniform, ["1 nS", "0.005 uS"], (x) => (x - 1) / 4],
      [normal, ["2 nS", "500 pS"], (x) => normalCdf((x - 2) / 0.5)],
      [logNormal, ["2 nS", "3 nS"], (x) => normalCdf(Math.log(x / 2) / spread + spread / 2)],
      [exponential, ["2 nS"], (x) => 1 - Math.exp(-x / 2)],
    ];
    for (const [law, args, cdf] of laws) {
      assertDistributed(sample(law(...args), "nS"), cdf, law.name);
      for (const [min, max] of [[1.5, 4], [3, 3.5]]) {
        const values = sample(law(...args, { min: `${min} nS`, max: `${max} nS` }), "nS");
        assertDistributed(values, truncated(cdf, min, max), `${law.name} from ${min}`);
      }
    }
  });

  it("reach a far tail without drawing again and again", () => {
    // Beyond 20 standard deviations the excess is nearly exponential, with mean 1/20.
    assertDistributed(
      sample(normal(0, 1, { min: 20 })),
      (x) => 1 - 20 / x * Math.exp(200 - x * x / 2),
    );
  });

  it("pile up at a bound when they clip", () => {
    const values = sample(normal(0, "1 mV", { min: 0, outside: "clip" }), "mV");
    assert.ok(values.every((value) => value >= 0));
    assert.ok(Math.abs(values.filter((value) => value === 0).length - 20000) < 450);
  });

  it("draw weights and delays independently", () => {
    const law = uniform("0 ms", "1 ms");
    const { weights, delays } = allToAll({ weight: law, delay: law }).generate(100, 100);
    const sums = weights.add(delays).toDecimal("ms").data;
    assertDistributed(sums, (x) => x < 1 ? x * x / 2 : 1 - (2 - x) ** 2 / 2);
  });

  it("use a normal distribution function that matches SciPy's, and its inverse", () => {
    const known = [
      [-20, 2.7536241186061556e-89],
      [-6, 9.865876450376946e-10],
      [-2.6, 0.004661188023718747],
      [-2.4, 0.008197535924596131],
      [-1, 0.15865525393145707],
      [1.5, 0.9331927987311419],
    ];
    for (const [z, p] of known) assert.ok(Math.abs(normalBelow(z) / p - 1) < 1e-12, `${z}`);
    for (let z = -20.05; z < 5; z += 0.1) {
      const { value } = normalQuantile(constant("f64", normalBelow(z)));
      assert.ok(Math.abs(value / z - 1) < 1.2e-9, `${z}`);
    }
  });

  it("are converted to the units of their use, and refused in the wrong one", () => {
    const draw = () => constant("f64", 0.5);
    const context = {
      system: NEST_UNITS,
      dimension: standardUnit("S").dim,
      what: "the weight",
      draw,
    };
    assert.equal(distributionExpr(uniform(0, "1 uS"), context).value, 500);
    assert.throws(() => distributionExpr(normal("1 mV", "1 mV"), context), /weight.* unit S/);
  });

  it("refuse bad arguments at once", () => {
    assert.throws(() => uniform(2, 1), /high of uniform must be at least the low/);
    assert.throws(() => normal("1 nS", "1 mV"), /sd of normal must have the unit S/);
    assert.throws(() => normal(0, -1), /sd of normal must be at least 0/);
    assert.throws(() => normal(NaN, 1), /finite/);
    assert.throws(() => normal(1), /sd of normal/);
    assert.throws(() => logNormal(0, 1), /positive/);
    assert.throws(() => exponential(1, { max: -1 }), /No value/);
    assert.throws(() => normal(0, 1, { min: 1, max: 0 }), /at least the min/);
    assert.throws(() => normal(0, 1, { low: 0 }), /Unknown option "low"/);
    assert.throws(() => allToAll({ delay: uniform(1, 2) }), /delay of allToAll/);
  });
});

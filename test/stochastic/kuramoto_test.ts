import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import { RandomStream } from "saltatory/random";
import { KuramotoSolver } from "saltatory/stochastic";

const TURN = 2 * Math.PI;

describe("KuramotoSolver", () => {
  it("takes the Euler step of its equation, with every SSGF term", () => {
    const random = new RandomStream(1);
    const row = () => random.fillUniform(Array<number>(4), -3, 3);
    const [coupling, geometry, pgbo] = [0, 1, 2].map(() => Array.from({ length: 4 }, row));
    const [omega, phases] = [row(), row()];
    const solver = new KuramotoSolver(omega, coupling, { phases });
    const terms = { geometry, geometryGain: 0.3, pgbo, pgboGain: -0.7, fieldPressure: 2 };
    const order = solver.stepSsgf(0.1, terms);
    const expected = phases.map((theta, n) => {
      const pull = phases.reduce(
        (sum, other, m) =>
          sum +
          (coupling[n][m] + 0.3 * geometry[n][m] - 0.7 * pgbo[n][m]) * Math.sin(other - theta),
        0,
      );
      return (theta + 0.1 * (omega[n] + pull + 2 * Math.cos(theta)) + TURN) % TURN;
    });
    expected.forEach((theta, n) => assert.ok(Math.abs(solver.phases[n] - theta) < 1e-12));
    const total = (f: (x: number) => number) => expected.reduce((sum, theta) => sum + f(theta), 0);
    assert.ok(Math.abs(order - Math.hypot(total(Math.sin), total(Math.cos)) / 4) < 1e-12);
  });

  it("synchronises above the critical coupling, to R = √(1 − Kc/K)", () => {
    // Lorentzian frequencies of half-width 0.5 have Kc = 1 (Kuramoto 1975).
    const count = 300;
    const omega = Array.from(
      { length: count },
      (_, n) => Math.tan(Math.PI * ((n + 0.5) / count - 0.5)) / 2,
    );
    const phases = new RandomStream(1).fillUniform(new Float64Array(count), 0, TURN);
    const order = (coupling: number) => {
      const solver = new KuramotoSolver(omega, coupling / count, { phases });
      solver.run(1000, 0.02);
      return Array.from({ length: 500 }, () => solver.step(0.02)).reduce((a, b) => a + b) / 500;
    };
    assert.ok(order(0.5) < 0.15);
    for (const k of [2, 4]) assert.ok(Math.abs(order(k) - Math.sqrt(1 - 1 / k)) < 0.03);
  });

  it("adds seeded noise of η·dt, and none without a seed", () => {
    const stepped = (seed?: number) => {
      const solver = new KuramotoSolver(new Float64Array(4000).fill(2), 0, { seed });
      solver.step(0.5);
      return solver.phases;
    };
    assert.ok(stepped().every((phase) => phase === 1));
    assert.deepEqual(stepped(1), stepped(1));
    const sd = Math.sqrt(stepped(1).reduce((sum, phase) => sum + (phase - 1) ** 2, 0) / 4000);
    assert.ok(Math.abs(sd - 0.05) < 0.002);
  });

  it("keeps phases within a turn and R within 0..1 for extreme values", () => {
    const value = fc.double({ min: -1e100, max: 1e100, noNaN: true });
    fc.assert(
      fc.property(fc.array(value, { minLength: 1 }), value, (omega, coupling) => {
        const solver = new KuramotoSolver(omega, coupling, { phases: omega });
        const order = solver.run(3, 0.1);
        assert.ok(order >= 0 && order <= 1);
        assert.ok(solver.phases.every((phase) => phase >= 0 && phase < TURN));
      }),
      { seed: 1 },
    );
  });

  it("refuses NaN, sizes that disagree and a gain without its matrix", () => {
    assert.throws(() => new KuramotoSolver([1, NaN], 1), /found NaN at index 1/);
    assert.throws(() => new KuramotoSolver([1, 2], [[1]]), /a matrix of 2 × 2/);
    assert.throws(() => new KuramotoSolver([1], 1, { noise: 1 }), /needs a seed/);
    assert.throws(
      () => new KuramotoSolver([1], 1).stepSsgf(1, { pgboGain: 1 }),
      /needs the matrix/,
    );
  });
});

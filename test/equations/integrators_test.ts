import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, type Method, Network, quantity } from "saltatory";
import { assertClose } from "../close.ts";
import { run } from "./run.ts";

const mean = (values: number[]) => values.reduce((sum, each) => sum + each) / values.length;

describe("exact", () => {
  const equations = "dv/dt = (g - v)/tau_m : 1\ndg/dt = -g/tau_s : 1";
  /** v at 5 ms for tau_m = 10 ms, in a form that keeps its digits as the two constants meet. */
  function response(tau_s: number): number {
    const z = 5 / 10 - 5 / tau_s;
    return 0.5 * Math.exp(-0.5) * (z === 0 ? 1 : Math.expm1(z) / z);
  }
  const TAUS = [10, 10 + 1e-13, 10 + 1e-9, 10 - 1e-5, 2];

  it("gives the limit for equal and nearly equal time constants", async () => {
    for (const tau of TAUS) {
      const parameters = { tau_m: "10 ms", tau_s: `${tau} ms` };
      const get = await run({ equations, parameters, initial: { g: 1 }, method: "exact" }, "5 ms");
      assertClose(get("v"), response(tau), 1e-13);
    }
  });

  it("does so for each neuron's own time constant, in f32 too", async () => {
    const model = defineNeuron({
      equations,
      parameters: { tau_m: "10 ms", tau_s: "1 ms" },
      method: "exact",
    });
    for (const [precision, tolerance] of [["f64", 1e-13], ["f32", 1e-5]] as const) {
      await using net = new Network({ precision });
      const cells = net.population(model, TAUS.length, { g: 1, tau_s: quantity(TAUS, "ms") });
      await net.run("5 ms");
      assertClose(cells.get("v").toDecimal().data, TAUS.map(response), tolerance);
    }
  });

  it("solves a rotation, a singular system and a stiff one in one long step", async () => {
    const get = await run(
      {
        equations: `
        dx/dt = -y/ms : 1
        dy/dt = x/ms : 1
        dp/dt = q/ms : 1
        dq/dt = 2/ms : 1
        dz/dt = (3 - z)/(1*nsecond) : 1`,
        initial: { x: 1 },
        method: "exact",
      },
      "5 ms",
      { dt: "5 ms" },
    );
    assertClose(
      ["x", "y", "p", "q", "z"].flatMap(get),
      [Math.cos(5), Math.sin(5), 25, 10, 3],
      1e-13,
    );
  });

  it("is the default for linear equations, and Euler's method for others", async () => {
    const after = async (slope: string) =>
      (await run({ equations: `dx/dt = ${slope}/ms : 1`, initial: { x: 1 } }, "0.1 ms"))("x");
    assertClose(await after("-x"), Math.exp(-0.1), 1e-15);
    assertClose(await after("-x**2"), 0.9, 1e-15);
  });
});

describe("the order of a method", () => {
  for (
    const [method, order] of [["euler", 1], ["exponential_euler", 1], ["rk2", 2], [
      "rk4",
      4,
    ]] as const
  ) {
    it(`is ${order} for ${method}, with time in the equation`, async () => {
      // The solution is 1/(1 + t²).
      const definition = { equations: "dx/dt = -2*t*x**2/ms**2 : 1", initial: { x: 1 }, method };
      const [coarse, fine] = [
        await run(definition, "2 ms", { dt: "0.02 ms" }),
        await run(definition, "2 ms", { dt: "0.01 ms" }),
      ];
      const measured = Math.log2((coarse("x")[0] - 0.2) / (fine("x")[0] - 0.2));
      assert.ok(Math.abs(measured - order) < 0.1, `measured ${measured}`);
    });
  }

  it("does not matter to exponential_euler where a variable is linear in itself", async () => {
    const get = await run({
      equations: "dx/dt = (2 - x*g**2)/ms : 1\ng : 1",
      initial: { g: 10 },
      method: "exponential_euler",
    }, "0.1 ms");
    assertClose(get("x"), 0.02 * -Math.expm1(-10), 1e-15);
  });
});

describe("noise", () => {
  const size = 10_000;
  /** Four standard errors of the variance of normal samples. */
  const SPREAD = 4 * Math.sqrt(2 / size);

  it("spreads with √dt, apart for xi_1 and xi_2, and alike for one name", async () => {
    const equations =
      "dx/dt = 3*xi_1/ms**0.5 : 1\ndy/dt = 3*xi_1/ms**0.5 : 1\ndz/dt = 3*xi_2/ms**0.5 : 1";
    for (const dt of ["0.5 ms", "0.05 ms"] as const) {
      const get = await run({ equations }, "2 ms", { size, dt });
      const [x, z] = [get("x"), get("z")];
      assertClose(mean(x.map((each) => each * each)), 18, SPREAD);
      assert.deepEqual(get("y"), x);
      assert.ok(Math.abs(mean(x.map((each, k) => each * z[k])) / 18) < 4 / Math.sqrt(size));
    }
  });

  const MEANS: [Method, string, number][] = [["euler", "Itô", 1], [
    "heun",
    "Stratonovich",
    Math.exp(0.125),
  ], ["milstein", "Stratonovich", Math.exp(0.125)]];
  for (const [method, sense, expected] of MEANS) {
    it(`is read in ${sense}'s sense by ${method}`, async () => {
      const definition = { equations: "dx/dt = 0.5*x*xi/ms**0.5 : 1", initial: { x: 1 }, method };
      const get = await run(definition, "1 ms", { size, dt: "0.01 ms" });
      assertClose(mean(get("x")), expected, 4 * Math.sqrt(Math.expm1(0.25) / size));
    });
  }
});

describe("a rate of the form x/(e^x − 1)", () => {
  const XS = [0, 1e-12, -1e-7, 1e-5, -1e-4, 0.01, 0.5, -20];
  // With x = (25 − v/mV)/10, each of these is that function.
  const FORMS = [
    "1/exprel(x)",
    "x/expm1(x)",
    "k*(half - v)/(exp(k*(half - v)) - 1)",
    "0.1*(25*mV - v)/mV/(exp((25*mV - v)/(10*mV)) - 1)",
    "(v - half)/slope/(1 - exp(-(v - half)/slope))",
    "(2.5 - 0.1*v/mV)*ms/(ms*(exp((25 - v/mV)/10) - 1))",
    "-0.1/mV*(v - 25*mV)/(exp(-0.1/mV*(v - 25*mV)) - 1)",
  ];

  /** The rate as a running kernel computes it, which takes a `v` that has an equation. */
  async function ratesOf(form: string, precision: "f32" | "f64"): Promise<number[]> {
    await using net = new Network({ precision });
    const model = defineNeuron({
      equations: `dv/dt = -v/second : volt; x = (half - v)/slope : 1; rate = ${form} : 1`,
      parameters: { half: "25 mV", slope: "10 mV", k: "0.1 1/mV" },
    });
    const cells = net.population(model, XS.length, { v: XS.map((x) => `${25 - 10 * x} mV`) });
    const trace = net.recordState(cells, "rate");
    await net.run("0.1 ms");
    return Array.from(trace.get("rate").toDecimal().data);
  }

  for (const form of FORMS) {
    it(`is right at and near 0, in f32 too, when written ${form}`, async () => {
      const expected = XS.map((x) => x === 0 ? 1 : x / Math.expm1(x));
      assertClose(await ratesOf(form, "f64"), expected, 1e-14);
      assertClose(await ratesOf(form, "f32"), expected, 1e-6);
    });
  }

  it("leaves a quotient alone that only looks like it", async () => {
    const rates = await ratesOf(
      "(x + 1)/(exp(x + 2) - 1) + x/(exp(x) + 1) + x/(exp(x) - 2)",
      "f64",
    );
    const expected = XS.map((x) =>
      (x + 1) / Math.expm1(x + 2) + x / (Math.exp(x) + 1) + x / (Math.exp(x) - 2)
    );
    assertClose(rates, expected, 1e-13);
  });
});

describe("a refractory neuron", () => {
  for (const method of ["exact", "euler", "exponential_euler", "rk2", "rk4"] as const) {
    it(`holds its marked variable still with ${method}, also for the equations that read it`, async () => {
      const get = await run({
        equations: "dv/dt = (5 - v)/ms : 1 (unless refractory)\ndarea/dt = v/ms : 1",
        threshold: "t == 0*ms",
        reset: "v = 2; area = 0",
        refractory: "5 ms",
        method,
      }, "1.1 ms");
      assertClose(["v", "area"].flatMap(get), [2, 2], 1e-13);
    });
  }
});

import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import { defineNeuron, defineSynapse, type NeuronDefinition } from "../../src/equations/mod.ts";
import { Network, type Population, SubstepLimitError } from "../../src/network/mod.ts";

const numbers = (cells: Population, name: string): number[] =>
  Array.from(cells.get(name).mantissa.data);

function assertClose(actual: number[], expected: number[], tolerance: number): void {
  assert.equal(actual.length, expected.length);
  actual.forEach((value, k) =>
    assert.ok(Math.abs(value - expected[k]) <= tolerance, `${value} is not ${expected[k]}`)
  );
}

const LOGISTIC: NeuronDefinition = {
  equations: "dx/dt = k*x*(1 - x)/ms : 1\nk : 1 (constant)",
  initial: { x: 0.001 },
  method: "rkf45",
};
const RATES = [0.1, 1, 4, 7, 40];

async function logistic(changes: Partial<NeuronDefinition>, options = {}, rates = RATES) {
  await using net = new Network({ dt: "1 ms", precision: "f64", ...options });
  const cells = net.population(defineNeuron({ ...LOGISTIC, ...changes }), rates.length, {
    k: rates,
  });
  await net.run("2 ms");
  return { x: numbers(cells, "x"), substep: numbers(cells, "substep") };
}

const solution = RATES.map((k) => 1 / (1 + 999 * Math.exp(-2 * k)));

describe("rkf45", () => {
  it("meets its tolerance at a step that is far too long for a fixed method", async () => {
    assertClose((await logistic({ tolerance: { absolute: 1e-12 } })).x, solution, 1e-9);
    assertClose(
      (await logistic({ tolerance: { absolute: 1e-30, relative: 1e-9 } })).x,
      solution,
      1e-7,
    );
    assertClose((await logistic({}, { precision: "f32" })).x, solution, 1e-3);
  });

  it("gives each neuron a sub-step of its own, whatever its neighbours need", async () => {
    const together = await logistic({});
    assert.equal(together.substep[0], 1e-3);
    assert.ok(together.substep[3] < 0.5e-3);
    for (const [k, rate] of RATES.entries()) {
      assert.equal((await logistic({}, {}, [rate])).x[0], together.x[k]);
    }
    assert.deepEqual(await logistic({}, { backend: "reference" }), together);
  });

  it("gives the same bits when it comes after the threshold test", async () => {
    const order = ["threshold", "reset", "integrate", "deliver"] as const;
    assert.deepEqual(await logistic({ threshold: "x > 2", order }), await logistic({}));
  });

  it("gives each stage its own time", async () => {
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const equations = "dx/dt = 5*cos(5*t/ms)/ms : 1";
    const tolerance = { absolute: 1e-11 };
    const cell = net.population(defineNeuron({ equations, method: "rkf45", tolerance }), 1);
    await net.run("3 ms");
    assertClose(numbers(cell, "x"), [Math.sin(15)], 1e-9);
  });

  it("counts its absolute tolerance in nanosiemens, not in siemens", async () => {
    await using net = new Network({ dt: "1 ms", precision: "f64" });
    const model = defineNeuron({ equations: "dg/dt = -g/(0.2*ms) : siemens", method: "rkf45" });
    const cell = net.population(model, 1, { g: "1 nS" });
    await net.run("1 ms");
    assertClose(numbers(cell, "g"), [1e-9 * Math.exp(-5)], 1e-15);
  });

  // x = tan(t/ms) passes 1e6 after π/2 ms, less a microsecond.
  const QUADRATIC: NeuronDefinition = {
    equations: "dx/dt = (1 + x**2)/ms : 1 (unless refractory)",
    threshold: "x > 1e6",
    reset: "x = 0",
    method: "rkf45",
    tolerance: { absolute: 1e-9, relative: 1e-9 },
    order: [{ integrate: ["threshold", "reset"] }, "deliver"],
  };

  it("spikes and resets between sub-steps, several times in a step", async () => {
    await using net = new Network({ dt: "5 ms", precision: "f64" });
    const cell = net.population(defineNeuron(QUADRATIC), 1);
    const spikes = net.recordSpikes(cell);
    await net.run("10 ms");
    assert.deepEqual([...spikes.steps], [0, 0, 0, 1, 1, 1]);
    assertClose(numbers(cell, "x"), [Math.tan(10 - 6 * Math.atan(1e6))], 1e-5);
  });

  it("holds a refractory neuron from its spike on", async () => {
    await using net = new Network({ dt: "5 ms", precision: "f64" });
    const cell = net.population(defineNeuron({ ...QUADRATIC, refractory: "10 ms" }), 1);
    const spikes = net.recordSpikes(cell);
    await net.run("25 ms");
    assert.deepEqual([...spikes.steps], [0, 2, 4]);
    assert.deepEqual(numbers(cell, "x"), [0]);
  });

  it("stops with the neuron and the time when the sub-steps run out", async () => {
    const stiff = logistic({ tolerance: { maxSubsteps: 200 } }, {}, [1, 1, 1e7, 1]);
    await assert.rejects(stiff, (error: SubstepLimitError) => {
      assert.ok(error instanceof SubstepLimitError);
      assert.match(error.message, /neuron 2 in population 0 needed more than 200 sub-steps/);
      return error.index === 2;
    });
  });

  it("reports a slope that is no number as such", async () => {
    const equations = "dx/dt = sqrt(k - 2)/ms : 1\nk : 1";
    await assert.rejects(logistic({ equations }), /"x" of neuron 0 .* NaN/);
  });

  it("refuses what it cannot do", () => {
    const refuses = (changes: Partial<NeuronDefinition>, message: RegExp) =>
      assert.throws(() => defineNeuron({ ...QUADRATIC, ...changes }), message);
    refuses({ method: "rk4" }, /"tolerance" needs the method "rkf45"/);
    refuses({ tolerance: { absolute: 0 } }, /tolerance.absolute must be a number above 0/);
    refuses({ tolerance: { relative: "x" } }, /expression of the parameters/);
    refuses({ tolerance: { absolut: 1 } as never }, /Did you mean "absolute"/);
    refuses({ equations: "dx/dt = xi/sqrt(ms) : 1" }, /has noise/);
    refuses({ parameters: { substep: 1 } }, /"substep" is reserved/);
    refuses({ order: [{ integrate: ["threshold"] }, "reset", "deliver"] }, /or neither/);
    assert.throws(() => defineSynapse({ method: "rkf45" }), /only for neurons/);
  });
});

describe("a refractory period that is fixed at the spike", () => {
  const EAGER = { equations: "x : 1", threshold: "True", parameters: { pause: "0.5 ms" } };

  it("is not moved by a later change of its parameter", async () => {
    await using net = new Network();
    const cell = net.population(defineNeuron({ ...EAGER, refractory: { atSpike: "pause" } }), 1);
    const spikes = net.recordSpikes(cell);
    await net.run("0.7 ms");
    cell.set({ pause: "0.2 ms" });
    await net.run("0.8 ms");
    assert.deepEqual([...spikes.steps], [0, 5, 10, 12, 14]);
  });

  it("may not read what the reset sets", () => {
    const definition = { ...EAGER, reset: "x += 1", refractory: { atSpike: "x*ms" } };
    assert.throws(() => defineNeuron(definition), /reads nothing that the reset sets/);
  });
});

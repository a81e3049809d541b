import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";
import { quantity } from "saltatory/units";
import defaults from "../conformance/nest/defaults.json" with { type: "json" };
import { assertNear, spikesOf, traceOf } from "./traces.ts";

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const deviation = (values: number[]) =>
  Math.sqrt(mean(values.map((x) => x * x)) - mean(values) ** 2);

describe("defaults", () => {
  const nest = new Nest();
  const recorded = defaults as Record<string, Record<string, unknown>>;
  /** What NEST shows before it has sized them. */
  const unsized = ["histogram", "count_histogram", "histogram_correction"];

  for (const model of [...nest.node_models, ...nest.synapse_models]) {
    it(`of ${model} are NEST's`, () => {
      const found = nest.GetDefaults(model);
      for (const [name, value] of Object.entries(recorded[model])) {
        const expected = typeof value === "string" && value.endsWith("Infinity")
          ? Number(value)
          : value;
        if (unsized.includes(name)) assert.deepEqual(found[name], new Array(21).fill(0));
        else if (name === "recordables") {
          assert.deepEqual(found[name], [...expected as string[]].sort());
        } else if (typeof expected !== "number" || found[name] === expected) {
          assert.deepEqual(found[name], expected, name);
        } else assertNear(found[name], expected, 1e-14 * Math.abs(expected));
      }
    });
  }

  it("of NEST's other models are said not to be implemented", () => {
    const known = [...nest.node_models, ...nest.synapse_models];
    for (const model of Object.keys(recorded).filter((name) => !known.includes(name))) {
      assert.throws(() => nest.GetDefaults(model), /is not implemented/);
    }
  });

  it("apply to later nodes only, and a copy keeps its own", async () => {
    await using nest = new Nest();
    const early = nest.Create("iaf_psc_exp");
    nest.SetDefaults("iaf_psc_exp", { C_m: 100 });
    nest.CopyModel("iaf_psc_exp", "small", { tau_m: 5 });
    nest.SetDefaults("iaf_psc_exp", { C_m: 200 });
    const all = early.concat(nest.Create("small"), nest.Create("iaf_psc_exp"));
    assert.deepEqual(all.get(["C_m", "tau_m", "model"]), {
      C_m: [250, 100, 200],
      tau_m: [10, 5, 10],
      model: ["iaf_psc_exp", "small", "iaf_psc_exp"],
    });
    assert.throws(() => nest.CopyModel("iaf_psc_exp", "small"), /already/);
    assert.throws(() => nest.CopyModel("iaf_psc_exp", "bad", { C_m: 0 }), /C_m/);
    assert.ok(!nest.node_models.includes("bad"));
  });
});

describe("a node collection", () => {
  it("slices, joins and iterates as in Python", async () => {
    await using nest = new Nest();
    const [first, second] = [nest.Create("iaf_psc_alpha", 6), nest.Create("parrot_neuron", 2)];
    assert.deepEqual(first.slice(1, -1, 2).tolist(), [2, 4]);
    assert.deepEqual(first.at(-1).tolist(), [6]);
    assert.deepEqual(second.concat(first.slice(4)).tolist(), [5, 6, 7, 8]);
    assert.deepEqual([...second].map((node) => node.get("global_id")), [7, 8]);
    assert.throws(() => first.concat(first.at(2)), /node 3 twice/);
    assert.throws(() => first.at(6), /index/);
    assert.throws(() => nest.NodeCollection([2, 1]), /out of order/);
    assert.throws(() => nest.NodeCollection([9]), /from 1 to 8/);
  });

  it("takes one value, one for each node, or an object for each", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_alpha", 2, [{ I_e: 1 }, { V_m: -60 }]);
    cells.set({ tau_m: new Float32Array([5, 6]), C_m: 100 });
    nest.SetStatus(cells.at(1), "I_e", 7);
    assert.deepEqual(nest.GetStatus(cells, ["I_e", "V_m", "tau_m", "C_m"]), [[1, -70, 5, 100], [
      7,
      -60,
      6,
      100,
    ]]);
    const sources = nest.Create("spike_generator", 2, { spike_times: [[1], [2, 3]] });
    assert.deepEqual(sources.get("spike_times"), [[1], [2, 3]]);
  });

  it("takes quantities in any unit of the right kind", async () => {
    await using nest = new Nest({ resolution: "50 us" });
    const cells = nest.Create("iaf_psc_alpha", 2, {
      C_m: "0.2 nF",
      V_m: quantity([-0.06, -0.05], "V"),
    });
    assert.deepEqual(cells.get(["C_m", "V_m"]), { C_m: [200, 200], V_m: [-60, -50] });
    assert.equal(nest.Create("poisson_generator", { rate: "2 kHz" }).get("rate"), 2000);
    assert.throws(() => cells.set({ C_m: "1 mV" }), /C_m of iaf_psc_alpha must be in pF/);
    await nest.Simulate("0.001 s");
    assert.equal(nest.biological_time, 1);
  });

  it("is left as it was by a refused change, and so are the ids and random numbers", async () => {
    const build = async (withFailures: boolean) => {
      await using nest = new Nest();
      const drawn = { V_m: nest.random.uniform(-70, -60) };
      const all = nest.Create("iaf_psc_alpha", 2).concat(nest.Create("iaf_psc_exp", 2));
      if (withFailures) {
        assert.throws(() => all.set({ ...drawn, C_m: [1, 2, 3, 0] }), /C_m must be above 0/);
        assert.throws(() => nest.Create("iaf_psc_exp", 2, { ...drawn, t_ref: [1, -1] }), /t_ref/);
      }
      return all.concat(nest.Create("iaf_psc_exp", drawn)).get(["global_id", "V_m", "C_m"]);
    };
    assert.deepEqual(await build(true), await build(false));
  });

  it("names the nearest parameter or model, and says what is not implemented", async () => {
    await using nest = new Nest();
    // @ts-expect-error The types know each model's names.
    assert.throws(() => nest.Create("iaf_psc_exp", 1, { tau_M: 5 }), /Did you mean "tau_m"/);
    // @ts-expect-error And their kinds.
    assert.throws(() => nest.Create("iaf_psc_delta", 1, { refractory_input: 1 }), /true or false/);
    assert.throws(() => nest.Create("iaf_psc_exq"), /Did you mean "iaf_psc_exp"/);
    assert.throws(() => nest.Create("gif_psc_exp"), /not implemented/);
    const cell = nest.Create("iaf_psc_exp");
    assert.throws(() => nest.SetStatus(cell, { frozen: true }), /"frozen" .* not implemented/);
    assert.throws(() => nest.SetStatus(cell, { t_spike: 1 }), /read-only/);
    assert.throws(() => cell.get("constructor"), /Unknown parameter/);
  });

  it("gives the same spikes whether one call made it or many", async () => {
    const run = async (calls: number) => {
      await using nest = new Nest();
      const currents = Array.from({ length: 100 }, (_, k) => 380 + 3 * k);
      const size = currents.length / calls;
      for (let start = 0; start < currents.length; start += size) {
        nest.Create("iaf_psc_alpha", size, { I_e: currents.slice(start, start + size) });
      }
      const spikes = spikesOf(nest, nest.NodeCollection(currents.map((_, k) => k + 1)));
      await nest.Simulate(60);
      return spikes();
    };
    const whole = await run(1);
    // From rest, 677 pA reach 15 mV after −10 ms·ln(1 − 375/677) = 8.07 ms.
    assert.equal(whole[0], 8.1);
    assert.deepEqual(await run(100), whole);
  });

  it("is sampled before a change between runs, not after it", async () => {
    await using nest = new Nest({ resolution: 1 });
    const cell = nest.Create("iaf_psc_delta");
    const trace = traceOf(nest, cell, "V_m");
    await nest.Simulate(2);
    cell.set({ V_m: -60 });
    await nest.Simulate(2);
    assert.deepEqual(trace().slice(0, 2), [-70, -70]);
    assertNear(trace()[2], -70 + 10 * Math.exp(-0.1), 1e-12);
  });
});

describe("random parameters", () => {
  const nest = new Nest();
  const { random, math, logic } = nest;
  const halfNormal = Math.sqrt(2 / Math.PI);
  const laws = {
    "uniform": [random.uniform({ min: 2, max: 8 }), 5, Math.sqrt(3)],
    "uniform_int": [random.uniform_int(4), 1.5, Math.sqrt(1.25)],
    "normal with units": [random.normal("1 nA", "50 pA"), 1000, 50],
    "exponential": [random.exponential(3), 3, 3],
    "lognormal": [
      random.lognormal(0, 0.25),
      Math.exp(1 / 32),
      Math.sqrt(Math.expm1(1 / 16) * Math.exp(1 / 16)),
    ],
    "redraw of a scaled normal": [
      math.redraw(random.normal().mul(-2).add(1), { min: 1 }),
      1 + 2 * halfNormal,
      2 * Math.sqrt(1 - 2 / Math.PI),
    ],
    "redraw of a sum": [
      math.redraw(random.uniform().add(random.uniform()), 0, 1),
      2 / 3,
      Math.sqrt(1 / 18),
    ],
    "conditional": [logic.conditional(random.uniform().lt(0.25), 4, 0), 1, Math.sqrt(3)],
  } as const;

  for (const [name, [I_e, expected, spread]] of Object.entries(laws)) {
    it(`have the moments of ${name}, for few nodes and for many`, () => {
      for (const count of [40, 4000]) {
        const values = nest.Create("iaf_psc_delta", count, { I_e }).get("I_e") as number[];
        assertNear(mean(values), expected, 4 * spread / Math.sqrt(count));
        assertNear(deviation(values), spread, 6 * spread / Math.sqrt(count));
      }
    });
  }

  it("are refused when they cannot give a value", () => {
    assert.throws(() => random.normal(0, 0), /std/);
    const never = [random.uniform(), math.sin(random.uniform())].map((law) =>
      math.redraw(law, 2, 3)
    );
    assert.throws(() => nest.Create("iaf_psc_delta", { I_e: never[0] }), /within its bounds/);
    assert.throws(() => nest.Create("iaf_psc_delta", { I_e: never[1] }), /gave no number/);
  });
});

describe("the kernel", () => {
  it("takes its resolution only while it is empty", async () => {
    await using nest = new Nest();
    nest.resolution = 0.25;
    const cell = nest.Create("iaf_psc_alpha");
    assert.throws(() => nest.resolution = 0.5, /before any node/);
    await assert.rejects(nest.Simulate(0.1), /multiple of the resolution/);
    nest.ResetKernel();
    assert.deepEqual([nest.resolution, nest.network_size], [0.1, 0]);
    assert.throws(() => nest.Connect(cell, cell), /before ResetKernel/);
  });

  it("refuses attributes that it does not have or cannot honour", async () => {
    await using nest = new Nest();
    assert.throws(() => Object.assign(nest, { resolutoin: 1 }), TypeError);
    assert.throws(() => Object.assign(nest, { rng_type: "mt19937" }), /not implemented/);
    assert.throws(() => Object.assign(nest, { biological_time: 5 }), /read-only/);
    assert.throws(() => nest.set({ rng_seed: 5, wfr_max_iterations: 0 }), /wfr_max_iterations/);
    assert.equal(nest.rng_seed, 143202461);
  });

  it("refuses changes during a run, and goes on after an abort", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_alpha", { I_e: 376 });
    const parrot = nest.Create("parrot_neuron");
    nest.Connect(cell, parrot);
    const spikes = spikesOf(nest, parrot);
    const stop = new AbortController();
    const onProgress = () => {
      assert.throws(() => cell.set({ I_e: 0 }), /running/);
      stop.abort(new Error("enough"));
    };
    await assert.rejects(nest.Simulate(1000, { onProgress, signal: stop.signal }), /enough/);
    await nest.Simulate(130 - nest.biological_time);
    assert.deepEqual(spikes(), [60.3, 121.6]);
  });

  it("puts a spike at 353538.4 ms on its own step", async () => {
    await using nest = new Nest({ precision: "f32" });
    const spikes = spikesOf(nest, nest.Create("spike_generator", { spike_times: [0.3, 353538.4] }));
    await nest.Simulate(353539);
    assert.deepEqual(spikes(), [0.3, 353538.4]);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest, type NestOptions, type StatusRecord } from "saltatory/nest";
import { assertNear, spikesOf, traceOf } from "./traces.ts";

const start = (options: NestOptions = {}) => new Nest({ backend: "wasm", ...options });

describe("integration", () => {
  it("gives the limit at equal and nearly equal time constants", async () => {
    const [tau, elapsed, weight, C_m] = [10, 8, 100, 250];
    const decay = weight / C_m * Math.exp(-elapsed / tau);
    const limits = {
      iaf_psc_exp: decay * elapsed,
      iaf_psc_exp_htum: decay * elapsed,
      iaf_psc_alpha: decay * Math.E / tau * elapsed ** 2 / 2,
    };
    for (const [model, limit] of Object.entries(limits)) {
      await using nest = start();
      const tau_syn_ex = [0, 2e-15, -1e-12, 1e-9].map((offset) => tau + offset);
      const cells = nest.Create(model, 4, { tau_m: tau, tau_syn_ex });
      nest.Connect(nest.Create("spike_generator", { spike_times: [1] }), cells, null, { weight });
      await nest.Simulate(2 + elapsed);
      for (const cell of cells) assertNear(cell.get("V_m"), -70 + limit, 1e-9);
    }
  });

  const linoid = (x: number) => x === 0 ? 1 : x / Math.expm1(x);
  const gates = [
    [
      "hh_psc_alpha",
      "Act_m",
      -40,
      (v: number) => [linoid(-(v + 40) / 10), 4 * Math.exp(-(v + 65) / 18)],
    ],
    [
      "hh_psc_alpha",
      "Act_n",
      -55,
      (v: number) => [linoid(-(v + 55) / 10) / 10, Math.exp(-(v + 65) / 80) / 8],
    ],
    [
      "hh_cond_exp_traub",
      "Act_m",
      -50,
      (v: number) => [1.28 * linoid((-50 - v) / 4), 1.4 * linoid((v + 23) / 5)],
    ],
    [
      "hh_cond_exp_traub",
      "Act_m",
      -23,
      (v: number) => [1.28 * linoid((-50 - v) / 4), 1.4 * linoid((v + 23) / 5)],
    ],
    [
      "hh_cond_exp_traub",
      "Act_n",
      -48,
      (v: number) => [0.16 * linoid((-48 - v) / 5), Math.exp((-53 - v) / 40) / 2],
    ],
  ] as const;
  for (const [precision, tolerance] of [["f64", 1e-12], ["f32", 1e-6]] as const) {
    it(`has the gates' rates right at and near their singular points, in ${precision}`, async () => {
      await using nest = start({ precision, resolution: 0.001 });
      const checks = gates.flatMap(([model, gate, singular, rates]) =>
        [0, 1e-10, -1e-5, 0.01, -0.39, 0.51, 0.99, -1.01].map((offset) => {
          // The capacitance holds the potential still.
          const cell = nest.Create(model as string, {
            V_m: singular + offset,
            C_m: 1e30,
            [gate]: 0,
          });
          const [opening, closing] = rates(singular + offset);
          const expected = -opening / (opening + closing) * Math.expm1(-0.05 * (opening + closing));
          return () => assertNear(cell.get(gate), expected, tolerance);
        })
      );
      await nest.Simulate(0.05);
      for (const check of checks) check();
    });
  }

  it("makes V_th a hard threshold where Delta_T is 0", async () => {
    await using nest = start({ resolution: 0.01 });
    const params = { Delta_T: 0, a: 0, I_e: 900, C_m: 300, g_L: 30, E_L: -70, V_m: -70, V_th: -50 };
    const spikes = spikesOf(nest, nest.Create("aeif_psc_exp", params));
    await nest.Simulate(15);
    assert.deepEqual(spikes(), [Math.ceil(100 * 10 * Math.log(30 / (30 - 20))) / 100]);
  });

  it("keeps all the digits of a parameter", async () => {
    await using nest = start();
    const V_reset = -60.123456789012345;
    const cell = nest.Create("iaf_cond_exp", { V_reset, V_m: -50 });
    await nest.Simulate(1);
    assert.equal(cell.get("V_m"), V_reset);
  });

  it("stops an AdEx neuron that runs away, as NEST does", async () => {
    await using nest = start();
    nest.Create("aeif_cond_exp", { I_e: -1e6 });
    await assert.rejects(
      nest.Simulate(10),
      /"V_m".* of neuron 0 in aeif_cond_exp turned NaN or inf/,
    );
  });
});

describe("spikes", () => {
  it("are one for each action potential of a Hodgkin–Huxley neuron", async () => {
    for (const model of ["hh_psc_alpha", "hh_cond_exp_traub"]) {
      await using nest = start({ resolution: 0.02 });
      const cell = nest.Create(model, { I_e: 800 });
      const [spikes, trace] = [spikesOf(nest, cell), traceOf(nest, cell, "V_m")];
      await nest.Simulate(100);
      const upstrokes = trace().filter((v, k, all) => v >= 0 && all[k - 1] < 0).length;
      assert.ok(upstrokes >= 5);
      assert.equal(spikes().length, upstrokes);
    }
  });

  it("are a refractory period and a step apart, every time and in every model", async () => {
    await using nest = start();
    const adex = { Delta_T: 0, b: 0 };
    const models: Record<string, StatusRecord> = {
      iaf_psc_delta: {},
      iaf_psc_alpha: {},
      iaf_psc_exp: {},
      iaf_psc_exp_multisynapse: {},
      iaf_cond_alpha: {},
      aeif_psc_delta: adex,
      aeif_cond_exp: adex,
      mat2_psc_exp: {},
    };
    const trains = Object.entries(models).flatMap(([model, params]) =>
      [[0.3, 3], [0.25, 3], [0.7, 7], [2, 20]].map(([t_ref, steps]) => ({
        steps,
        spikes: spikesOf(nest, nest.Create(model, { ...params, t_ref, I_e: 2e5 })),
      }))
    );
    await nest.Simulate(20);
    for (const { steps, spikes } of trains) {
      const gaps = spikes().slice(1).map((time, k) => Math.round(10 * (time - spikes()[k])));
      assert.deepEqual([...new Set(gaps)], [steps + 1]);
    }
  });

  it("come at the escape rate of iaf_psc_exp, also while it is held", async () => {
    await using nest = start();
    const params = { rho: 2000, delta: 5, t_ref: 10 };
    const [noisy, steady] = [200, 2].map((n, k) => nest.Create("iaf_psc_exp", n, k ? {} : params));
    const [spikes, none] = [spikesOf(nest, noisy), spikesOf(nest, steady)];
    await nest.Simulate(500);
    const expected = 200 * 0.5 * 2000 * Math.exp(-15 / 5);
    assertNear(spikes().length, expected, 5 * Math.sqrt(expected));
    assert.deepEqual(none(), []);
  });

  it("that reach a refractory aeif_psc_delta count afterwards, with refractory_input", async () => {
    await using nest = start();
    const params = { Delta_T: 0, a: 0, b: 0, E_L: -60, V_m: -40, t_ref: 5, C_m: 300 };
    const cells = nest.Create("aeif_psc_delta", 2, { ...params, refractory_input: [true, false] });
    nest.Connect(nest.Create("spike_generator", { spike_times: [1.2] }), cells, null, {
      weight: 3,
    });
    await nest.Simulate(5.2);
    const [kept, lost] = cells.get("V_m") as number[];
    assertNear(kept, -60 + 3 * Math.exp(-3 / 10), 1e-9);
    assert.equal(lost, -60);
  });
});

describe("models with lists of ports", () => {
  it("give each node its own number of them, and show their conductances", async () => {
    await using nest = start();
    const model = "aeif_cond_alpha_multisynapse";
    const [one, two] = [nest.Create(model), nest.Create(model, { E_rev: [0, 0], tau_syn: [1, 3] })];
    const source = nest.Create("spike_generator", { spike_times: [1] });
    assert.throws(
      () => nest.Connect(source, one, null, { receptor_type: 2 }),
      /no receptor type 2/,
    );
    assert.throws(
      () => nest.Connect(source, two, null, { receptor_type: 2, weight: -1 }),
      /negative/,
    );
    nest.Connect(source, two, null, { receptor_type: 2, weight: 4 });
    await nest.Simulate(5);
    const [first, second] = two.get("g") as number[];
    assert.equal(first, 0);
    assertNear(second, 4, 1e-6);
    assert.throws(() => two.set({ E_rev: [0], tau_syn: [1] }), /keeps its 2 ports/);
    assert.throws(() => one.set({ E_rev: [0, 1] }), /as many entries/);
  });
});

describe("adaptive and rate models", () => {
  async function run(options: NestOptions, pause?: (nest: Nest) => Promise<void>) {
    await using nest = start(options);
    const cells = nest.Create("aeif_cond_exp", 150, { I_e: nest.random.uniform(700, 3000) });
    const rates = nest.Create("lin_rate_opn", 150, { mu: 1 });
    const rule = { rule: "fixed_indegree", indegree: 5 } as const;
    nest.Connect(cells, cells, rule, { weight: 3 });
    nest.Connect(rates, rates, rule, {
      synapse_model: "rate_connection_instantaneous",
      weight: -0.1,
    });
    const delay = nest.random.uniform(1, 3);
    nest.Connect(rates, rates, rule, {
      synapse_model: "rate_connection_delayed",
      weight: 0.1,
      delay,
    });
    await nest.Simulate(7.3);
    await pause?.(nest);
    await nest.Simulate(7.7);
    return [cells.get("V_m"), cells.get("t_spike"), rates.get("rate")];
  }

  it("give the same bits on any backend and number of threads, and after a checkpoint", async () => {
    const expected = await run({ local_num_threads: 1 });
    assert.deepEqual(await run({ local_num_threads: 3 }), expected);
    assert.deepEqual(await run({ backend: "reference" }), expected);
    const rewound = await run({}, async (nest) => {
      const saved = await nest.save();
      await nest.Simulate(4);
      await nest.restore(saved);
    });
    assert.deepEqual(rewound, expected);
  });
});

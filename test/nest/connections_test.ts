import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { native } from "saltatory/kernels";
import {
  Nest,
  type NestOptions,
  type NodeCollection,
  type SynapseCollection,
} from "saltatory/nest";
import { buildBrunel } from "../../scripts/workloads/brunel.ts";
import { needs } from "../requirements.ts";
import { assertNear, spikesOf } from "./traces.ts";

const compiler = needs("A C compiler", (await native.probe()).available);

/** Each connection's values, sorted. */
function rowsOf(connections: SynapseCollection, ...names: string[]): number[][] {
  const columns = names.map((name) => [connections.get(name)].flat());
  return columns[0].map((_, k) => columns.map((column) => column[k]))
    .sort((a, b) => a.map((value, k) => value - b[k]).find(Boolean) ?? 0);
}

/** A parrot that spikes at these times, which are later than 1 ms. */
function parrotAt(nest: Nest, times: number[]): NodeCollection {
  const parrot = nest.Create("parrot_neuron");
  nest.Connect(
    nest.Create("spike_generator", { spike_times: times.map((time) => time - 1) }),
    parrot,
  );
  return parrot;
}

describe("Connect", () => {
  it("reads arrays as NEST lays them out for each rule", async () => {
    await using nest = new Nest();
    const [pre, post] = [nest.Create("iaf_psc_exp", 2), nest.Create("iaf_psc_alpha", 3)];
    const made = (synapse_model: string, ...names: string[]) =>
      rowsOf(nest.GetConnections({ synapse_model }), ...names);
    for (const name of "abcd") nest.CopyModel("static_synapse", name);
    nest.Connect(pre, post, "all_to_all", { synapse_model: "a", weight: [[1, 2], [3, 4], [5, 6]] });
    assert.deepEqual(made("a", "weight", "source", "target"), [
      [1, 1, 3],
      [2, 2, 3],
      [3, 1, 4],
      [4, 2, 4],
      [5, 1, 5],
      [6, 2, 5],
    ]);
    nest.Connect(pre, post, { rule: "fixed_indegree", indegree: 2 }, {
      synapse_model: "b",
      weight: [[1, 2], [3, 4], [5, 6]],
    });
    assert.deepEqual(made("b", "weight", "target"), [[1, 3], [2, 3], [3, 4], [4, 4], [5, 5], [
      6,
      5,
    ]]);
    nest.Connect(pre, post, { rule: "fixed_outdegree", outdegree: 2 }, {
      synapse_model: "c",
      delay: [[1, 2], [3, 4]],
    });
    assert.deepEqual(made("c", "delay", "source"), [[1, 1], [2, 1], [3, 2], [4, 2]]);
    nest.Connect([5, 1, 5], [2, 4, 2], "one_to_one", { synapse_model: "d", weight: [7, 8, 9] });
    assert.deepEqual(made("d", "weight", "source", "target"), [[7, 5, 2], [8, 1, 4], [9, 5, 2]]);
    assert.throws(
      () => nest.Connect(pre, post, null, { weight: [[1, 2, 3], [4, 5, 6]] }),
      /shape \[3, 2\]/,
    );
  });

  it("draws over collections of several models, without autapses or multapses", async () => {
    await using nest = new Nest();
    const all = nest.Create("iaf_psc_exp", 4).concat(nest.Create("iaf_psc_alpha", 4));
    const rule = {
      rule: "fixed_indegree",
      indegree: 3,
      allow_autapses: false,
      allow_multapses: false,
    } as const;
    nest.Connect(all.slice(0, 8, 2), nest.NodeCollection([3, 5, 7]), rule);
    const expected = [3, 5, 7].flatMap((target) =>
      [1, 3, 5, 7].filter((id) => id !== target).map((id) => [target, id])
    );
    assert.deepEqual(rowsOf(nest.GetConnections(), "target", "source"), expected);
  });

  it("connects a large call to several models in parts, and undoes them if one is refused", async () => {
    await using nest = new Nest();
    const currents = nest.Create("iaf_psc_exp", 60);
    const all = currents.concat(nest.Create("aeif_cond_exp", 40));
    const rule = {
      rule: "fixed_indegree",
      indegree: 59,
      allow_autapses: false,
      allow_multapses: false,
    } as const;
    assert.throws(() => nest.Connect(currents, all, rule, { weight: "1 pA" }), /must be in nS/);
    assert.equal(nest.num_connections, 0);
    nest.Connect(currents, all, rule);
    const pairs = rowsOf(nest.GetConnections(), "target", "source");
    assert.equal(new Set(pairs.map(String)).size, 100 * 59);
    assert.ok(
      pairs.every(([target, source], k) => target === 1 + Math.floor(k / 59) && source !== target),
    );
  });

  it("gives every pair at probability 1, none at 0, and mirrors on request", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_delta", 40);
    nest.Connect(cells, cells, { rule: "pairwise_bernoulli", p: 0 });
    assert.equal(nest.num_connections, 0);
    nest.Connect(cells.at(0), cells.at(1), { rule: "one_to_one", make_symmetric: true }, {
      weight: 3,
    });
    assert.deepEqual(rowsOf(nest.GetConnections(), "source", "target", "weight"), [[1, 2, 3], [
      2,
      1,
      3,
    ]]);
    nest.Connect(cells, cells, { rule: "pairwise_bernoulli", p: 1, allow_autapses: false });
    assert.equal(nest.num_connections, 2 + 40 * 39);
  });

  it("draws each weight and delay of a large call, within their bounds", async () => {
    await using nest = new Nest({ precision: "f32" });
    const cells = nest.Create("iaf_psc_exp", 100);
    nest.Connect(cells, cells, { rule: "fixed_total_number", N: 10000 }, {
      weight: nest.math.redraw(nest.random.normal(0, 1), { max: 0 }),
      delay: nest.math.redraw(nest.random.normal(1.5, 0.75), { min: 0.05 }),
    });
    const weights = nest.GetConnections().get("weight") as number[];
    assertNear(
      weights.reduce((sum, weight) => sum + weight) / 10000,
      -Math.sqrt(2 / Math.PI),
      0.03,
    );
    assert.ok(Math.max(...weights) <= 0);
    assert.equal(nest.min_delay, 0.1);
    assert.equal(nest.max_delay, Math.max(...nest.GetConnections().get("delay") as number[]));
  });

  it("makes nothing when any part of a call is refused", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_exp", 50);
    const mixed = cells.concat(nest.Create("dc_generator"));
    const meter = nest.Create("multimeter", { record_from: ["g_ex"] });
    const refusals: [() => void, RegExp][] = [
      [() => nest.Connect(cells, mixed, null, { delay: 7 }), /to dc_generator/],
      [
        () => nest.Connect(cells, cells, null, { delay: nest.random.uniform(-1, 5) }),
        /at least the resolution/,
      ],
      [
        () =>
          nest.Connect(cells, cells, null, {
            synapse_model: "stdp_synapse",
            weight: nest.random.normal(),
          }),
        /same sign/,
      ],
      [() => nest.Connect(cells, cells, null, { weight: "1 nS" }), /must be in pA/],
      [
        () => nest.Connect(cells, cells, null, { synapse_model: "stdp_synapse_hom", lambda: 1 }),
        /SetDefaults or CopyModel/,
      ],
      [() => nest.Connect(cells, cells, null, "stdp_dopamine_synapse"), /volume_transmitter/],
      [
        () =>
          nest.Connect(cells, cells, {
            rule: "fixed_indegree",
            indegree: 51,
            allow_multapses: false,
          }),
        /51/,
      ],
      [
        () => nest.Connect(nest.Create("spike_generator"), cells, null, "stdp_synapse"),
        /parrot_neuron/,
      ],
      [() => nest.Connect(meter, cells), /no "g_ex" to record, only I_syn_ex/],
      [() => nest.Connect(cells, meter), /the other way round/],
      // @ts-expect-error The types know each synapse's names.
      [() => nest.Connect(cells, cells, null, { wieght: 1 }), /Did you mean "weight"/],
    ];
    for (const [call, message] of refusals) assert.throws(call, message);
    assert.deepEqual([nest.num_connections, nest.GetConnections().length, nest.max_delay], [
      0,
      0,
      0.1,
    ]);
  });

  it("keeps to the range of delays that the first run, or the user, has fixed", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_exp");
    nest.Connect(cell, cell, null, { delay: 2 });
    await nest.Simulate(1);
    assert.throws(() => nest.Connect(cell, cell, null, { delay: 3 }), /first Simulate/);
    await using wide = new Nest({ min_delay: 0.5, max_delay: 4 });
    await wide.Simulate(1);
    const other = wide.Create("iaf_psc_exp");
    wide.Connect(other, other, null, { delay: 3 });
    assert.throws(() => wide.Connect(other, other, null, { delay: 5 }), /max_delay \(4 ms\)/);
  });

  it("counts every duplicate, and every spike of a fast Poisson generator", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_delta", 2, {
      E_L: 0,
      V_m: 0,
      V_reset: 0,
      V_th: 1e9,
      tau_m: 1e15,
    });
    nest.Connect(parrotAt(nest, [2]), cells.at(0), { rule: "fixed_indegree", indegree: 5 });
    nest.Connect(nest.Create("poisson_generator", { rate: 1e6, stop: 10 }), cells.at(1));
    await nest.Simulate(12);
    const [duplicates, counted] = cells.get("V_m") as number[];
    assertNear(duplicates, 5, 1e-9);
    assertNear(counted, 10000, 400);
  });
});

describe("a synapse collection", () => {
  it("finds, slices and sets connections, also those of generators", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_exp", 30);
    const source = nest.Create("gamma_sup_generator");
    nest.Connect(cells, cells, null, { synapse_model: "stdp_synapse" });
    nest.Connect(source, cells.slice(3, 5));
    assert.deepEqual(rowsOf(nest.GetConnections(source), "source", "target"), [[31, 4], [31, 5]]);
    const found = nest.GetConnections({
      source: cells.slice(1, 3),
      target: cells.slice(4, 30, 20),
    });
    found.set({ weight: [1, 2, 3, 4], delay: "2 ms" });
    found.at(-1).set({ lambda: 0.5 });
    assert.throws(() => found.set({ delay: 3, weight: [5, 5, 5, -5] }), /same sign/);
    assert.deepEqual(rowsOf(found, "source", "target", "weight", "delay", "lambda"), [
      [2, 5, 1, 2, 0.01],
      [2, 25, 2, 2, 0.01],
      [3, 5, 3, 2, 0.01],
      [3, 25, 4, 2, 0.5],
    ]);
    assert.deepEqual(nest.GetConnections(cells.at(0), cells.at(4)).get(["weight", "delay"]), {
      weight: 1,
      delay: 1,
    });
  });

  it("leaves a spike in flight its weight and delay, and sends later ones by their new sign", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_exp", { tau_syn_ex: 1e15, tau_syn_in: 1e15, V_th: 1e9 });
    const parrot = parrotAt(nest, [2, 6]);
    nest.Connect(parrot, cell, null, { weight: 10, delay: 5 });
    const meter = nest.Create("multimeter", { record_from: ["I_syn_ex", "I_syn_in"] });
    nest.Connect(meter, cell);
    await nest.Simulate(4);
    nest.GetConnections(parrot).set({ weight: -3, delay: 2 });
    await nest.Simulate(5);
    assert.deepEqual([...meter.events.I_syn_ex.slice(5).map(Math.round)], [0, 10, 10]);
    assert.deepEqual([...meter.events.I_syn_in.slice(5).map(Math.round)], [0, 0, -3]);
  });

  it("follows the defaults that all connections of a model share", async () => {
    await using nest = new Nest();
    const cell = nest.Create("iaf_psc_delta", { tau_m: 1e15 });
    nest.Connect(parrotAt(nest, [2, 6]), cell, null, "static_synapse_hom_w");
    await nest.Simulate(5);
    nest.SetDefaults("static_synapse_hom_w", { weight: 4 });
    await nest.Simulate(5);
    assertNear(cell.get("V_m"), -65, 1e-9);
  });
});

describe("a plastic synapse", () => {
  it("counts all of its target's spikes, however long its source is silent", async () => {
    await using nest = new Nest();
    const posts = Array.from({ length: 1500 }, (_, k) => 3 + 0.7 * k);
    const pres = [2, 40.5, 41, 900, 1060];
    const [pre, post] = [parrotAt(nest, pres), parrotAt(nest, posts)];
    const rule = { lambda: 1e-5, alpha: 0.5, mu_plus: 0, mu_minus: 0, tau_plus: 300, Wmax: 1 };
    nest.Connect(pre, post, null, {
      synapse_model: "stdp_synapse",
      receptor_type: 1,
      weight: 0.5,
      ...rule,
    });
    await nest.Simulate(1062);
    // The additive rule is a sum over all pairs. A target's spike reaches the synapse 1 ms late.
    let expected = 0.5;
    for (const sent of pres) {
      for (const lag of posts.map((time) => time + 1 - sent)) {
        if (Math.abs(lag) > 1e-9) {
          expected += 1e-5 * (lag > 0 ? Math.exp(-lag / 300) : -0.5 * Math.exp(lag / 20));
        }
      }
    }
    assertNear(nest.GetConnections(pre, post).get("weight"), expected, 1e-12);
  });

  it("is recorded from the moment that its model has a weight recorder", async () => {
    await using nest = new Nest();
    nest.Connect(parrotAt(nest, [5, 15]), nest.Create("iaf_psc_exp"), null, "ht_synapse");
    await nest.Simulate(10);
    const recorder = nest.Create("weight_recorder");
    nest.SetDefaults("ht_synapse", { weight_recorder: recorder });
    await nest.Simulate(10);
    assert.deepEqual([...recorder.events.times], [15]);
    assertNear(recorder.events.weights[0], 1 - 0.125 * Math.exp(-10 / 500), 1e-14);
  });

  it("gives the limit of tsodyks_synapse at equal time constants", async () => {
    await using nest = new Nest();
    const recorder = nest.Create("weight_recorder");
    nest.SetDefaults("tsodyks_synapse", { weight_recorder: recorder, tau_psc: 10, tau_rec: 10 });
    nest.Connect(parrotAt(nest, [5, 15]), nest.Create("iaf_psc_exp"), null, "tsodyks_synapse");
    await nest.Simulate(20);
    const [first, second] = recorder.events.weights;
    assert.equal(first, 0.5);
    // After one time constant, 0.5/e is still active and as much is inactive.
    assertNear(second, 0.5 * (1 - 1 / Math.E), 1e-14);
  });
});

describe("a network with every kind of connection", () => {
  async function run(
    options: NestOptions,
    durations: number[],
    restores = false,
  ): Promise<unknown> {
    await using nest = new Nest({ rng_seed: 3, backend: "wasm", threads: 1, ...options });
    const { random } = nest;
    const cells = nest.Create("iaf_psc_exp", 200, { V_m: random.uniform(-70, -55), I_e: 300 });
    const [transmitter, weights] = [
      nest.Create("volume_transmitter"),
      nest.Create("weight_recorder"),
    ];
    nest.SetDefaults("stdp_dopamine_synapse", { volume_transmitter: transmitter });
    nest.SetDefaults("quantal_stp_synapse", { weight_recorder: weights, n: 3, tau_rec: 5 });
    nest.Connect(cells.slice(0, 20), transmitter);
    const delay = random.uniform(0.7, 2);
    for (
      const synapse_model of [
        "static_synapse",
        "stdp_synapse",
        "quantal_stp_synapse",
        "stdp_dopamine_synapse",
      ]
    ) {
      nest.Connect(cells, cells, { rule: "fixed_indegree", indegree: 15 }, {
        synapse_model,
        weight: random.uniform(0, 9),
        delay,
      });
    }
    nest.Connect(nest.Create("poisson_generator", { rate: 3000 }), cells, null, { weight: 20.1 });
    nest.Connect(nest.Create("gamma_sup_generator", { rate: 90, n_proc: 9 }), cells, null, {
      weight: 7.3,
      delay,
    });
    nest.Connect(nest.Create("noise_generator", { std: 50 }), cells.slice(0, 200, 3));
    const spikes = spikesOf(nest, cells);
    for (const duration of durations) {
      await nest.Simulate(duration);
      if (!restores) continue;
      const saved = await nest.save();
      await nest.Simulate(1.9);
      await nest.restore(saved);
    }
    assert.ok(spikes().length > 300 && weights.events.weights.length > 1000);
    return [spikes(), cells.get("V_m"), nest.GetConnections().get("weight"), weights.events];
  }
  let known: Promise<unknown> | undefined;
  const expected = () => known ??= run({}, [40]);

  it("gives the same bits however the run is split", async () => {
    assert.deepEqual(await run({}, [0.1, 13.9, 0.2, 0.3, 9.2, 16.3]), await expected());
  });

  it("gives the same bits on any number of threads", async () => {
    assert.deepEqual(await run({ threads: 3 }, [25, 15]), await expected());
  });

  it("gives the same bits after a checkpoint", async () => {
    assert.deepEqual(await run({}, [25.3, 14.7], true), await expected());
  });

  it("gives the same bits in JavaScript", async () => {
    assert.deepEqual(await run({ backend: "reference" }, [40]), await expected());
  });

  it("gives the same bits in native code", compiler, async () => {
    assert.deepEqual(await run({ backend: "native" }, [40]), await expected());
  });

  it("depends on the seed", async () => {
    assert.notDeepEqual(await run({ rng_seed: 4 }, [40]), await expected());
  });

  it("runs in single precision too", async () => {
    const [[single], [double]] = [
      await run({ precision: "f32" }, [40]),
      await expected(),
    ] as number[][][];
    assertNear(single.length, double.length, 0.05 * double.length);
  });
});

describe("Brunel's network", () => {
  it("fires at NEST's rate", async () => {
    await using nest = new Nest({ rng_seed: 1, threads: 1 });
    const { cells, synapses } = buildBrunel(nest);
    await nest.Simulate(1000);
    assert.equal(synapses, 15_625_000);
    assertNear(nest.local_spike_counter / cells.length, 37.3, 1.5);
  });
});

describe("a spike that waits for the next run", () => {
  it("outlasts a run that is aborted before its first step", async () => {
    const potentials = [false, true].map(async (aborts) => {
      await using nest = new Nest();
      const cells = nest.Create("iaf_psc_exp", 2, { I_e: [500, 0] });
      nest.Connect(cells.at(0), cells.at(1), null, { weight: 100, delay: 5 });
      // The source fires at 13.9 ms.
      await nest.Simulate(15);
      if (aborts) {
        const stop = new AbortController();
        const run = nest.Simulate(20, { signal: stop.signal });
        stop.abort();
        await assert.rejects(run, /abort/i);
      }
      await nest.Simulate(20);
      return cells.at(1).get("V_m");
    });
    const [plain, aborted] = await Promise.all(potentials);
    assert.ok(plain > -69.8);
    assert.equal(aborted, plain);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest, type NestOptions } from "saltatory/nest";

function build(options: NestOptions = {}) {
  const nest = new Nest({ rng_seed: 4, backend: "wasm", ...options });
  const cells = nest.Create("iaf_psc_alpha", 20, { V_m: nest.random.uniform(-70, -56), I_e: 200 });
  const ported = nest.Create("iaf_psc_exp_multisynapse", 2, { tau_syn: [2, 5] });
  const noise = nest.Create("noise_generator", { mean: 50, std: 100, dt: 4 });
  const poisson = nest.Create("poisson_generator", { rate: 3000 });
  const gamma = nest.Create("gamma_sup_generator", { rate: 50, gamma_shape: 3, n_proc: 5 });
  const transmitter = nest.Create("volume_transmitter");
  const spikes = nest.Create("spike_recorder");
  const meter = nest.Create("multimeter", { record_from: ["V_m"], interval: 3 });
  const weights = nest.Create("weight_recorder");
  const pairs = nest.Create("correlation_detector");
  nest.CopyModel("stdp_synapse", "learning", { weight_recorder: weights });
  nest.CopyModel("stdp_dopamine_synapse", "rewarded", { volume_transmitter: transmitter });
  const rule = { rule: "fixed_indegree", indegree: 3 } as const;
  nest.Connect(cells, cells, rule, {
    synapse_model: "learning",
    weight: 30,
    delay: nest.random.uniform(1, 4),
  });
  nest.Connect(cells, cells, rule, { synapse_model: "rewarded", weight: 20, delay: 2 });
  nest.Connect(cells, cells, rule, { synapse_model: "tsodyks2_synapse", weight: -20, delay: 1.5 });
  nest.Connect(cells, ported, "all_to_all", { receptor_type: 2, weight: 10, delay: 3 });
  for (const source of [noise, poisson, gamma]) {
    nest.Connect(source, cells, "all_to_all", { weight: 4 });
  }
  nest.Connect(cells, transmitter);
  nest.Connect(cells, spikes);
  for (const port of [0, 1]) nest.Connect(cells, pairs, "all_to_all", { receptor_type: port });
  nest.Connect(meter, ported);
  const outcome = () => ({
    time: nest.biological_time,
    nodes: [cells, ported, poisson, spikes, meter, weights, pairs].map((nodes) =>
      nest.GetStatus(nodes)
    ),
    weights: nest.GetConnections().get("weight"),
  });
  return { nest, cells, ported, poisson, spikes, outcome };
}

describe("a checkpoint of a NEST kernel", () => {
  it("goes on as the kernel itself does, with plasticity, noise and changes between runs", async () => {
    const original = build();
    await using nest = original.nest;
    await nest.Simulate(40);
    original.cells.set({ C_m: nest.random.uniform(200, 300) });
    original.ported.set({ tau_syn: [3, 4] });
    original.poisson.set({ rate: 5000 });
    nest.GetConnections(original.poisson).set({ weight: -1 });
    await nest.Simulate(33.3);
    const [bytes, atSave] = [await nest.save(), original.outcome()];
    const goOn = async ({ nest, cells, outcome }: typeof original) => {
      cells.set({ I_e: nest.random.uniform(400, 500) });
      await nest.Simulate(60);
      return outcome();
    };
    const before = original.spikes.events.times.length;
    const expected = await goOn(original);
    assert.ok(before > 20 && original.spikes.events.times.length > before + 20);

    const other = build({ backend: "reference", local_num_threads: 1 });
    await using _ = other.nest;
    for (const kernel of [other, original]) {
      await kernel.nest.restore(bytes);
      assert.deepEqual(kernel.outcome(), atSave);
      assert.deepEqual(await goOn(kernel), expected);
    }
  });

  it("is refused by a kernel with other nodes, which stays as it was", async () => {
    await using nest = new Nest();
    nest.Create("iaf_psc_alpha", 2, { V_m: -60 });
    await using other = new Nest();
    const cells = other.Create("iaf_psc_alpha", 3);
    await assert.rejects(other.restore(await nest.save()), {
      fault: "mismatched",
      message: /2 there and 3 here/,
    });
    assert.deepEqual(cells.get("V_m"), [-70, -70, -70]);
  });
});

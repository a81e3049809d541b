// The kernel of the checkpoint tests. The fixture is of this kernel, so it must not change.

import { Nest, type NestOptions } from "saltatory/nest";

export function build(options: NestOptions = {}) {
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
  const summary = () => ({
    time: nest.biological_time,
    senders: [...spikes.events.senders],
    times: [...spikes.events.times],
    potentials: cells.get("V_m"),
    weights: nest.GetConnections(cells, cells).get("weight"),
  });
  return { nest, cells, ported, poisson, spikes, outcome, summary };
}

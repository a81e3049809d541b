import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  CheckpointError,
  type ConnectOptions,
  defineNeuron,
  defineSynapse,
  fixedProbability,
  Network,
  type NeuronDefinition,
  timeSeries,
} from "saltatory";
import { Nest } from "saltatory/nest";

type Build = (net: Network) => unknown;

async function restoreAcross(saved: Build, restored: Build): Promise<void> {
  await using first = new Network();
  await using second = new Network();
  saved(first);
  restored(second);
  await second.restore(await first.save());
}

function mismatchOf(cause: string): (error: Error) => boolean {
  return (error) => {
    assert.ok(error instanceof CheckpointError && error.fault === "mismatched", error);
    assert.ok(error.message.includes(cause), error.message);
    return true;
  };
}

const LEAK = "dv/dt = -v/ms : 1\nI : 1";
const cell = (changes: Partial<NeuronDefinition> = {}) => (net: Network) =>
  net.population(defineNeuron({ equations: LEAK, threshold: "v > 1", ...changes }), 4);
const running = (run: string) =>
  cell({ order: ["integrate", { run }, "threshold", "deliver", "reset"] });
const adaptive = (changes: Partial<NeuronDefinition>) => cell({ method: "rkf45", ...changes });
const reading = (values: number[], dt: string) =>
  cell({ reset: "v = wave(t)", parameters: { wave: timeSeries(values, { dt: dt as "1 ms" }) } });
const raising = (n: number) =>
  cell({ equations: "dv/dt = (v*mV)**n/mV**n/ms : 1", parameters: { n } });
const regenerated = (options: Partial<ConnectOptions>) => (net: Network) => {
  const cells = cell()(net);
  net.connect(cells, cells, { rule: fixedProbability(0.5), regenerate: true, ...options });
};
const acting = (onPre: string) => regenerated({ synapse: defineSynapse({ onPre }) });
const weighing = (weight: string) => regenerated({ to: "v", weight });
const resetting = (reset: string) => cell({ equations: "v : 1\nvv : 1", reset });

describe("a checkpoint is refused by a network with other", () => {
  const DIFFERENCES: [string, string, Build, Build][] = [
    ["statements in its order", "order", running("v += 1"), running("v -= 5")],
    ["phases", "order", cell(), cell({ order: ["reset", "integrate", "threshold", "deliver"] })],
    [
      "phases in a sub-step",
      "order",
      adaptive({ order: [{ integrate: ["threshold", "reset"] }, { run: "v = 0" }, "deliver"] }),
      adaptive({ order: [{ integrate: ["threshold", "reset", { run: "v = 0" }] }, "deliver"] }),
    ],
    ["tolerances", "tolerance", adaptive({}), adaptive({ tolerance: { relative: 1e-3 } })],
    ["limits of sub-steps", "tolerance", adaptive({}), adaptive({ tolerance: { maxSubsteps: 9 } })],
    [
      "kinds of refractoriness",
      "refractory",
      cell({ refractory: "I*ms" }),
      cell({ refractory: { atSpike: "I*ms" } }),
    ],
    ["breaks between words", "statements", resetting("v = v; vv = 1"), resetting("v = vv; v = 1")],
    ["exponents", "exponents", raising(2), raising(3)],
    ["units", "units", cell({ parameters: { a: "1 mV" } }), cell({ parameters: { a: "1 mA" } })],
    ["intervals of a series", "time series", reading([1, 2], "1 ms"), reading([1, 2], "2 ms")],
    ["regenerated weights", "regenerated", weighing("rand()"), weighing("2*rand()")],
    ["kinds of regenerated weight", "regenerated", weighing("1"), weighing("rand()")],
    ["regenerated synapses", "statements", acting("v_post += 1"), acting("v_post -= 1")],
    [
      "kinds of input",
      "kinds of input",
      (net) => net.inject(cell()(net), { to: "I", current: 1 }),
      (net) => net.poissonInput(cell()(net), { to: "I", rate: "1 Hz", weight: 1 }),
    ],
    [
      "sources of spikes",
      "source of spikes",
      (net) => net.spikeSource(1, { indices: [0], times: ["1 ms"] }),
      (net) => net.population(defineNeuron({ equations: "" }), 1),
    ],
  ];
  for (const [name, cause, first, second] of DIFFERENCES) {
    it(name, async () => {
      await restoreAcross(first, first);
      await assert.rejects(restoreAcross(first, second), mismatchOf(cause));
    });
  }
});

describe("a checkpoint is taken by a network with other", () => {
  const driven = (rate: "1 Hz" | "9 Hz", time: "1 ms" | "2 ms") => (net: Network) => {
    net.poissonInput(cell()(net), { to: "v", rate, weight: 1 });
    net.spikeSource(1, { indices: [0], times: [time] });
  };
  const LIKENESSES: [string, Build, Build][] = [
    ["spaces and comments", running("v += 1; I = v"), running(" v+=1  # kick\n I=v\n")],
    ["ways to say the usual order", cell(), running("")],
    [
      "ways to say the usual tolerance",
      adaptive({}),
      adaptive({ tolerance: { absolute: "1e-6" } }),
    ],
    ["spaces in a regenerated weight", weighing("2*rand()"), weighing("2 * rand( )")],
    ["parameters", cell({ parameters: { a: "1 mV" } }), cell({ parameters: { a: "2 V" } })],
    ["samples", reading([1, 2], "1 ms"), reading([3, 4, 5], "0.001 s")],
    ["stimuli", driven("1 Hz", "1 ms"), driven("9 Hz", "2 ms")],
    [
      "expressions set before",
      cell({ parameters: { n: 2 } }),
      (net) => cell({ parameters: { n: 2 } })(net).set({ v: "mV**n/volt**n" }),
    ],
  ];
  for (const [name, first, second] of LIKENESSES) {
    it(name, () => assert.doesNotReject(restoreAcross(first, second)));
  }
});

describe("a checkpoint is refused by a Nest with other", () => {
  const twoInputs = defineNeuron({ equations: "a : 1\nb : 1" });
  const DIFFERENCES: [string, string, (nest: Nest, isOther: boolean) => void][] = [
    ["synapses under one name", "equations", (nest, isOther) => {
      nest.CopyModel(isOther ? "stdp_nn_symm_synapse" : "stdp_nn_restr_synapse", "plastic");
      const cells = nest.Create("iaf_psc_alpha", 2);
      nest.Connect(cells, cells, "all_to_all", { synapse_model: "plastic" });
    }],
    ["devices under one name", "original model", (nest, isOther) => {
      nest.CopyModel(isOther ? "dc_generator" : "ac_generator", "source");
      nest.Create("source");
    }],
    ["ids", "list of nodes", (nest, isOther) => {
      const [cell, relay] = ["iaf_psc_alpha", "parrot_neuron"];
      for (const model of isOther ? [cell, relay, cell] : [cell, cell, relay]) nest.Create(model);
    }],
    ["places of like models", "population", (nest, isOther) => {
      for (const name of isOther ? "ab" : "ba") nest.CopyModel("iaf_psc_alpha", name);
      for (const name of "ab") nest.Create(name);
    }],
    ["generators behind its trains", "generator of each train", (nest, isOther) => {
      const [sources, cell] = [nest.Create("gamma_sup_generator", 2), nest.Create("parrot_neuron")];
      nest.Connect(isOther ? sources.slice(0, 1) : sources.slice(1, 2), cell);
    }],
    ["inputs of a registered model", "order", (nest, isOther) => {
      nest.RegisterModel("own", twoInputs, { spikes: isOther ? "a" : "b" });
      nest.Create("own");
    }],
  ];
  for (const [name, cause, build] of DIFFERENCES) {
    it(name, async () => {
      await using first = new Nest();
      await using second = new Nest();
      build(first, false);
      build(second, true);
      const saved = await first.save();
      await first.restore(saved);
      await assert.rejects(second.restore(saved), mismatchOf(cause));
    });
  }
});

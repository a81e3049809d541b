import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  BackendError,
  defineNeuron,
  defineSynapse,
  fixedIndegree,
  fixedProbability,
  fromLists,
  Network,
  type NetworkOptions,
} from "saltatory";
import { type Backend, ir, native } from "saltatory/kernels";
import { Nest } from "saltatory/nest";
import { byColumn } from "../../scripts/examples/custom-kernel.ts";
import { main as example, targetRuns } from "../../scripts/examples/delivery-plugin.ts";
import { needs } from "../requirements.ts";
import { clock, counter, numbers } from "./models.ts";
import { altered, driven, greedyRuns, mixedOutcome, scatterer, targetByTarget } from "./plugins.ts";

const WASM = { backend: "wasm" } as const;
const needsCompiler = needs("A C compiler", (await native.probe()).available);

async function strategiesOf(net: Network | Nest) {
  const { parts } = await net.explain();
  return parts.filter(({ work }) => work === "onPre").map(({ strategy }) => strategy);
}

async function networkOutcome(options: NetworkOptions) {
  await using net = new Network({ ...WASM, ...options });
  return { outcome: await mixedOutcome(net), strategies: await strategiesOf(net) };
}

async function nestOutcome(options, synapse) {
  await using nest = new Nest({ ...WASM, ...options });
  const cells = nest.Create("iaf_psc_exp", 150, { I_e: 600, V_m: nest.random.uniform(-70, -55) });
  nest.Connect(cells, cells, { rule: "fixed_indegree", indegree: 40 }, synapse(nest));
  await nest.Simulate(12);
  await nest.Simulate(25);
  const outcome = { v: cells.get("V_m"), weights: nest.GetConnections().get("weight") };
  return { outcome, strategies: await strategiesOf(nest) };
}

describe("a plugin that delivers", () => {
  it("visits, by its own count, each synapse of each spike", async () => {
    const visits: number[] = [];
    const net = new Network({ threads: 2, plugins: [targetRuns((own) => visits.push(own))] });
    const cells = net.population(counter, 130);
    net.connect(net.population(clock, 7), cells, { rule: allToAll(), to: "x", weight: 1 });
    await net.run("3.5 ms");
    assert.deepEqual(numbers(cells.get("x")), Array(130).fill(3 * 7));
    await net.dispose();
    assert.deepEqual(visits, [3 * 7 * 130]);
  });

  it("is picked up in the example", async () => {
    const results = await example();
    assert.match(results.dense_projection as string, /^target-runs/);
    assert.match(results.sparse_projection as string, /^scatter/);
    assert.ok(results.synapses_visited_by_plugin as number > 0 && results.same_result);
  });

  const placements = [{ threads: 1 }, { threads: 2 }, { backend: "reference" }, {
    backend: "native",
  }] as const;
  let builtin: ReturnType<typeof networkOutcome> | undefined;
  for (const placement of placements) {
    const options = placement === placements[3] ? needsCompiler : {};
    it(`gives a Network the built-in bits with ${JSON.stringify(placement)}`, options, async () => {
      const { outcome } = await (builtin ??= networkOutcome({}));
      assert.ok(outcome.count > 200 && new Set(outcome.weights).size > 100);
      const strategies = Array(3).fill("target-runs");
      assert.deepEqual(await networkOutcome({ ...placement, plugins: [greedyRuns()] }), {
        outcome,
        strategies,
      });
    });
  }

  it("may visit the targets in any order", async () => {
    const { outcome } = await (builtin ??= networkOutcome({}));
    assert.deepEqual((await networkOutcome({ plugins: [targetByTarget] })).outcome, outcome);
  });

  for (const synapse_model of ["static_synapse", "stdp_synapse"]) {
    it(`gives a Nest the built-in bits with ${synapse_model}`, async () => {
      const synapse = ({ random }) => ({
        synapse_model,
        weight: random.uniform(1, 9),
        delay: random.uniform(1, 2),
      });
      const { outcome } = await nestOutcome({}, synapse);
      for (const threads of [1, 2]) {
        let visits = 0;
        const plugins = [greedyRuns((own) => visits += own)];
        assert.deepEqual(await nestOutcome({ threads, plugins }, synapse), {
          outcome,
          strategies: ["target-runs"],
        });
        assert.ok(visits > 150 * 40);
      }
    });
  }
});

describe("a plugin for products", () => {
  it("adds up weights, follows set, and counts each spike of a step", async () => {
    let products = 0;
    await using net = new Network({ threads: 2, plugins: [scatterer(() => void products++)] });
    const sources = net.spikeSource(2, {
      indices: [0, 0, 1, 1],
      times: ["1 ms", "1 ms", "1 ms", "4 ms"],
    });
    const cells = net.population(counter, 4);
    const rule = fromLists([0, 0, 1], [0, 2, 2]);
    const projection = net.connect(sources, cells.slice(1), {
      rule,
      to: "x",
      weight: [1, 10, 100],
      delay: "1 ms",
    });
    await net.run("0 ms");
    products = 0;
    await net.run("3 ms");
    assert.deepEqual([products, numbers(cells.get("x"))], [2, [0, 2, 0, 120]]);
    projection.set({ w: [1, 10, 1000] });
    await net.run("3 ms");
    assert.deepEqual(numbers(cells.get("x")), [0, 2, 0, 1120]);
    assert.equal(net.threads, 1);
    assert.match(net.fallbacks.join(), /one thread: the plugin "scatterer"/);
  });

  it("serves as a gather, and spares refractory neurons", async () => {
    const cell = defineNeuron({
      equations: "dv/dt = 0.25/ms : 1 (unless refractory)",
      threshold: "v > 1",
      reset: "v = 0",
      refractory: "2 ms",
    });
    async function outcome(plugins: Backend[]) {
      await using net = new Network({ ...WASM, plugins, precision: "f64" });
      const cells = net.population(cell, 100, { v: "rand()" });
      net.connect(cells, cells, { rule: fixedIndegree(10), to: "v", weight: 1 / 32 });
      await net.run("20 ms");
      return { v: numbers(cells.get("v")), strategies: await strategiesOf(net) };
    }
    const [plain, { v, strategies }] = [await outcome([]), await outcome([byColumn])];
    assert.deepEqual(strategies, ["by-column"]);
    assert.ok(v.every((value, k) => Math.abs(value - plain.v[k]) < 1e-12));
  });

  it("serves a Nest's static synapses, whose whole weights round in no order", async () => {
    const synapse = () => ({ weight: -8, delay: 1.5 });
    const { outcome } = await nestOutcome({}, synapse);
    assert.deepEqual(await nestOutcome({ plugins: [scatterer()] }, synapse), {
      outcome,
      strategies: ["scatterer"],
    });
  });

  it("leaves a whole state if it fails during a run", async () => {
    let isBroken = false;
    const cause = new Error("out of luck");
    const plugin = scatterer(() => {
      if (isBroken) throw cause;
    });
    await using net = new Network({ plugins: [plugin] });
    const cells = net.population(counter, 2);
    net.connect(net.population(clock, 3), cells, { rule: allToAll(), to: "x", weight: 1 });
    await net.run("0.5 ms");
    isBroken = true;
    await assert.rejects(net.run("5 ms"), { name: "BackendError", message: /"scatterer"/, cause });
    isBroken = false;
    await net.run(`${(10.5 - net.time.toDecimal("ms")).toFixed(1)} ms`);
    assert.deepEqual(numbers(cells.get("x")), [30, 30]);
  });
});

describe("a faulty plugin", () => {
  const cause = new Error("broken");
  const fail = () => {
    throw cause;
  };
  const withDelivery = (changes): Backend => ({
    ...greedyRuns(),
    delivery: { ...greedyRuns().delivery, ...changes },
  });
  const acting = (change) => altered((search) => ({ act: (...visit) => change(search, ...visit) }));
  const FAULTS: Record<string, [Backend, RegExp]> = {
    "throws in refuses": [withDelivery({ refuses: fail }), /refuses\(\) failed: broken/],
    "throws in claims": [withDelivery({ claims: fail }), /claims\(\) failed: broken/],
    "throws in probe": [{ ...greedyRuns(), probe: fail }, /probe\(\) failed: broken/],
    "rejects in load": [
      withDelivery({ load: () => Promise.reject(cause) }),
      /load\(\) failed: broken/,
    ],
    "throws in emit": [altered(fail), /emit\(\) failed: broken/],
    "throws in multiply": [scatterer(fail), /multiply\(\) failed: broken/],
    "claims with no reason": [withDelivery({ claims: () => false }), /must give a reason/],
    "loads nothing": [withDelivery({ load() {} }), /must give memory and emit/],
    "has memory that is no typed array": [
      withDelivery({ load: () => ({ memory: { list: [1] }, emit() {} }) }),
      /"list" must be a typed array/,
    ],
    "delivers nothing": [acting(() => {}), /visited 0 of the \d+ synapses/],
    "misses one synapse": [
      acting(({ code, act }, synapse, ...ends) =>
        code.if(ir.notEqual(synapse, 77), () => act(synapse, ...ends))
      ),
      /visited \d+ of the/,
    ],
    "acts twice": [
      acting(({ act }, ...visit) => [1, 2].forEach(() => act(...visit))),
      /visited it already/,
    ],
    "invents a synapse": [
      acting(({ act }, synapse, ...ends) => act(ir.add(synapse, 1e6), ...ends)),
      /no such synapse/,
    ],
    "gives a wrong source": [
      acting(({ act }, synapse, _, target) => act(synapse, 0, target)),
      /another source/,
    ],
    "gives a wrong target": [
      acting(({ act }, synapse, source) => act(synapse, source, 0)),
      /another target/,
    ],
    "ignores the threads": [altered(() => ({ start: ir.constant("u32", 0) })), /another thread/],
    "ignores which sources fired": [
      altered((
        { code, spikes, count },
      ) => (code.for(0, count, (k) => code.store(spikes, k, k)), {})),
      /did not fire/,
    ],
    "writes beyond its memory": [
      altered(({ code, memory }) => (code.store(memory.firstRun, 41, 0), {})),
      /beyond its array "firstRun"/,
    ],
    "acts in SIMD lanes": [
      acting(({ code, act }, ...visit) => code.forEach(0, 1, () => act(...visit))),
      /stands in a forEach/,
    ],
    "calls the host": [altered(({ code }) => (code.host(0), {})), /cannot call the host/],
    "multiplies wrongly": [scatterer((out) => void (out[3] *= 1.001)), /gave target 3 the sum/],
    "multiplies later": [scatterer(() => Promise.resolve()), /multiply\(\) returned a promise/],
  };
  for (const [fault, [plugin, message]] of Object.entries(FAULTS)) {
    it(`is refused by name if it ${fault}, and the network stays as it was`, async () => {
      await using net = new Network({ plugins: [plugin] });
      const cells = net.population(driven, 40, { v: "rand()" });
      net.connect(cells, cells, {
        rule: fixedProbability(0.5),
        to: "g",
        weight: 0.1,
        delay: "3 ms",
      });
      const state = async () => [await net.save(), `${net.time}`, net.memoryBytes];
      const before = await state();
      await assert.rejects(net.run("1.05 ms"), (error: Error) => {
        assert.ok(error instanceof BackendError);
        assert.ok(
          error.message.startsWith(`The plugin "${plugin.name}" cannot serve projection 0: `),
        );
        assert.match(error.message, message);
        if (message.source.endsWith("broken")) assert.equal(error.cause, cause);
        return true;
      });
      assert.deepEqual(await state(), before);
    });
  }

  it("is refused if it changes the order of synapses that write to their sources", async () => {
    await using net = new Network({ plugins: [targetByTarget] });
    const cells = net.population(driven, 10);
    const synapse = defineSynapse({ onPre: "g_pre = g_pre/2 + v_post" });
    net.connect(cells, net.population(driven, 10), { rule: allToAll(), synapse });
    await assert.rejects(net.run("1 ms"), /one that must come later/);
  });

  it("leaves a Nest's range of delays open", async () => {
    await using nest = new Nest({ plugins: [altered(fail)] });
    const cells = nest.Create("iaf_psc_exp", 3);
    nest.Connect(cells, cells);
    await assert.rejects(nest.Simulate(5), { name: "BackendError", cause });
    nest.Connect(cells, cells, null, { delay: 7 });
    assert.deepEqual([nest.biological_time, nest.max_delay], [0, 7]);
  });

  it("is refused by the constructor if it is no plugin", () => {
    const good = targetRuns();
    const cases: [unknown, RegExp][] = [
      [good, /must be an array/],
      [null, /must be an array/],
      [["wasm"], /must be a backend, found "wasm"/],
      [[{ ...good, name: undefined }], /needs a name/],
      [[{ ...good, precisions: "f32" }], /needs a list of precisions/],
      [[{ ...good, probe: undefined }], /needs probe\(\), but "target-runs"/],
      [[native], /needs delivery.load\(\) or events.load\(\), but "native"/],
    ];
    for (const [plugins, message] of cases) {
      for (const Kind of [Network, Nest]) {
        assert.throws(() => new Kind({ plugins } as never), { name: "TypeError", message });
      }
    }
  });
});

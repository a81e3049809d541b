import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  defineNeuron,
  defineSynapse,
  fixedProbability,
  Network,
  type NetworkExplanation,
} from "saltatory";
import { type DispatchProfile, webgpuBackend } from "saltatory/kernels";
import { pairStdp } from "saltatory/models";
import { Nest } from "saltatory/nest";
import { targetRuns } from "../../scripts/examples/delivery-plugin.ts";
import { altered, needsGpu, newDevice } from "../gpu_devices.ts";
import { counter } from "./models.ts";
import { driven, greedyRuns, scatterer } from "./plugins.ts";

const NEVER = { gpuFrom: null, warpAbove: null };
const PROFILE: DispatchProfile = {
  format: "saltatory-dispatch-profile",
  version: 1,
  adapter: { vendor: "", architecture: "", description: "a GPU", software: false },
  scatter: NEVER,
  gather: NEVER,
};
const STATIC = { rule: allToAll(), to: "g", weight: 0.01 };

const rowsOf = ({ parts }: NetworkExplanation) =>
  parts.map(({ part, work, strategy }) => `${part}, ${work}: ${strategy}`);

describe("explain", () => {
  it("names the strategy of each part, alike before and after a run", async () => {
    await using net = new Network({ backend: "wasm", threads: 2 });
    const cells = net.population(driven, 20);
    net.connect(cells, cells, STATIC);
    net.connect(cells, cells, { ...STATIC, delay: "rand()*ms" });
    net.connect(cells, cells, { ...STATIC, delivery: "pre" });
    net.connect(cells, cells, { ...STATIC, rule: fixedProbability(0.1), regenerate: true });
    net.connect(cells, cells, { rule: allToAll(), synapse: pairStdp("g") });
    const graded = defineSynapse({
      equations: "ds/dt = -s/ms : 1 (clock-driven)\nx_post = s : 1 (summed)",
    });
    net.connect(cells, net.population(counter, 2), { rule: allToAll(), synapse: graded });
    const before = await net.explain();
    assert.deepEqual(rowsOf(before), [
      "population 0, update: every neuron",
      "population 1, update: every neuron",
      "projection 0, onPre: scatter",
      "projection 1, onPre: queue",
      "projection 2, onPre: gather",
      "projection 3, onPre: regenerate",
      "projection 4, onPre: scatter",
      "projection 4, onPost: incoming",
      "projection 5, update: every synapse",
      "projection 5, sums: every synapse",
    ]);
    await net.run("1 ms");
    assert.deepEqual([before.backend, before.threads], [net.backend, net.threads]);
    assert.deepEqual(JSON.parse(JSON.stringify(await net.explain())), before);
  });

  it("says why each plugin was passed over, alike before and after a run", async () => {
    const absent = () =>
      Promise.resolve({ available: false, reason: "no card", advice: "Buy one." } as const);
    const plugins = [
      { ...greedyRuns(), name: "double", precisions: ["f64" as const] },
      { ...greedyRuns(), name: "absent", probe: absent },
      targetRuns(),
      scatterer(),
    ];
    await using net = new Network({ backend: "wasm", plugins });
    const cells = net.population(driven, 20);
    net.connect(cells, cells, STATIC);
    net.connect(cells, cells, { ...STATIC, delay: "rand()*ms" });
    net.connect(cells, cells, { rule: fixedProbability(0.2), synapse: pairStdp("g") });
    const before = await net.explain();
    const both = ["double: it has no f32", "absent: it cannot run: no card. Buy one."];
    assert.deepEqual(
      before.parts.slice(1).map(({ strategy, passedOver }) => [strategy, ...passedOver!]),
      [
        ["target-runs", ...both, 'scatterer: "target-runs" comes before it'],
        [
          "queue",
          ...both,
          "target-runs: it would walk each row once for every delay",
          "scatterer: its products cannot have delays that differ",
        ],
        [
          "scatter",
          ...both,
          "target-runs: it does not claim the work",
          "scatterer: its products cannot change synapses",
        ],
        ["incoming", "plugins deliver only the spikes of sources"],
      ],
    );
    await net.run("1 ms");
    assert.deepEqual(await net.explain(), before);
    assert.deepEqual(net.fallbacks.map((remark) => remark.match(/"(.*)" serves no/)![1]), [
      "double",
      "absent",
      "scatterer",
    ]);
  });

  it("foresees which variables a run will keep in f64, and moves none", async () => {
    await using net = new Network();
    const model = defineNeuron({
      equations: "dv/dt = (1 - v)/tau : 1",
      parameters: { tau: "1000 s" },
    });
    const cells = net.population(model, 1);
    assert.deepEqual((await net.explain()).keptInF64.map(({ variable }) => variable), ["v"]);
    cells.set({ tau: "1 ms" });
    await net.run("1 ms");
    assert.equal(cells.get("v").mantissa.dtype, "f32");
  });

  it("says why a network stays on one thread", async () => {
    await using net = new Network({ threads: 2 });
    const cells = net.population(driven, 4);
    net.connect(cells, cells, {
      rule: allToAll(),
      synapse: defineSynapse({ onPre: "g_pre += 1" }),
    });
    const { threads, threadsReason } = await net.explain();
    assert.deepEqual([threads, threadsReason], [1, "projection 0 writes variables of its sources"]);
  });

  it("names the variables that are kept in f64, for which a product needs f64 too", async () => {
    await using net = new Network({ plugins: [{ ...scatterer(), precisions: ["f32"] }] });
    const slow = defineNeuron({ equations: "dg/dt = (1 - g) / (1000*second) : 1" });
    net.connect(net.population(driven, 2), net.population(slow, 2, { g: 0.5 }), STATIC);
    const { keptInF64, parts } = await net.explain();
    assert.deepEqual(keptInF64, [{
      part: "population 1",
      variable: "g",
      reason: "small changes add up in it",
    }]);
    assert.deepEqual(parts[2].passedOver, ["scatterer: it has no f64"]);
  });

  it("covers a Nest's connections before its first run, and changes no result", async () => {
    async function simulate(explains: boolean) {
      await using nest = new Nest({ plugins: [targetRuns()], profile: PROFILE, threads: 2 });
      const cells = nest.Create("iaf_psc_exp", 5, { I_e: 900 });
      nest.Connect(nest.Create("dc_generator", { amplitude: 50 }), cells);
      nest.Connect(cells, cells);
      const explanation = explains ? await nest.explain() : undefined;
      await nest.restore(await nest.save());
      await nest.Simulate(20);
      return { explanation, v: cells.get("V_m") };
    }
    const { explanation, v } = await simulate(true);
    assert.deepEqual(rowsOf(explanation!).slice(-2).map((row) => row.split(", ")[1]).sort(), [
      "feed: every synapse",
      "onPre: target-runs",
    ]);
    const feed = explanation!.parts.find(({ work }) => work === "feed")!;
    assert.deepEqual(feed.passedOver, ["plugins deliver only the spikes of sources"]);
    assert.match(explanation!.profile, /decided nothing/);
    assert.deepEqual(v, (await simulate(false)).v);
  });
});

describe("a network's profile", () => {
  it("is checked by the constructor", () => {
    for (const Kind of [Network, Nest]) {
      assert.throws(() => new Kind({ profile: {} as never }), /Expected a profile/);
      assert.throws(() => new Kind({ profile: { ...PROFILE, version: 2 as never } }), /version 2/);
    }
  });

  it("chooses the variant that a GPU runs", needsGpu, async () => {
    async function onGpu(options, variant?: "tpr") {
      const [device, shaders] = [await newDevice(), [] as string[]];
      const createShaderModule = (
        given,
      ) => (shaders.push(given.code), device.createShaderModule(given));
      const backend = webgpuBackend({ device: altered(device, { createShaderModule }) });
      const net = new Network({ backend, ...options });
      const cells = net.population(driven, 20);
      net.connect(cells, cells, { ...STATIC, variant });
      await net.run("0 ms");
      const { parts: [, part] } = await net.explain();
      await net.dispose();
      device.destroy();
      return { part, shaders };
    }
    const [plain, asked] = [await onGpu({}), await onGpu({}, "tpr")];
    const { part, shaders } = await onGpu({ profile: PROFILE, plugins: [targetRuns()] });
    assert.deepEqual([plain.part.variant, part.variant, part.strategy], ["wpr", "tpr", "scatter"]);
    assert.match(part.variantReason!, /profile/);
    assert.deepEqual(part.passedOver, ["target-runs: a plugin serves only networks on a CPU"]);
    assert.deepEqual(shaders, asked.shaders);
    assert.notDeepEqual(shaders, plain.shaders);
  });
});

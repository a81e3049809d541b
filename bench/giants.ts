// Networks past 2³¹ and 2³² synapses, each checked against a formula. They take up to 17 GiB of
// memory, and 11 GiB in FOLDER. Usage: deno run -A bench/giants.ts projection|network|nest [FOLDER]

import assert from "node:assert/strict";
import process from "node:process";
import { allToAll, defineNeuron, Network, type Population, quantity } from "../mod.ts";
import { describeBytes } from "../kernels/internal.ts";
import { timed } from "../scripts/benchmark.ts";
import { Nest } from "../src/nest/mod.ts";

const counter = defineNeuron({ equations: "x : 1" });

async function step<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
  const [result, seconds] = await timed(work);
  console.log(`${name}: ${seconds.toFixed(1)} s`);
  return result;
}

function describe(net: Network): void {
  const where = `${net.backend}, ${net.threads} threads`;
  console.log(`${net.synapseCount} synapses in ${describeBytes(net.memoryBytes)} on ${where}`);
}

/** Sources of which some spike at the start. */
function spiking(net: Network, size: number, indices: number[]): Population {
  return net.spikeSource(size, { indices, times: quantity(indices.map(() => 0), "ms") });
}

function assertCounts(cells: Population, expected: (target: number) => number): void {
  cells.get("x").mantissa.data.forEach((x, target) => assert.equal(x, expected(target)));
}

/** One projection past 2³¹ with weights and delays, saved while its spikes are in flight. */
async function projection(folder: string): Promise<void> {
  const [sources, targets] = [36_000, 60_000];
  // The third has the synapse 2³¹ in its row.
  const fired = [0, 17_000, Math.floor(2 ** 31 / targets), sources - 2, sources - 1];
  const weightOf = (i: number, j: number) => 1 + i % 7 + 8 * (j % 5);
  const delayOf = (i: number, j: number) => 1 + (i + j) % 3;
  const after = (steps: number) => (j: number) =>
    fired.reduce((sum, i) => sum + (delayOf(i, j) < steps ? weightOf(i, j) : 0), 0);
  const build = (weight: string) => {
    // Small whole numbers are exact in f32, whatever the warning says.
    const net = new Network({ threads: 2, precision: "f32" });
    const cells = net.population(counter, targets);
    const links = net.connect(spiking(net, sources, fired), cells, {
      rule: allToAll(),
      to: "x",
      weight,
      delay: "(1 + (i + j) % 3) * dt",
    });
    const last = net.recordState(links, "w", { indices: [sources * targets - 1] });
    return { net, cells, links, last };
  };
  const path = `${folder}/giant.checkpoint`;
  try {
    const first = await step("build", () => build("1 + i % 7 + 8*(j % 5)"));
    await step("run", () => first.net.run("0.2 ms"));
    describe(first.net);
    assertCounts(first.cells, after(2));
    assert.equal(first.links.outgoing(sources - 1).synapses.at(-1), sources * targets - 1);
    await step("save", () => first.net.save(path));
    console.log(`the checkpoint takes ${describeBytes(Deno.statSync(path).size)}`);
    await first.net.run("1 ms");
    assertCounts(first.cells, after(Infinity));
    await first.net.dispose();

    const second = await step("build with other weights", () => build("i + j"));
    await step("restore", () => second.net.restore(path));
    await step("run on", () => second.net.run("1 ms"));
    assertCounts(second.cells, after(Infinity));
    assert.equal(second.last.get("w").mantissa.data.at(-1), weightOf(sources - 1, targets - 1));
    await second.net.dispose();
  } finally {
    await Deno.remove(path).catch(() => {});
  }
}

/** A projection that all but reaches 2³², and another that takes the network past it. */
async function network(): Promise<void> {
  await using net = new Network({ threads: 2 });
  const cells = net.population(counter, 65_536);
  await step("build", () => {
    const many = spiking(net, 65_535, [0, 32_767, 32_768, 65_534]);
    net.connect(many, cells, { rule: allToAll(), to: "x", weight: 1 });
    net.connect(spiking(net, 5000, [4999]), cells, { rule: allToAll(), to: "x", weight: "j" });
  });
  await step("run", () => net.run("1 ms"));
  describe(net);
  assert.equal(net.synapseCount, 70_535 * 65_536);
  assertCounts(cells, (target) => 4 + target);
}

/** One call of `Connect` past 2³¹, whose last synapse is changed and then passed. */
async function nest(): Promise<void> {
  await using nest = new Nest({ threads: 2, precision: "f32" });
  const [sources, targets] = [36_000, 60_000];
  const parrots = nest.Create("parrot_neuron", sources);
  const cells = nest.Create("iaf_psc_delta", targets, { E_L: 0, V_m: 0, V_th: 1e6, tau_m: 1e20 });
  const last = parrots.slice(sources - 1);
  nest.Connect(nest.Create("spike_generator", { spike_times: [1] }), last);
  await step("build", () => nest.Connect(parrots, cells, "all_to_all", { weight: 2 }));
  nest.GetConnections(last, cells.slice(targets - 1)).set({ weight: 5 });
  await step("run", () => nest.Simulate(5));
  assert.equal(nest.num_connections, sources * targets + 1);
  const expected = Array.from({ length: targets }, (_, k) => k === targets - 1 ? 5 : 2);
  assert.deepEqual(Array.from(cells.get("V_m") as number[]), expected);
}

const TRIALS: Record<string, (folder: string) => Promise<void>> = { projection, network, nest };
const [name, folder = "out"] = Deno.args;
if (!Object.hasOwn(TRIALS, name)) throw new Error(`Name one of ${Object.keys(TRIALS).join(", ")}.`);
await TRIALS[name](folder);
console.log(
  `all as expected; at most ${describeBytes(1024 * process.resourceUsage().maxRSS)} in use`,
);

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import type { SynapseSet } from "../../src/network/projection.ts";
import {
  allToAll,
  defineNeuron,
  defineSynapse,
  fixedOutdegree,
  fixedProbability,
  fromDense,
  fromLists,
  Network,
  normal,
  oneToOne,
  quantity,
  uniform,
} from "../../mod.ts";
import { clock, counter, numbers } from "./models.ts";

const atOnce = (net, size) =>
  net.spikeSource(size, {
    indices: Array.from({ length: size }, (_, k) => k),
    times: quantity(new Float64Array(size), "ms"),
  });

describe("a projection", () => {
  it("takes arrays in the order of its lists, and gives them by source and then target", async () => {
    await using net = new Network();
    const links = net.connect(atOnce(net, 3), net.population(counter, 3), {
      rule: fromLists([2, 0, 2, 0], [1, 2, 0, 2]),
      to: "x",
      weight: [1, 2, 3, 4],
      delay: quantity([1, 2, 3, 4], "ms"),
    });
    assert.deepEqual([[...links.sources], [...links.targets]], [[0, 0, 2, 2], [2, 2, 0, 1]]);
    assert.deepEqual(numbers(links.weights), [2, 4, 3, 1]);
    assert.deepEqual(numbers(links.delays, "ms"), [2, 4, 3, 1]);
    links.set({ w: [5, 6, 7, 8], delay: "(1 + j)*ms" });
    assert.deepEqual(numbers(links.get("w")), [5, 6, 7, 8]);
    assert.deepEqual(numbers(links.get("delay"), "ms"), [3, 3, 1, 2]);
    assert.deepEqual(links.outgoing(2), {
      synapses: Uint32Array.of(2, 3),
      targets: Uint32Array.of(0, 1),
    });
    assert.deepEqual(links.incoming(2), {
      synapses: Uint32Array.of(0, 1),
      sources: Uint32Array.of(0, 0),
    });
    assert.equal(links.outgoing(1).targets.length, 0);
  });

  it("finds one neuron's synapses without a look at the others", async () => {
    await using net = new Network();
    const cells = net.population(defineNeuron({ equations: "x : 1", threshold: "x > 1" }), 2000);
    const links = net.connect(cells, cells, { rule: fixedOutdegree(50), to: "x", weight: 1 });
    const expected = [links.outgoing(7), links.incoming(7)];
    const { heap } = (links as SynapseSet).synapses.circuit;
    const view = heap.view.bind(heap);
    let read = 0;
    // Views that count the entries that are read, and offer no way to go through all of them.
    heap.view = ((region: Parameters<typeof view>[0]) => {
      const part = (start: number, end: number) => {
        read += end - start;
        return view(region).slice(start, end);
      };
      return new Proxy({}, {
        get: (_, key) =>
          key === "slice" || key === "subarray" ? part : part(Number(key), Number(key) + 1)[0],
      });
    }) as unknown as typeof view;
    assert.deepEqual([links.outgoing(7), links.incoming(7)], expected);
    heap.view = view;
    assert.ok(read >= 50 && read < 300, `${read} entries were read`);
  });

  it("counts every duplicate edge", async () => {
    await using net = new Network();
    const cell = net.population(counter, 1);
    net.connect(atOnce(net, 2), cell, { rule: fixedOutdegree(100), to: "x", weight: 1 });
    await net.run("1 ms");
    assert.deepEqual(numbers(cell.get("x")), [200]);
  });

  it("takes weights from a matrix, given to it or to its rule", async () => {
    await using net = new Network();
    const matrix = [[1, 0, 2], [10, 20, 0]];
    const [source, cells] = [atOnce(net, 2), net.population(counter, 3)];
    net.connect(source, cells, { rule: allToAll(), to: "x", weight: matrix });
    assert.equal(net.connect(source, cells, { rule: fromDense(matrix), to: "x" }).size, 4);
    await net.run("1 ms");
    assert.deepEqual(numbers(cells.get("x")), [22, 40, 4]);
  });

  it("counts i and j within its slices, and reads their variables", async () => {
    await using net = new Network();
    const cells = net.population(clock, 10, { phase: "i" });
    const links = net.connect(cells.slice(2, 4), cells.slice(-3), {
      rule: allToAll(),
      to: "phase",
      weight: "1000*i + 100*j + 10*phase_pre + phase_post",
    });
    assert.deepEqual(numbers(links.weights), [27, 128, 229, 1037, 1138, 1239]);
  });

  it("leaves out self-connections between slices that overlap", async () => {
    await using net = new Network();
    const cells = net.population(clock, 4);
    const rule = fixedProbability(1, { selfConnections: false });
    const links = net.connect(cells.slice(1, 3), cells, { rule, to: "phase", weight: 0 });
    assert.deepEqual([...links.targets], [0, 2, 3, 0, 1, 3]);
  });

  it("draws weights and delays from distributions with units", async () => {
    await using net = new Network();
    const model = defineNeuron({ equations: "g : siemens", threshold: "False" });
    const cells = net.population(model, 200);
    const links = net.connect(cells, cells, {
      rule: allToAll(),
      to: "g",
      weight: normal("2 nS", "0.5 nS"),
      delay: uniform("1 ms", "3 ms"),
    });
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const [weights, delays] = [numbers(links.weights, "nS"), numbers(links.delays, "ms")];
    // Each bound is five standard errors of 40,000 draws.
    assert.ok(Math.abs(mean(weights) - 2) < 0.0125);
    assert.ok(Math.abs(mean(weights.map((w) => (w - 2) ** 2)) - 0.25) < 0.009);
    assert.ok(Math.abs(mean(delays) - 2) < 0.015);
    assert.ok(Math.abs(mean(weights.map((w, k) => (w - 2) * (delays[k] - 2)))) < 0.0075);
  });

  it("takes at most 4 bytes a synapse with shared values, and 9 with its own", async () => {
    await using net = new Network();
    const [source, cells] = [net.population(clock, 10), net.population(counter, 70_000)];
    const bytesEach = (values) => {
      const before = net.memoryBytes;
      const { size } = net.connect(source, cells, { rule: allToAll(), to: "x", ...values });
      return Math.round(100 * (net.memoryBytes - before) / size) / 100;
    };
    assert.equal(bytesEach({ weight: 1, delay: "1 ms" }), 4);
    assert.equal(bytesEach({ weight: "rand()", delay: "20*ms*rand()" }), 9);
  });
});

describe("plasticity", () => {
  it("runs onPre before onPost when both spikes fall into one step", async () => {
    await using net = new Network();
    const synapse = defineSynapse({
      equations: "order : 1",
      onPre: "order = 10*order + 1",
      onPost: "order = 10*order + 2",
    });
    const links = net.connect(atOnce(net, 1), atOnce(net, 1), { rule: oneToOne(), synapse });
    await net.run("1 ms");
    assert.deepEqual(numbers(links.get("order")), [12]);
  });

  it("gives the first spike through a depressing synapse its full size, however late", async () => {
    await using net = new Network({ precision: "f64" });
    await net.run("30 ms");
    const synapse = defineSynapse({
      equations: "dleft/dt = (1 - left) / (100*ms) : 1 (event-driven)",
      onPre: "x_post += 0.5*left; left *= 0.5",
      initial: { left: 1 },
    });
    const source = net.spikeSource(1, { indices: [0, 0], times: ["30 ms", "80 ms"] });
    const cell = net.population(counter, 1);
    net.connect(source, cell, { rule: oneToOne(), synapse });
    await net.run("1 ms");
    assert.deepEqual(numbers(cell.get("x")), [0.5]);
    await net.run("50 ms");
    const second = 0.5 * (1 - 0.5 * Math.exp(-0.5));
    assert.ok(Math.abs(numbers(cell.get("x"))[0] - 0.5 - second) < 1e-12);
  });
});

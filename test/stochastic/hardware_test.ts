import { before, describe, it } from "#bdd";
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { RandomStream } from "saltatory/random";
import {
  cosimulate,
  type CosimulationCase,
  type CosimulationResult,
  Lfsr16,
  type ScGraph,
} from "saltatory/stochastic";
import { main as example, synapseGraph } from "../../scripts/examples/stochastic-synapse.ts";
import { needs } from "../requirements.ts";
import * as designs from "./designs.ts";
import { randomInputs } from "./random_graph.ts";

const installed = (tool: string) => needs(tool, spawnSync(tool, ["-V"]).status === 0);
const [verilator, yosys] = [installed("verilator"), installed("yosys")];

async function inFolder(work: (folder: string) => unknown): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "hardware-"));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function assertSilent(tool: string, args: string[], cwd: string): void {
  const { status, stdout, stderr } = spawnSync(tool, args, { cwd, encoding: "utf8" });
  assert.equal(stderr + stdout.replace(/^- .*\n/gm, ""), "");
  assert.equal(status, 0);
}

function synthesise(folder: string, graphs: ScGraph[], flags: string): void {
  graphs.forEach((graph, k) => writeFileSync(join(folder, `${k}.sv`), graph.emitSv()));
  const script = [
    `read_verilog -sv ${readdirSync(folder).join(" ")}`,
    `synth -noabc -noshare ${flags}`,
    "check -assert",
    "select -assert-none t:*LATCH* t:*latch*",
    "select -assert-min 20 t:*DFF* t:*dff*",
  ];
  assertSilent("yosys", ["-q", "-p", script.join("; ")], folder);
}

function randomCase(graph: ScGraph, clocks: number): CosimulationCase {
  const random = new RandomStream(clocks);
  const inputs = Array.from({ length: clocks }, () => randomInputs(random, graph));
  return { graph, inputs: inputs.map((own, clock) => clock === 150 ? "reset" : own) };
}

function registerCase(): CosimulationCase {
  const register = new Lfsr16();
  const inputs = Array.from({ length: 65540 }, () => register.step())
    .map((state) => ({ at: state / 65536, above: (state + 1) / 65536 }));
  return { graph: designs.register, inputs };
}

const held = (graph: ScGraph, clocks: number, inputs: object): CosimulationCase => ({
  graph,
  inputs: Array(clocks).fill(inputs),
});

describe("SystemVerilog in Verilator", verilator, () => {
  const drive = { current: 0.5, leak: 20 / 256, gain: 1, noise: 0 };
  const results = new Map<string, CosimulationResult>();
  before(async () => {
    const cases: Record<string, CosimulationCase> = {
      register: registerCase(),
      encoder: held(designs.encoder, 65535, { x: 0.25 }),
      spiking: held(designs.neuron("lif"), 10, drive),
      silent: held(designs.neuron("lif", { order: "threshold-first" }), 8, drive),
      wrapping: held(designs.neuron("lif", { threshold: 32767 }), 2, {
        ...drive,
        current: 100,
        leak: 0,
      }),
      extreme: randomCase(designs.neuron("lif", { rest: -30000, threshold: 20000 }), 2000),
      synapse: held(synapseGraph(), 2048, { x_prob: 0.6, w_prob: 0.5 }),
      dense: held(designs.dense, 4096, { x: [0.5, 0.5, 0.5, 0.5] }),
      ...Object.fromEntries(
        [designs.awkward, ...designs.degenerate].map((graph) => [graph.name, randomCase(graph, 5)]),
      ),
      ...Object.fromEntries(
        designs.randomGraphs(12, 12).map((graph) => [graph.name, randomCase(graph, 300)]),
      ),
    };
    const all = await cosimulate(Object.values(cases));
    Object.keys(cases).forEach((name, k) => results.set(name, all[k]));
  });
  const column = (name: string, port: string) => results.get(name)!.outputs.map((own) => own[port]);

  it("equals the interpreter in every bit of every design, also across a reset", () => {
    assert.equal(results.size, 24);
    for (const [name, { mismatches }] of results) assert.deepEqual(mismatches, [], name);
  });

  it("holds the LFSR's value on every clock of its period, and then repeats", () => {
    assert.deepEqual(column("register", "below_at"), Array(65540).fill(0));
    assert.deepEqual(column("register", "below_above"), Array(65540).fill(1));
  });

  it("encodes x as x − 1 ones in a period", () => {
    assert.equal(column("encoder", "ones").at(-1), 16383);
  });

  it("spikes in the default order, and stays silent in the other", () => {
    const voltages = (name: string) => column(name, "voltage").map((v) => Number(v) * 256);
    assert.deepEqual(voltages("spiking"), [128, 246, 0, 0, 0, 128, 246, 0, 0, 0]);
    assert.deepEqual(column("spiking", "spike"), [0, 0, 1, 0, 0, 0, 0, 1, 0, 0]);
    assert.deepEqual(voltages("silent"), [128, 246, 0, 0, 128, 246, 0, 0]);
    assert.deepEqual(column("silent", "spike"), Array(8).fill(0));
  });

  it("wraps an overflowing voltage", () => {
    assert.deepEqual(column("wrapping", "voltage"), [100, -56]);
  });

  it("gives x·w at the end of each window of the synapse", () => {
    const rates = column("synapse", "firing_rate") as number[];
    for (const rate of [rates[1023], rates[2047]]) {
      assert.ok(Math.abs(rate - 0.3) < 0.045, `${rate}`);
    }
  });

  it("drives each dense neuron by its own weights", () => {
    const spikes = column("dense", "spikes") as number[][];
    const counts = [0, 1, 2].map((j) => spikes.reduce((count, own) => count + own[j], 0));
    // A mean current of 0, 64 and 128 reaches 4096 that often in 4096 clocks.
    [0, 64, 128].forEach((mean, j) =>
      assert.ok(Math.abs(counts[j] - mean) <= mean / 10, `${counts}`)
    );
  });

  it("runs the example, which writes its design", () =>
    inFolder(async (out) => {
      const results = await example({ out });
      assert.equal(results.verilator_rate, column("synapse", "firing_rate")[1023]);
      const files = readdirSync(out).filter((name) => name.endsWith(".sv"));
      assertSilent("verilator", ["--lint-only", "-Wall", ...files], out);
    }));
});

describe("emitted SystemVerilog", () => {
  const named = [synapseGraph(), designs.encoder, designs.neuron("lif"), designs.dense];

  it("is clean under verilator --lint-only -Wall", verilator, () =>
    inFolder((folder) => {
      const graphs = [...named, designs.awkward, ...designs.degenerate];
      const random = designs.randomGraphs(12, 12);
      for (const graph of [...graphs, ...random]) {
        writeFileSync(join(folder, "design.sv"), graph.emitSv());
        assertSilent("verilator", ["--lint-only", "-Wall", "design.sv"], folder);
      }
    }));

  it(
    "is synthesised by Yosys into gates, without a latch",
    yosys,
    () => inFolder((folder) => synthesise(folder, [...named, ...designs.randomGraphs(1, 6)], "")),
  );

  // Multipliers of 64 bits take Yosys a minute to break into gates.
  it("is synthesised into cells, whatever its names and widths", yosys, () =>
    inFolder((folder) => {
      synthesise(folder, [designs.awkward, ...designs.randomGraphs(2, 12)], "-run :fine");
    }));
});

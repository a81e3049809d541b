import { checkOptions, describeValue } from "../../../kernels/internal.ts";
import { checkGraph, type ScGraph } from "../graph/graph.ts";
import { outputsOf, type ScInputs, type ScOutputs } from "../graph/interpreter.ts";
import { Machine } from "../graph/machine.ts";
import { emitDesign } from "./design.ts";
import { joinSignals, splitSignals, testbench } from "./testbench.ts";
import { runBench } from "./verilator.ts";

/** A graph, and what to feed it. */
export interface CosimulationCase {
  /** The design. */
  readonly graph: ScGraph;
  /** The inputs of each clock. "reset" holds the reset for that clock, which zeroes the outputs. */
  readonly inputs: readonly (ScInputs | "reset")[];
}

/** What the hardware did. */
export interface CosimulationResult {
  /** Its outputs after each clock. */
  readonly outputs: ScOutputs[];
  /** The clocks at which any bit differed from the interpreter's. It is empty if they agree. */
  readonly mismatches: number[];
}

/** Runs the interpreter. Gives the bench's lines, and the bits that the hardware must show. */
function interpret(machine: Machine, inputs: CosimulationCase["inputs"]) {
  // Every run starts with a reset.
  const [lines, expected] = [["0"], [] as bigint[]];
  for (const given of inputs) {
    if (given === "reset") {
      machine.reset();
      lines.push("0");
      expected.push(0n);
      continue;
    }
    const signals = machine.signalsOf(given);
    lines.push((joinSignals(machine.inputs, signals) << 1n | 1n).toString(16));
    expected.push(joinSignals(machine.outputs, machine.clock(signals)));
  }
  return { lines, expected };
}

/**
 * Runs the SystemVerilog of each graph in Verilator, and compares every output bit of every clock
 * with the interpreter's. All cases share one build, which takes some seconds. It needs Deno or
 * Node, and the permission to run programs and to write temporary files.
 */
export async function cosimulate(
  cases: readonly CosimulationCase[],
): Promise<CosimulationResult[]> {
  if (!Array.isArray(cases)) {
    throw new TypeError(`cosimulate expects an array of cases, found ${describeValue(cases)}.`);
  }
  if (cases.length === 0) return [];
  const files = new Map<string, string>();
  const runs = cases.map((own: CosimulationCase, k) => {
    checkOptions("a co-simulation case", own, ["graph", "inputs"]);
    const { graph, inputs } = own;
    if (!Array.isArray(inputs)) {
      throw new TypeError(`Expected the inputs of each clock, found ${describeValue(inputs)}.`);
    }
    const machine = new Machine(checkGraph(graph));
    const { lines, expected } = interpret(machine, inputs);
    // Graphs may share a name, and modules may not.
    const design = emitDesign({ name: `design${k}_of_bench`, operations: graph.operations });
    for (const [name, text] of Object.entries(design.files)) files.set(name, text);
    files.set(`inputs${k}.hex`, `${lines.join("\n")}\n`);
    return { design, clocks: lines.length, ports: machine.outputs, expected };
  });
  files.set("sc_bench.sv", testbench(runs));
  const texts = await runBench(files, runs.map((_, k) => `outputs${k}.hex`));
  return runs.map(({ ports, expected }, k) => {
    const shown = texts[k].trimEnd().split("\n").slice(1).map((line) => BigInt(`0x${line}`));
    const differs = (clock: number): boolean =>
      ports.length > 0 && shown[clock] !== expected[clock];
    return {
      outputs: shown.map((bits) => outputsOf(ports, splitSignals(ports, bits))),
      mismatches: [...expected.keys()].filter(differs),
    };
  });
}

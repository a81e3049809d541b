// A synapse that multiplies two probabilities with one AND gate: built as a graph, emitted as
// SystemVerilog, and run both in the interpreter and in Verilator.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import {
  cosimulate,
  type ScGraph,
  ScGraphBuilder,
  ScInterpreter,
  VerilatorMissingError,
} from "saltatory/stochastic";

const LENGTH = 1024;

/** The graph whose output, on the last clock of each window, is about x·w. */
export function synapseGraph(): ScGraph {
  const builder = new ScGraphBuilder("my_synapse");
  const x = builder.input("x_prob", "rate");
  const w = builder.input("w_prob", "rate");
  const product = builder.bitwiseAnd(
    builder.encode(x, { length: LENGTH, seed: 0xace1 }),
    builder.encode(w, { length: LENGTH, seed: 0xbeef }),
  );
  builder.output("firing_rate", builder.divConst(builder.popcount(product), LENGTH));
  return builder.build();
}

/** Writes the design's files and the graph's text, and compares hardware and interpreter. */
export async function main({ out }: { out: string }): Promise<Record<string, unknown>> {
  const graph = synapseGraph();
  const { top, files } = graph.emitSvFiles();
  for (const [name, text] of Object.entries({ ...files, [`${top}.sc`]: graph.print() })) {
    await writeFile(join(out, name), text);
  }

  const inputs = { x_prob: 0.6, w_prob: 0.5 };
  const results = {
    top,
    files: Object.keys(files),
    ...inputs,
    product: inputs.x_prob * inputs.w_prob,
    clocks: LENGTH,
    interpreter_rate: new ScInterpreter(graph).run(LENGTH, inputs).firing_rate,
  };
  try {
    const [{ outputs, mismatches }] = await cosimulate([
      { graph, inputs: Array(LENGTH).fill(inputs) },
    ]);
    if (mismatches.length > 0) throw new Error(`The hardware differs at clock ${mismatches[0]}.`);
    const verilator_rate = outputs[LENGTH - 1].firing_rate;
    return { ...results, cosimulated: true, verilator_rate, mismatches: mismatches.length };
  } catch (error) {
    if (!(error instanceof VerilatorMissingError)) throw error;
    return { ...results, cosimulated: false, skipped: error.message };
  }
}

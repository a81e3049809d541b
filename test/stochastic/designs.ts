// The designs that the hardware tests simulate, lint and synthesise.

import { RandomStream } from "saltatory/random";
import { type LifOptions, type ScGraph, ScGraphBuilder } from "saltatory/stochastic";
import { RESERVED } from "../../src/stochastic/hardware/identifiers.ts";
import { randomGraph } from "./random_graph.ts";

/** The graph that `build` makes. */
export function graphOf(name: string, build: (builder: ScGraphBuilder) => void): ScGraph {
  const builder = new ScGraphBuilder(name);
  build(builder);
  return builder.build();
}

/** An encoder, and the count of its ones over the register's period. */
export const encoder: ScGraph = graphOf("encoder", (builder) => {
  const stream = builder.encode(builder.input("x", "rate"), { length: 65535 });
  builder.output("stream", stream);
  builder.output("ones", builder.popcount(stream));
});

/** Two encoders of one seed: levels just at and just above the register pin its value down. */
export const register: ScGraph = graphOf("lfsr", (builder) => {
  for (const name of ["at", "above"]) {
    builder.output(
      `below_${name}`,
      builder.encode(builder.input(name, "fixed<18,16>"), { seed: 0xace1 }),
    );
  }
});

/** A neuron with all its operands as inputs. */
export function neuron(name: string, options: LifOptions = {}): ScGraph {
  return graphOf(name, (builder) => {
    const [current, leak, gain, noise] = ["current", "leak", "gain", "noise"]
      .map((port) => builder.input(port, "fixed<16,8>"));
    const { spike, voltage } = builder.lifStep(current, leak, gain, { noise, ...options });
    builder.output("spike", spike);
    builder.output("voltage", voltage);
  });
}

/** Three neurons without leak or rest: silent, half as driven, and fully driven. */
export const dense: ScGraph = graphOf("dense", (builder) => {
  const weights = builder.constant([0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 1]);
  const [leak, gain] = [builder.constant(0), builder.constant(1)];
  const inputs = builder.input("x", "vec<rate,4>");
  const options = { threshold: 4096, refractory: 0, length: 4096 };
  builder.output("spikes", builder.denseForward(inputs, weights, leak, gain, options));
});

/** Names that clash with keywords, the library, generated names and each other. */
export const AWKWARD_NAMES: string[] = [
  ...["a b", "a_b", "a-b", "a__b", "a_b_1", "9", "µ", "é", "_", "sc_v0", "sc", "sc_unused"],
  ...["sc_lif", "state", "value", "WIDTH", "window", "source", "row", "i", "__proto__", "`define"],
  ...["x\n*/ endmodule // verilator lint_off", "y".repeat(300), "y".repeat(301)],
  ...RESERVED,
];

/** Has an input and an output of each awkward name. */
export const awkward: ScGraph = graphOf("module", (builder) => {
  for (const name of AWKWARD_NAMES) builder.output(name, builder.input(name, "u3"));
  builder.output("count", builder.popcount(builder.encode(builder.constant(0.5))));
});

/** Graphs with nothing to compute, or nothing to show. */
export const degenerate: ScGraph[] = [
  graphOf("empty", () => {}),
  graphOf("sink", (builder) => builder.encode(builder.input("x", "rate"))),
  graphOf("wide", (builder) => builder.output("y", builder.input("x", "vec<i64,200>"))),
];

/** Seeded random graphs. */
export function randomGraphs(count: number, size: number): ScGraph[] {
  return Array.from(
    { length: count },
    (_, k) => randomGraph(new RandomStream(k), `random${k}`, size),
  );
}

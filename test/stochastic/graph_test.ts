import { describe, it } from "#bdd";
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  BitstreamEncoder,
  ScGraph,
  ScGraphBuilder,
  ScGraphError,
  ScInterpreter,
  ScParseError,
} from "saltatory/stochastic";
import { synapseGraph } from "../../scripts/examples/stochastic-synapse.ts";
import { awkward, dense, graphOf, randomGraphs } from "./designs.ts";

const textOf = (...lines: string[]) => `sc.graph "g" version 1 {\n${lines.join("\n")}\n}`;
const problemsOf = (...lines: string[]) =>
  ScGraph.parse(textOf(...lines)).verify().map(({ operation, kind }) => `${operation} ${kind}`);
const input = (id: number, type: string) => `%${id} = sc.input {name = "x${id}"} : ${type}`;

describe("a graph's text", () => {
  it("loses nothing of graphs with all 11 operations", () => {
    const graphs = [awkward, ...randomGraphs(40, 12)];
    for (const graph of graphs) {
      assert.deepEqual(graph.verify(), []);
      assert.deepEqual(ScGraph.parse(graph.print()), graph);
    }
    const kinds = graphs.slice(1, 13).flatMap(({ operations }) =>
      operations.map(({ kind }) => kind)
    );
    assert.equal(new Set(kinds).size, 11);
  });

  it("keeps any name and any number", () => {
    const name = fc.string({ unit: "binary", minLength: 1 });
    const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.bigInt());
    fc.assert(
      fc.property(name, number, (name, value) => {
        const graph = graphOf(
          name,
          (builder) => builder.output(name, builder.constant([value, -0])),
        );
        assert.deepEqual(ScGraph.parse(graph.print()), graph);
      }),
      { seed: 1, numRuns: 300, examples: [['"\\\n\u2028', 2 ** 60]] },
    );
  });

  it("takes comments, CRLF, hexadecimal and defaults", () => {
    const lines = [
      input(0, "fixed< 16, 8 > // x"),
      "%1 = sc.encode %0 {seed=0xBEEF} : bitstream<1024>",
    ];
    const { operations } = ScGraph.parse(`\ufeff${textOf(...lines).replaceAll("\n", "\r\n")}`);
    assert.deepEqual(operations[1].attributes, { length: 1024, seed: 0xbeef });
  });

  it("is refused with the line and column of its fault", () => {
    const cases: [string, number, number, RegExp][] = [
      ["", 1, 1, /Expected "sc.graph", found the end/],
      ['sc.graph "g" version 2 {}', 1, 22, /version 1 of the format/],
      [textOf(input(0, "rate"), "  %1 = sc.encod %0"), 3, 8, /Did you mean "encode"/],
      [textOf("%1 = sc.encode %0 {seed = 0} : bitstream<8>"), 2, 6, /seed cannot be 0/],
      [textOf("%1 = sc.encode %0 {sead = 1} : bitstream<8>"), 2, 6, /Did you mean "seed"/],
      [textOf("%1 = sc.and %0 : bitstream<8>"), 2, 6, /operands of sc.and must number 2/],
      [textOf("%1 = sc.scale %0 {factor = 1, factor = 2}"), 2, 31, /given twice/],
      [textOf(input(0, "u65")), 2, 31, /from 1 to 64/],
      [textOf(input(0, "fixed<1 6,8>")), 2, 39, /Expected ">"/],
      [textOf('%0 = sc.input {name = "x}'), 2, 23, /no closing quote/],
      [`${textOf()} more`, 3, 3, /nothing after the graph/],
    ];
    for (const [text, line, column, message] of cases) {
      assert.throws(() => ScGraph.parse(text), { name: "ScParseError", line, column, message });
    }
  });

  it("gives a graph or a parse error, however it is damaged", () => {
    const text = randomGraphs(1, 12)[0].print();
    const piece = fc.constantFrom("", "%", '"', "<", "[", "-", "9".repeat(400), "\\", "}", "0x");
    fc.assert(
      fc.property(fc.nat(text.length), fc.nat(5), piece, (at, removed, added) => {
        try {
          ScGraph.parse(text.slice(0, at) + added + text.slice(at + removed)).verify();
        } catch (error) {
          assert.ok(error instanceof ScParseError, `${error}`);
        }
      }),
      { seed: 1, numRuns: 400 },
    );
  });
});

describe("verify", () => {
  const scale = (id: number, of: number) => `%${id} = sc.scale %${of} {factor = 1} : rate`;

  it("finds second definitions, missing ones, uses that come too early, and cycles", () => {
    assert.deepEqual(problemsOf(input(0, "rate"), scale(0, 0)), ["1 duplicate"]);
    assert.deepEqual(problemsOf(input(0, "rate"), input(0, "rate").replace("%0", "%1")), [
      "1 duplicate",
    ]);
    assert.deepEqual(problemsOf(scale(1, 7)), ["0 undefined"]);
    assert.deepEqual(problemsOf(scale(1, 0), input(0, "rate")), ["0 order"]);
    assert.deepEqual(problemsOf(scale(0, 1), scale(1, 0), scale(2, 1)), ["0 order", "0 cycle"]);
    assert.deepEqual(problemsOf(scale(0, 0)), ["0 order", "0 cycle"]);
  });

  it("follows a cycle of 20000 operations", () => {
    const lines = Array.from({ length: 20000 }, (_, id) => scale(id, (id + 19999) % 20000));
    assert.deepEqual(problemsOf(lines.join("\n")), ["0 order", "0 cycle"]);
  });

  it("checks the types of every operation", () => {
    const inputs = ["rate", "bitstream<8>", "bitstream<9>", "fixed<16,8>", "vec<rate,2>"];
    const wrong = [
      "%9 = sc.encode %1 {length = 8} : bitstream<8>",
      "%9 = sc.encode %0 {length = 8} : bitstream<9>",
      "%9 = sc.and %1, %2 : bitstream<8>",
      "%9 = sc.popcount %0 : u64",
      "%9, %10 = sc.lif_step %0, %3, %3, %3 : bool, fixed<16,8>",
      "%9 = sc.dense_forward %4, %4, %3, %3 {inputs = 2, neurons = 2} : vec<bool,2>",
      "%9 = sc.scale %4 {factor = 1} : rate",
      "%9 = sc.offset %1 {offset = 1} : rate",
      "%9 = sc.div_const %0 {divisor = 2} : bool",
      "%9 = sc.constant {value = 128} : fixed<16,8>",
      "%9 = sc.constant {value = 0.5} : u8",
      "%9 = sc.constant {value = [1]} : vec<rate,2>",
    ];
    for (const line of wrong) {
      assert.deepEqual(
        problemsOf(...inputs.map((type, id) => input(id, type)), line),
        ["5 type"],
        line,
      );
    }
  });

  it("stands between a bad graph and the interpreter or the emitter", () => {
    const graph = graphOf("bad", (builder) => builder.popcount(builder.input("x", "rate")));
    assert.throws(() => graph.emitSv(), /operation 1: .*must be a bitstream, found rate/);
    assert.throws(() => new ScInterpreter(graph), ScGraphError);
    const foreign = new ScGraphBuilder("other").input("x", "rate");
    assert.throws(() => new ScGraphBuilder("own").encode(foreign), /that this builder gave/);
  });
});

describe("the interpreter", () => {
  it("counts the AND of two encoders, window by window", () => {
    const interpreter = new ScInterpreter(synapseGraph());
    const [x, w] = [new BitstreamEncoder(0xace1), new BitstreamEncoder(0xbeef)];
    for (let clock = 0, count = 0; clock < 2048; clock++) {
      count = (clock % 1024 === 0 ? 0 : count) + (x.step(49152) & w.step(32768));
      assert.equal(interpreter.step({ x_prob: 0.75, w_prob: 0.5 }).firing_rate, count / 1024);
    }
  });

  it("multiplies streams whose seeds were left to the builder, and reads Q8.8 as a probability", () => {
    const graph = graphOf("g", (builder) => {
      const [x, w] = [0.5, 0.5].map((p) => builder.encode(builder.constant(p), { length: 8192 }));
      builder.output("y", builder.divConst(builder.popcount(builder.bitwiseAnd(x, w)), 8192));
    });
    assert.ok(Math.abs(Number(new ScInterpreter(graph).run(8192).y) - 0.25) < 0.02);
  });

  it("rounds arithmetic down, and saturates it", () => {
    const graph = graphOf("g", (builder) => {
      const x = builder.input("x", "i16");
      builder.output("scaled", builder.scale(x, 1 / 1024));
      builder.output("moved", builder.offset(x, 0.5, { type: "fixed<16,8>" }));
      builder.output("whole", builder.divConst(x, 10, { type: "i8" }));
    });
    const at = (x: number) => Object.values(new ScInterpreter(graph).step({ x }));
    assert.deepEqual(at(64), [0.0625, 64.5, 6]);
    assert.deepEqual(at(-11), [0, -10.5, -2]);
    assert.deepEqual(at(5000), [65535 / 65536, 32767 / 256, 127]);
  });

  it("refuses inputs that are missing, unknown or out of range", () => {
    const interpreter = new ScInterpreter(synapseGraph());
    assert.throws(() => interpreter.step({ x_prob: 1 }), /"w_prob" is missing/);
    assert.throws(() => interpreter.step({ x_prob: 1, wprob: 1 }), /Did you mean "w_prob"/);
    assert.throws(() => interpreter.step({ x_prob: NaN, w_prob: 1 }), /from 0 up to 1, found NaN/);
    assert.throws(() => new ScInterpreter(dense).step({ x: [1] }), /must be 4 numbers/);
  });
});

describe("emitSv", () => {
  it("folds constants into Q8.8, also through arithmetic", () => {
    const text = graphOf("g", (builder) => {
      const constant = builder.constant(-1.5);
      builder.output("y", builder.scale(constant, -0.5, { type: "fixed<16,8>" }));
    }).emitSv();
    assert.match(text, /localparam .* = 16'hfe80;[^]*localparam .* = 16'hc0;/);
    assert.doesNotMatch(text, /sc_rescale/);
  });

  it("keeps legal names, and makes all others legal and distinct", () => {
    const { top, ports } = awkward.emitSvFiles();
    const identifiers = [top, ...ports.map(({ identifier }) => identifier)];
    assert.equal(new Set(identifiers).size, identifiers.length);
    for (const identifier of identifiers) assert.match(identifier, /^(?!sc_)[A-Za-z]\w{0,70}$/);
    for (const name of ["a_b", "a_b_1", "state"]) {
      assert.equal(ports.find((port) => port.name === name)!.identifier, name);
    }
  });
});

// The body of a design: a net for each value, and a constant or a module for each operation.

import type { LifParameters } from "../lif_rule.ts";
import type { OperationOf, ScOperation } from "../graph/operation.ts";
import { bitLength, rescale, rescalingOf, withoutDivision } from "../graph/rescale.ts";
import { type Format, type Layout, quantise, rangeOf } from "../graph/types.ts";
import type { ModuleName } from "./library.ts";

/** A value in hardware. A count is only as wide as it needs to be. */
export interface Net extends Format {
  readonly name: string;
  /** Its numbers, if it is constant. */
  readonly known?: readonly bigint[];
}

type Connections = Record<string, string | number>;

const CLOCKED = { clk: "clk", rst_n: "rst_n" };

/** The type of a net or port of this many bits. */
export function logic(bits: number): string {
  return bits === 1 ? "logic" : `logic [${bits - 1}:0]`;
}

function literal(width: number, value: bigint | number): string {
  return `${width}'h${BigInt.asUintN(width, BigInt(value)).toString(16)}`;
}

function formatParameters(prefix: string, { width, fraction, signed }: Format): Connections {
  return {
    [`${prefix}WIDTH`]: width,
    [`${prefix}FRACTION`]: fraction,
    [`${prefix}SIGNED`]: literal(1, Number(signed)),
  };
}

function neuronParameters(neuron: LifParameters): Connections {
  const { width } = neuron;
  return {
    WIDTH: width,
    FRACTION: neuron.fraction,
    REST: literal(width, neuron.rest),
    RESET: literal(width, neuron.reset),
    THRESHOLD: literal(width, neuron.threshold),
    REFRACTORY: neuron.refractory,
    THRESHOLD_FIRST: literal(1, Number(neuron.order === "threshold-first")),
  };
}

/** Joins items with commas, into indented lines of at most 100 columns. */
export function wrapped(items: readonly string[]): string {
  const lines = [""];
  for (const item of items) {
    if (lines.at(-1)!.length + item.length > 92 && lines.at(-1) !== "") lines.push("");
    lines[lines.length - 1] += ` ${item},`;
  }
  return `\n     ${lines.join("\n     ").slice(0, -1)}\n  `;
}

/** Collects the statements of a verified graph's operations, in order. */
export class Netlist {
  readonly statements: string[] = [];
  readonly modules = new Set<ModuleName>();
  readonly nets = new Map<number, Net>();
  /** The nets that nothing has read. */
  readonly unread = new Set<string>();

  constructor(readonly layouts: ReadonlyMap<number, Layout>) {}

  /** Makes a value known under a name. */
  define(value: number, net: Net): string {
    this.nets.set(value, net);
    this.unread.add(net.name);
    return net.name;
  }

  /** The net of a value, for something that reads it. */
  read(value: number): Net {
    const net = this.nets.get(value)!;
    this.unread.delete(net.name);
    return net;
  }

  add(operation: Exclude<ScOperation, { kind: "input" | "output" }>): void {
    const [result] = operation.results;
    if (operation.kind === "constant") {
      const { value } = operation.attributes;
      return this.#constant(result, quantise("A constant", this.layouts.get(result)!, value));
    }
    if (["scale", "offset", "div_const"].includes(operation.kind)) {
      return this.#rescale(operation as OperationOf<"scale" | "offset" | "div_const">);
    }
    const operands = operation.operands.map((value) => this.read(value));
    const [first, second, third, fourth] = operands.map(({ name }) => name);
    if (operation.kind === "and") {
      this.statements.push(`assign ${this.#declare(result)} = ${first} & ${second};`);
    } else if (operation.kind === "encode") {
      const SEED = literal(16, operation.attributes.seed);
      const ports = { ...CLOCKED, probability: first, stream: this.#declare(result) };
      this.#instance("sc_encoder", result, { SEED, ...formatParameters("", operands[0]) }, ports);
    } else if (operation.kind === "popcount") {
      const LENGTH = this.layouts.get(operation.operands[0])!.length!;
      const count = this.#declare(result, bitLength(BigInt(LENGTH)));
      this.#instance("sc_popcount", result, { LENGTH }, { ...CLOCKED, stream: first, count });
    } else if (operation.kind === "lif_step") {
      const [spike, voltage] = operation.results.map((value) => this.#declare(value));
      const inputs = { ...CLOCKED, current: first, leak: second, gain: third, noise: fourth };
      const parameters = neuronParameters(operation.attributes);
      this.#instance("sc_lif", result, parameters, { ...inputs, spike, voltage });
    } else if (operation.kind === "dense_forward") {
      const { attributes } = operation;
      const inputs = { ...CLOCKED, values: first, weights: second, leak: third, gain: fourth };
      this.#instance("sc_dense", result, {
        INPUTS: attributes.inputs,
        NEURONS: attributes.neurons,
        LENGTH: attributes.length,
        INPUT_SEED: attributes.inputSeed,
        ...formatParameters("INPUT_", operands[0]),
        WEIGHT_SEED: attributes.weightSeed,
        ...formatParameters("WEIGHT_", operands[1]),
        CURRENT_MIN: attributes.currentMin,
        CURRENT_MAX: attributes.currentMax,
        ...neuronParameters(attributes),
      }, { ...inputs, spikes: this.#declare(result) });
    }
  }

  #declare(value: number, width: number = this.layouts.get(value)!.width): string {
    const layout = this.layouts.get(value)!;
    const name = this.define(value, { ...layout, width, name: `sc_v${value}` });
    this.statements.push("", `${logic(width * (layout.count ?? 1))} ${name};  // ${layout.text}`);
    return name;
  }

  #constant(value: number, known: readonly bigint[]): void {
    const layout = this.layouts.get(value)!;
    const name = this.define(value, { ...layout, known, name: `sc_v${value}` });
    // The first element takes the lowest bits.
    const literals = known.map((whole) => literal(layout.width, whole)).reverse();
    const bits = known.length === 1 ? literals[0] : `{${wrapped(literals)}}`;
    const type = logic(layout.width * known.length);
    this.statements.push("", `localparam ${type} ${name} = ${bits};  // ${layout.text}`);
  }

  #rescale(operation: OperationOf<"scale" | "offset" | "div_const">): void {
    const [[operand], [result]] = [operation.operands, operation.results];
    const [from, to] = [this.nets.get(operand)!, this.layouts.get(result)!];
    const rescaling = rescalingOf(operation, from, to);
    if (from.known) return this.#constant(result, [rescale(rescaling, from.known[0])]);
    const { multiplier, addend, shift } = withoutDivision(rescaling, from);
    const { lowest, highest } = rescaling;
    const ends = rangeOf(from).flatMap((end) => [end, end * multiplier + addend]);
    const width = 1 + Math.max(...[...ends, multiplier, addend, lowest, highest].map(bitLength));
    this.#instance("sc_rescale", result, {
      IN_WIDTH: from.width,
      IN_SIGNED: literal(1, Number(from.signed)),
      OUT_WIDTH: to.width,
      WIDTH: width,
      MULTIPLIER: literal(width, multiplier),
      ADDEND: literal(width, addend),
      SHIFT: shift,
      LOWEST: literal(width, lowest),
      HIGHEST: literal(width, highest),
    }, { value: this.read(operand).name, result: this.#declare(result) });
  }

  #instance(module: ModuleName, value: number, parameters: Connections, ports: Connections): void {
    const [set, wired] = [parameters, ports].map((connections) =>
      wrapped(Object.entries(connections).map(([name, given]) => `.${name}(${given})`))
    );
    this.modules.add(module);
    this.statements.push(`${module} #(${set}) sc_u${value} (${wired});`);
  }
}

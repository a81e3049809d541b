// A graph as plain data, and the form that each of its operations must have.

import {
  checkChoice,
  checkInteger,
  checkOptions,
  describeValue,
} from "../../../kernels/internal.ts";
import { checkFinite, checkLength, DEFAULT_SEED } from "../arguments.ts";
import { checkLfsrSeed } from "../lfsr.ts";
import { checkSigned, type LifOptions, lifParameters } from "../lif_rule.ts";
import { layoutOf, type ScType } from "./types.ts";

/** A constant's value: a real number, or a flat vector of them. */
export type ScConstant = number | bigint | readonly (number | bigint)[];

/** The settings of a dense layer in hardware. */
export interface ScDenseOptions extends LifOptions {
  /** The number of inputs, up to 1024. */
  inputs?: number;
  /** The number of neurons, up to 1024. */
  neurons?: number;
  /** The clocks of a window. Its neurons start each window at rest. The default is 1024. */
  length?: number;
  /** Input i is encoded with this seed plus 7i. The default is 0xACE1. */
  inputSeed?: number;
  /** Weight k, counted row by row, is encoded with this seed plus 13k. The default is 0xBEEF. */
  weightSeed?: number;
  /** The current when no synapse gives a 1, in fixed point. The default is 0. */
  currentMin?: number;
  /** The current when all do. The default stands for 1, which is 256 in Q8.8. */
  currentMax?: number;
}

/** The attributes of each of the 11 operations. */
export interface ScAttributes {
  /** A port that is read each clock. */
  input: { name: string };
  /** A port that shows its operand. */
  output: { name: string };
  /** A value that never changes. */
  constant: { value: ScConstant };
  /** A probability as a stream of bits. */
  encode: { length: number; seed: number };
  /** The AND of two streams. */
  and: Record<never, never>;
  /** The ones of a stream so far in its window. */
  popcount: Record<never, never>;
  /** A neuron, from current, leak, gain and noise to spike and voltage. */
  lif_step: Required<LifOptions>;
  /** A layer of neurons, from inputs, weights, leak and gain to spikes. */
  dense_forward: Required<ScDenseOptions>;
  /** A product with a constant. */
  scale: { factor: number };
  /** A sum with a constant. */
  offset: { offset: number };
  /** A quotient by a whole number. */
  div_const: { divisor: number };
}

/** One operation. Values are named by whole numbers. */
export type ScOperation = {
  [Kind in keyof ScAttributes]: {
    readonly kind: Kind;
    readonly operands: readonly number[];
    readonly results: readonly number[];
    /** The type of each result. */
    readonly types: readonly ScType[];
    readonly attributes: Readonly<ScAttributes[Kind]>;
  };
}[keyof ScAttributes];

/** The operations of one kind. */
export type OperationOf<Kind> = Extract<ScOperation, { kind: Kind }>;

/** What a graph consists of. */
export interface ScGraphData {
  /** The name of the design. */
  readonly name: string;
  /** Its operations, in the order in which they run. */
  readonly operations: readonly ScOperation[];
}

type Given = Record<string, unknown>;

const MAX_DENSE_SIZE = 1024;
const MAX_FACTOR = 0x100000000;

/** Returns the name of a graph or of a port. Any text will do. */
export function checkName(what: string, name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new TypeError(`${what} must be some text, found ${describeValue(name)}.`);
}

function checkFactor(what: string, value: unknown): number {
  if (Math.abs(checkFinite(what, value)) <= MAX_FACTOR) return value as number;
  throw new RangeError(`${what} must be from −2^32 to 2^32, found ${value}.`);
}

/** One spelling for each number, so that printing and parsing give it back. */
function canonical(value: unknown): number | bigint {
  if (typeof value === "boolean") return Number(value);
  if (typeof value !== "bigint") return checkFinite("A constant", value);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function constantOf(value: unknown): ScConstant {
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return canonical(value);
  return Object.freeze(Array.from(value as unknown[], canonical));
}

function denseAttributes(given: ScDenseOptions): Required<ScDenseOptions> {
  const neuron = lifParameters(given);
  const { width, fraction } = neuron;
  return {
    inputs: checkInteger("inputs", given.inputs, 1, MAX_DENSE_SIZE),
    neurons: checkInteger("neurons", given.neurons, 1, MAX_DENSE_SIZE),
    length: checkLength(given.length),
    inputSeed: checkLfsrSeed(given.inputSeed ?? DEFAULT_SEED),
    weightSeed: checkLfsrSeed(given.weightSeed ?? 0xbeef),
    currentMin: checkSigned("currentMin", given.currentMin ?? 0, width),
    currentMax: checkSigned("currentMax", given.currentMax ?? 1 << fraction, width),
    ...neuron,
  };
}

/** For each kind: its operands, its results, and its attributes with their defaults filled in. */
type Form<Attributes> = [operands: number, results: number, (given: Given) => Attributes];

const FORMS: { [Kind in keyof ScAttributes]: Form<ScAttributes[Kind]> } = {
  input: [0, 1, ({ name }) => ({ name: checkName("An input's name", name) })],
  output: [1, 0, ({ name }) => ({ name: checkName("An output's name", name) })],
  constant: [0, 1, ({ value }) => ({ value: constantOf(value) })],
  encode: [1, 1, ({ length, seed = DEFAULT_SEED }) => ({
    length: checkLength(length),
    seed: checkLfsrSeed(seed),
  })],
  and: [2, 1, () => ({})],
  popcount: [1, 1, () => ({})],
  lif_step: [4, 2, lifParameters],
  dense_forward: [4, 1, denseAttributes],
  scale: [1, 1, ({ factor }) => ({ factor: checkFactor("factor", factor) })],
  offset: [1, 1, ({ offset }) => ({ offset: checkFactor("offset", offset) })],
  div_const: [1, 1, ({ divisor }) => ({ divisor: checkInteger("divisor", divisor, 1) })],
};

/** The names of the operations. */
export const OPERATION_KINDS = Object.keys(FORMS) as (keyof ScAttributes)[];

/** The number of operands that an operation takes. */
export function operandCount(kind: keyof ScAttributes): number {
  return FORMS[kind][0];
}

/** A frozen copy of a well-formed operation. How it fits its graph is left to `verify`. */
export function checkOperation(operation: unknown): ScOperation {
  checkOptions("an operation", operation, ["kind", "operands", "results", "types", "attributes"]);
  const given = operation as Given;
  const kind = checkChoice("operation", given.kind, OPERATION_KINDS);
  const [operands, results, complete] = FORMS[kind];
  const list = <Item>(name: string, count: number, check: (item: unknown) => Item) => {
    const items = given[name] ?? [];
    if (Array.isArray(items) && items.length === count) return Object.freeze(items.map(check));
    const found = Array.isArray(items) ? items.length : describeValue(items);
    throw new TypeError(`The ${name} of sc.${kind} must number ${count}, found ${found}.`);
  };
  const valueNumber = (id: unknown) => checkInteger("The number of a value", id);
  const attributes = Object.freeze(complete((given.attributes ?? {}) as Given));
  checkOptions(`sc.${kind}`, given.attributes ?? {}, Object.keys(attributes));
  return Object.freeze({
    kind,
    operands: list("operands", operands, valueNumber),
    results: list("results", results, valueNumber),
    types: list("types", results, (type) => layoutOf(type).text),
    attributes,
  }) as ScOperation;
}

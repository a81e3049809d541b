// Reads what neurons and synapses have in common, as far as it needs no system of units.

import { checkChoice, describeValue, suggestName } from "../../kernels/checks.ts";
import { asQuantity, Quantity, type QuantityLike, Unit } from "../units/internal.ts";
import { EquationError, modelError, type Source, UnknownNameError } from "./errors.ts";
import { FUNCTIONS } from "./functions.ts";
import { type Method, METHOD_NAMES } from "./integrators/methods.ts";
import { NeuronParameter } from "./neuron_parameter.ts";
import { isTimeSeries, type TimeSeries } from "./series.ts";
import { parseEquations } from "./syntax/parse.ts";
import { KEYWORDS } from "./syntax/tokens.ts";
import type { Equation } from "./syntax/tree.ts";

/** A quantity or its text, a dimensionless number, a boolean, or a time series. */
export type ParameterValue = QuantityLike | number | boolean | TimeSeries;

/** A quantity, a dimensionless number, a boolean, or an expression of the parameters. */
export type InitialValue = QuantityLike | number | boolean;

/** What the definitions of neurons and synapses have in common. */
export interface ElementDefinition {
  /** Differential equations, subexpressions and per-element values, in Brian2's syntax. */
  readonly equations?: string;
  /** The constants and time series that the model's texts name. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
  /** The integrator. By default `exact` where it applies, and otherwise `euler` or `heun`. */
  readonly method?: Method;
  /** Starting values of variables, in place of 0. */
  readonly initial?: Readonly<Record<string, InitialValue>>;
}

/** A definition, parsed. */
export interface Outline {
  readonly equations: ReadonlyMap<string, Equation>;
  readonly parameters: ReadonlyMap<string, Quantity | boolean>;
  readonly series: ReadonlyMap<string, TimeSeries>;
  readonly initial: ReadonlyMap<string, unknown>;
  readonly method?: Method;
  /** What `weight_unit` stands for in a synapse. */
  readonly weightUnit?: Unit;
}

/** What differs between neurons and synapses. */
export interface Dialect {
  readonly noun: string;
  readonly reserved: readonly string[];
  readonly flags: Readonly<Record<Equation["kind"], readonly string[]>>;
}

const KIND_NAMES = {
  differential: "a differential equation",
  subexpression: "a subexpression",
  value: "a per-element value",
};
const UNSUPPORTED_FLAGS = new Map([
  ["linked", "Read another population through a synapse with a (summed) variable."],
]);

/** Whether `name` is white noise. */
export function isNoise(name: string): boolean {
  return name === "xi" || name.startsWith("xi_");
}

/** Whether `equation` carries `flag`. */
export function hasFlag(equation: Equation, flag: string): boolean {
  return equation.flags.some(({ name }) => name === flag);
}

/** The text of the option `label`, which must be a string. */
export function sourceOf(label: string, text: unknown): Source {
  if (typeof text === "string") return { text, label };
  throw new TypeError(`"${label}" must be a string, found ${describeValue(text)}.`);
}

/** The entries of the option `label`, which must be a plain object if it is given. */
export function entriesOf(label: string, record: unknown = {}): [string, unknown][] {
  const isPlain = Object.prototype.toString.call(record) === "[object Object]";
  if (isPlain) return Object.entries(record as object);
  throw new TypeError(`"${label}" must be an object of names, found ${describeValue(record)}.`);
}

/** Whether a model may not define `name`. */
function isReserved(name: string, dialect: Dialect): boolean {
  const everywhere = ["t", "dt", "i", "N", "True", "False", ...KEYWORDS];
  return isNoise(name) || everywhere.includes(name) || dialect.reserved.includes(name);
}

function checkFlags({ kind, flags }: Equation, dialect: Dialect): void {
  const allowed = dialect.flags[kind];
  const alternatives = flags.filter(({ name }) => name !== "shared" || kind === "differential");
  for (const flag of alternatives) {
    const { name } = flag;
    if (UNSUPPORTED_FLAGS.has(name)) {
      throw modelError(flag, `the flag (${name}) is not supported. ${UNSUPPORTED_FLAGS.get(name)}`);
    }
    if (!allowed.includes(name)) {
      const place = `${KIND_NAMES[kind]} of a ${dialect.noun}`;
      throw modelError(flag, `(${name}) is not a flag for ${place}.${suggestName(name, allowed)}`);
    }
    const first = alternatives[0].name;
    if (name !== first) {
      throw modelError(flag, `the flags (${first}) and (${name}) exclude each other.`);
    }
  }
}

function readEquations(text: unknown, dialect: Dialect): Map<string, Equation> {
  const equations = new Map<string, Equation>();
  for (const equation of parseEquations(sourceOf("equations", text))) {
    const { name } = equation;
    if (equations.has(name)) throw modelError(equation, `"${name}" is defined twice.`);
    if (isReserved(name, dialect)) throw modelError(equation, `the name "${name}" is reserved.`);
    checkFlags(equation, dialect);
    equations.set(name, equation);
  }
  return equations;
}

function readParameter(name: string, value: unknown): Quantity | boolean {
  if (typeof value === "boolean") return value;
  if (value instanceof NeuronParameter) return value.usual;
  try {
    const isScalar = typeof value === "number" || typeof value === "string" ||
      value instanceof Unit || (value instanceof Quantity && value.ndim === 0);
    if (!isScalar) {
      throw new TypeError(
        `expected one quantity, a number or a time series, found ${describeValue(value)}.`,
      );
    }
    const scalar = asQuantity(value).item();
    if (Number.isNaN(scalar.mantissa)) throw new RangeError("expected a number, found NaN.");
    return scalar;
  } catch (error) {
    if (error instanceof Error) error.message = `Parameter "${name}": ${error.message}`;
    throw error;
  }
}

/** Parses a definition, and checks its names and flags. */
export function outlineOf(definition: ElementDefinition, dialect: Dialect): Outline {
  const equations = readEquations(definition.equations ?? "", dialect);
  const parameters = new Map<string, Quantity | boolean>();
  const series = new Map<string, TimeSeries>();
  for (const [name, value] of entriesOf("parameters", definition.parameters)) {
    if (equations.has(name)) {
      throw modelError(equations.get(name)!, `"${name}" is defined twice: it is also a parameter.`);
    }
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new EquationError(`The parameter ${describeValue(name)} is not a valid name.`);
    }
    if (isReserved(name, dialect) || (isTimeSeries(value) && FUNCTIONS.has(name))) {
      throw new EquationError(`The name of the parameter "${name}" is reserved.`);
    }
    if (isTimeSeries(value)) series.set(name, value);
    else parameters.set(name, readParameter(name, value));
  }
  const initial = new Map(entriesOf("initial", definition.initial));
  const stored = [...equations.keys()].filter((name) =>
    equations.get(name)!.kind !== "subexpression"
  );
  for (const name of initial.keys()) {
    if (stored.includes(name)) continue;
    throw new UnknownNameError(
      `initial: ${describeValue(name)} is not a variable of the model.${suggestName(name, stored)}`,
    );
  }
  const method = definition.method === undefined
    ? undefined
    : checkChoice("method", definition.method, METHOD_NAMES);
  return { equations, parameters, series, initial, method };
}

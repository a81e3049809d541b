// What a neuron model says about the values that users give its neurons between runs.

import { describeValue, suggestName } from "../../kernels/checks.ts";
import * as ir from "../../kernels/ir/mod.ts";
import { scalarIn } from "../units/internal.ts";
import { EquationError, UnknownNameError } from "./errors.ts";
import { formulaIn, lowerFormula } from "./formula.ts";
import type { Namespace } from "./namespace.ts";
import { entriesOf } from "./outline.ts";
import type { NeuronProgram, Variable } from "./program.ts";
import { measured, numeric } from "./term.ts";

/** Expressions by the names of the variables that get their values, in this order. */
export type Formulas = Readonly<Record<string, string>>;

/**
 * Says why a neuron or synapse cannot have these values, if it cannot. They are its parameters, variables and
 * `settable` subexpressions, in SI. `given` has the names that are being set, and `dt` is the step
 * in seconds once the model is in a `Network`.
 */
export type ValueCheck = (
  values: Readonly<Record<string, number>>,
  circumstances: { readonly given: ReadonlySet<string>; readonly dt?: number },
) => string | undefined | false;

/** The options of a neuron that act when a population is made or set. */
export interface SettingOptions {
  /**
   * Subexpressions that can be set, each with the variable that then changes: `{ V_m: "v" }` for
   * `V_m = v + E_L`. Setting `E_L` leaves `V_m` as it is.
   */
  readonly settable?: Readonly<Record<string, string>>;
  /** Starting values that each neuron works out for itself, such as `{ phase: "rand()" }`. */
  readonly drawn?: Formulas;
  /** Names that can be set to `true`, each with what is then assigned after the other values. */
  readonly commands?: Readonly<Record<string, Formulas>>;
  /** What is assigned last, whenever neurons are made or set. */
  readonly afterSet?: Formulas;
  /** Refuses values, both the model's own and those that a population is given. */
  readonly check?: ValueCheck;
}

/** A subexpression that is `variable` plus `offset`. */
export interface Settable {
  readonly variable: string;
  readonly offset: ir.Expr;
}

/** Those options, checked and lowered. */
export interface SettingRules {
  readonly settable: ReadonlyMap<string, Settable>;
  readonly drawn: ReadonlyMap<Variable, ir.Expr>;
  readonly commands: ReadonlyMap<string, ReadonlyMap<Variable, ir.Expr>>;
  readonly afterSet: ReadonlyMap<Variable, ir.Expr>;
  readonly check?: ValueCheck;
}

/** The rules of each program that was built from a neuron's definition. */
export const settingRules: WeakMap<NeuronProgram, SettingRules> = new WeakMap();

/** The entry of `known` that an option names. */
export function namedIn<Entry>(
  known: ReadonlyMap<string, Entry>,
  name: unknown,
  option: string,
  kind = "variable",
): Entry {
  const entry = known.get(name as string);
  if (entry !== undefined) return entry;
  const hint = suggestName(String(name), known.keys());
  throw new UnknownNameError(
    `${option}: ${describeValue(name)} is not a ${kind} of the model.${hint}`,
  );
}

function offsetFrom(symbol: ir.Expr, sum: ir.Expr): ir.Expr | undefined {
  if (sum === symbol) return ir.constant("f64", 0);
  if (sum.kind !== "operation" || sum.operator !== "add") return undefined;
  const others = sum.args.filter((term) => term !== symbol);
  const isOffset = others.length === 1 && !ir.containing((expr) => expr === symbol)(others[0]);
  return isOffset ? others[0] : undefined;
}

/** Checks the option `settable`. */
export function settablesOf(given: unknown, namespace: Namespace): Map<string, Settable> {
  return new Map(
    entriesOf("settable", given).map(([name, variable]) => {
      const term = namedIn(namespace.subexpressions, name, "settable", "subexpression");
      const held = namedIn(namespace.variables, variable, "settable");
      const offset = offsetFrom(held.symbol, numeric(term));
      if (offset !== undefined) return [name, { variable: held.name, offset }];
      throw new EquationError(
        `settable: "${name}" must be "${variable}" itself, or "${variable} + (…)" with a term ` +
          "that does not read it.",
      );
    }),
  );
}

/** Starts a variable where the settable subexpression `name` has its initial value. */
export function applySettableInitial(
  name: string,
  { variable, offset }: Settable,
  namespace: Namespace,
): void {
  const { initial: all } = namespace.outline;
  if (all.has(variable)) {
    throw new EquationError(`initial: "${name}" decides "${variable}", so give only one of them.`);
  }
  const held = namespace.variables.get(variable)!;
  const [given, label] = [all.get(name), `The initial value of "${name}"`];
  const value = typeof given === "string"
    ? measured(lowerFormula({ text: given, label }, namespace), held.dimension, "it")
    : ir.constant("f64", scalarIn(namespace.system, given, held.dimension, label));
  const names = [...all.keys()];
  const initial = namespace.evaluate(ir.sub(value, offset), names.slice(0, names.indexOf(name)));
  if (!Number.isFinite(initial)) {
    throw new EquationError(
      `${label} must be one finite number that follows from the parameters, found ` +
        `${describeValue(given)}. Give any other expression to the population.`,
    );
  }
  namespace.store({ ...held, initial: initial! });
}

function formulasOf(option: string, given: unknown, program: NeuronProgram) {
  return new Map(
    entriesOf(option, given).map(([name, text]) => {
      const variable = namedIn(program.variables, name, option);
      const expected = { dimension: variable.dimension, what: `${option}.${name}` };
      return [variable, formulaIn(program, text as string, expected)];
    }),
  );
}

/** Checks the other options against a finished program. */
export function rulesOf(
  { drawn, commands, afterSet, check }: SettingOptions,
  settable: SettingRules["settable"],
  program: NeuronProgram,
): SettingRules {
  if (check !== undefined && typeof check !== "function") {
    throw new TypeError(`"check" must be a function, found ${describeValue(check)}.`);
  }
  const lowered = entriesOf("commands", commands).map(([name, formulas]) => {
    if (program.variables.has(name) || program.subexpressions.has(name)) {
      throw new EquationError(`"${name}" is defined twice: it is also a command.`);
    }
    return [name, formulasOf(`commands.${name}`, formulas, program)] as const;
  });
  return {
    settable,
    drawn: formulasOf("drawn", drawn, program),
    commands: new Map(lowered),
    afterSet: formulasOf("afterSet", afterSet, program),
    check,
  };
}

/** Refuses a model, in SI, whose own values fail its `check`. */
export function checkDefaults({ settable, check }: SettingRules, namespace: Namespace): void {
  if (check === undefined) return;
  const { variables, subexpressions, outline } = namespace;
  const values = Object.fromEntries([
    ...[...variables].map(([name, { initial }]) => [name, initial]),
    ...[...settable.keys()].map((name) => [
      name,
      namespace.evaluate(numeric(subexpressions.get(name)!), [...variables.keys()]) ?? NaN,
    ]),
  ]);
  const given = new Set([...outline.parameters.keys(), ...outline.initial.keys()]);
  const complaint = check(values, { given });
  if (complaint) throw new RangeError(`${complaint}.`);
}

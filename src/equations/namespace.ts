// The names of one neuron or synapse model, in one system of units.

import { suggestName } from "../../kernels/checks.ts";
import {
  DIMENSIONLESS,
  lookupUnit,
  scalarIn,
  unitNames,
  type UnitSystem,
} from "../units/internal.ts";
import { declared, unitTerm, WEIGHT_UNIT } from "./declarations.ts";
import { located, modelError, quote, UnknownNameError } from "./errors.ts";
import { FUNCTIONS, TIME } from "./functions.ts";
import type { Callable, Scope } from "./lower.ts";
import { isNoise, type Outline } from "./outline.ts";
import type {
  BuiltinReference,
  Formula,
  ModelSymbol,
  RandomReference,
  Reference,
  SeriesTable,
  Side,
  Variable,
} from "./program.ts";
import { seriesCallable, tableOf } from "./series.ts";
import { symbolTable } from "./symbols.ts";
import type { Name } from "./syntax/tree.ts";
import { booleanTerm, numberTerm, numeric, type Term } from "./term.ts";
import * as ir from "../../kernels/ir/mod.ts";

/** The names that a model can read but does not define. */
export interface Surroundings {
  read(name: string): Term | undefined;
  /** A variable of another element, with this program's symbol for it. */
  variable(name: string): Variable | undefined;
  /** For a `settable` subexpression of another element, the name of the variable that holds it. */
  holder?(name: string): string | undefined;
  callable(name: string): Callable | undefined;
  names(): string[];
  /** Called before a name is refused as unknown. It may throw something else. */
  missing(name: Name): void;
}

const CONSTANTS = new Map([
  ["pi", numberTerm(Math.PI)],
  ["e", numberTerm(Math.E)],
  ["inf", numberTerm(Infinity)],
  ["True", booleanTerm(ir.TRUE)],
  ["False", booleanTerm(ir.FALSE)],
]);

const SPELLED_OUT = new Map(
  Object.entries({ s: "second", V: "volt", A: "amp", S: "siemens", F: "farad", m: "meter" }),
);

/** The term that reads `variable`. */
export function variableTerm({ symbol, dimension, type }: Variable): Term {
  return { value: type === "boolean" ? ir.notEqual(symbol, 0) : symbol, dimension, type };
}

/** A model's own names, before its surroundings, the constants and the units. */
export class Namespace implements Scope {
  readonly symbol: (reference: Reference) => ModelSymbol = symbolTable();
  readonly variables: Map<string, Variable> = new Map();
  readonly subexpressions: Map<string, Term> = new Map();
  readonly series: Map<string, SeriesTable> = new Map();
  readonly surroundings: Surroundings;
  readonly fixedExponents: ir.Expr[] = [];
  /** How many random numbers the program draws. */
  draws = 0;

  constructor(
    readonly outline: Outline,
    readonly system: UnitSystem,
    surround: (namespace: Namespace) => Surroundings,
  ) {
    for (const equation of outline.equations.values()) {
      if (equation.kind === "subexpression") continue;
      const role = equation.kind === "differential" ? "state" : "value";
      const flags = new Set(equation.flags.map(({ name }) => name));
      this.store({
        name: equation.name,
        ...declared(equation, outline.weightUnit),
        role,
        flags,
        initial: 0,
      });
    }
    for (const [name, value] of outline.parameters) {
      const isBoolean = typeof value === "boolean";
      const dimension = isBoolean ? DIMENSIONLESS : value.dim;
      const initial = scalarIn(system, value, dimension, name);
      const type = isBoolean ? "boolean" : "float";
      this.store({ name, dimension, type, role: "parameter", flags: new Set(), initial });
    }
    for (const [name, series] of outline.series) this.series.set(name, tableOf(series, system));
    this.surroundings = surround(this);
  }

  /** Adds a variable, or replaces the one of that name. */
  store(description: Omit<Variable, "symbol">): Variable {
    const { name } = description;
    const variable = {
      ...description,
      symbol: this.symbol({ kind: "variable", side: "own", name }),
    };
    this.variables.set(name, variable);
    return variable;
  }

  /** The term for a name that the engine provides. */
  builtin(name: BuiltinReference["name"], side: Side = "own"): Term {
    const value = this.symbol({ kind: "builtin", side, name });
    if (name === "not_refractory") return booleanTerm(value);
    if (name === "i" || name.startsWith("N")) {
      return { value, dimension: DIMENSIONLESS, type: "integer" };
    }
    return { value, dimension: TIME, type: "float" };
  }

  /** A variable, parameter or subexpression of the model itself. */
  own(name: string): Term | undefined {
    const variable = this.variables.get(name);
    return variable === undefined ? this.subexpressions.get(name) : variableTerm(variable);
  }

  /** The meaning of `name`, unless it is a constant, a unit or unknown. */
  find(name: string): Term | undefined {
    return this.own(name) ?? this.surroundings.read(name);
  }

  read(name: Name): Term {
    const term = this.find(name.name) ?? CONSTANTS.get(name.name);
    if (term !== undefined) return term;
    const unit = name.name === WEIGHT_UNIT ? this.outline.weightUnit : lookupUnit(name.name);
    if (unit !== undefined) return unitTerm(unit, this.system);
    if (isNoise(name.name)) {
      throw modelError(name, `the noise ${quote(name)} can stand only in a differential equation.`);
    }
    if (this.outline.series.has(name.name)) {
      throw modelError(name, `${quote(name)} is a time series: call it, as in ${name.name}(t).`);
    }
    this.surroundings.missing(name);
    const hint = SPELLED_OUT.has(name.name)
      ? ` If it is the unit, write "${SPELLED_OUT.get(name.name)}".`
      : suggestName(name.name, [...this.names(), ...CONSTANTS.keys(), ...unitNames()]);
    throw new UnknownNameError(located(name, `unknown name ${quote(name)}.${hint}`));
  }

  /** The names of the model and its surroundings, to suggest from. */
  names(): string[] {
    const { equations, parameters } = this.outline;
    return [...equations.keys(), ...parameters.keys(), ...this.surroundings.names()];
  }

  callable(name: Name): Callable {
    const series = this.outline.series.get(name.name);
    if (series !== undefined) return seriesCallable(name.name, series);
    const callable = FUNCTIONS.get(name.name) ?? this.surroundings.callable(name.name);
    if (callable !== undefined) return callable;
    if (this.find(name.name) !== undefined) {
      throw modelError(name, `${quote(name)} is not a function. A product needs a "*".`);
    }
    this.surroundings.missing(name);
    const hint = suggestName(name.name, [...this.outline.series.keys(), ...FUNCTIONS.keys()]);
    throw new UnknownNameError(located(name, `unknown function ${quote(name)}.${hint}`));
  }

  draw(distribution: RandomReference["distribution"]): ModelSymbol {
    return this.symbol({ kind: "random", distribution, draw: this.draws++ });
  }

  /** The value of `expr` if it reads only parameters and the variables `also`, as they start. */
  evaluate(expr: ir.Expr, also: readonly string[] = []): number | undefined {
    const known = [...this.variables.values()]
      .filter(({ role, name }) => role === "parameter" || also.includes(name))
      .map(({ symbol, initial }) => [symbol, ir.constant("f64", initial)] as const);
    const result = ir.substituter(new Map(known))(expr);
    return result.kind === "constant" ? result.value : undefined;
  }

  /** This scope, with some of its rules replaced. */
  overriding(rules: Partial<Scope>): Scope {
    return {
      system: this.system,
      read: (name) => this.read(name),
      callable: (name) => this.callable(name),
      draw: (distribution) => this.draw(distribution),
      evaluate: (expr) => this.evaluate(expr),
      fixedExponents: this.fixedExponents,
      ...rules,
    };
  }

  /** The subexpressions as the engine takes them. */
  formulas(): Map<string, Formula> {
    return new Map([...this.subexpressions].map(([name, term]) => [name, {
      value: numeric(term),
      dimension: term.dimension,
    }]));
  }
}

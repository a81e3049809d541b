// Expressions that are given to a model from outside: initial values, weights and delays.

import { constant, type Expr, symbolsOf } from "../../kernels/ir/mod.ts";
import { identityOf } from "../../kernels/identity.ts";
import { kept, onceFor } from "../../kernels/remember.ts";
import { type Dimension, parseQuantity, scalarIn, UnitSyntaxError } from "../units/internal.ts";
import { EquationError, EquationSyntaxError, type Source } from "./errors.ts";
import { lower, type Scope } from "./lower.ts";
import type { Namespace } from "./namespace.ts";
import { sourceOf } from "./outline.ts";
import type {
  ElementProgram,
  Formula,
  NeuronProgram,
  SynapseProgram,
  Variable,
} from "./program.ts";
import { parseExpression } from "./syntax/parse.ts";
import { type Argument, measured, numeric } from "./term.ts";

/** The namespace that each program was built in. */
export const namespaces: WeakMap<ElementProgram, Namespace> = new WeakMap();

const STARTS_WITH_NUMBER = /^\s*[-+−]?[\d.]/;
/** A number with a word straight after it was meant as a quantity, not as an expression. */
const NUMBER_AND_WORD = /^\s*[-+−]?[\d.]+(?:e[-+]?\d+|(?!e[-+]?\d))\s*\p{L}+\s*$/iu;

/** Reads an expression, or failing that a quantity as people type it. */
export function lowerFormula(source: Source, scope: Scope): Argument {
  const { text, label } = source;
  try {
    return lower(parseExpression(source), scope);
  } catch (error) {
    if (!(error instanceof EquationError && STARTS_WITH_NUMBER.test(text))) throw error;
    try {
      const typed = parseQuantity(text);
      const value = constant("f64", scalarIn(scope.system, typed, typed.dim, label));
      const span = { source, start: 0, end: text.length };
      return { value, dimension: typed.dim, type: "float", span };
    } catch (other) {
      if (!(other instanceof UnitSyntaxError && NUMBER_AND_WORD.test(text))) throw error;
      throw new EquationSyntaxError(`${label}: ${other.message}`);
    }
  }
}

const PROVIDED = /^(lastspike|not_refractory|lastupdate|N_incoming|N_outgoing|.+_(pre|post))$/;

/** A name that can be read although the model does not declare it, as `lastspike` and `v_post`. */
export function providedIn(program: ElementProgram, name: string): Formula | undefined {
  const isIndex = (name === "i" || name === "j") && "onPre" in program;
  const term = isIndex || PROVIDED.test(name) ? namespaces.get(program)?.find(name) : undefined;
  return term && { value: numeric(term), dimension: term.dimension };
}

/**
 * Whether a parameter is in the exponent of a quantity, so that the model's units rest on its
 * value.
 */
export function decidesUnits(program: ElementProgram, { symbol }: Variable): boolean {
  return symbolsOf(...namespaces.get(program)?.fixedExponents ?? []).includes(symbol);
}

/**
 * `text` as an f64 expression over the symbols of `program`. Its random numbers are numbered on
 * from the program's own, alike in every call.
 */
export function formulaIn(
  program: NeuronProgram | SynapseProgram,
  text: string,
  { dimension, what }: { dimension: Dimension; what: string },
): Expr {
  const namespace = namespaces.get(program);
  if (namespace === undefined) {
    throw new TypeError("formulaIn needs a program from neuronProgram or synapseProgram.");
  }
  const known = formulasOf(program);
  if (known.size >= KEPT_FORMULAS) known.clear();
  return kept(
    known,
    `${identityOf(dimension)} ${text}`,
    () => lowered(namespace, text, dimension, what),
  );
}

/** A script may give the same few texts thousands of times. */
const KEPT_FORMULAS = 256;
const formulasOf = onceFor((_: ElementProgram) => new Map<string, Expr>());

function lowered(namespace: Namespace, text: string, dimension: Dimension, what: string): Expr {
  let draws = namespace.draws;
  const scope = namespace.overriding({
    draw: (distribution) => namespace.symbol({ kind: "random", distribution, draw: draws++ }),
    fixedExponents: undefined,
  });
  return measured(lowerFormula(sourceOf(what, text), scope), dimension, "the value");
}

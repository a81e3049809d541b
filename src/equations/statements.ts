// Lowers the statements of a reset or a synaptic event.

import { nearestName } from "../../kernels/checks.ts";
import * as ir from "../../kernels/ir/mod.ts";
import { located, modelError, quote, UnknownNameError } from "./errors.ts";
import { checkDepth, lower, type Scope } from "./lower.ts";
import { type Namespace, variableTerm } from "./namespace.ts";
import { isNoise } from "./outline.ts";
import type { Assignment, ModelSymbol, Variable } from "./program.ts";
import { reads } from "./symbols.ts";
import { binaryNode, nameNode } from "./syntax/expression.ts";
import type { Name, SendStatement, Statement } from "./syntax/tree.ts";
import { type Argument, depthOf, measured, numeric, type Term } from "./term.ts";

/** A name that a statement brings in. It is written in where it is read, for as long as it can be. */
interface Temporary {
  readonly name: Name;
  term: Term;
  /** Its statement's place in the result, which is filled if the value has to be stored. */
  readonly slot: Assignment[];
  /** Whether something that it reads has been written since. */
  isStale: boolean;
  isRead: boolean;
}

function incrementOf(target: ModelSymbol, value: ir.Expr): ir.Expr | undefined {
  const readsTarget = ir.containing((expr) => expr === target);
  function rest(expr: ir.Expr): ir.Expr | undefined {
    if (expr === target) return ir.constant("f64", 0);
    if (expr.kind !== "operation") return undefined;
    const [a, b] = expr.args;
    if (expr.operator === "add" && b === target && !readsTarget(a)) return a;
    if ((expr.operator !== "add" && expr.operator !== "sub") || readsTarget(b)) return undefined;
    const earlier = rest(a);
    return earlier && ir[expr.operator](earlier, b);
  }
  return rest(value);
}

function assignment(variable: Variable, term: Argument, name: Name): Assignment {
  let value = measured(term, variable.dimension, `a value for ${quote(name)}`);
  if (variable.type === "integer" && term.type === "float") value = ir.trunc(value);
  if (variable.type === "boolean" && term.type !== "boolean") {
    value = ir.select(ir.notEqual(value, 0), 1, 0);
  }
  const increment = incrementOf(variable.symbol, value);
  return { target: variable.symbol, value, ...(increment && { increment }) };
}

/** The variable that `name` writes, or nothing if the name is free for a temporary. */
export function writable(name: Name, namespace: Namespace): Variable | undefined {
  const refuse = (reason: string): never => {
    throw modelError(name, `cannot assign to ${quote(name)}: it is ${reason}.`);
  };
  if (namespace.subexpressions.has(name.name)) refuse("a subexpression");
  const variable = namespace.variables.get(name.name) ?? namespace.surroundings.variable(name.name);
  if (variable === undefined) {
    const isTaken = namespace.find(name.name) !== undefined || isNoise(name.name) ||
      namespace.outline.series.has(name.name);
    if (isTaken) refuse("not a stored variable");
    namespace.surroundings.missing(name);
    return undefined;
  }
  if (variable.role === "parameter") {
    refuse("a parameter. Declare it among the equations to let it change");
  }
  for (const flag of ["constant", "constant over dt", "shared"]) {
    if (variable.flags.has(flag)) refuse(`marked (${flag})`);
  }
  return variable;
}

/** The error for writing to a name that nothing defines. */
export function unknownVariable(name: Name, namespace: Namespace, detail = ""): UnknownNameError {
  const nearest = nearestName(name.name, namespace.names());
  const hint = nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
  return new UnknownNameError(located(name, `unknown variable ${quote(name)}${detail}.${hint}`));
}

/** A synapse's source may be its target, so a name on one side stands for both. */
function mayRead(expr: ir.Expr, { reference: written }: ModelSymbol): boolean {
  return written.kind === "variable" &&
    reads(expr, (read) =>
      read.kind === "variable" && read.name === written.name &&
      (read.side === "own") === (written.side === "own"));
}

/** A change of a neuron's `settable` subexpression is the same change of the variable behind it. */
function onStoredVariable(statement: Statement, namespace: Namespace): Statement {
  const { target, operator, value } = statement;
  const name = namespace.own(target.name)
    ? undefined
    : namespace.surroundings.holder?.(target.name);
  if (name === undefined) return statement;
  const restated = { ...statement, target: { ...target, name } };
  if (operator === "+" || operator === "-") return restated;
  const old = nameNode(target.name, target);
  const whole = operator ? binaryNode(operator, old, value) : value;
  return { ...restated, operator: "+", value: binaryNode("-", whole, old) };
}

/** What the statements of one kind of event have besides assignments and the model's names. */
export interface Occasion<Sent> {
  /** The meaning of a name that only these statements can read. */
  provided?(name: Name): Term | undefined;
  /** Called before the statement at a position is lowered. */
  reach?(position: number): void;
  send?(statement: SendStatement, scope: Scope): Sent[];
}

/** The statements as assignments to stored variables, and what `occasion` makes of each `send`. */
export function lowerStatements<Sent = never>(
  statements: readonly (Statement | SendStatement)[],
  namespace: Namespace,
  occasion: Occasion<Sent> = {},
): (Assignment | Sent)[] {
  const slots: (Assignment | Sent)[][] = [];
  const temporaries = new Map<string, Temporary>();
  const depths = new Map<ir.Expr, number>();

  function read(name: Name): Term {
    const temporary = temporaries.get(name.name);
    if (temporary === undefined) return occasion.provided?.(name) ?? namespace.read(name);
    temporary.isRead = true;
    if (temporary.isStale) {
      const variable = namespace.store({
        name: `${name.name}'${namespace.variables.size}`,
        dimension: temporary.term.dimension,
        type: temporary.term.type,
        role: "value",
        flags: new Set(["temporary"]),
        initial: 0,
      });
      temporary.slot.push({ target: variable.symbol, value: numeric(temporary.term) });
      depths.set(variable.symbol, chainedDepth(temporary.term.value));
      temporary.term = variableTerm(variable);
      temporary.isStale = false;
    }
    return temporary.term;
  }

  function chainedDepth(value: ir.Expr): number {
    return depthOf(value) +
      Math.max(0, ...ir.symbolsOf(value).map((each) => depths.get(each) ?? 0));
  }

  const scope = namespace.overriding({ read });
  for (const [position, statement] of statements.entries()) {
    occasion.reach?.(position);
    if ("sent" in statement) {
      slots.push(occasion.send!(statement, scope));
      continue;
    }
    const { target, operator, value } = onStoredVariable(statement, namespace);
    if (occasion.provided?.(target)) {
      throw modelError(target, `cannot assign to ${quote(target)}: it is not a stored variable.`);
    }
    const variable = writable(target, namespace);
    if (operator !== undefined && variable === undefined && !temporaries.has(target.name)) {
      throw unknownVariable(target, namespace);
    }
    const whole = operator ? binaryNode(operator, nameNode(target.name, target), value) : value;
    const term = lower(whole, scope);
    const slot: Assignment[] = [];
    slots.push(slot);
    if (variable === undefined) {
      temporaries.set(target.name, { name: target, term, slot, isStale: false, isRead: false });
      continue;
    }
    slot.push(assignment(variable, term, target));
    depths.set(variable.symbol, chainedDepth(term.value));
    checkDepth(depths.get(variable.symbol)!, statement);
    for (const temporary of temporaries.values()) {
      temporary.isStale ||= mayRead(temporary.term.value, variable.symbol);
    }
  }
  for (const { name, isRead } of temporaries.values()) {
    if (!isRead) throw unknownVariable(name, namespace, ", which no later statement reads");
  }
  return slots.flat();
}

// The statements of a synapse whose delay is dendritic. It works late, when its source spikes, so it
// reads the past from what it is told of each event, and nothing of its neurons that changes.

import * as ir from "../../kernels/ir/mod.ts";
import { DIMENSIONLESS } from "../units/internal.ts";
import { EquationError, modelError, quote } from "./errors.ts";
import { TIME } from "./functions.ts";
import type { Namespace } from "./namespace.ts";
import { hasFlag, type Outline } from "./outline.ts";
import type { Assignment, Circumstance, Send, Sink, VariableReference } from "./program.ts";
import { lowerSend } from "./send.ts";
import { splitName } from "./sides.ts";
import type { Occasion } from "./statements.ts";
import { referenceOf } from "./symbols.ts";
import type { Name, SendStatement, Statement } from "./syntax/tree.ts";
import { booleanTerm, type Term } from "./term.ts";
import type { TraceDefinition } from "./traces.ts";

/** The options that hold statements. */
export type EventName = "onPre" | "onPost" | "betweenEvents" | "onModulator";

/** A synapse's definition, parsed. */
export interface SynapseOutline extends Outline {
  readonly statements: Readonly<Record<EventName, readonly (Statement | SendStatement)[]>>;
  readonly isDendritic: boolean;
  readonly history: ReadonlyMap<string, TraceDefinition>;
}

const OF_SPIKES = ["elapsed", "is_first", "posts"] as const;
const NAMES: readonly string[] = [...OF_SPIKES, "count"];

function termOf(circumstance: Circumstance, namespace: Namespace): Term {
  const value = namespace.symbol({ kind: "builtin", side: "own", name: circumstance });
  if (circumstance === "is_first") return booleanTerm(ir.notEqual(value, 0));
  return { value, dimension: circumstance === "elapsed" ? TIME : DIMENSIONLESS, type: "float" };
}

/** What a name means in the statements of one event, if it is a circumstance. */
function circumstanceOf(
  name: Name,
  event: EventName,
  { history, statements }: SynapseOutline,
): Circumstance | undefined {
  const isAtSpike = event === "onPre" || event === "onPost";
  if (history.has(name.name)) {
    if (isAtSpike) return `trace ${[...history.keys()].indexOf(name.name)}`;
    throw modelError(name, `the trace ${quote(name)} can be read only in onPre and onPost.`);
  }
  if (name.name === "count") return event === "onModulator" ? "count" : undefined;
  const circumstance = OF_SPIKES.find((each) => each === name.name);
  if (circumstance === undefined) return undefined;
  if (event === "betweenEvents" && circumstance === "elapsed") return circumstance;
  if (isAtSpike && statements.onModulator.length === 0) return circumstance;
  const reason = isAtSpike ? ", as a modulated synapse is also updated between spikes" : "";
  throw modelError(name, `${quote(name)} has no meaning in ${event}${reason}.`);
}

/** What the statements of one event can read and do. */
export function dendriticOccasion(
  event: EventName,
  outline: SynapseOutline,
  where: { namespace: Namespace; sink?: Sink },
): Occasion<Send> {
  const { namespace } = where;
  return {
    provided(name) {
      const circumstance = circumstanceOf(name, event, outline);
      return circumstance && termOf(circumstance, namespace);
    },
    // A seed's noise rests on this: a statement's draws are numbered from its own position on.
    reach: (position) => namespace.draws = Math.max(namespace.draws, position),
    send: (statement, scope) => [lowerSend(statement, scope, where)],
  };
}

/** Refuses what a dendritic synapse cannot do, as far as the text alone shows it. */
export function checkDendritic(
  { equations, parameters, statements, history }: SynapseOutline,
): void {
  for (const equation of equations.values()) {
    const isSteady = hasFlag(equation, "summed") || hasFlag(equation, "continuous") ||
      (equation.kind === "differential" && !hasFlag(equation, "event-driven"));
    if (!isSteady) continue;
    throw modelError(
      equation,
      `"${equation.name}" is computed in every step, but a dendritic synapse works only at ` +
        "events. Mark a differential equation (event-driven).",
    );
  }
  const own = [...equations.keys(), ...parameters.keys()];
  const taken = [...own, ...history.keys()].find((name) => NAMES.includes(name));
  if (taken) throw new EquationError(`In a dendritic synapse, the name "${taken}" is reserved.`);
  const twice = own.find((name) => history.has(name));
  if (twice) throw new EquationError(`"${twice}" is defined twice: it is also a trace.`);
  for (const [event, all] of Object.entries(statements)) {
    for (const statement of all) {
      if ("sent" in statement || own.includes(statement.target.name)) continue;
      const { target, operator } = statement;
      const [side, stem] = splitName(target.name);
      const adds = event === "onPre" && side === "post" && (operator === "+" || operator === "-");
      if (stem === target.name || adds) continue;
      throw modelError(
        statement,
        "a dendritic synapse can only add to its target, and only in onPre.",
      );
    }
  }
}

/** Refuses expressions that read what a run changes in a neuron. */
export function refuseChanging(expressions: readonly ir.Expr[], namespace: Namespace): void {
  for (const reference of ir.symbolsOf(...expressions).map(referenceOf)) {
    if (reference === undefined || reference.kind === "random" || reference.side === "own") {
      continue;
    }
    const name = `${reference.name}_${reference.side}`;
    const variable = namespace.surroundings.variable(name);
    const isFixed = reference.kind === "builtin"
      ? reference.name === "i" || reference.name === "N"
      : variable!.role === "parameter" || variable!.flags.has("constant");
    if (isFixed) continue;
    throw new EquationError(
      `A dendritic synapse cannot read "${name}", which changes during a run. Of its neurons it ` +
        "reads parameters and (constant) values.",
    );
  }
}

/** An addition to the target takes the delay to get there, as any weight does. */
export function sentIfAddition(step: Assignment | Send, namespace: Namespace): Assignment | Send {
  if (!("target" in step)) return step;
  const { side, name } = step.target.reference as VariableReference;
  if (side === "own" || step.increment === undefined) return step;
  const { dimension } = namespace.surroundings.variable(`${name}_post`)!;
  const sink = { positive: name, negative: name, dimension, unit: 1 };
  return { value: step.increment, when: ir.TRUE, sink };
}

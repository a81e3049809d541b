// The statement `send`, by which a synapse passes a weight on without naming the variable for it.

import * as ir from "../../kernels/ir/mod.ts";
import { modelError } from "./errors.ts";
import { lower, type Scope } from "./lower.ts";
import type { Namespace } from "./namespace.ts";
import type { Assignment, Send, Sink, Variable } from "./program.ts";
import { writable } from "./statements.ts";
import type { SendStatement, Statement } from "./syntax/tree.ts";
import { condition, measured, numeric } from "./term.ts";

function variableOf(name: string, statement: SendStatement, namespace: Namespace): Variable {
  return writable({ ...statement, name: `${name}_post` }, namespace)!;
}

/** Checks a `send` against the sink that it leads to. */
export function lowerSend(
  statement: SendStatement,
  scope: Scope,
  { namespace, sink }: { namespace: Namespace; sink?: Sink },
): Send {
  const term = lower(statement.sent, scope);
  const when = statement.condition ? condition(lower(statement.condition, scope)) : ir.TRUE;
  if (sink === undefined) return { value: numeric(term), when };
  variableOf(sink.positive, statement, namespace);
  if (sink.unit === "spikes") return { value: numeric(term), when, sink };
  return {
    value: measured(term, sink.dimension, "like weight_unit here, a weight for this target"),
    when,
    sink,
  };
}

/** What some statements and sendings compute. */
export function formulasOf(steps: readonly (Assignment | Send)[]): ir.Expr[] {
  return steps.flatMap((step) => "when" in step ? [step.value, step.when] : step.value);
}

/** What one spike of some weight adds to a sink. */
export function amountFor({ unit }: Sink, weight: ir.Expr): ir.Expr {
  return unit === "spikes" ? ir.constant("f64", 1) : ir.div(weight, unit);
}

/** A `send` of a spike that has already arrived: additions to the target's variables. */
export function asAdditions(
  { value, when, sink }: Send,
  statement: SendStatement,
  namespace: Namespace,
): Assignment[] {
  if (sink === undefined) return [];
  const { positive, negative = positive } = sink;
  const amount = amountFor(sink, value);
  const isNegative = ir.less(value, 0);
  const shares: [string, ir.Expr][] = positive === negative
    ? [[positive, when]]
    : [[positive, ir.and(when, ir.not(isNegative))], [negative, ir.and(when, isNegative)]];
  return shares.map(([name, takes]) => {
    const target = variableOf(name, statement, namespace).symbol;
    const increment = ir.select(takes, amount, 0);
    return { target, value: ir.add(target, increment), increment };
  });
}

/**
 * A weight for an input must be there before the target's update, so the whole of `onPre` runs then.
 * Any other change to a neuron would come a step earlier than it does in other synapses.
 */
export function refuseEarlyWrites(
  statements: readonly (Statement | SendStatement)[],
  { namespace, sink }: { namespace: Namespace; sink: Sink },
): void {
  const { surroundings, variables } = namespace;
  if (!surroundings.variable(`${sink.positive}_post`)?.flags.has("input")) return;
  for (const statement of statements) {
    if ("sent" in statement || variables.has(statement.target.name)) continue;
    const { name } = statement.target;
    if (!surroundings.variable(name) && !surroundings.holder?.(name)) continue;
    throw modelError(
      statement,
      `an axonal synapse that sends to an input or a receptor cannot also write "${name}". Use ` +
        'two projections, or the option delay: "dendritic".',
    );
  }
}

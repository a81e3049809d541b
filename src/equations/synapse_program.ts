// Builds the program of a synapse model.

import { type Expr, symbolsOf } from "../../kernels/ir/mod.ts";
import { SI, type UnitSystem } from "../units/internal.ts";
import { declared, inDependencyOrder, type Subexpression } from "./declarations.ts";
import {
  checkDendritic,
  dendriticOccasion,
  type EventName,
  refuseChanging,
  sentIfAddition,
  type SynapseOutline,
} from "./dendritic.ts";
import { applyInitial, defineSubexpression, derivativeLowerer } from "./element.ts";
import { modelError } from "./errors.ts";
import { namespaces } from "./formula.ts";
import type { Derivative } from "./integrators/problem.ts";
import { eventDrivenSystem, odeSystem } from "./integrators/system.ts";
import { lower } from "./lower.ts";
import { Namespace } from "./namespace.ts";
import { type Dialect, hasFlag } from "./outline.ts";
import type { Assignment, Send, Sink, SynapseProgram, Variable } from "./program.ts";
import { asAdditions, formulasOf, lowerSend, refuseEarlyWrites } from "./send.ts";
import { NEEDS_SIDES, type Sides, splitName, synapseSurroundings } from "./sides.ts";
import { lowerStatements, type Occasion, unknownVariable, writable } from "./statements.ts";
import { isTime, reads, referenceOf } from "./symbols.ts";
import type { Equation, Name } from "./syntax/tree.ts";
import { measured } from "./term.ts";
import { lowerTrace } from "./traces.ts";

/** The reserved names and the flags of synapses. */
export const SYNAPSE: Dialect = {
  noun: "synapse",
  reserved: ["j", "N_pre", "N_post", "delay"],
  flags: {
    differential: ["event-driven", "clock-driven"],
    subexpression: ["summed", "continuous", "constant over dt"],
    value: ["constant"],
  },
};

/** The variables of the synapse and its sides that `expr` reads. */
function variablesIn(expr: Expr, namespace: Namespace): Variable[] {
  return symbolsOf(expr).map(referenceOf).flatMap((reference) => {
    if (reference?.kind !== "variable") return [];
    const { name, side } = reference;
    if (side === "own") return namespace.variables.get(name)!;
    return namespace.surroundings.variable(`${name}_${side}`)!;
  });
}

/** An event-driven variable is out of date between events, so nothing may read it in every step. */
function refuseEventDriven(reader: Name, expr: Expr, namespace: Namespace): void {
  const stale = variablesIn(expr, namespace).find(({ flags }) => flags.has("event-driven"));
  if (stale === undefined) return;
  throw modelError(
    reader,
    `"${reader.name}" is computed in every step, so it cannot read the event-driven ` +
      `"${stale.name}". Mark "${stale.name}" (clock-driven).`,
  );
}

function checkDerivative({ written, slope }: Derivative, namespace: Namespace): void {
  if (!hasFlag(written, "event-driven")) return refuseEventDriven(written, slope, namespace);
  const moving = variablesIn(slope, namespace).find(({ role, flags }) =>
    (role === "state" && !flags.has("event-driven")) || flags.has("constant over dt") ||
    flags.has("input")
  );
  if (moving === undefined) return;
  throw modelError(
    written,
    `"${written.name}" cannot be event-driven, because it reads "${moving.name}", which changes ` +
      "between events. Mark it (clock-driven).",
  );
}

/** A synapse stores no subexpression, so one that is constant over dt must be so by itself. */
function checkSteady(equation: Equation, value: Expr, namespace: Namespace): void {
  const isSteady = ({ role, flags }: Variable) => role === "parameter" || flags.has("constant");
  if (variablesIn(value, namespace).every(isSteady) && !reads(value, isTime)) return;
  throw modelError(
    equation,
    "in a synapse, (constant over dt) is supported only for expressions of random numbers, " +
      "parameters and (constant) values.",
  );
}

function lowerSummed(equation: Subexpression, namespace: Namespace): Assignment {
  const { name } = equation;
  if (splitName(name)[1] === name) {
    throw modelError(
      equation,
      `a summed variable names its side: "${name}_post" or "${name}_pre".`,
    );
  }
  const { dimension } = declared(equation, namespace.outline.weightUnit);
  const term = lower(equation.value, namespace);
  const value = measured(term, dimension, `"${name}"`);
  refuseEventDriven(equation, value, namespace);
  const variable = writable(equation, namespace);
  if (variable === undefined) throw unknownVariable(equation, namespace);
  if (variable.role !== "value" || variable.type !== "float") {
    throw modelError(
      equation,
      `a sum needs a plain value of the neuron, declared as "${variable.name} : unit".`,
    );
  }
  measured(term, variable.dimension, `like the neuron's "${variable.name}", the sum`);
  return { target: variable.symbol, value };
}

function lowerContinuous(equation: Subexpression, namespace: Namespace): Assignment {
  const refuse = (): never => {
    throw modelError(
      equation,
      'a continuous connection adds to an input of its target: write "x_post" here, and ' +
        'declare "x : unit (input)" in the neuron.',
    );
  };
  if (!equation.name.endsWith("_post")) refuse();
  const sum = lowerSummed(equation, namespace);
  return writable(equation, namespace)!.flags.has("input") ? sum : refuse();
}

function refuseHiding(equation: Equation, { surroundings }: Namespace): void {
  const { name } = equation;
  if (splitName(name)[1] === name || surroundings.variable(name) === undefined) return;
  throw modelError(
    equation,
    `"${name}" is a variable of the neuron. To set it to a sum over synapses, mark it (summed).`,
  );
}

/** `attempt` maps over items like `flatMap`, and may leave out those that cannot be checked yet. */
type Attempt = <Item, Result>(items: Iterable<Item>, build: (item: Item) => Result) => Result[];

type Events = Pick<SynapseProgram, "onPre" | "onPost" | "dendritic">;

/** What the statements of an event are lowered with. */
function occasionOf(
  event: EventName,
  outline: SynapseOutline,
  where: { namespace: Namespace; sink?: Sink },
): Occasion<Assignment | Send> {
  if (outline.isDendritic) return dendriticOccasion(event, outline, where);
  return {
    send: (statement, scope) =>
      asAdditions(lowerSend(statement, scope, where), statement, where.namespace),
  };
}

function eventsOf(outline: SynapseOutline, namespace: Namespace, sink?: Sink): Events {
  const lowered = (event: EventName) =>
    lowerStatements(
      outline.statements[event],
      namespace,
      occasionOf(event, outline, { namespace, sink }),
    );
  const assignments = (steps: (Assignment | Send)[]) => steps.filter((step) => "target" in step);
  const [steps, onPost] = [lowered("onPre"), assignments(lowered("onPost"))];
  if (!outline.isDendritic && sink) {
    refuseEarlyWrites(outline.statements.onPre, { namespace, sink });
  }
  if (!outline.isDendritic) return { onPre: assignments(steps), onPost };
  const passage = steps.map((step) => sentIfAddition(step, namespace));
  const betweenEvents = assignments(lowered("betweenEvents"));
  const onModulator = assignments(lowered("onModulator"));
  refuseChanging(formulasOf([...passage, ...onPost, ...betweenEvents, ...onModulator]), namespace);
  const traces = [...outline.history].map(([name, trace]) => lowerTrace(name, trace, namespace));
  const dendritic = { passage, traces, betweenEvents, onModulator };
  return { onPre: assignments(passage), onPost, dendritic };
}

function build(
  outline: SynapseOutline,
  namespace: Namespace,
  attempt: Attempt,
  events: () => Events,
): SynapseProgram {
  const equations = [...outline.equations.values()];
  const isSummed = (equation: Equation) => hasFlag(equation, "summed");
  const isContinuous = (equation: Equation) => hasFlag(equation, "continuous");
  const own = new Map(
    equations.filter((each) => !isSummed(each) && !isContinuous(each))
      .map((each) => [each.name, each]),
  );
  for (const equation of own.values()) refuseHiding(equation, namespace);
  attempt(inDependencyOrder(own), (equation) => {
    const { value } = defineSubexpression(equation, namespace);
    if (hasFlag(equation, "constant over dt")) checkSteady(equation, value, namespace);
  });
  const ofKind = (kind: Subexpression["kind"]) =>
    equations.filter((equation): equation is Subexpression => equation.kind === kind);
  const derivatives = attempt(ofKind("differential"), derivativeLowerer(namespace));
  for (const derivative of derivatives) checkDerivative(derivative, namespace);
  const isEventDriven = ({ written }: Derivative) => hasFlag(written, "event-driven");
  attempt(outline.initial.keys(), (name) => applyInitial(name, namespace));
  if (outline.isDendritic) refuseChanging(derivatives.map(({ slope }) => slope), namespace);
  return {
    variables: namespace.variables,
    subexpressions: namespace.formulas(),
    series: namespace.series,
    system: odeSystem(derivatives.filter((each) => !isEventDriven(each)), outline.method),
    eventDriven: eventDrivenSystem(derivatives.filter(isEventDriven)),
    ...events(),
    summed: attempt(ofKind("subexpression").filter(isSummed), (sum) => lowerSummed(sum, namespace)),
    continuous: attempt(
      ofKind("subexpression").filter(isContinuous),
      (sum) => lowerContinuous(sum, namespace),
    ),
  };
}

/** Checks the model between two kinds of neuron and lowers it, with its numbers in `system`. */
export function buildSynapse(
  outline: SynapseOutline,
  sides: Sides,
  system: UnitSystem,
): SynapseProgram {
  const namespace = new Namespace(
    outline,
    system,
    (own) => synapseSurroundings(own, outline.isDendritic, sides),
  );
  const all: Attempt = (items, each) => [...items].map((item) => each(item));
  const events = () => eventsOf(outline, namespace, sides.sink);
  const program = { ...build(outline, namespace, all, events), sink: sides.sink };
  namespaces.set(program, namespace);
  return program;
}

const skippingSides: Attempt = (items, each) =>
  [...items].flatMap((item) => {
    try {
      return [each(item)];
    } catch (error) {
      if (error === NEEDS_SIDES) return [];
      throw error;
    }
  });

/** Checks every part of the model that reads nothing of its sides, and gives its variables. */
export function checkAlone(
  outline: SynapseOutline,
  system: UnitSystem = SI,
): ReadonlyMap<string, Variable> {
  const { isDendritic, statements, history } = outline;
  if (isDendritic) checkDendritic(outline);
  const namespace = new Namespace(outline, system, (own) => synapseSurroundings(own, isDendritic));
  build(outline, namespace, skippingSides, () => ({ onPre: [], onPost: [] }));
  skippingSides(history, ([name, trace]) => lowerTrace(name, trace, namespace));
  for (const event of Object.keys(statements) as EventName[]) {
    const occasion = occasionOf(event, outline, { namespace });
    // Only the sides can tell a temporary from a variable of the target, unless it is dendritic.
    const parts = isDendritic ? [statements[event]] : statements[event].map((each) => [each]);
    skippingSides(parts, (part) => lowerStatements(part, namespace, occasion));
  }
  return namespace.variables;
}

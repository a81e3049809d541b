// All that a population, a projection or an input computes, as the review of precision reads it.

import { ir } from "../../../kernels/mod.ts";
import type {
  Assignment,
  NeuronPhase,
  NeuronProgram,
  OdeSystem,
  SynapseProgram,
} from "../../equations/internal.ts";
import { constantBinder } from "../lowering/constants.ts";
import { anyPlaces } from "../lowering/evaluate.ts";
import { type Places, symbolFor } from "../lowering/place.ts";
import type { Drive } from "../state/circuit.ts";
import { Group } from "../state/group.ts";
import { eventAssignments, type Synapses } from "../state/synapses.ts";

/** Something that computes. */
export type Worker = Group | Synapses | Drive;

/** Its code, with the known constants put in. */
export interface Work {
  readonly places: Places;
  /**
   * What happens to the element's own variables as time passes, in order. The statements of one
   * entry act at once. Differential equations stand here as a step of Euler's method.
   */
  readonly passing: readonly (readonly Assignment[])[];
  /** What happens at spikes. */
  readonly events: readonly Assignment[];
  /** The terms of sums that are formed anew in every step. */
  readonly terms: readonly Assignment[];
  /** Expressions that are assigned to nothing. */
  readonly formulas: readonly ir.Expr[];
  /** The condition for a spike. */
  readonly threshold?: ir.Expr;
}

function eulerStep({ states, slopes }: OdeSystem, dt: number): Assignment[] {
  return states.map((target, k) => ({ target, value: ir.add(target, ir.mul(slopes[k], dt)) }));
}

const inTurn = (statements: readonly Assignment[]) => statements.map((statement) => [statement]);

function stagesOf(program: NeuronProgram, phases: readonly NeuronPhase[], dt: number) {
  return phases.flatMap((phase): Assignment[][] => {
    if (phase.kind === "run") return inTurn(phase.statements);
    if (phase.kind !== "integrate") return [];
    return [eulerStep(program.system, dt), ...stagesOf(program, phase.eachSubstep ?? [], dt)];
  });
}

/** What a dendritic synapse's weights will add to its target. */
function sentAdditions({ dendritic }: SynapseProgram): Assignment[] {
  return (dendritic?.passage ?? []).flatMap((step) => {
    if (!("when" in step) || step.sink === undefined || step.sink.unit === "spikes") return [];
    const { positive, negative = positive, unit } = step.sink;
    const increment = ir.div(step.value, unit);
    return [...new Set([positive, negative])].map((name) => {
      const target = symbolFor({ kind: "variable", side: "post", name });
      return { target, value: ir.add(target, increment), increment };
    });
  });
}

function unbound(worker: Worker): Partial<Work> {
  if ("kind" in worker) {
    const { group, variable, value, kind } = worker;
    const target = group.variable(variable).symbol;
    if (kind === "current") return { terms: [{ target, value }] };
    return { events: [{ target, value: ir.add(target, value), increment: value }] };
  }
  const { dt } = worker.circuit.settings;
  const formulas = [...worker.program.subexpressions.values()].map(({ value }) => value);
  if (worker instanceof Group) {
    const { program, program: { order, reset, threshold, refractory } } = worker;
    formulas.push(...[threshold, refractory].filter((formula) => formula !== undefined));
    return { passing: stagesOf(program, order, dt), events: reset, formulas, threshold };
  }
  const { program } = worker;
  return {
    passing: [eulerStep(program.system, dt), eulerStep(program.eventDriven, dt)],
    events: [...eventAssignments(program), ...sentAdditions(program)],
    terms: [...program.summed, ...program.continuous],
    formulas,
  };
}

/** The places that a worker's code is about. */
export function placesOf(worker: Worker): Places {
  return anyPlaces(
    "kind" in worker
      ? { store: worker.group, range: worker.range, counted: worker.range }
      : { store: worker, range: worker.range },
  );
}

/** The code of a worker as things stand. */
export function workOf(worker: Worker): Work {
  const places = placesOf(worker);
  const bind = constantBinder(places);
  const bound = ({ target, value, increment }: Assignment): Assignment => (
    { target, value: bind(value), increment: increment && bind(increment) }
  );
  const { passing = [], events = [], terms = [], formulas = [], threshold } = unbound(worker);
  return {
    places,
    passing: passing.map((stage) => stage.map(bound)),
    events: events.map(bound),
    terms: terms.map(bound),
    formulas: formulas.map((formula) => bind(formula)),
    threshold,
  };
}

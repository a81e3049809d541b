// NEST's synapses are `defineSynapse` models with a dendritic delay. A description has such a model's
// statements, and declares its variables as NEST does, which gives them their types in `Connect`.

import {
  defineSynapse,
  type SynapseDefinition,
  type SynapseModel,
  type SynapseProgram,
  synapseProgram,
} from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import { inertProgram } from "../devices/inert.ts";
import {
  type Declaration,
  type Declarations,
  defaultOf,
  type Status,
  unitOf,
} from "../schema/declarations.ts";

/** What a model without a delay says when it is given one. */
export const NO_DELAY = "has no delay. Please use rate_connection_delayed.";

/** The options of `defineSynapse` that say what a synapse does. */
type Rule = Pick<
  SynapseDefinition,
  "onPre" | "onPost" | "history" | "betweenEvents" | "onModulator"
>;

/** A synapse model under NEST's names. Without `onPre`, a spike passes with the weight as it is. */
export interface NestSynapse<
  Parameters extends Declarations = Declarations,
  States extends Declarations = Declarations,
> extends Rule {
  /** What no spike changes. `weight` is one of these or one of the states. */
  readonly parameters: Parameters;
  readonly states: States;
  /** The parameters that all connections share, which only the model's defaults can set. */
  readonly common?: readonly string[];
  /** Why these values are refused, if they are. `program` is known once there is a target. */
  check?(status: Status<Parameters & States>, program?: SynapseProgram): string | undefined | false;
  /** False for a connection that acts at once, and refuses a delay. */
  readonly hasDelay?: boolean;
  /** What it carries, if that is something other than spikes and currents. */
  readonly carries?: "rates";
  /** A user's model, in place of the rule, with the variable that is called `weight` here. */
  readonly registered?: { readonly model: SynapseModel; readonly weight: string };
}

function unitText(declaration: Declaration): string {
  const unit = unitOf(declaration);
  return unit === "weight" ? "weight_unit" : unit === "count" ? "1" : unit;
}

function defaultsIn(declared: Declarations): Record<string, number | string> {
  return Object.fromEntries(
    Object.entries(declared).map(([name, each]) => {
      const [value, unit] = [defaultOf(each) as number, unitText(each)];
      return [name, unit === "1" ? value : `${value} * ${unit}`];
    }),
  );
}

/** The definition of a description's variables alone. */
function variablesOf({ parameters, states }: NestSynapse): SynapseDefinition {
  const equations = Object.entries(states).map(([name, each]) => `${name} : ${unitText(each)}`);
  return {
    equations: equations.join("\n"),
    parameters: defaultsIn(parameters),
    initial: defaultsIn(states),
  };
}

const models = new WeakMap<NestSynapse, SynapseModel>();
const idlePrograms = new WeakMap<NestSynapse, SynapseProgram>();

/** The model that a description stands for. It is checked on first use. */
export function modelOf(description: NestSynapse): SynapseModel {
  if (description.registered) return description.registered.model;
  if (!models.has(description)) {
    const { onPre = "send(weight)", onPost, history, betweenEvents, onModulator, check } =
      description;
    const rule = { onPre, onPost, history, betweenEvents, onModulator };
    models.set(
      description,
      defineSynapse({
        ...variablesOf(description),
        delay: "dendritic",
        ...rule,
        check: check && ((values) => check(values)),
      }),
    );
  }
  return models.get(description)!;
}

/** Its program without statements, for connections that carry no spikes to a neuron. */
export function idleProgramOf(description: NestSynapse): SynapseProgram {
  if (!idlePrograms.has(description)) {
    const sides = { pre: inertProgram(), post: inertProgram() };
    idlePrograms.set(
      description,
      synapseProgram(defineSynapse(variablesOf(description)), sides, NEST_UNITS),
    );
  }
  return idlePrograms.get(description)!;
}

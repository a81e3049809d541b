// A model from `defineNeuron`, described as one of NEST's.

import { checkOptions, describeValue, suggestName } from "../../../kernels/internal.ts";
import type { NeuronDefinition, NeuronModel, Phase } from "../../equations/mod.ts";
import {
  type NeuronProgram,
  neuronProgram,
  type Sink,
  type Variable,
} from "../../equations/internal.ts";
import { differingValuesOf } from "../../models/internal.ts";
import { NEST_UNITS, Quantity, scalarIn, SI, unitIn } from "../../units/internal.ts";
import { type Declaration, fieldUnitOf } from "../schema/declarations.ts";
import { heldUnlessZero, type NestNeuron, type Port } from "./neuron_model.ts";
import { builtInChecks, programOf } from "./neuron_program.ts";

/**
 * Where the spikes of a receptor type go: to one variable, with the sign of their weight, or by
 * that sign to one of two, as magnitudes.
 */
export type Receptor = string | { readonly excitatory: string; readonly inhibitory: string };

/** What a registered model takes in. */
export interface ModelInputs {
  /** Receptor type 0, or a list of the types from 1 on. By default the model's `receptors`. */
  readonly spikes?: Receptor | readonly Receptor[];
  /** The variable that is set to the sum of the generators' currents in every step. */
  readonly current?: string;
}

const CURRENT = "nest_current";

function declarations(variables: readonly Variable[]): Record<string, Declaration> {
  return Object.fromEntries(variables.map((variable) => [
    variable.name,
    variable.type === "boolean"
      ? variable.initial !== 0
      : [variable.initial, fieldUnitOf(variable)],
  ]));
}

/** The inputs that a definition gains, and the statements that hand them to its own variables. */
class Inlets {
  readonly equations: string[] = [];
  readonly parameters: Record<string, Quantity> = {};
  /** The statements before the integration, and after it. */
  readonly early: string[] = [];
  readonly late: string[] = [];

  constructor(readonly program: NeuronProgram) {}

  /** A new input, whose number counts in `size` times the unit of the variable `name`. */
  add(
    what: string,
    name: unknown,
    operator: "=" | "+=" | "-=",
    size = 1,
  ): { input: string; unit: string } {
    const writable = [...this.program.variables.values()].filter(({ role, type, flags }) =>
      role !== "parameter" && type === "float" && !flags.has("constant") &&
      !flags.has("constant over dt") && !flags.has("temporary") &&
      !(operator === "=" && role === "state")
    );
    const variable = writable.find((each) => each.name === name);
    if (variable === undefined) {
      const kind = operator === "=" ? "a variable without a differential equation" : "a variable";
      const hint = suggestName(String(name), writable.map((each) => each.name));
      throw new RangeError(`"${what}" must name ${kind}, found ${describeValue(name)}.${hint}`);
    }
    const input = operator === "=" ? CURRENT : `nest_spikes_${this.equations.length}`;
    if (input !== CURRENT) this.equations.push(`${input} : 1 (input)`);
    this.parameters[`${input}_unit`] = new Quantity(size, unitIn(NEST_UNITS, variable.dimension));
    // An input of the model's own is emptied after the step, so the integration must see it.
    const statements = operator === "=" || variable.flags.has("input") ? this.early : this.late;
    statements.push(
      `${name} ${operator} ${input === CURRENT ? `${input}/pA` : input}*${input}_unit`,
    );
    return { input, unit: fieldUnitOf(variable) };
  }

  /** The port of one of the model's own `receptors`. */
  ownPort({ positive, negative, dimension, unit }: Sink): Port {
    const inlet = (name: string) =>
      this.add("receptors", name, "+=", unit === "spikes" ? 1 : 1 / unit).input;
    const first = inlet(positive);
    return {
      positive: first,
      negative: negative === positive ? first : negative && inlet(negative),
      unit: unit === "spikes" ? unit : fieldUnitOf({ dimension, type: "float" }),
    };
  }

  port(receptor: Receptor): Port {
    if (typeof receptor !== "object") {
      const { input, unit } = this.add("spikes", receptor, "+=");
      return { positive: input, negative: input, unit };
    }
    checkOptions("A receptor", receptor, ["excitatory", "inhibitory"]);
    const positive = this.add("excitatory", receptor.excitatory, "+=");
    const negative = this.add("inhibitory", receptor.inhibitory, "-=");
    if (positive.unit === negative.unit) {
      return { positive: positive.input, negative: negative.input, unit: positive.unit };
    }
    throw new RangeError(
      `"excitatory" and "inhibitory" must have one unit, found ${positive.unit} and ${negative.unit}.`,
    );
  }
}

/** As in NEST, a refractory period begins after the step of the spike. */
function refractoryOf(
  { refractory: given }: NeuronDefinition,
  { refractory, refractoryAtSpike }: NeuronProgram,
): NeuronDefinition["refractory"] {
  if (refractory?.type !== "f64") return given;
  const text = refractory.kind === "constant"
    ? `${refractory.value}*ms`
    : (given as { atSpike?: string }).atSpike ?? given;
  const held = heldUnlessZero(`(${text})`);
  return refractoryAtSpike ? { atSpike: held } : held;
}

/** As in NEST, spikes arrive straight after the integration. */
function orderOf(
  { order = ["integrate", "threshold", "reset"] }: NeuronDefinition,
  inlets: Inlets,
) {
  const phases = order.flatMap((phase): Phase[] => {
    if (phase === "deliver") return [];
    const integrates = phase === "integrate" || (typeof phase === "object" && "integrate" in phase);
    return integrates ? [phase, { run: inlets.late.join("\n") }] : [phase];
  });
  return [{ run: inlets.early.join("\n") }, ...phases, "deliver" as const];
}

/** Warns, once for each name, when the one default takes the place of a value for each neuron. */
function watchDefaults(
  model: NeuronModel,
  { variables }: NeuronProgram,
): NestNeuron["checkChange"] {
  const differing = new Map(
    (["parameters", "initial"] as const).flatMap((part) => differingValuesOf(model, part)),
  );
  if (differing.size === 0) return undefined;
  return (status, { given }) => {
    for (const [name, { usual }] of differing) {
      if (given.has(name) || Number(status[name]) !== variables.get(name)!.initial) continue;
      differing.delete(name);
      console.warn(
        `The model's "${name}" differs between neurons, but a registered model has one default. ` +
          `A node that Create does not give a "${name}" of its own has ${usual}.`,
      );
    }
    return undefined;
  };
}

/** The ports by receptor type. One of the model's own is type 0, and several count from 1. */
function portsOf(spikes: ModelInputs["spikes"], inlets: Inlets): (Port | undefined)[] {
  if (Array.isArray(spikes)) return [undefined, ...spikes.map((each) => inlets.port(each))];
  if (spikes !== undefined) return [inlets.port(spikes as Receptor)];
  const own = [...inlets.program.receptors.values()].map((sink) => inlets.ownPort(sink));
  return own.length === 1 ? own : [undefined, ...own];
}

/** The model's own `check`, which takes SI, for values in NEST's units. */
function ownCheck({ check }: NeuronDefinition, program: NeuronProgram): NestNeuron["checkChange"] {
  if (check === undefined) return undefined;
  return (status, { given }) => {
    const values: Record<string, number> = {};
    for (const { name, initial, dimension } of program.variables.values()) {
      // A value is read only on demand, so that nodes which differ in others share one answer.
      const get = (): number => {
        const value = new Quantity(Number(status[name] ?? initial), unitIn(NEST_UNITS, dimension));
        return scalarIn(SI, value, dimension, name);
      };
      Object.defineProperty(values, name, { get, enumerable: true });
    }
    return check(values, { given });
  };
}

function requireRegistrable(definition: NeuronDefinition): void {
  const { check, settable, drawn, commands, afterSet } = definition;
  const builtIn = check && builtInChecks.get(check);
  if (builtIn) {
    throw new TypeError(
      `RegisterModel takes no model from nestNeuron. Use "${builtIn}" by its name, or CopyModel.`,
    );
  }
  for (const [option, entries = {}] of Object.entries({ settable, drawn, commands, afterSet })) {
    if (Object.keys(entries).length === 0) continue;
    throw new TypeError(`RegisterModel takes no model with "${option}", which needs a Network.`);
  }
}

/** The description of a user's model. Its parameters and variables count in NEST's units. */
export function registeredNeuron(model: NeuronModel, inputs: ModelInputs): NestNeuron {
  const program = neuronProgram(model, NEST_UNITS);
  checkOptions("RegisterModel", inputs, ["spikes", "current"]);
  const { spikes, current } = inputs;
  const { definition } = model;
  requireRegistrable(definition);
  const inlets = new Inlets(program);
  const ports = portsOf(spikes, inlets);
  const named = spikes === undefined ? [...program.receptors.keys()] : [];
  const types = named.map((name, k) => [name, named.length === 1 ? 0 : k + 1]);
  const [check, watch] = [ownCheck(definition, program), watchDefaults(model, program)];
  const currents = current === undefined ? undefined : [inlets.add("current", current, "=").input];
  const visible = [...program.variables.values()].filter(({ flags }) =>
    !flags.has("temporary") && !flags.has("input")
  );
  const states = visible.filter(({ role }) => role !== "parameter");
  const neuron: NestNeuron = {
    parameters: declarations(visible.filter(({ role }) => role === "parameter")),
    states: declarations(states),
    define: () => ({
      ...definition,
      equations: [definition.equations, ...inlets.equations].join("\n"),
      parameters: { ...definition.parameters, ...inlets.parameters },
      refractory: refractoryOf(definition, program),
      order: orderOf(definition, inlets),
    }),
    port: (receptor) => ports[receptor],
    currents,
    multiplicity: definition.multiplicity,
    checkChange: (status, change) => check?.(status, change) || watch?.(status, change),
    readOnly: () => types.length > 0 ? { receptor_types: Object.fromEntries(types) } : {},
    recordables: () => [...states.map(({ name }) => name), ...program.subexpressions.keys()],
  };
  // A name that clashes with the layer's own is refused now, and not at the first run.
  programOf(neuron, { ports: 0, enabled: new Set() });
  return neuron;
}

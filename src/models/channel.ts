// Ion channels, and the neuron that is composed of them.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { formulaIn, neuronProgram } from "../equations/internal.ts";
import {
  type Changes,
  defineNeuron,
  type Method,
  type NeuronDefinition,
  type NeuronModel,
} from "../equations/mod.ts";
import { asUnit, Quantity, type QuantityLike, SI } from "../units/internal.ts";
import { spikingOnUpstroke } from "./gating.ts";
import { checkName, joined, namesOf, type Part, renamedPart, unitTextOf } from "./text.ts";

/** What {@linkcode defineChannel} takes. */
export interface ChannelDefinition
  extends Pick<NeuronDefinition, "equations" | "parameters" | "initial"> {
  /** The variables of other channels that it reads, with their units: `{ c_calcium: "mM" }`. */
  readonly reads?: Readonly<Record<string, string>>;
}

/** A checked, immutable kind of ion channel. */
export interface ChannelModel {
  /** Tells it from a neuron or synapse model. */
  readonly kind: "channel";
  /** What it was made from. */
  readonly definition: ChannelDefinition;
  /** The channel alone in a patch of membrane, where `V` and what it reads are values to set. */
  readonly clamped: NeuronModel;
  /** A variant. `parameters` and `initial` are merged name by name, and the rest is replaced. */
  with(changes: Changes<ChannelDefinition>): ChannelModel;
}

const CHANNEL_OPTIONS = ["equations", "parameters", "initial", "reads"];

/**
 * A kind of channel. Its equations read the potential `V`, and define `I`, the current into the
 * cell per area of membrane.
 *
 * ```ts
 * import { defineChannel } from "saltatory/models";
 *
 * const slowPotassium = defineChannel({
 *   equations: `
 *     I     = g_max*p*(E - V)                    : amp/meter**2
 *     dp/dt = (p_inf - p) / (100*ms)             : 1
 *     p_inf = 1 / (1 + exp(-(V + 35*mV)/(10*mV))) : 1`,
 *   parameters: { g_max: "0.07 mS/cm**2", E: "-90 mV" },
 *   initial: { p: "p_inf" },
 * });
 * ```
 */
export function defineChannel(definition: ChannelDefinition): ChannelModel {
  checkOptions("defineChannel", definition, CHANNEL_OPTIONS);
  const { equations, parameters, initial, reads = {} } = definition;
  if (typeof equations !== "string") {
    throw new TypeError(`"equations" must be a string, found ${describeValue(equations)}.`);
  }
  const outside = Object.entries({ ...reads, V: "volt" });
  const declarations = outside.map(([name, unit]) =>
    `${checkName("What a channel reads", name)} : ${unitTextOf(new Quantity(1, asUnit(unit)))}`
  );
  const resting = outside.map(([name, unit]) => [name, new Quantity(0, asUnit(unit))]);
  const clamped = defineNeuron({
    equations: [equations, ...declarations].join("\n"),
    parameters,
    initial: { ...Object.fromEntries(resting), V: "-65 mV", ...initial },
    method: "exponential_euler",
  });
  formulaIn(neuronProgram(clamped, SI), "I", {
    dimension: asUnit("A/m**2").dim,
    what: "A channel's current density",
  });
  const kept = Object.freeze({
    equations,
    parameters: clamped.definition.parameters,
    initial: Object.freeze({ ...initial }),
    reads: Object.freeze({ ...reads }),
  });
  return Object.freeze({
    kind: "channel",
    definition: kept,
    clamped,
    with(changes: Changes<ChannelDefinition>): ChannelModel {
      checkOptions("with", changes, CHANNEL_OPTIONS);
      const merged = (key: "parameters" | "initial") =>
        Object.fromEntries(
          Object.entries({ ...kept[key], ...changes[key] }).filter(([, to]) => to !== undefined),
        );
      // The neuron's own `with` refuses a misspelt parameter.
      if (changes.equations === undefined) clamped.with({ parameters: changes.parameters });
      const values = { parameters: merged("parameters"), initial: merged("initial") };
      return defineChannel({ ...kept, ...changes, ...values } as ChannelDefinition);
    },
  });
}

/** Options of {@linkcode conductanceNeuron}. */
export interface MembraneOptions {
  /** The capacitance per area. By default 1 µF/cm². */
  readonly C?: QuantityLike;
  /** The area, over which `I` spreads. By default 0.001 cm², which makes 1 nA into 1 µA/cm². */
  readonly A?: QuantityLike;
  /** The potential whose upward crossing is a spike. By default 0 mV. */
  readonly V_th?: QuantityLike;
  /** The strength of white noise on `V`, such as "1 mV/ms**0.5". By default there is none. */
  readonly noise?: QuantityLike;
  /** The integrator. By default `exponential_euler`. */
  readonly method?: Method;
}

function channelPart([key, channel]: [string, ChannelModel]): Part {
  checkName("The name of a channel", key);
  if (channel?.kind !== "channel") {
    throw new TypeError(`"${key}" must be a channel model, found ${describeValue(channel)}.`);
  }
  const { definition, clamped } = channel;
  const own = [...namesOf(clamped), "xi"]
    .filter((name) => name !== "V" && !Object.hasOwn(definition.reads ?? {}, name));
  return renamedPart(definition, new Map(own.map((name) => [name, `${name}_${key}`])));
}

/**
 * One model of a membrane and its channels: C·dV/dt = ΣI_channel + I/A. Each name of a channel
 * gets the channel's key as a suffix.
 *
 * ```ts
 * import { conductanceNeuron, leak, potassiumHH1952, sodiumHH1952 } from "saltatory/models";
 *
 * const cell = conductanceNeuron({ Na: sodiumHH1952, K: potassiumHH1952, L: leak });
 * const blocked = cell.with({ parameters: { g_max_Na: "0 mS/cm**2" } });
 * ```
 */
export function conductanceNeuron(
  channels: Readonly<Record<string, ChannelModel>>,
  options: MembraneOptions = {},
): NeuronModel {
  checkOptions("conductanceNeuron", options, ["C", "A", "V_th", "noise", "method"]);
  if (typeof channels !== "object" || channels === null || Array.isArray(channels)) {
    throw new TypeError(`Expected channels by name, found ${describeValue(channels)}.`);
  }
  const { C = "1 uF/cm**2", A = "0.001 cm**2", V_th = "0 mV", noise } = options;
  const parts = Object.entries(channels).map(channelPart);
  const currents = [...Object.keys(channels).map((key) => `I_${key}`), "I/A"].join(" + ");
  const membrane = {
    equations: `dV/dt = (${currents}) / C : volt`,
    parameters: { C, A, V_th, ...(noise !== undefined && { noise }) },
  };
  // Added after the step, the noise leaves the choice of integrator free.
  const jump = noise === undefined ? "jump" : "jump + noise*sqrt(dt)*randn()";
  const { method = "exponential_euler" } = options;
  return defineNeuron(spikingOnUpstroke({ ...joined([membrane, ...parts]), method }, jump));
}

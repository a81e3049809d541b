// What the options of `connect` mean.

import { checkChoice, checkOptions, describeValue } from "../../kernels/internal.ts";
import { checkSwitch, listOrder, type Rule, ruleValues } from "../connect/internal.ts";
import {
  addRegenerated,
  addSynapses,
  assign,
  byEdge,
  type Circuit,
  computeDelays,
  type DeliveryWish,
  entriesOf,
  parseSetting,
  type Slice,
  type Synapses,
  TIME,
  type ValueLike,
  type Values,
  variableOf,
  wiringOf,
} from "../engine/internal.ts";
import {
  defineSynapse,
  type SynapseModel,
  type SynapseProgram,
  synapseProgram,
} from "../equations/internal.ts";
import { Tensor } from "../tensor/internal.ts";
import { baseUnitOf, Quantity } from "../units/internal.ts";

/**
 * The options of `connect`. Give either `to` and `weight`, or `synapse`. An array has a value for
 * each synapse, in the order of an explicit rule's lists and otherwise by source and then target,
 * or it is a matrix of sources by targets.
 */
export interface ConnectOptions {
  /** Which sources connect to which targets. */
  readonly rule: Rule;
  /** The variable of the target to which a spike adds the weight. */
  readonly to?: string;
  /** The weight: with `synapse`, the value of its variable `w`. */
  readonly weight?: ValueLike;
  /** The time that a spike takes, rounded to whole steps. The default is 0. */
  readonly delay?: ValueLike;
  /** A model from `defineSynapse`. */
  readonly synapse?: SynapseModel;
  /** Starting values of the synapse's variables. */
  readonly initial?: Values;
  /** Scatter from each spike ("post", the default), or gather for each target ("pre"). */
  readonly delivery?: "post" | "pre";
  /** On a GPU: a thread ("tpr") or a warp ("wpr") for each row. The default is "auto". */
  readonly variant?: "tpr" | "wpr" | "auto";
  /**
   * Stores no synapses, and draws a source's targets and weights again at each of its spikes. They
   * follow the rule's law, but are not the ones that it would store. The default is false.
   */
  readonly regenerate?: boolean;
}

// deno-fmt-ignore
const OPTIONS = [
  "rule", "to", "weight", "delay", "synapse", "initial", "delivery", "variant", "regenerate",
];

/** The name of a synapse's weight. */
export const WEIGHT = "w";

function modelOf({ to, synapse }: ConnectOptions, post: Slice): SynapseModel {
  if ((to === undefined) === (synapse === undefined)) {
    throw new TypeError(
      'connect needs either "to", the variable that a spike adds its weight to, or "synapse", a ' +
        `model from defineSynapse. Found ${to === undefined ? "neither" : "both"}.`,
    );
  }
  if (synapse !== undefined) return synapse;
  const { name, dimension } = post.group.variable(to!);
  return defineSynapse({
    parameters: { [WEIGHT]: new Quantity(0, baseUnitOf(dimension)) },
    onPre: `${name}_post += ${WEIGHT}`,
  });
}

function deliveryOf({ delivery = "post", variant = "auto" }: ConnectOptions): DeliveryWish {
  return {
    direction: checkChoice("delivery", delivery, ["post", "pre"]),
    variant: checkChoice("variant", variant, ["tpr", "wpr", "auto"]),
  };
}

/** A value as it was given. An array that a rule carries is already in the order of storage. */
interface Given {
  readonly value: unknown;
  readonly what: string;
  readonly isStored?: boolean;
}

function valuesOf(
  program: SynapseProgram,
  { to, weight, initial = {} }: ConnectOptions,
  ruleWeight: unknown,
): Map<string, Given> {
  const values = new Map<string, Given>(
    entriesOf(initial, "The option initial").map(([name, value]) => [name, {
      value,
      what: `The value of ${describeValue(name)}`,
    }]),
  );
  if (values.has(WEIGHT)) {
    if (weight === undefined) return values;
    throw new TypeError(
      `connect got the weight twice: as "weight", and as "${WEIGHT}" in initial.`,
    );
  }
  const value = weight ?? ruleWeight;
  if (value === undefined) {
    if (to === undefined) return values;
    throw new TypeError(`connect needs a "weight" for a spike to add to ${describeValue(to)}.`);
  }
  if (!program.variables.has(WEIGHT)) {
    throw new TypeError(
      `A weight sets the synapse's variable "${WEIGHT}", but this model has none. Use "initial".`,
    );
  }
  const what = to === undefined ? "The weight" : `The weight for ${describeValue(to)}`;
  return new Map([[WEIGHT, { value, what, isStored: weight === undefined }], ...values]);
}

/** Adds the projection that `options` describe. */
export function connect(
  circuit: Circuit,
  pre: Slice,
  post: Slice,
  options: ConnectOptions,
): Synapses {
  circuit.requireIdle("connect populations");
  checkOptions("connect", options, OPTIONS);
  const { rule } = options;
  const { system } = circuit.settings;
  const sides = { pre: pre.group.program, post: post.group.program };
  const program = synapseProgram(modelOf(options, post), sides, system);
  for (const [trigger, { group }] of [["onPre", pre], ["onPost", post]] as const) {
    if (program[trigger].length === 0 || group.canSpike) continue;
    throw new TypeError(`The synapses act on spikes of ${group.label}, which has no threshold.`);
  }
  const delivery = deliveryOf(options);
  const wiring = wiringOf(circuit, pre, post);
  const carried = ruleValues(rule, wiring);
  const values = [...valuesOf(program, options, carried.weight)].map(([name, given]) => {
    const variable = variableOf(program, name, "the synapse");
    const expected = { dimension: variable.dimension, what: given.what };
    return { ...given, variable, setting: parseSetting(program, system, given.value, expected) };
  });
  const delay = {
    what: "The delay",
    isStored: options.delay === undefined,
    setting: parseSetting(program, system, options.delay ?? carried.delay ?? "0 ms", {
      dimension: TIME,
      what: "The delay",
    }),
  };
  if (checkSwitch("regenerate", options.regenerate, false)) {
    if (delivery.direction === "pre") {
      throw new TypeError("Regenerated synapses cannot be gathered.");
    }
    const settings = new Map(values.map(({ variable, setting }) => [variable, setting]));
    return addRegenerated(circuit, { program, pre, post, rule }, settings, delay.setting);
  }
  const columns = values.flatMap(({ variable, setting }) =>
    typeof setting === "number" ? [] : [variable.name]
  );
  const hasDelays = typeof delay.setting !== "number";
  return addSynapses(circuit, { program, pre, post, rule, columns, hasDelays }, (synapses) => {
    let order: Uint32Array | undefined;
    const stored = ({ setting, what, isStored }: typeof delay | typeof values[number]) =>
      setting instanceof Tensor && !isStored
        ? byEdge(synapses, setting, what, order ??= listOrder(rule, wiring))
        : setting;
    synapses.delivery = delivery;
    synapses.delays = computeDelays(synapses, stored(delay));
    const settings = new Map(values.map((value) => [value.variable, stored(value)]));
    assign({ store: synapses, range: synapses.range }, settings);
  });
}

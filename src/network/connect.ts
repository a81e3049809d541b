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
  type Modulator,
  parseSetting,
  type Slice,
  startArchive,
  type Synapses,
  TIME,
  timeOfStep,
  type ValueLike,
  type Values,
  variableOf,
  wiringOf,
} from "../engine/internal.ts";
import type { SynapseModel, SynapseProgram } from "../equations/internal.ts";
import { Tensor } from "../tensor/internal.ts";
import { type Population, sliceOf } from "./population.ts";
import {
  checkDelays,
  checkValues,
  leastDelay,
  requireSpikes,
  synapseBetween,
  weightNameOf,
} from "./synapse_choice.ts";

/**
 * The options of `connect`. Give `to` and `weight`, or `synapse`. An array has a value for
 * each synapse, in the order of an explicit rule's lists and otherwise by source and then target,
 * or it is a matrix of sources by targets.
 */
export interface ConnectOptions {
  /** Which sources connect to which targets. */
  readonly rule: Rule;
  /**
   * The variable or receptor of the target to which a spike adds the weight, or to which `synapse`
   * sends. It may be left out for a target with one receptor.
   */
  readonly to?: string;
  /** The weight: with `synapse`, the value of its variable `w` or `weight`. */
  readonly weight?: ValueLike;
  /** The time that a spike takes, rounded to whole steps. The default is the least: mostly 0. */
  readonly delay?: ValueLike;
  /** A model from `defineSynapse`. */
  readonly synapse?: SynapseModel;
  /** For a `synapse` with `onModulator`: the neurons whose spikes are its modulator. */
  readonly modulator?: Population;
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
  "modulator",
];

function deliveryOf({ delivery = "post", variant = "auto" }: ConnectOptions): DeliveryWish {
  return {
    direction: checkChoice("delivery", delivery, ["post", "pre"]),
    variant: checkChoice("variant", variant, ["tpr", "wpr", "auto"]),
  };
}

/** Every so many steps, modulated synapses are brought up to date, whether their sources spike or not. */
const MODULATION_PERIOD = 100;

function modulatorOf(
  circuit: Circuit,
  program: SynapseProgram,
  given: unknown,
): Modulator | undefined {
  const isModulated = (program.dendritic?.onModulator.length ?? 0) > 0;
  if (isModulated !== (given !== undefined)) {
    throw new TypeError(
      isModulated
        ? 'The synapse has onModulator, so connect needs a population as "modulator".'
        : 'connect got a "modulator", but the synapse has no onModulator.',
    );
  }
  if (!isModulated) return undefined;
  const { group, range } = sliceOf(circuit, given, "The modulator");
  requireSpikes(group);
  return { group, range, period: MODULATION_PERIOD };
}

/** A value as it was given. An array that a rule carries is already in the order of storage. */
interface Given {
  readonly value: unknown;
  readonly what: string;
  readonly isStored?: boolean;
}

function valuesOf(
  program: SynapseProgram,
  { to, weight, synapse, initial = {} }: ConnectOptions,
  ruleWeight: unknown,
): Map<string, Given> {
  const weightName = weightNameOf(program);
  const values = new Map<string, Given>(
    entriesOf(initial, "The option initial").map(([name, value]) => [name, {
      value,
      what: `The value of ${describeValue(name)}`,
    }]),
  );
  if (values.has(weightName)) {
    if (weight === undefined) return values;
    throw new TypeError(
      `connect got the weight twice: as "weight", and as "${weightName}" in initial.`,
    );
  }
  const value = weight ?? ruleWeight;
  if (value === undefined) {
    if (synapse !== undefined || program.sink?.unit === "spikes") return values;
    const place = to === undefined ? "its target" : describeValue(to);
    throw new TypeError(`connect needs a "weight" for a spike to add to ${place}.`);
  }
  if (!program.variables.has(weightName)) {
    throw new TypeError(
      `A weight sets the synapse's variable "${weightName}", but this model has none. Use "initial".`,
    );
  }
  const what = to === undefined ? "The weight" : `The weight for ${describeValue(to)}`;
  return new Map([[weightName, { value, what, isStored: weight === undefined }], ...values]);
}

/** Adds the projection that `options` describe. */
export function connect(
  circuit: Circuit,
  pre: Slice,
  post: Slice,
  options: ConnectOptions,
): { synapses: Synapses; model: SynapseModel } {
  circuit.requireIdle("connect populations");
  checkOptions("connect", options, OPTIONS);
  const { rule } = options;
  const { system } = circuit.settings;
  const { model, program } = synapseBetween(pre, post, options);
  const modulator = modulatorOf(circuit, program, options.modulator);
  const least = leastDelay(program, post);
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
    setting: parseSetting(
      program,
      system,
      options.delay ?? carried.delay ?? timeOfStep(circuit, least),
      {
        dimension: TIME,
        what: "The delay",
      },
    ),
  };
  if (checkSwitch("regenerate", options.regenerate, false)) {
    if (delivery.direction === "pre") {
      throw new TypeError("Regenerated synapses cannot be gathered.");
    }
    const settings = new Map(values.map(({ variable, setting }) => [variable, setting]));
    const check = (built: Synapses) => {
      checkDelays(built, built.delays);
      checkValues(built, model, settings.keys());
    };
    const blueprint = { program, pre, post, rule };
    return { synapses: addRegenerated(circuit, blueprint, settings, delay.setting, check), model };
  }
  const columns = values.flatMap(({ variable, setting }) =>
    typeof setting === "number" ? [] : [variable.name]
  );
  const hasDelays = typeof delay.setting !== "number";
  const synapses = addSynapses(
    circuit,
    { program, pre, post, rule, columns, hasDelays },
    (synapses) => {
      let order: Uint32Array | undefined;
      const stored = ({ setting, what, isStored }: typeof delay | typeof values[number]) =>
        setting instanceof Tensor && !isStored
          ? byEdge(synapses, setting, what, order ??= listOrder(rule, wiring))
          : setting;
      synapses.delivery = delivery;
      synapses.delays = computeDelays(synapses, stored(delay));
      const settings = new Map(values.map((value) => [value.variable, stored(value)]));
      assign({ store: synapses, range: synapses.range }, settings);
      checkDelays(synapses, synapses.delays);
      checkValues(synapses, model, settings.keys());
      synapses.sending = { ...synapses.sending, modulator };
      startArchive(circuit, synapses);
    },
  );
  return { synapses, model };
}

// Neurons that are composed of channels.

import { checkOptions } from "../../kernels/checks.ts";
import { type ChannelModel, conductanceNeuron } from "../models/mod.ts";
import { Channel } from "./channels.ts";
import { ModelDynamics } from "./model_dynamics.ts";
import { NEAR_REST } from "./neurons.ts";
import { type GroupOptions, sortOptions, STEPPING_OPTIONS } from "./options.ts";
import { entriesOf, type Size } from "./shapes.ts";

/** Options of {@linkcode CondNeuGroup}. The membrane's are those of `conductanceNeuron`. */
export type CondNeuGroupOptions = GroupOptions<"C" | "A" | "V_th" | "noise", "V"> & {
  /** The channels by name. A group lends its kind and its parameters, and is not stepped itself. */
  readonly channels?: Readonly<Record<string, Channel | ChannelModel>>;
};

const OWN_OPTIONS = ["C", "A", "V_th", "noise", "V_initializer", "channels"];

/**
 * Neurons with C·dV/dt = Σg·(E − V) + I/A, fused with their channels into one model, which
 * {@linkcode ModelDynamics.model} gives to a `Network`. A channel's names get its key as a suffix.
 *
 * ```ts
 * import { CondNeuGroup, IK_TM1991, IL, INa_TM1991 } from "saltatory/dynamics";
 *
 * const channels = { Na: new INa_TM1991(5), K: new IK_TM1991(5), L: new IL(5) };
 * const group = new CondNeuGroup(5, { channels, dt: "0.05 ms" }).initState();
 * group.update("5 nA");
 * console.log(`${group.get("m_Na")}`);
 * ```
 */
export class CondNeuGroup extends ModelDynamics {
  /** By default V starts between −70 and −60 mV, and the gates at their steady state. */
  constructor(size: Size, options: CondNeuGroupOptions = {}) {
    checkOptions("CondNeuGroup", options, [...OWN_OPTIONS, ...STEPPING_OPTIONS]);
    const { channels = {}, noise, ...rest } = options;
    const parts = entriesOf("channels", channels);
    const kinds = parts.map(([key, part]) => [key, part instanceof Channel ? part.channel : part]);
    const model = conductanceNeuron(Object.fromEntries(kinds), {
      noise: noise === undefined ? undefined : "0 V/s**0.5",
    });
    const parameters = parts.flatMap(([key, part]) =>
      Object.entries(part instanceof Channel ? part.parameterValues() : {})
        .map(([name, value]) => [`${name}_${key}`, value])
    );
    super(
      model,
      size,
      sortOptions("CondNeuGroup", model, rest, {
        variables: ["V"],
        parameters: { ...Object.fromEntries(parameters), ...(noise !== undefined && { noise }) },
        initial: NEAR_REST,
        spikeScale: "20*mV",
      }),
    );
  }
}

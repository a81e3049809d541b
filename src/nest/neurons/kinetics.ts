// The time courses of synaptic currents and conductances, as pieces of a model's definition.

import { onlyReceptor, type Port } from "./neuron_model.ts";

/** Equations, and the statements that add a step's spikes to them. */
export interface Kinetics {
  readonly equations: string;
  readonly arrival: string;
}

/** A current or conductance, and the input that feeds it. */
export interface Channel {
  readonly name: string;
  readonly unit: "pA" | "nS" | "1";
  readonly input: string;
  /** What a summed weight is multiplied by, besides the unit. */
  readonly gain?: string;
}

function weightOf({ input, gain = "1", unit }: Channel, factor = "1"): string {
  return `${input} * (${gain} * ${unit} * ${factor})`;
}

/** A jump by the weight, and a decay. */
export function exponential(channel: Channel, tau: string): Kinetics {
  const { name, unit, input } = channel;
  return {
    equations: `
      d${name}/dt = -${name}/${tau} : ${unit}
      ${input} : 1 (input)`,
    arrival: `${name} += ${weightOf(channel)}`,
  };
}

/** Two decays in a row. The first, named like the channel with a "d" before it, takes the spikes. */
function cascade(channel: Channel, first: string, second: string, factor: string): Kinetics {
  const { name, unit, input } = channel;
  return {
    equations: `
      dd${name}/dt = -d${name}/${first} : ${unit}/second
      d${name}/dt = d${name} - ${name}/${second} : ${unit}
      ${input} : 1 (input)`,
    arrival: `d${name} += ${weightOf(channel, factor)}`,
  };
}

/** An alpha function that peaks at the weight after `tau`. */
export function alpha(channel: Channel, tau: string): Kinetics {
  return cascade(channel, tau, tau, `exp(1) / ${tau}`);
}

/** A difference of two exponentials that peaks at the weight. Their time constants may be equal. */
export function beta(channel: Channel, first: string, second: string): Kinetics {
  // With x = second/first, the peak comes after ln(x)/(x − 1) times the second time constant.
  return cascade(channel, first, second, `exp(1/exprel(log(${second}/${first}))) / ${first}`);
}

/** Several channels as one. */
export function joined(parts: readonly Kinetics[]): Kinetics {
  return {
    equations: parts.map(({ equations }) => equations).join("\n"),
    arrival: parts.map(({ arrival }) => arrival).join("\n"),
  };
}

/**
 * The channels `name_ex` and `name_in`. The second takes the negative weights, with their sign or
 * as magnitudes.
 */
export function pair(
  { name, unit }: Pick<Channel, "name" | "unit">,
  inhibition: "signed" | "magnitude",
  course: (channel: Channel, tau: string, side: string) => Kinetics,
): Kinetics {
  return joined(["ex", "in"].map((side) => {
    const gain = side === "in" && inhibition === "magnitude" ? "-1" : "1";
    const channel = { name: `${name}_${side}`, unit, input: `spikes_${side}`, gain };
    return course(channel, `tau_syn_${side}`, side);
  }));
}

/** What {@link pair} needs for the usual currents. */
export const CURRENTS = { name: "I_syn", unit: "pA" } as const;
/** What {@link pair} needs for the usual conductances. */
export const CONDUCTANCES = { name: "g", unit: "nS" } as const;

/** The `port` of a model with a {@link pair} of channels. */
export function portBySign(unit: string): (receptor: number) => Port | undefined {
  return onlyReceptor({ positive: "spikes_ex", negative: "spikes_in", unit });
}

/** Something for each receptor type from 1 to `ports`. */
export function eachPort<Result>(ports: number, make: (receptor: number) => Result): Result[] {
  return Array.from({ length: ports }, (_, k) => make(k + 1));
}

/** The `port` of a model whose receptor types count from 1, with the inputs `spikes_1`, …. */
export function numberedPorts(
  unit: string,
  weights: "signed" | "positive",
): (receptor: number, ports: number) => Port | undefined {
  return (receptor, ports) => {
    if (!(receptor >= 1 && receptor <= ports)) return undefined;
    const input = `spikes_${receptor}`;
    return { positive: input, negative: weights === "signed" ? input : undefined, unit };
  };
}

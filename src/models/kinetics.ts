// The time course of a synaptic conductance `g`. Being linear, it is kept once for each target
// neuron, not for each synapse. Spikes add their weights to `arriving`.

import { checkOptions } from "../../kernels/checks.ts";
import { neuronProgram } from "../equations/internal.ts";
import { defineNeuron, type NeuronDefinition, type NeuronModel } from "../equations/mod.ts";
import { type QuantityLike, SI } from "../units/internal.ts";
import { checkName, joined, namesOf, type Part, renamed, renamedPart } from "./text.ts";

function kinetics(definition: NeuronDefinition, onArrival: string): NeuronModel {
  return defineNeuron({
    ...definition,
    equations: `${definition.equations}
    arriving : siemens (input)`,
    method: "exponential_euler",
    order: ["integrate", { run: onArrival }, "threshold", "deliver", "reset"],
  });
}

/** A conductance that jumps by the weight, and decays with `tau`. */
export const exponentialKinetics: NeuronModel = kinetics({
  equations: "dg/dt = -g / tau : siemens",
  parameters: { tau: "8 ms" },
}, "g += arriving");

/** The weight times (t/tau)·e^(−t/tau), which peaks at 1/e of the weight. */
export const alphaKinetics: NeuronModel = kinetics({
  equations: `
    dg/dt = (h - g) / tau : siemens
    dh/dt = -h / tau      : siemens`,
  parameters: { tau: "8 ms" },
}, "h += arriving");

/** The difference of two exponentials, which peaks at the weight. The time constants must differ. */
export const dualExponentialKinetics: NeuronModel = kinetics({
  equations: `
    g           = (g_decay - g_rise) / peak                      : siemens
    dg_rise/dt  = -g_rise / tau_rise                             : siemens
    dg_decay/dt = -g_decay / tau_decay                           : siemens
    peak        = (1 - ratio) * ratio**(ratio / (1 - ratio))     : 1
    ratio       = tau_rise / tau_decay                           : 1`,
  parameters: { tau_decay: "10 ms", tau_rise: "1 ms" },
}, "g_rise += arriving; g_decay += arriving");

const DECLARATION = /(?<=^|;)[ \t]*I[ \t]*:[^;#\n]*/m;

/** A kind of synaptic input to a neuron. */
export interface Receptor {
  /** The time course of its conductance, such as {@linkcode exponentialKinetics}. */
  readonly kinetics: NeuronModel;
  /** With a reversal potential, the current is g·(E − V). */
  readonly E?: QuantityLike;
  /** Without one, the current is g·scale. By default 1 V. */
  readonly scale?: QuantityLike;
}

function receptorPart(key: string, receptor: Receptor): Part {
  checkOptions(`the receptor "${checkName("A receptor", key)}"`, receptor, [
    "kinetics",
    "E",
    "scale",
  ]);
  const { kinetics, E, scale } = receptor;
  if (E !== undefined && scale !== undefined) {
    throw new TypeError(`The receptor "${key}" takes "E" or "scale", not both.`);
  }
  const names = new Map(namesOf(kinetics).map((name) => [name, `${name}_${key}`]));
  if (!names.has("g") || !names.has("arriving")) {
    throw new TypeError(`The kinetics of "${key}" must define "g" and "arriving".`);
  }
  if (kinetics.definition.equations === dualExponentialKinetics.definition.equations) {
    const { variables } = neuronProgram(kinetics, SI);
    const [rise, decay] = ["tau_rise", "tau_decay"].map((name) => variables.get(name)?.initial);
    if (rise === decay) {
      throw new RangeError(
        `tau_rise and tau_decay of the receptor "${key}" must differ. ` +
          "For equal ones, use alphaKinetics.",
      );
    }
  }
  const part = renamedPart(kinetics.definition, names.set("arriving", key));
  const drive = E === undefined ? { [`scale_${key}`]: scale ?? "1 V" } : { [`E_${key}`]: E };
  return { ...part, parameters: { ...part.parameters, ...drive } };
}

/**
 * A neuron with synaptic conductances, as one model. Their currents add to its `I`. Connect `to` a
 * receptor's key; the receptor's other names have that key as a suffix.
 *
 * ```ts
 * import { exponentialKinetics, lifRef, withReceptors } from "saltatory/models";
 *
 * const cell = withReceptors(lifRef, { exc: { kinetics: exponentialKinetics, E: "60 mV" } })
 *   .with({ parameters: { tau_exc: "5 ms" } });
 * ```
 */
export function withReceptors(
  neuron: NeuronModel,
  receptors: Readonly<Record<string, Receptor>>,
): NeuronModel {
  const names = namesOf(neuron);
  const { equations, order = ["integrate", "threshold", "deliver", "reset"] } = neuron.definition;
  const declaration = DECLARATION.exec(equations)?.[0];
  if (declaration === undefined) {
    throw new TypeError('withReceptors needs a neuron that declares its input, as in "I : amp".');
  }
  // Conductance-based neurons take synaptic currents at the potential of the step before.
  const potential = ["V_old", "V", "v"].find((name) => names.includes(name)) ?? "V";
  const entries = Object.entries(receptors);
  const parts = entries.map(([key, receptor]) => receptorPart(key, receptor));
  const currents = entries.map(([key, { E }]) =>
    E === undefined ? `g_${key}*scale_${key}` : `g_${key}*(E_${key} - ${potential})`
  );
  const total = new Map([["I", `(${["I", ...currents].join(" + ")})`]]);
  const driven = `${renamed(equations.replace(DECLARATION, ""), total)}\n${declaration}`;
  return defineNeuron({
    ...neuron.definition,
    ...joined([{ ...neuron.definition, equations: driven }, ...parts]),
    order: [...parts.flatMap(({ runs }) => runs ?? []), ...order],
  });
}

// AdEx neurons with a conductance for each entry of `E_rev`.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { positive } from "../schema/complaints.ts";
import { ADEX, adex, ADEX_STATES, checkAdex } from "./aeif.ts";
import {
  alpha,
  beta,
  type Channel,
  eachPort,
  joined,
  type Kinetics,
  numberedPorts,
} from "./kinetics.ts";
import { type Change, describeNeuron, type NestNeuron } from "./neuron_model.ts";

type Lists<Name extends string> = Readonly<Record<Name | "E_rev", readonly number[]>>;

function define(
  ports: number,
  course: (channel: Channel, k: number) => Kinetics,
): NeuronDefinition {
  const currents = eachPort(ports, (k) => `g_${k}*(E_rev_${k} - V)`);
  return adex(
    ["0*pA", ...currents].join(" + "),
    joined(eachPort(ports, (k) => course({ name: `g_${k}`, unit: "nS", input: `spikes_${k}` }, k))),
  );
}

function checkLists<Name extends string>(
  status: Lists<NoInfer<Name>>,
  ...times: Name[]
): string | undefined {
  const { length } = status.E_rev;
  const odd = times.find((name) => status[name].length !== length);
  if (odd === undefined) return positive(status, ...times);
  return `${odd} must have as many entries as E_rev (${length}), found ${status[odd].length}`;
}

function checkChange(status: Lists<never>, change: Change<Lists<never>>): string | undefined {
  const [before, after] = [change.previous, status].map(({ E_rev }) => E_rev.length);
  if (!change.hasConnections || after >= before) return undefined;
  return `a neuron with connections keeps its ${before} ports, but E_rev has ${after} entries`;
}

const SHARED = {
  states: ADEX_STATES,
  portStates: ["g", "dg"],
  port: numberedPorts("nS", "positive"),
  currents: ["I_stim"],
  recordables: (ports: number) => ["V_m", ...eachPort(ports, (k) => `g_${k}`), "w"],
  checkChange,
  readOnly: ({ E_rev }: Lists<never>, hasConnections = false) => ({
    n_receptors: E_rev.length,
    has_connections: hasConnections,
  }),
};

const ALPHA = { ...ADEX, E_rev: [[0], "mV"], tau_syn: [[2], "ms"] } as const;

/** Receptor type k has an alpha-shaped conductance, with the k-th `tau_syn` and `E_rev`. */
export const aeif_cond_alpha_multisynapse: NestNeuron<typeof ALPHA, typeof ADEX_STATES> =
  describeNeuron({
    ...SHARED,
    parameters: ALPHA,
    define: ({ ports }) => define(ports, (channel, k) => alpha(channel, `tau_syn_${k}`)),
    check: (status) => checkAdex(status) ?? checkLists(status, "tau_syn"),
  });

const BETA = {
  ...ADEX,
  E_rev: [[0], "mV"],
  tau_rise: [[2], "ms"],
  tau_decay: [[20], "ms"],
} as const;

/** Receptor type k has a conductance with the k-th `tau_rise`, `tau_decay` and `E_rev`. */
export const aeif_cond_beta_multisynapse: NestNeuron<typeof BETA, typeof ADEX_STATES> =
  describeNeuron({
    ...SHARED,
    parameters: BETA,
    define: ({ ports }) =>
      define(ports, (channel, k) => beta(channel, `tau_rise_${k}`, `tau_decay_${k}`)),
    check: (status) =>
      checkAdex(status) ?? checkLists(status, "tau_rise", "tau_decay") ??
        (status.tau_rise.some((rise, k) => rise > status.tau_decay[k]) &&
          `no tau_rise (${status.tau_rise}) may be above its tau_decay (${status.tau_decay})`),
  });

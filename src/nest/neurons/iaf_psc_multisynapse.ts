// Leaky integrate-and-fire neurons with a current for each entry of `tau_syn`.

import type { NeuronDefinition } from "../../equations/mod.ts";
import { notNegative, positive } from "../schema/complaints.ts";
import type { Status } from "../schema/declarations.ts";
import { checkMembrane, FROM_REST, leaky, LOWER_BOUND, MEMBRANE, POTENTIAL } from "./iaf_psc.ts";
import { alpha, eachPort, exponential, joined, numberedPorts } from "./kinetics.ts";
import { type Change, describeNeuron, type NestNeuron } from "./neuron_model.ts";

const EXP = { ...MEMBRANE, t_ref: [2, "ms"], tau_syn: [[2], "ms"] } as const;
const ALPHA = { ...EXP, V_min: [-Infinity, "mV"] } as const;

function define(ports: number, course: typeof alpha, ...statements: string[]): NeuronDefinition {
  const currents = eachPort(ports, (k) => `I_syn_${k}`);
  const channels = currents.map((name, k) =>
    course({ name, unit: "pA", input: `spikes_${k + 1}` }, `tau_syn_${k + 1}`)
  );
  const sum = { equations: `I_syn = ${["0*pA", ...currents].join(" + ")} : amp`, arrival: "" };
  return leaky("I_syn", joined([...channels, sum]), ...statements);
}

function checkPorts(
  status: Status<typeof EXP>,
  change: Change<Status<typeof EXP>>,
): string | undefined {
  const [before, after] = [change.previous, status].map(({ tau_syn }) => tau_syn.length);
  if (!change.hasConnections || before === after) return undefined;
  return `a neuron with connections keeps its ${before} ports, but tau_syn has ${after} entries`;
}

const SHARED = {
  states: POTENTIAL,
  relative: FROM_REST,
  port: numberedPorts("pA", "signed"),
  currents: ["I_stim"],
  recordables: (ports: number) => ["I_syn", ...eachPort(ports, (k) => `I_syn_${k}`), "V_m"],
  check: (status: Status<typeof EXP>) =>
    checkMembrane(status) ?? positive(status, "tau_syn") ?? notNegative(status, "t_ref"),
  readOnly: ({ tau_syn }: Status<typeof EXP>, hasConnections = false) => ({
    n_synapses: tau_syn.length,
    has_connections: hasConnections,
  }),
};

/** Like `iaf_psc_alpha`. Receptor type k has the k-th time constant, and takes either sign. */
export const iaf_psc_alpha_multisynapse: NestNeuron<typeof ALPHA, typeof POTENTIAL> =
  describeNeuron({
    ...SHARED,
    parameters: ALPHA,
    define: ({ ports }) => define(ports, alpha, LOWER_BOUND),
    checkChange: checkPorts,
  });

/** Like `iaf_psc_exp`. Receptor type k has the k-th time constant, and takes either sign. */
export const iaf_psc_exp_multisynapse: NestNeuron<typeof EXP, typeof POTENTIAL> = describeNeuron({
  ...SHARED,
  parameters: EXP,
  define: ({ ports }) => define(ports, exponential),
  checkChange: (status, change) =>
    checkPorts(status, change) ??
      (change.given.has("tau_syn") && status.tau_syn.includes(status.tau_m) &&
        `each tau_syn must differ from tau_m (${status.tau_m})`),
});

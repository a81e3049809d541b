// Which synapse model the options of `connect` mean, where it sends, and what values it may have.

import { describeValue, kept, nearestName, onceFor } from "../../kernels/internal.ts";
import {
  type Circuit,
  type Delays,
  endOf,
  type Group,
  keepersOf,
  needsArchive,
  requireRoomForDelay,
  runCheck,
  type Slice,
  type Synapses,
  timeOfStep,
} from "../engine/internal.ts";
import {
  defineSynapse,
  type NeuronProgram,
  sendsWeights,
  type Sink,
  type SynapseModel,
  type SynapseProgram,
  synapseProgram,
  type Variable,
} from "../equations/internal.ts";
import { baseUnitOf, Quantity } from "../units/internal.ts";

/** The options that decide the model. */
interface Choice {
  readonly to?: string;
  readonly synapse?: SynapseModel;
}

/** The variable that holds a synapse's weight: `w`, or failing that `weight`. */
export function weightNameOf({ variables }: SynapseProgram): string {
  return !variables.has("w") && variables.has("weight") ? "weight" : "w";
}

/** The receptor that `to` names, or without it the only one. */
function receptorOf({ program: { receptors }, label }: Group, to?: string): Sink | undefined {
  if (to !== undefined || receptors.size === 0) return receptors.get(to!);
  if (receptors.size === 1) return [...receptors.values()][0];
  const names = [...receptors.keys()].map((name) => describeValue(name)).join(", ");
  throw new TypeError(
    `connect needs "to", which names one of the receptors of ${label}: ${names}.`,
  );
}

function variableSink(group: Group, to: string): Sink {
  const { receptors, variables, subexpressions } = group.program;
  const nearest = variables.has(to) || subexpressions.has(to)
    ? undefined
    : nearestName(String(to), receptors.keys());
  if (nearest !== undefined) {
    throw new ReferenceError(
      `Unknown receptor ${describeValue(to)} of ${group.label}. Did you mean "${nearest}"?`,
    );
  }
  const { name, dimension } = group.holderOf(to);
  return { positive: name, negative: name, dimension, unit: 1 };
}

const plainSynapses = onceFor((_: NeuronProgram) => new Map<string, SynapseModel>());

/** Like projections get the same model, and so share their code. */
function plainSynapse({ program }: Group, { dimension }: Sink, onPre: string): SynapseModel {
  return kept(
    plainSynapses(program),
    `${dimension.exponents} ${onPre}`,
    () => defineSynapse({ parameters: { w: new Quantity(0, baseUnitOf(dimension)) }, onPre }),
  );
}

function modelAndSink(
  { to, synapse }: Choice,
  target: Group,
): { model: SynapseModel; sink?: Sink } {
  if (synapse !== undefined && !sendsWeights(synapse)) {
    if (to === undefined) return { model: synapse };
    throw new TypeError(
      'connect got both "to" and a "synapse" that names the variables of its target itself. Leave ' +
        'out "to", or let the synapse send(…) its weight.',
    );
  }
  const receptor = receptorOf(target, to);
  if (receptor) {
    return { model: synapse ?? plainSynapse(target, receptor, "send(w)"), sink: receptor };
  }
  if (to === undefined) {
    throw new TypeError(
      synapse
        ? 'The synapse sends a weight, so connect needs "to", the variable that it is added to.'
        : 'connect needs either "to", the variable that a spike adds its weight to, or "synapse", ' +
          "a model from defineSynapse. Found neither.",
    );
  }
  const sink = variableSink(target, to);
  return synapse
    ? { model: synapse, sink }
    : { model: plainSynapse(target, sink, `${sink.positive}_post += w`) };
}

/** Refuses a group whose spikes synapses would wait for in vain. */
export function requireSpikes({ canSpike, label }: Group): void {
  if (!canSpike) {
    throw new TypeError(`The synapses act on spikes of ${label}, which has no threshold.`);
  }
}

/** The model that some options mean, and its program between two slices. */
export function synapseBetween(
  pre: Slice,
  post: Slice,
  choice: Choice,
): { model: SynapseModel; program: SynapseProgram } {
  const { model, sink } = modelAndSink(choice, post.group);
  const sides = { pre: pre.group.program, post: post.group.program, sink };
  const program = synapseProgram(model, sides, pre.group.circuit.settings.system);
  if (program.onPre.length > 0 || program.dendritic) requireSpikes(pre.group);
  if (program.onPost.length > 0 || needsArchive(program)) requireSpikes(post.group);
  return { model, program };
}

/** The fewest steps of delay. What is sent cannot be in the update of its own step. */
export function leastDelay({ dendritic, sink }: SynapseProgram, { group }: Slice): number {
  return Number(dendritic !== undefined || (sink !== undefined && group.isInput(sink.positive)));
}

/** Refuses delays that a projection cannot have. */
export function checkDelays(synapses: Synapses, { min, max }: Delays): void {
  const { program, pre, post, circuit, total } = synapses;
  if (total === 0) return;
  requireRoomForDelay(circuit as Circuit, keepersOf(program, endOf(pre), endOf(post)), max);
  if (min >= leastDelay(program, post)) return;
  const reason = program.dendritic ? "its delay is dendritic" : "it sends to an input";
  throw new RangeError(
    `A delay of this synapse must be at least one step (${
      timeOfStep(circuit, 1)
    }), because ${reason}.`,
  );
}

/** Refuses values that the model or the target's receptor does not take. `given` have been set. */
export function checkValues(
  synapses: Synapses,
  model: SynapseModel,
  given: Iterable<Variable>,
): void {
  const { program, program: { sink }, range } = synapses;
  const names = new Set([...given].map(({ name }) => name));
  const weight = weightNameOf(program);
  // A rule may take a weight below 0, which is no fault of a call that sets something else.
  const isNew = names.has(weight) ||
    (synapses.circuit.step === synapses.since && program.variables.has(weight));
  const selection = { store: synapses, range };
  if (sink !== undefined && sink.negative === undefined && isNew) {
    const complaint = `The receptor at "${sink.positive}" takes no negative weight`;
    runCheck(selection, (values) => values[weight] < 0 && complaint, names);
  }
  if (model.definition.check) runCheck(selection, model.definition.check, names);
}

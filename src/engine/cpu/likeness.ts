// All that a task's code depends on, for the kinds of task that come in thousands. A number that
// code holds must be in the key. A region may be left out: its task is then written each time.

import type { ir, Region } from "../../../kernels/mod.ts";
import { identityOf, onceFor } from "../../../kernels/internal.ts";
import { boundModelKey } from "../lowering/constants.ts";
import { anyPlaces } from "../lowering/evaluate.ts";
import type { Plan } from "../plan/plan.ts";
import type { Channel } from "../state/channel.ts";
import type { Group } from "../state/group.ts";
import type { InputRing } from "../state/input_ring.ts";
import type { Store } from "../state/store.ts";
import { namesRead } from "../tasks/effects.ts";
import { ringsOfSink, type SpikePathway } from "../tasks/pathway.ts";
import { referencesOf } from "../tasks/references.ts";
import { canWait, type NeuronBody, storesOf, type Task } from "../tasks/task.ts";
import type { Likeness } from "./job.ts";

const namesIn = onceFor((expr: ir.Expr) => namesRead([expr], "own"));

/** A likeness while it is put together. */
class Description implements Likeness {
  key: string;
  readonly regions: (Region | undefined)[] = [];

  constructor(readonly plan: Plan, task: Task) {
    this.key = `${task.domain} ${task.slot} ${task.every} ${task.offset} ${canWait(task)}`;
    this.region(plan.circuit.hold?.marks);
  }

  facts(...facts: (string | number | boolean | undefined)[]): void {
    this.key += ` ${facts.join()}`;
  }

  region(region: Region | undefined): void {
    this.key += region?.element ?? "-";
    if (region?.far) this.key += " far";
    this.regions.push(region);
  }

  variable(store: Store, name: string): void {
    const stored = store.stored(name);
    if (typeof stored === "number") return this.facts(stored);
    this.region(stored);
    const changes = this.plan.changing.get(store)?.has(name);
    this.facts(store.isWide(name), store.hazards.range.has(name), changes);
  }

  /** The values and columns of all that a store's model names. */
  model(store: Store): void {
    const places = anyPlaces({ store, range: store.range });
    this.facts(boundModelKey(places));
    this.region(store.mark);
    for (const reference of referencesOf(store.program)) {
      if (reference.kind === "variable") {
        this.variable(places[reference.side]!.store, reference.name);
      }
    }
  }

  refractoriness(group: Group): void {
    const { refractory } = group.program;
    for (const name of refractory ? namesIn(refractory) : []) {
      if (group.program.variables.has(name)) this.variable(group, name);
      // The period may go by the number of neurons.
      else if (name === "N") this.facts(group.size);
    }
    this.region(group.lastSpike);
    this.region(group.blocked);
  }

  channel({ bits, counts, slots, words }: Channel): void {
    this.facts(slots, words, counts?.length);
    this.region(bits);
    this.region(counts);
  }

  ring({ sums, slots, variable, group }: InputRing): void {
    this.facts(variable, slots, sums.length);
    this.region(sums);
    this.variable(group, variable);
  }

  /** The neurons that each thread owns. */
  shares(group: Group): void {
    const { start, end } = group.circuit.spread?.owned(group) ?? group.range;
    this.facts(group.size, start, end);
  }
}

function describeRows(own: Description, pathway: SpikePathway): void {
  const { synapses, synapses: { pre, post, sending, archive, program: { sink } } } = pathway;
  own.model(synapses);
  own.facts(pathway.trigger, pathway.sliceSteps, synapses.since, sending.signs, sending.origin);
  own.facts(!sending.watcher, !sending.factors, !sending.modulator);
  own.facts(pre.range.start, pre.range.end, post.range.start);
  if (pathway.from === "post") {
    own.facts(post.range.end);
    own.shares(post.group);
  }
  for (const { group } of [pre, post]) own.refractoriness(group);
  own.channel(pathway.on);
  own.region(synapses.rowStarts);
  own.region(synapses.targets);
  own.region(synapses.lastUpdate);
  for (const { since, delays } of synapses.epochs) {
    own.facts(since, delays.min, delays.max);
    own.region(delays.each);
  }
  if (pathway.at === "send" && sink) {
    own.variable(post.group, sink.positive);
    for (const ring of ringsOfSink(synapses, sink)) own.ring(ring);
  }
  own.region(archive?.latest);
  own.region(archive?.pointer);
  if (archive) {
    own.facts(archive.floor, archive.isFar, !archive.on.counts, ...archive.timeConstants);
  }
}

function describeNeurons(own: Description, group: Group, body: NeuronBody): boolean {
  if (body.kind === "update") {
    own.facts(body.pass.opensStep, ...body.pass.phases.map(identityOf));
    for (const ring of body.pass.intakes) own.ring(ring);
  } else if (body.kind === "intake") own.ring(body.ring);
  else if (body.kind !== "flush" && body.kind !== "reset") return false;
  own.facts(body.kind, group.origin.multiplicity);
  own.model(group);
  own.shares(group);
  own.refractoriness(group);
  own.channel(group.spikes);
  return true;
}

/**
 * The likeness of a task. One that delivers spikes has one only if its delivery gives its own part.
 */
export function likenessOf(plan: Plan, task: Task, ofDelivery?: Likeness): Likeness | undefined {
  // Each store has a random key of its own.
  if (referencesOf(storesOf(task)[0].program).some(({ kind }) => kind === "random")) {
    return undefined;
  }
  const own = new Description(plan, task);
  if (task.domain === "neurons" || task.domain === "fired") {
    return describeNeurons(own, task.slice.group, task.body) ? own : undefined;
  }
  if (task.domain !== "rows" || ofDelivery === undefined) return undefined;
  own.facts(ofDelivery.key);
  for (const region of ofDelivery.regions) own.region(region);
  describeRows(own, task.body);
  return own;
}

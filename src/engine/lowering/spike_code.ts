// What a pathway does at its synapses. A backend only finds those at which an event is due.

import { ir } from "../../../kernels/mod.ts";
import { referenceOf } from "../../equations/internal.ts";
import type { Channel } from "../state/channel.ts";
import type { Synapses } from "../state/synapses.ts";
import type { SpikePathway, Traffic } from "../tasks/pathway.ts";
import { prefetchEntries } from "./archive_entries.ts";
import { DendriticSynapse, type Pass } from "./dendritic_step.ts";
import { listDoses } from "./doses.ts";
import type { SynapseAt } from "./place.ts";
import type { StepTarget } from "./step_target.ts";
import { emitSynapseEvent } from "./synapse_step.ts";

/** With so many synapses, their targets' archived spikes are no longer in the cache. */
const PREFETCH_FROM = 1 << 18;
/** They are then fetched so many synapses before they are read. */
const SYNAPSES_AHEAD = 6;

/** Emits what one synapse does. */
export type Act = (at: SynapseAt) => void;

/**
 * For a neuron that has fired in the step `sent`, calls `walk` for each pass that its events make
 * through its synapses. `walk` must act once on each synapse that is due.
 */
export type SpikeCode = (sent: ir.Expr, neuron: ir.Expr, walk: (act: Act) => void) => void;

/** Whether the events of a step are part of some traffic. */
export function wasSentWithin({ since, until }: Traffic, sent: ir.Expr): ir.Expr {
  return ir.and(ir.greaterEqual(sent, since), until === undefined ? ir.TRUE : ir.less(sent, until));
}

/** Emits `body` once for each event of a neuron that is known to have fired in a step. */
export function forEachEvent(
  code: ir.Builder,
  on: Channel,
  step: ir.Expr,
  neuron: ir.Expr,
  body: () => void,
): void {
  const counts = on.countsAt(step);
  if (counts) code.for(0, code.load(counts, neuron), body);
  else body();
}

function arrivalCode(target: StepTarget, pathway: SpikePathway): SpikeCode {
  const act: Act = (at) => emitSynapseEvent(target, pathway, at);
  return (sent, neuron, walk) =>
    forEachEvent(target.code, pathway.on, sent, neuron, () => walk(act));
}

function prefetchAhead(code: ir.Builder, synapses: Synapses, synapse: ir.Expr): void {
  const { archive, size, targets, post } = synapses;
  if (archive === undefined || size < PREFETCH_FROM) return;
  const ahead = code.load(targets, ir.min(ir.add(synapse, SYNAPSES_AHEAD), size - 1));
  prefetchEntries(code, archive, ir.add(ahead, post.range.start));
}

/** Whether several spikes of a step do just what one does with a multiple of the weight. */
function isLinear({ synapses, body }: SpikePathway): boolean {
  const formulas = body.flatMap((step) => "when" in step ? [step.value, step.when] : []);
  return synapses.lastUpdate === undefined && synapses.sending.watcher === undefined &&
    !ir.symbolsOf(...formulas).some((symbol) => referenceOf(symbol)?.kind === "random");
}

function sendingCode(target: StepTarget, pathway: SpikePathway): SpikeCode {
  const { code, buffers } = target;
  const { synapses, synapses: { sending: { modulator, factors } }, on } = pathway;
  // A slice passes at the start of the step after it, whose own spikes are not known yet.
  const known = ir.add(target.step, pathway.sliceSteps ? 0 : 1);
  const doses = modulator && listDoses(target, modulator, known);
  return (sent, neuron, walk) => {
    const pass = (how: Pass): void =>
      walk((at) => {
        prefetchAhead(code, synapses, at.synapse);
        new DendriticSynapse({ ...target, step: sent }, synapses, at, doses).pass(how);
      });
    if (factors) {
      return code.for(0, 2, (sign) => {
        const factor = buffers.signalTable(factors).load(code, sent, neuron, sign);
        code.if(ir.notEqual(factor, 0), () => pass({ factor }));
      });
    }
    const counts = on.countsAt(sent);
    const times = counts && code.load(counts, neuron);
    if (times === undefined || isLinear(pathway)) pass({ times });
    else code.for(0, times, (repeat) => pass({ repeat }));
  };
}

/** Emits what all events of a pathway need in this step, and gives the code for each. */
export function spikeCode(target: StepTarget, pathway: SpikePathway): SpikeCode {
  return (pathway.at === "send" ? sendingCode : arrivalCode)(target, pathway);
}

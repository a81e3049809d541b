// Finds the synapses at which a spike is due, from the spike history alone.

import { ir } from "../../../kernels/mod.ts";
import { testBit } from "../../../kernels/internal.ts";
import { RowWalk } from "../../../kernels/webgpu/internal.ts";
import type { SynapseAt } from "../lowering/place.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import { emitSynapseEvent, type Trigger } from "../lowering/synapse_step.ts";
import type { Plan } from "../plan/plan.ts";
import type { Slice } from "../state/group.ts";
import { sizeOf } from "../state/store.ts";
import type { Delays, Synapses } from "../state/synapses.ts";
import type { Launch } from "./launch.ts";
import { eventRoute, type Route } from "./routes.ts";
import { rowsByDelay, rowsOf } from "./rows.ts";

/** The most synapses that one thread visits, which leaves room for compare-and-swap to try again. */
const VISITS_PER_THREAD = 512;
const WORD_BITS = 32;

/** The spikes of one slice that were sent from step `since` up to `until`, with their delays. */
interface Traffic {
  readonly from: Slice;
  readonly delays: Delays;
  readonly since: number;
  readonly until?: number;
}

type Visit = (target: StepTarget, at: SynapseAt) => void;

function wasSentWithin({ since, until }: Traffic, sent: ir.Expr): ir.Expr {
  return ir.and(ir.greaterEqual(sent, since), until === undefined ? ir.TRUE : ir.less(sent, until));
}

/** Emits `body` once for each spike that a neuron is known to have sent in a step. */
function eachSpikeOf(
  code: ir.Builder,
  from: Slice,
  sent: ir.Expr,
  neuron: ir.Expr,
  body: () => void,
) {
  const counts = from.group.spikes.countsAt(sent);
  if (counts) code.for(0, code.load(counts, neuron), body);
  else body();
}

/** A launch that visits every synapse. */
export function everySynapse(synapses: Synapses, route: Route, visit: Visit): Launch {
  const rows = rowsOf(synapses, route.rows);
  const walker = new RowWalk(route.variant, VISITS_PER_THREAD);
  return {
    threads: sizeOf(synapses[route.rows].range) * walker.lanes,
    layers: walker.pieces(rows.longest),
    ordered: route.ordered,
    emit(target, { thread, layer }) {
      const { code } = target;
      const row = walker.rowOf(thread);
      walker.walk(code, { thread, piece: layer }, rows.stretch(code, row), (position) => {
        visit(target, rows.at(code, row, position));
      });
    },
  };
}

/** Visits every synapse, and asks whether its other end has a spike for it. */
function gather(synapses: Synapses, route: Route, traffic: Traffic, visit: Visit): Launch {
  const { from, delays } = traffic;
  return everySynapse(synapses, route, (target, at) => {
    const { code, step } = target;
    const delay = delays.each ? ir.convert("i32", code.load(delays.each, at.synapse)) : delays.max;
    const sent = ir.sub(step, delay);
    const neuron = ir.add(route.rows === "post" ? at.source : at.target, from.range.start);
    const spiked = testBit(code, from.group.spikes.bitsAt(sent), neuron);
    code.if(ir.and(spiked, wasSentWithin(traffic, sent)), () => {
      eachSpikeOf(code, from, sent, neuron, () => visit(target, at));
    });
  });
}

/**
 * Visits the rows of the neurons that spiked, with a layer for each delay and piece. In TPR a thread
 * watches one neuron. In WPR a warp watches a word of 32, since few of them spike in any one step.
 */
function scatter(
  plan: Plan,
  synapses: Synapses,
  route: Route,
  traffic: Traffic,
  visit: Visit,
): Launch {
  const { from, delays } = traffic;
  const { range, group: { spikes: history } } = from;
  const rows = delays.each
    ? rowsByDelay(plan, synapses, delays.each)
    : rowsOf(synapses, route.rows);
  const byWord = route.variant === "wpr";
  const walker = new RowWalk(route.variant, VISITS_PER_THREAD / (byWord ? WORD_BITS : 1));
  const pieces = walker.pieces(rows.longest);
  const firstWord = Math.floor(range.start / WORD_BITS);
  const watchers = byWord ? Math.ceil(range.end / WORD_BITS) - firstWord : sizeOf(range);
  return {
    threads: watchers * walker.lanes,
    layers: pieces * (delays.max - delays.min + 1),
    ordered: route.ordered,
    emit(target, { thread, layer }) {
      const { code, step } = target;
      const delay = ir.sub(delays.max, ir.div(layer, pieces));
      const sent = ir.sub(step, ir.convert("i32", delay));
      const walkRowOf = (neuron: ir.Expr): void => {
        const row = ir.sub(neuron, range.start);
        code.if(ir.and(ir.less(row, sizeOf(range)), wasSentWithin(traffic, sent)), () => {
          const stretch = rows.stretch(code, row, delay);
          eachSpikeOf(code, from, sent, neuron, () => {
            walker.walk(code, { thread, piece: ir.rem(layer, pieces) }, stretch, (position) => {
              visit(target, rows.at(code, row, position));
            });
          });
        });
      };
      if (!byWord) {
        const neuron = ir.add(thread, range.start);
        return code.if(testBit(code, history.bitsAt(sent), neuron), () => walkRowOf(neuron));
      }
      const word = ir.add(walker.rowOf(thread), firstWord);
      const left = code.local("u32", code.load(history.bitsAt(sent), word));
      code.while(() => ir.notEqual(left.get(), 0), () => {
        const bits = left.get();
        left.set(ir.and(bits, ir.sub(bits, 1)));
        walkRowOf(ir.add(ir.mul(word, WORD_BITS), ir.trailingZeros(bits)));
      });
    },
  };
}

/** The launches that run `onPre` or `onPost` wherever a spike is due. */
export function eventLaunches(plan: Plan, synapses: Synapses, trigger: Trigger): Launch[] {
  const { pre, post, epochs } = synapses;
  const route = eventRoute(synapses, trigger);
  const visit: Visit = (target, at) => emitSynapseEvent(target, synapses, trigger, at);
  const all: Traffic[] = trigger === "onPost"
    ? [{ from: post, delays: { min: 0, max: 0 }, since: 0 }]
    : epochs.map((epoch, position) => ({
      from: pre,
      ...epoch,
      until: epochs[position + 1]?.since,
    }));
  return all.map((traffic) =>
    route.rows === (trigger === "onPre" ? "pre" : "post")
      ? scatter(plan, synapses, route, traffic, visit)
      : gather(synapses, route, traffic, visit)
  );
}

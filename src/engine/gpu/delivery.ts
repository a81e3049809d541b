// Finds the synapses at which a spike is due, from the channel alone.

import { ir } from "../../../kernels/mod.ts";
import { forEachBit, testBit } from "../../../kernels/internal.ts";
import { RowWalk } from "../../../kernels/webgpu/internal.ts";
import { delayAt, type SynapseAt } from "../lowering/place.ts";
import { spikeCode, wasSentWithin } from "../lowering/spike_code.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import { sizeOf } from "../state/range.ts";
import type { Synapses } from "../state/synapses.ts";
import type { SpikePathway, Traffic } from "../tasks/pathway.ts";
import type { Launch } from "./launch.ts";
import { eventRoute, type Route } from "./routes.ts";
import { rowsByDelay, rowsOf } from "./rows.ts";

/** The most synapses that one thread visits, which leaves room for compare-and-swap to try again. */
const VISITS_PER_THREAD = 512;
const WORD_BITS = 32;

type Visit = (target: StepTarget, at: SynapseAt) => void;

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
function gather(pathway: SpikePathway, route: Route, traffic: Traffic): Launch {
  const { synapses, on, from } = pathway;
  return everySynapse(synapses, route, (target, at) => {
    const { code, step } = target;
    const sent = ir.sub(step, delayAt(code, traffic.delays, at.synapse));
    const neuron = ir.add(from === "pre" ? at.source : at.target, synapses[from].range.start);
    const spiked = testBit(code, on.bitsAt(sent), neuron);
    code.if(ir.and(spiked, wasSentWithin(traffic, sent)), () => {
      spikeCode(target, pathway)(sent, neuron, (act) => act(at));
    });
  });
}

/**
 * Visits the rows of the neurons that spiked, with a layer for each delay and piece. In TPR a thread
 * watches one neuron. In WPR a warp watches a word of 32, since few of them spike in any one step.
 */
function scatter(
  plan: Plan,
  pathway: SpikePathway,
  route: Route,
  traffic: Traffic,
): Launch {
  const { synapses, on, from } = pathway;
  const [{ range }, { delays }] = [synapses[from], traffic];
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
          spikeCode(target, pathway)(sent, neuron, (act) => {
            walker.walk(code, { thread, piece: ir.rem(layer, pieces) }, stretch, (position) => {
              act(rows.at(code, row, position));
            });
          });
        });
      };
      if (!byWord) {
        const neuron = ir.add(thread, range.start);
        return code.if(testBit(code, on.bitsAt(sent), neuron), () => walkRowOf(neuron));
      }
      const word = ir.add(walker.rowOf(thread), firstWord);
      forEachBit(code, code.load(on.bitsAt(sent), word), (bit) => {
        walkRowOf(ir.add(ir.mul(word, WORD_BITS), bit));
      });
    },
  };
}

/** The launches that run a pathway's statements wherever an event is due. */
export function pathwayLaunches(plan: Plan, pathway: SpikePathway): Launch[] {
  const route = eventRoute(pathway.synapses, pathway.trigger, plan.profile);
  return pathway.traffic.map((traffic) =>
    route.rows === pathway.from
      ? scatter(plan, pathway, route, traffic)
      : gather(pathway, route, traffic)
  );
}

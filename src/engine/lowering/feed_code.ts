// What a pathway that works in every step does for the synapses of one source.

import { ir } from "../../../kernels/mod.ts";
import {
  deferredRandomWords,
  type LeadingBits,
  poissonFrom,
  storedSampler,
} from "../../../kernels/internal.ts";
import { referenceOf } from "../../equations/internal.ts";
import { type AmountFeed, FEED_SYMBOLS, NOISE_PHASE, type TermFeed } from "../state/feed.ts";
import { type SteadyMeans, TABLED_MEANS } from "../state/steady_means.ts";
import type { Synapses } from "../state/synapses.ts";
import { ringsOfTerms, type StepPathway } from "../tasks/pathway.ts";
import { duplicateOrdinal } from "./draws.ts";
import { delayAt, synapsePlaces, wideReader } from "./place.ts";
import { Scope } from "./scope.ts";
import { emitSending } from "./sending.ts";
import { sharedBits } from "./shared_draws.ts";
import type { Act } from "./spike_code.ts";
import type { StepTarget } from "./step_target.ts";
import { streamOf } from "./streams.ts";

/** For a source, calls `walk` wherever its synapses have work. `walk` must act once on each. */
export type RowCode = (source: ir.Expr, walk: (act: Act) => void) => void;

/**
 * What one synapse gets, before its weight. It has random bits for each attempt, and a few more.
 */
type Amount = (
  synapse: ir.Expr,
  words: (attempt: ir.Expr) => ir.Words,
  leading: LeadingBits,
) => ir.Expr;

/** Attempts count above the synapses that join the same two nodes. */
const ORDINAL_BITS = 20;
const LAST_ATTEMPT = ir.constant("u32", (1 << 32 - ORDINAL_BITS) - 1);

/** The act of sending a weight so many times. One draw serves, where a model's would take two. */
function sender(target: StepTarget, synapses: Synapses, feed: AmountFeed, amount: Amount): Act {
  const { code, step, precision } = target;
  const key = synapses.circuit.keyFor("sending", synapses.stream[1]);
  return (at) => {
    const places = synapsePlaces(synapses, at);
    const neuron = places.post!.index;
    const needsOrdinal = !at.isSingle && feed.kind !== "level";
    const ordinal = needsOrdinal ? duplicateOrdinal(code, synapses, places) : 0;
    const keyOf = (attempt: ir.Expr): ir.Expr[] => [
      ir.add(at.source, key[0]),
      ir.add(ir.shiftLeft(attempt, ORDINAL_BITS), ordinal, key[1]),
    ];
    const words = (attempt: ir.Expr): ir.Words =>
      deferredRandomWords(keyOf(attempt), [neuron, ir.convert("u32", step)]);
    const stored = synapses.stored(feed.weight);
    const weight = typeof stored === "number"
      ? ir.constant(precision, stored)
      : code.load(stored, at.synapse);
    const due = ir.add(ir.add(step, delayAt(code, synapses.delays, at.synapse)), feed.lag);
    emitSending(target, synapses, feed.sink, {
      due,
      neuron,
      weight,
      times: amount(at.synapse, words, sharedBits(target, keyOf(LAST_ATTEMPT), neuron)),
    });
  };
}

/** Sends Poisson counts of a mean that is not 0, by its table if it has one. */
function sendCounts(
  { code, precision }: StepTarget,
  { tables, stride, classes }: SteadyMeans,
  mean: ir.Expr,
  send: (amount: Amount) => void,
): void {
  const general = (): void =>
    send((_, words, leading) => poissonFrom(code, precision, mean, words, leading));
  if (classes.length === 0) return general();
  let start: ir.Expr = ir.constant("u32", 0);
  for (let place = 0; place < TABLED_MEANS * stride; place += stride) {
    start = ir.select(ir.equal(mean, code.load(tables, place)), place + 1, start);
  }
  const byTable = ([top, ...greater]: readonly number[]): void => {
    const draw = (): void => {
      const sample = storedSampler(code, top, tables, start);
      send((_, words, leading) =>
        sample(precision, [leading(32), words(ir.constant("u32", 0))[1]])
      );
    };
    code.if(greater.length > 0 ? ir.lessEqual(mean, top) : ir.TRUE, draw, () => byTable(greater));
  };
  code.if(ir.notEqual(start, 0), () => byTable(classes), general);
}

function amountCode(target: StepTarget, synapses: Synapses, feed: AmountFeed): RowCode {
  const { code, step, buffers } = target;
  return (source, walk) => {
    const node = ir.add(source, synapses.pre.range.start);
    const [value, mean, deviation] = buffers.signalTable(feed.signals).loadAll(code, step, node);
    const send = (amount: Amount): void => walk(sender(target, synapses, feed, amount));
    code.if(ir.notEqual(value, 0), () => {
      if (feed.kind === "level") return send(() => value);
      if (feed.kind === "poisson") return sendCounts(target, feed.steady, value, send);
      send((synapse, words) => {
        code.if(ir.equal(value, NOISE_PHASE.draw), () => {
          const normal = ir.normalFrom("f64", words(ir.constant("u32", 0)));
          code.store(feed.drawn, synapse, ir.add(mean, ir.mul(deviation, normal)));
        });
        return code.load(feed.drawn, synapse);
      });
    });
  };
}

function termCode(target: StepTarget, synapses: Synapses, feed: TermFeed): RowCode {
  const { code, step, buffers } = target;
  const rings = ringsOfTerms(synapses, feed.terms);
  const values = feed.terms.map(({ value }) => value);
  const ofSource = ir.symbolsOf(...values).filter((symbol) => {
    const reference = referenceOf(symbol);
    return reference?.kind === "variable" && reference.side === "pre";
  });
  return (source, walk) => {
    // Read before the row, the source's variables and all that they decide are computed only once.
    const zero = ir.constant("u32", 0);
    const row = synapsePlaces(synapses, { synapse: zero, source, target: zero });
    const before = new Scope(target, row, synapses.key);
    const readsWide = wideReader(row);
    const types = values.map((value, k) => readsWide(value) ? "f64" : rings[k].sums.element);
    const known = new Map<ir.Expr, ir.Expr>([[FEED_SYMBOLS.step, step]]);
    for (const symbol of ofSource) {
      const value = before.value(symbol, readsWide(symbol) ? "f64" : target.precision);
      known.set(symbol, ir.convert(symbol.type, value));
    }
    const signals = feed.signals &&
      buffers.signalTable(feed.signals).loadAll(code, step, row.pre!.index);
    signals?.forEach((signal, k) => known.set(FEED_SYMBOLS.signals[k], signal));
    const forRow = ir.substituter(known);
    const act: Act = (at) => {
      const places = synapsePlaces(synapses, at);
      const neuron = places.post!.index;
      const delay = delayAt(code, synapses.delays, at.synapse);
      const forSynapse = ir.substituter(
        new Map([[FEED_SYMBOLS.delay, delay], [FEED_SYMBOLS.target, neuron]]),
      );
      const due = ir.add(step, feed.travel ? forSynapse(forRow(feed.travel.steps)) : delay);
      const scope = new Scope(target, places, streamOf(synapses, "step"));
      values.map((value, k) => scope.value(forRow(value), types[k])).forEach((term, k) => {
        if (ir.isConstant(term, 0)) return;
        code.accumulate("add", rings[k].at(due), neuron, ir.convert(rings[k].sums.element, term));
      });
    };
    code.if(forRow(feed.when ?? ir.TRUE), () => walk(act));
  };
}

/** The code of a pathway that works in every step. */
export function feedCode(target: StepTarget, { synapses, body }: StepPathway): RowCode {
  return body.kind === "terms"
    ? termCode(target, synapses, body)
    : amountCode(target, synapses, body);
}

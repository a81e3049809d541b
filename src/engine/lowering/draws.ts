// Random numbers in model code. They are keyed by what an element is, never by where it is stored.

import { ir } from "../../../kernels/mod.ts";
import { deferredRandomWords } from "../../../kernels/internal.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import { RegeneratedSynapses } from "../state/regenerated.ts";
import { Synapses } from "../state/synapses.ts";
import type { Places } from "./place.ts";

/** How many synapses before this one join the same two neurons. */
export function duplicateOrdinal(code: ir.Builder, store: Synapses, { own, pre }: Places): ir.Expr {
  if (store instanceof RegeneratedSynapses) return own!.index;
  const rowStart = code.load(store.rowStarts, ir.sub(pre!.index, store.pre.range.start));
  const target = code.load(store.targets, own!.index);
  const first = code.local("u32", own!.index);
  code.while(() => {
    const position = first.get();
    const hasPrevious = ir.greater(position, rowStart);
    const previous = code.load(store.targets, ir.sub(position, ir.convert("u32", hasPrevious)));
    return ir.and(hasPrevious, ir.equal(previous, target));
  }, () => first.set(ir.sub(first.get(), 1)));
  return ir.sub(own!.index, first.get());
}

/** A source of random bits for one element in one step, by draw and by attempt. */
export function randomSource(
  code: ir.Builder,
  places: Places,
  key: RandomKey,
  step: ir.Expr,
): (draw: number, attempt?: ir.Expr) => ir.Words {
  const { store, index } = places.own!;
  const time = ir.convert("u32", step);
  const ordinal = store instanceof Synapses ? duplicateOrdinal(code, store, places) : undefined;
  return (draw, attempt = ir.constant("u32", 0)) => {
    const [first, second] = deriveKey(key, draw);
    const drawKey = [first, ir.add(attempt, second)];
    if (ordinal === undefined) return deferredRandomWords(drawKey, [index, time]);
    const [pre, post] = [places.pre!.index, places.post!.index];
    const [row, column] = (store as Synapses).drawsInPairs
      ? [ir.min(pre, post), ir.max(pre, post)]
      : [pre, post];
    return deferredRandomWords(deferredRandomWords(drawKey, [row, time]), [column, ordinal]);
  };
}

/** Two neurons so far apart share one draw for their Poisson counts, and each takes a word of it. */
export const PAIR_DISTANCE = 32;

/** A backend's way to make each pair's draw once. */
export interface PairedDraws {
  /** The word of the neuron that the present loop is about, if it has been drawn ahead. */
  wordOfLoop(key: readonly ir.Expr[]): ir.Expr | undefined;
}

/** A neuron's word of its pair's draw. The key must serve nothing else. */
export function pairedWord(
  target: { step: ir.Expr; pairs?: PairedDraws },
  key: readonly ir.Expr[],
  neuron: ir.Expr,
): ir.Expr {
  const drawn = target.pairs?.wordOfLoop(key);
  if (drawn) return drawn;
  const counter = [ir.and(neuron, ~PAIR_DISTANCE), ir.convert("u32", target.step)];
  const [first, second] = deferredRandomWords(key, counter);
  return ir.select(ir.equal(ir.and(neuron, PAIR_DISTANCE), 0), first, second);
}

/** The successes in so many trials, as a u32. Each trial is an attempt of `words`. */
export function binomialFrom(
  code: ir.Builder,
  type: ir.FloatType,
  trials: ir.Expr,
  chance: ir.Expr,
  words: (attempt: ir.Expr) => ir.Words,
): ir.Expr {
  const successes = code.local("u32", 0);
  code.for(ir.constant("i32", 0), ir.convert("i32", trials), (trial) => {
    const draw = ir.uniformFrom(type, words(ir.convert("u32", trial)));
    successes.set(ir.add(successes.get(), ir.convert("u32", ir.less(draw, chance))));
  });
  return successes.get();
}

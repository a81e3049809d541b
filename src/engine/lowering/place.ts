// Which elements a piece of model code is about.

import { ir } from "../../../kernels/mod.ts";
import {
  type ModelSymbol,
  type Reference,
  referenceOf,
  type Side,
} from "../../equations/internal.ts";
import type { Range } from "../state/range.ts";
import type { Store } from "../state/store.ts";
import type { Delays, Synapses } from "../state/synapses.ts";

/** One neuron or synapse. `i` and `N` count within `range`. */
export interface Place {
  readonly store: Store;
  readonly range: Range;
  readonly index: ir.Expr;
  /** Where some of its variables are kept for the moment, in place of their columns. */
  readonly copies?: { readonly columns: ReadonlyMap<string, ir.IrBuffer>; readonly index: ir.Expr };
}

/** Where the element's value of a variable that has a column is. */
export function cellOf({ store, index, copies }: Place, name: string): [ir.IrBuffer, ir.Expr] {
  const copy = copies?.columns.get(name);
  return copy ? [copy, copies!.index] : [store.column(name), index];
}

/** A neuron alone, or a synapse with its source and target. */
export type Places = { readonly [Key in Side]?: Place };

/** A function that tells whether an expression reads a variable that is kept in f64 for safety. */
export function wideReader(places: Places): (expr: ir.Expr) => boolean {
  return ir.containing((expr) => {
    const reference = referenceOf(expr);
    return reference?.kind === "variable" && places[reference.side]!.store.isWide(reference.name);
  });
}

/** A synapse, and its two ends as counted within the projection's slices. */
export interface SynapseAt {
  readonly synapse: ir.Expr;
  readonly source: ir.Expr;
  readonly target: ir.Expr;
  /** Set where no other synapse is known to join the same two neurons. */
  readonly isSingle?: boolean;
}

/** The place of one neuron. */
export function neuronPlaces(store: Store, index: ir.Expr, range: Range = store.range): Places {
  return { own: { store, range, index } };
}

/** The places of one synapse. */
export function synapsePlaces(store: Synapses, at: SynapseAt): Places {
  const { pre, post } = store;
  return {
    own: { store, range: store.range, index: at.synapse },
    pre: { store: pre.group, range: pre.range, index: ir.add(at.source, pre.range.start) },
    post: { store: post.group, range: post.range, index: ir.add(at.target, post.range.start) },
  };
}

/** The synapse at a position in a source's row. */
export function synapseAt(
  code: ir.Builder,
  store: Synapses,
  synapse: ir.Expr,
  source: ir.Expr,
): SynapseAt {
  return { synapse, source, target: code.load(store.targets, synapse) };
}

/** A synapse's delay in steps, as an i32. */
export function delayAt(code: ir.Builder, { each, max }: Delays, synapse: ir.Expr): ir.Expr {
  return each ? ir.convert("i32", code.load(each, synapse)) : ir.constant("i32", max);
}

/** A symbol for the engine's own expressions, which stand beside a model's. */
export function symbolFor(reference: Reference): ModelSymbol {
  const name = reference.kind === "random" ? reference.distribution : reference.name;
  const isFlag = reference.kind === "builtin" && name === "not_refractory";
  return { ...ir.symbol(name, isFlag ? "bool" : "f64"), reference };
}

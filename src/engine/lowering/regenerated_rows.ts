// Draws a source's row of regenerated synapses again.

import { ir } from "../../../kernels/mod.ts";
import { GAP_BLOCK, randomLaw, walkRandomRow } from "../../../kernels/internal.ts";
import { sizeOf } from "../state/range.ts";
import type { RegeneratedSynapses } from "../state/regenerated.ts";
import type { SynapseAt } from "./place.ts";

/** The words of working memory that a walk along a row needs. Draws are made a block at a time. */
export const ROW_SCRATCH_WORDS: number = GAP_BLOCK;

/** A walk along one row, over the targets from `start` up to `end` of the projection's slice. */
export interface RowWalk {
  readonly source: ir.Expr;
  readonly start: ir.Expr;
  readonly end: ir.Expr;
  readonly scratch: ir.IrBuffer;
}

/** Emits a visit of each synapse of a row. A synapse's number tells it from its duplicates. */
export function walkRegenerated(
  code: ir.Builder,
  synapses: RegeneratedSynapses,
  walk: RowWalk,
  visit: (at: SynapseAt) => void,
): void {
  const { law } = synapses;
  const { source, start, end, scratch } = walk;
  const targets = sizeOf(synapses.post.range);
  const self = law.selfOffset === undefined ? undefined : ir.add(source, law.selfOffset);
  const visitIfOwned = (target: ir.Expr, synapse: ir.Expr, allowed: ir.Expr = ir.TRUE): void =>
    code.if(
      ir.and(ir.less(ir.sub(target, start), ir.sub(end, start)), allowed),
      () => visit({ synapse, source, target }),
    );
  if ("probability" in law) {
    const words = Object.entries(randomLaw(law, targets))
      .map(([name, word]) => [name, ir.constant("u32", word)]);
    const row = { row: source, columns: ir.constant("u32", targets), start, end, gaps: scratch };
    return walkRandomRow(code, Object.fromEntries(words), row, (target) => {
      visitIfOwned(target, ir.constant("u32", 0), self && ir.notEqual(target, self));
    });
  }
  // A source that is among the targets draws from one slot fewer, and steps over itself.
  const isAmongTargets = self ? ir.less(self, targets) : ir.FALSE;
  const slots = ir.convert("f64", ir.sub(targets, ir.convert("u32", isAmongTargets)));
  code.for(0, law.outdegree, (first) => {
    code.forEach(0, ROW_SCRATCH_WORDS, (lane) => {
      const words = ir.randomWords(law.key, [source, ir.add(first, lane)]);
      const drawn = ir.convert("i32", ir.mul(ir.uniformFrom("f64", words), slots));
      const slot = ir.convert("u32", drawn);
      const isBeyond = self ? ir.and(isAmongTargets, ir.greaterEqual(slot, self)) : ir.FALSE;
      code.store(scratch, lane, ir.add(slot, ir.convert("u32", isBeyond)));
    });
    code.for(0, ir.min(ir.sub(law.outdegree, first), ROW_SCRATCH_WORDS), (lane) => {
      visitIfOwned(code.load(scratch, lane), ir.add(first, lane));
    });
  }, ROW_SCRATCH_WORDS);
}

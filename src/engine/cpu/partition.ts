// Each thread owns a run of its rank's neurons of every group, and the synapses that end on them.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Buffers } from "../lowering/buffers.ts";
import type { Slice } from "../state/group.ts";
import { firstAtLeast, type Range, sizeOf } from "../state/range.ts";
import type { Synapses } from "../state/synapses.ts";

/** Shares start at multiples of this, so that threads share no word of spike bits and no vector. */
const GRANULE = 64;

/** A range whose bounds a kernel computes. */
export interface Bounds {
  readonly start: ir.Expr;
  readonly end: ir.Expr;
}

/** A range, for a kernel. */
export function boundsOf({ start, end }: Range): Bounds {
  return { start: ir.constant("u32", start), end: ir.constant("u32", end) };
}

/** The division of a circuit among threads. */
export class Partition {
  readonly #cuts = new Map<Synapses, Region<"u32">>();

  constructor(readonly buffers: Buffers, readonly threads: number) {}

  /** The neurons of a slice that a thread owns, as indices into their group. */
  share({ group, range }: Slice, thread: ir.Expr): Bounds {
    const ofRank = group.circuit.spread?.owned(group) ?? group.range;
    const first = ofRank.start - ofRank.start % GRANULE;
    const chunk = Math.ceil((ofRank.end - first) / this.threads / GRANULE) * GRANULE;
    const [least, most] = [ofRank.start, ofRank.end]
      .map((at) => Math.min(Math.max(at, range.start), range.end));
    const bound = (at: ir.Expr): ir.Expr => ir.clamp(ir.add(ir.mul(at, chunk), first), least, most);
    return { start: bound(thread), end: bound(ir.add(thread, 1)) };
  }

  /** The synapses of one source that a thread owns. */
  row(code: ir.Builder, synapses: Synapses, source: ir.Expr, thread: ir.Expr): Bounds {
    const cuts = this.cutsOf(synapses);
    const position = ir.add(ir.mul(source, this.threads), thread);
    return { start: code.load(cuts, position), end: code.load(cuts, ir.add(position, 1)) };
  }

  /** Like the row starts, with an entry for each source and thread. Rows are sorted by target. */
  cutsOf(synapses: Synapses): Region<"u32"> {
    if (this.threads === 1) return synapses.rowStarts;
    const known = this.#cuts.get(synapses);
    if (known) return known;
    const { heap } = synapses.circuit;
    const sources = sizeOf(synapses.pre.range);
    const region = this.buffers.allocateAnywhere("u32", sources * this.threads + 1);
    const [cuts, starts, targets] = [region, synapses.rowStarts, synapses.targets].map((own) =>
      heap.view(own)
    );
    for (let thread = 0; thread < this.threads; thread++) {
      const { value } = this.share(synapses.post, ir.constant("u32", thread)).start as ir.Constant;
      const first = value - synapses.post.range.start;
      for (let source = 0; source < sources; source++) {
        cuts[source * this.threads + thread] = firstAtLeast(
          targets,
          first,
          starts[source],
          starts[source + 1],
        );
      }
    }
    cuts[sources * this.threads] = synapses.size;
    this.#cuts.set(synapses, region);
    return region;
  }
}

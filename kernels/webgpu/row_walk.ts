// Thread-per-row (TPR) and warp-per-row (WPR): how the threads of a launch share out rows. The
// event products and the delivery of a network's spikes are both built on this.
//
// In TPR a thread walks its row alone. In WPR 32 threads take a row's positions in turn, so that
// they read neighbouring memory. A long row is cut into pieces, which are the layers of the launch.

import type { Variant } from "../event_contract.ts";
import * as ir from "../ir/mod.ts";
import { WARP_THREADS } from "../variant.ts";

/** The positions from `start` up to `end`. */
export interface Stretch {
  readonly start: ir.Expr;
  readonly end: ir.Expr;
}

/** One way to walk rows. */
export class RowWalk {
  /** The threads that share a row. */
  readonly lanes: number;
  readonly #pieceLength: number;

  /** A thread visits at most `visitsPerThread` positions of a row, which bounds its loops. */
  constructor(readonly variant: Variant, visitsPerThread: number) {
    this.lanes = variant === "wpr" ? WARP_THREADS : 1;
    this.#pieceLength = this.lanes * visitsPerThread;
  }

  /** The number of pieces in a row of this length. */
  pieces(length: number): number {
    return Math.ceil(length / this.#pieceLength);
  }

  /** The row of a thread. */
  rowOf(thread: ir.Expr): ir.Expr {
    return this.lanes === 1 ? thread : ir.div(thread, this.lanes);
  }

  /** Emits a thread's visits in one piece of a row. */
  walk(
    code: ir.Builder,
    { thread, piece }: { thread: ir.Expr; piece: ir.Expr },
    { start, end }: Stretch,
    visit: (position: ir.Expr) => void,
  ): void {
    const length = ir.sub(ir.max(end, start), start);
    const skipped = ir.mul(piece, this.#pieceLength);
    const first = ir.add(skipped, ir.and(thread, this.lanes - 1));
    const last = ir.min(ir.add(skipped, this.#pieceLength), length);
    code.for(first, last, (offset) => visit(ir.add(start, offset)), this.lanes);
  }
}

// The signals of generators in each step of a batch. The host works them out beforehand.

import { ir, type Region } from "../../../kernels/mod.ts";
import { ringSize } from "../state/channel.ts";
import type { Signals } from "../state/feed.ts";
import type { Allocate } from "./sampling.ts";

/** With more generators than this, short batches keep their signals in the cache. */
const MANY = 256;
const SHORT_BATCH = 32;

/** The longest batch that suits some signals. */
export function signalBatchSteps({ group }: Signals): number {
  return group.size > MANY ? SHORT_BATCH : Infinity;
}

/** A ring of rows, with each signal of each node. */
export class SignalTable {
  readonly #values: Region<"f64">;
  readonly #rows: number;
  readonly #perNode: number;
  readonly #width: number;

  /** It also holds `lag` steps before each batch. */
  constructor(
    readonly signals: Signals,
    readonly lag: number,
    batchSteps: number,
    allocate: Allocate,
  ) {
    this.#rows = ringSize(batchSteps + lag);
    this.#perNode = signals.of(0).length;
    this.#width = signals.group.size * this.#perNode;
    this.#values = allocate("f64", this.#rows * this.#width);
  }

  /** One of a node's signals in a step, as an f64. */
  load(code: ir.Builder, step: ir.Expr, node: ir.Expr, signal: ir.Operand): ir.Expr {
    const row = ir.and(ir.convert("u32", step), this.#rows - 1);
    const column = ir.add(ir.mul(node, this.#perNode), signal);
    return code.load(this.#values, ir.add(ir.mul(row, this.#width), column));
  }

  /** All of a node's signals in a step. */
  loadAll(code: ir.Builder, step: ir.Expr, node: ir.Expr): ir.Expr[] {
    return Array.from(
      { length: this.#perNode },
      (_, signal) => this.load(code, step, node, signal),
    );
  }

  /** Works out the rows for steps `from` to `to`. */
  fill(from: number, to: number): void {
    const { signals, signals: { group } } = this;
    const values = group.circuit.heap.view(this.#values);
    const [first, width, mask] = [Math.max(0, from - this.lag), this.#width, this.#rows - 1];
    for (let node = 0, column = 0; node < group.size; node++) {
      for (const signal of signals.of(node)) {
        for (let step = first; step < to; step++) {
          values[(step & mask) * width + column] = signal(step);
        }
        column++;
      }
    }
  }
}

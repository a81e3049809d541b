// The signals of generators in each step of a batch. The host works them out beforehand.

import { ir, type Region } from "../../../kernels/mod.ts";
import { ringSize } from "../state/channel.ts";
import type { Signal, Signals } from "../state/feed.ts";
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
  #columns: Signal[] = [];
  /** The value of each column that is steady, and the step up to which it is. */
  readonly #steady: Float64Array;
  readonly #until: Float64Array;
  /** The least of those steps. */
  #allUntil = 0;
  /** Since this step, each row has been given the present steady values. */
  #steadySince = 0;
  #filled = { first: 0, to: 0, edits: -1 };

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
    this.#steady = new Float64Array(this.#width);
    this.#until = new Float64Array(this.#width);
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
    const { group, edits } = this.signals;
    const values = group.circuit.heap.view(this.#values);
    const [first, width, mask] = [Math.max(0, from - this.lag), this.#width, this.#rows - 1];
    const before = this.#filled;
    if (edits !== before.edits || first < before.first || first > before.to) this.#forget();
    this.#filled = { first, to, edits };
    const varying = to > this.#allUntil ? this.#review(first, to) : [];
    // After one turn of the ring, every row has the steady values.
    const end = varying.length < width ? Math.min(to, this.#steadySince + this.#rows) : first;
    for (let step = first; step < end; step++) values.set(this.#steady, (step & mask) * width);
    const [columns, perNode] = [this.#columns, this.#perNode];
    for (let step = first; varying.length > 0 && step < to; step++) {
      const row = (step & mask) * width;
      for (let k = 0; k < varying.length; k++) {
        const column = varying[k];
        // Generators that were made or set together share their signals.
        const isShared = column >= perNode && columns[column] === columns[column - perNode];
        values[row + column] = isShared ? values[row + column - perNode] : columns[column](step);
      }
    }
  }

  #forget(): void {
    const { signals } = this;
    this.#columns = [];
    for (let node = 0; node < signals.group.size; node++) {
      for (const signal of signals.of(node)) this.#columns.push(signal);
    }
    this.#until.fill(0);
    this.#allUntil = 0;
  }

  /** Finds the columns that are steady from `first` to `to`, and gives the others. */
  #review(first: number, to: number): number[] {
    const varying: number[] = [];
    let allUntil = Infinity;
    for (let column = 0; column < this.#width; column++) {
      if (this.#until[column] < to) {
        const signal = this.#columns[column];
        const until = signal.until?.(first) ?? first + 1;
        this.#until[column] = until >= to ? until : 0;
        if (until >= to) {
          this.#steady[column] = signal(first);
          this.#steadySince = first;
        } else varying.push(column);
      }
      allUntil = Math.min(allUntil, this.#until[column]);
    }
    this.#allUntil = allUntil;
    return varying;
  }
}

// What the generators of a pool put out in each step of a batch. The host works it out beforehand.

import { ir, type Region } from "../../../kernels/mod.ts";
import { type Process, type Stateful, STATELESS } from "../../engine/internal.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import { byStatus, type DeviceStatus, type Signal } from "./device_model.ts";

/** With many generators, shorter batches keep their values in the cache. */
const ROWS = { few: 256, many: 32 };
const MANY = 256;

/** The signals of a pool of generators: a ring of rows, with each channel of each node. */
export class Signals implements Process {
  readonly label = "NEST's generators";
  batchSteps: number = ROWS.few;
  #values?: Region<"f64">;
  readonly #channels: number;
  readonly #signalsOf: (status: DeviceStatus) => readonly Signal[];

  constructor(readonly pool: DevicePool) {
    this.#signalsOf = byStatus((status) => pool.model.signals!(status, pool.kernel.clock));
    this.#channels = this.#signalsOf(pool.statuses[0]).length;
  }

  get #width(): number {
    return this.pool.group!.size * this.#channels;
  }

  /** Makes room for the nodes that the pool has now. */
  reserve(): void {
    const group = this.pool.group!;
    this.batchSteps = group.size > MANY ? ROWS.many : ROWS.few;
    if (this.#values?.length === this.batchSteps * this.#width) return;
    if (this.#values) group.release(this.#values);
    this.#values = group.allocate("f64", this.batchSteps * this.#width);
    group.circuit.revision++;
  }

  /** A node's signal in a step of the present batch, as an f64. */
  load(code: ir.Builder, step: ir.Expr, node: ir.Expr, channel: ir.Operand): ir.Expr {
    const row = ir.and(ir.convert("u32", step), this.batchSteps - 1);
    const column = ir.add(ir.mul(node, this.#channels), channel);
    return code.load(this.#values!, ir.add(ir.mul(row, this.#width), column));
  }

  prepare(from: number, to: number): void {
    const values = this.pool.kernel.circuit.heap.view(this.#values!);
    const [width, mask] = [this.#width, this.batchSteps - 1];
    let column = 0;
    for (const status of this.pool.statuses) {
      for (const signal of this.#signalsOf(status)) {
        for (let step = from; step < to; step++) {
          values[(step & mask) * width + column] = signal(step);
        }
        column++;
      }
    }
  }

  checkpoint(): Stateful {
    return STATELESS;
  }
}

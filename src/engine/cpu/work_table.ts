// The calls of a step, as rows of a table. Jobs of one kind share a routine, and a job's row holds
// the addresses and values in which they differ. So code grows with the kinds, and a new value
// needs only a new row.

import { ir, type Region } from "../../../kernels/mod.ts";
import {
  type Instance,
  ROW_ALIGNMENT,
  tableView,
  type Template,
} from "../../../kernels/internal.ts";
import type { Buffers } from "../lowering/buffers.ts";
import type { Job } from "./job.ts";
import type { Stamps } from "./stamps.ts";

/** Jobs that a thread runs one after another, with no meeting in between. */
export type Stretch = readonly Job[];

/** A row starts with the number of its kind. */
const HEAD_BYTES = ROW_ALIGNMENT;

/** A job's row. */
interface Row {
  readonly job: Job;
  readonly template: Template;
  readonly offset: number;
  /** Set once a new seed has left the row as it was, which shows that it holds no random key. */
  ignoresSeed?: boolean;
}

const bytesOf = ({ rowBytes }: Template): number => HEAD_BYTES + rowBytes;

/** The table of one plan. */
export class WorkTable {
  readonly region: Region<"u8">;
  readonly #rows = new Map<Stretch, readonly Row[]>();
  /** The code that the rows were laid out for. */
  readonly #routines = new Map<Template, ir.Routine>();

  constructor(readonly buffers: Buffers, readonly stamps: Stamps, stretches: readonly Stretch[]) {
    // A template's layout is settled only once it has seen all its jobs.
    const instances = stretches.map((jobs) => jobs.map((job) => stamps.instanceOf(job)));
    let bytes = 0;
    stretches.forEach((jobs, k) => {
      const rows = instances[k].map(({ template }, position): Row => {
        this.#routines.set(template, template.routine);
        const offset = bytes;
        bytes += bytesOf(template);
        return { job: jobs[position], template, offset };
      });
      this.#rows.set(jobs, rows);
    });
    stamps.clear();
    this.region = buffers.allocate("u8", bytes);
    const table = tableView(this.buffers.heap, this.region);
    stretches.forEach((jobs, k) => {
      const kinds = new Map(this.#kindsOf(jobs).map((template, kind) => [template, kind]));
      this.#rows.get(jobs)!.forEach(({ template, offset }, position) => {
        table.setUint32(offset, kinds.get(template)!, true);
        template.write(table, offset + HEAD_BYTES, instances[k][position].values);
      });
    });
  }

  /** Emits the calls of a stretch, each with `args`. `table` is the address of the region. */
  emit(code: ir.Builder, jobs: Stretch, table: ir.Expr, args: readonly ir.Expr[]): void {
    const [rows, kinds] = [this.#rows.get(jobs)!, this.#kindsOf(jobs)];
    const call = (template: Template, row: ir.Expr): unknown =>
      code.call(this.#routines.get(template)!, ...args, ir.add(row, HEAD_BYTES));
    if (rows.length === kinds.length) {
      return rows.forEach(({ template, offset }) => call(template, ir.add(table, offset)));
    }
    const [first, last] = [rows[0], rows.at(-1)!];
    const next = code.local("u32", ir.add(table, first.offset));
    code.while(() => ir.lessEqual(next.get(), ir.add(table, last.offset)), () => {
      const row = next.get();
      const kind = code.load(ir.bufferAt("u32", row), 0);
      const choose = (from: number, to: number): void => {
        const middle = (from + to) >>> 1;
        if (to - from > 1) {
          return code.if(
            ir.less(kind, middle),
            () => choose(from, middle),
            () => choose(middle, to),
          );
        }
        call(kinds[from], row);
        next.set(ir.add(row, bytesOf(kinds[from])));
      };
      choose(0, kinds.length);
    });
  }

  /**
   * Writes the rows of some jobs anew. It gives false if that is not enough, and the plan is spent.
   */
  rewrite(isStale: (job: Job) => boolean, isReseeded: boolean): boolean {
    const { allocations } = this.buffers;
    this.stamps.clear();
    for (const rows of this.#rows.values()) {
      for (const row of rows) {
        if (!isStale(row.job) && (!isReseeded || row.ignoresSeed)) continue;
        const instance = this.stamps.instanceOf(row.job);
        if (!this.#fits(row, instance) || this.buffers.allocations !== allocations) return false;
        const hasChanged = this.#write(row, instance);
        if (isReseeded) row.ignoresSeed = !hasChanged;
      }
    }
    return true;
  }

  /** Gives a row an instance's numbers, and says whether it had others. */
  #write({ offset }: Row, { template, values }: Instance): boolean {
    const { heap } = this.buffers;
    const bytes = heap.view(this.region).subarray(offset, offset + bytesOf(template));
    const before = bytes.slice();
    template.write(tableView(heap, this.region), offset + HEAD_BYTES, values);
    return before.some((byte, at) => byte !== bytes[at]);
  }

  #fits(row: Row, { template }: Instance): boolean {
    return template === row.template && template.routine === this.#routines.get(template);
  }

  #kindsOf(jobs: Stretch): Template[] {
    return [...new Set(this.#rows.get(jobs)!.map(({ template }) => template))];
  }
}

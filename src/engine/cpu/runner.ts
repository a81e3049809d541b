import type { Region } from "../../../kernels/mod.ts";
import { availableCores, tableView } from "../../../kernels/internal.ts";
import type { Plan } from "../plan/plan.ts";
import type { Runner } from "../plan/runner.ts";
import type { Store } from "../state/store.ts";
import { Crowding } from "./crowding.ts";
import type { Strategy } from "./delivery/strategy.ts";
import { Domains } from "./domains.ts";
import type { LoadedLoop } from "./loaded_loop.ts";
import { Stamps } from "./stamps.ts";
import { timeLoop } from "./time_loop.ts";
import type { WorkTable } from "./work_table.ts";
import type { Workshop } from "./workshop.ts";

/** So many sleeps at meetings in one batch hint that the threads lack cores. */
const CROWDED_SLEEPS = 3;

/** A plan's share in a loop that other plans may have used before. */
interface Parts {
  readonly domains: Domains;
  readonly table: WorkTable;
  readonly reached: Region<"i32">;
  /** The numbers of the loop itself. */
  readonly row: Region<"u8">;
  readonly loop: LoadedLoop;
}

/** Runs a plan as one kernel on a CPU backend. */
export class CpuRunner implements Runner {
  readonly threads: number;
  readonly #parts: Parts;
  readonly #crowding = new Crowding();
  /** The circuit's count of restores that the deliveries know of. */
  #restores: number;

  /** Finds or compiles the plan's kernel. `strategies` are those of plugins. */
  static async start(
    plan: Plan,
    workshop: Workshop,
    strategies?: readonly Strategy[],
    signal?: AbortSignal,
  ): Promise<CpuRunner> {
    const { buffers, errands } = plan;
    const { team, templates, choice: { threads } } = workshop;
    const domains = new Domains(plan, threads, strategies);
    const reached = buffers.allocate("i32", 1);
    const crew = threads > 1 ? team : undefined;
    const { routine, table } = timeLoop(
      domains,
      new Stamps(templates, buffers),
      reached,
      crew,
    );
    const { template, values } = templates.instanceOf(routine);
    const row = buffers.allocate("u8", template.rowBytes);
    template.write(tableView(buffers.heap, row), 0, values);
    const loop = await workshop.load(template.routine, errands.host, signal);
    return new CpuRunner(plan, workshop, { domains, table, reached, row, loop });
  }

  private constructor(readonly plan: Plan, readonly workshop: Workshop, parts: Parts) {
    this.threads = workshop.choice.threads;
    this.#parts = parts;
    this.#restores = plan.circuit.restores;
  }

  get backend(): string {
    return this.#parts.loop.backend;
  }

  get remark(): string | undefined {
    return this.#parts.loop.remark;
  }

  retune(isTuned: (store: Store) => boolean, isReseeded: boolean): boolean {
    return this.#parts.table.rewrite(({ stores }) => stores.some(isTuned), isReseeded);
  }

  resume(): void {
    const { restores } = this.plan.circuit;
    if (restores !== this.#restores) this.#parts.domains.forget();
    this.#restores = restores;
  }

  advance(from: number, to: number): number {
    const { domains, table, reached, row, loop } = this.#parts;
    domains.prepare(from, to);
    // Two threads on the one core that a compiler leaves are three times as slow as one.
    const hasOneCore = loop.isCompiling && availableCores() <= 2;
    const alone = hasOneCore || this.#crowding.alone;
    const milliseconds = loop.run(from, to, alone, [table.region.offset, row.offset]);
    if (!hasOneCore) {
      this.#crowding.note(to - from, milliseconds, this.workshop.team.sleeps >= CROWDED_SLEEPS);
    }
    return this.plan.circuit.heap.view(reached)[0];
  }
}

// What a running plan has to do with the other ranks.

import { ir, type Region } from "../../../kernels/mod.ts";
import { MpiError } from "../../../kernels/internal.ts";
import type { Link } from "../plan/link.ts";
import type { Plan } from "../plan/plan.ts";
import type { Probe } from "../state/circuit.ts";
import { Group } from "../state/group.ts";
import type { Spread } from "../state/spread.ts";
import { type Meeting, singleThreadReason } from "../tasks/meetings.ts";
import { ProbeShare } from "./probe_share.ts";
import { SpikeTrade } from "./spike_trade.ts";

/** What a kernel and the host tell each other. */
const MAIL = { from: 0, to: 1, stop: 2, length: 3 };

/** The one implementation of {@link Link}. */
export class RankLink implements Link {
  readonly #trade: SpikeTrade;
  readonly #mail: Region<"i32">;
  readonly #probes: ProbeShare[] = [];

  constructor(readonly spread: Spread, readonly plan: Plan) {
    const reason = singleThreadReason(plan.tasks);
    if (reason) {
      throw new MpiError(`Cannot spread the network over ${spread.world.size} ranks: ${reason}.`);
    }
    this.#trade = new SpikeTrade(plan.circuit, spread);
    this.#mail = plan.buffers.allocate("i32", MAIL.length);
  }

  get longestInterval(): number {
    return this.#trade.longestInterval;
  }

  emitTrade(code: ir.Builder, from: ir.Expr, to: ir.Expr, stop: ir.Expr): void {
    code.store(this.#mail, MAIL.from, from);
    code.store(this.#mail, MAIL.to, to);
    code.store(this.#mail, MAIL.stop, ir.convert("i32", stop));
    this.#emitErrand(code, () => {
      const mail = this.plan.circuit.heap.view(this.#mail);
      const stop = this.#trade.trade(mail[MAIL.from], mail[MAIL.to], mail[MAIL.stop] !== 0);
      mail[MAIL.stop] = Number(stop);
    });
  }

  isStopped(code: ir.Builder): ir.Expr {
    return ir.notEqual(code.load(this.#mail, MAIL.stop), 0);
  }

  emitFetch(code: ir.Builder, variables: Meeting["fetches"]): void {
    this.#emitErrand(code, () => this.#fetch(variables));
  }

  shareOf(probe: Probe): Probe {
    const share = new ProbeShare(this.spread, probe);
    this.#probes.push(share);
    return share;
  }

  mergeSamples(): void {
    for (const share of this.#probes) share.merge();
  }

  requireAgreement(steps: number): void {
    const { settings: { seed, dt, precision }, step, groups, projections } = this.plan.circuit;
    const facts = {
      "seed": seed,
      "time step": dt,
      "precision": precision,
      "time": step,
      "duration": steps,
      "populations": groups.map(({ size }) => size).join(),
      "projections": projections.map(({ total, delays }) => [total, delays.min]).join(),
    };
    const all = this.spread.world.poll("start a run", facts);
    for (const name of Object.keys(facts) as (keyof typeof facts)[]) {
      const other = all.findIndex((own) => own[name] !== all[0][name]);
      if (other < 0) continue;
      throw new MpiError(`Ranks 0 and ${other} differ in the ${name}. All must run the same.`);
    }
  }

  agreeOnEnd(from: number, to: number): number {
    const [end] = this.spread.world.extremes(`run on from step ${from}`, to, to);
    this.spread.isStale = true;
    return end;
  }

  agreeOnReport(isWanted: boolean): boolean {
    const [, wanted] = this.spread.world.extremes("report progress", 0, Number(isWanted));
    if (wanted) this.catchUp();
    return wanted > 0;
  }

  catchUp(): void {
    if (!this.spread.isStale) return;
    this.#fetch(this.plan.changing);
    this.spread.isStale = false;
  }

  /** Fetches variables of neurons from the ranks that update them. */
  #fetch(variables: Meeting["fetches"]): void {
    for (const [group, names] of variables) {
      if (!(group instanceof Group)) continue;
      const regions = new Set<Region>();
      for (const name of names) {
        if (name === "lastspike" || name === "not_refractory") regions.add(group.lastSpike);
        if (name === "not_refractory") regions.add(group.blocked);
        const stored = group.values.get(name);
        if (typeof stored === "object") regions.add(stored);
      }
      for (const region of regions) this.spread.complete(group, group.circuit.heap.view(region));
    }
  }

  /** There is no way on from a step that is half done. */
  #emitErrand(code: ir.Builder, errand: () => void): void {
    this.plan.errands.emit(code, () => {
      try {
        errand();
      } catch (error) {
        this.spread.world.abort(String(error));
      }
    });
  }
}

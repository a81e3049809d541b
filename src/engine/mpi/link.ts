// What a running plan has to do with the other ranks.

import { ir, type Region } from "../../../kernels/mod.ts";
import { singleThreadReason } from "../cpu/hazards.ts";
import type { Plan } from "../plan/plan.ts";
import type { Probe } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import { Synapses } from "../state/synapses.ts";
import type { Store } from "../state/store.ts";
import { MpiError } from "../../../kernels/internal.ts";
import { ProbeShare } from "./probe_share.ts";
import { SpikeTrade } from "./spike_trade.ts";
import type { Spread } from "../state/spread.ts";

/** What a kernel and the host tell each other. */
const MAIL = { from: 0, to: 1, stop: 2, length: 3 };

/** One plan's line to the other ranks. Only thread 0 may run the code that it emits. */
export class Link {
  readonly #trade: SpikeTrade;
  readonly #mail: Region<"i32">;
  /** What a kernel may ask of the host, by number. */
  readonly #errands: (() => void)[] = [];
  readonly #probes: ProbeShare[] = [];

  constructor(readonly spread: Spread, readonly plan: Plan) {
    const reason = singleThreadReason(plan);
    if (reason) {
      throw new MpiError(`Cannot spread the network over ${spread.world.size} ranks: ${reason}.`);
    }
    this.#trade = new SpikeTrade(spread);
    this.#mail = plan.allocate("i32", MAIL.length);
  }

  /** The most steps that may pass between two trades. */
  get longestInterval(): number {
    return this.#trade.longestInterval;
  }

  /** The kernel's host function. There is no way on from a step that is half done. */
  readonly host = (errand: number): number => {
    try {
      this.#errands[errand]();
    } catch (error) {
      this.spread.world.abort(String(error));
    }
    return 0;
  };

  /** Emits the trade of the spikes of steps `from` to `to`. `stop` says that this rank has failed. */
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

  /** Emits a test of whether any rank had failed at the latest trade. Any thread may run it. */
  isStopped(code: ir.Builder): ir.Expr {
    return ir.notEqual(code.load(this.#mail, MAIL.stop), 0);
  }

  /** Emits the fetching of variables of a group's neurons on other ranks. */
  emitFetch(code: ir.Builder, group: Group, names: readonly string[]): void {
    this.#emitErrand(code, () => this.spread.fetch(group, names));
  }

  /** What this rank samples in place of a probe. */
  shareOf(probe: Probe): Probe {
    const share = new ProbeShare(this.spread, probe);
    this.#probes.push(share);
    return share;
  }

  /** Gives each probe the samples of all ranks. */
  mergeSamples(): void {
    for (const share of this.#probes) share.merge();
  }

  /** The position in the whole of an element that a rank has named by its own index. */
  positionOf(store: Store, rank: number, index: number): number {
    if (!(store instanceof Synapses && store.share)) return index;
    const named = rank === this.spread.world.rank ? [index] : [];
    return store.share.joined(store.share.positionsOf(Uint32Array.from(named)))[0];
  }

  /** Refuses to run unless all ranks are about to run the same. */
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

  /** The end of the next batch: the earliest that any rank wishes. */
  agreeOnEnd(from: number, to: number): number {
    const [end] = this.spread.world.extremes(`run on from step ${from}`, to, to);
    this.spread.isStale = true;
    return end;
  }

  /** Whether any rank wants to report progress. If so, all neurons can be read. */
  agreeOnReport(isWanted: boolean): boolean {
    const [, wanted] = this.spread.world.extremes("report progress", 0, Number(isWanted));
    if (wanted) this.catchUp();
    return wanted > 0;
  }

  /** Fetches all that the other ranks' neurons have changed. */
  catchUp(): void {
    if (!this.spread.isStale) return;
    for (const [group, names] of this.plan.changing) this.spread.fetch(group, names);
    this.spread.isStale = false;
  }

  #emitErrand(code: ir.Builder, errand: () => void): void {
    code.host(this.#errands.push(errand) - 1);
  }
}

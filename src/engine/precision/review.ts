// Before a run in f32, finds the variables for which f32 is not safe, and widens them or warns.
// The result depends on the model and on the values that were set, never on where a run has led, so
// a run that is split or checkpointed keeps its bits.

import type { Circuit } from "../state/circuit.ts";
import { type Hazards, withHazard } from "../state/hazard.ts";
import type { Store } from "../state/store.ts";
import { changedBy } from "../tasks/effects.ts";
import { tasksOf } from "../tasks/schedule.ts";
import { Examiner, type Report } from "./examiner.ts";
import { areAlike, type Cell, type CellOf, type Findings } from "./findings.ts";
import { noteExtents } from "./scales.ts";
import { verdictOf } from "./verdict.ts";
import type { Warnings } from "./warnings.ts";
import type { Worker } from "./work.ts";

/** Gives the hazards of each store, as they are or as they will be. */
export type HazardsOf = (store: Store) => Hazards;

/** The hazards as they are. */
export const presentHazards: HazardsOf = ({ hazards }) => hazards;

/** Keeps the precision of a circuit's variables up to date. */
export class PrecisionReview {
  readonly #cells = new Map<Store, Map<string, Cell>>();
  readonly #reports = new Map<Worker, Report>();
  #changing?: ReadonlyMap<Store, ReadonlySet<string>>;
  #examiner?: Examiner;
  #revision = -1;
  #edits = -1;
  #tunings = -1;

  constructor(readonly circuit: Circuit, readonly warnings: Warnings) {}

  /** Looks again at whatever has been built or set since the last time. All ranks must ask. */
  update(): void {
    const { circuit, circuit: { groups, projections, drives } } = this;
    if (circuit.settings.precision === "f64") return;
    if (this.#revision === circuit.revision && this.#edits === circuit.edits) return;
    const stores = [...groups, ...projections];
    stores.forEach(noteExtents);
    const isEdited = ({ editedAt }: Store) => editedAt > this.#edits;
    if (this.#revision !== circuit.revision) {
      this.#reports.clear();
      this.#changing = undefined;
    }
    const workers = [...stores, ...drives];
    if (this.#revision !== circuit.revision || this.#tunings !== circuit.tunings) {
      this.#examiner = undefined;
    }
    const examiner = this.#examiner ??= new Examiner(this.#cellOf, this.#changes);
    const stale = workers.filter((worker) => {
      const report = this.#reports.get(worker);
      if (report === undefined) return true;
      return report.stores.some(({ tunedAt }) => tunedAt > this.#tunings) ||
        report.stores.some(isEdited) && !examiner.holds(report, worker);
    });
    const news = stale.filter((worker) => {
      const [before, now] = [this.#reports.get(worker), examiner.examine(worker)];
      this.#reports.set(worker, now);
      return before === undefined || !areAlike(before.findings, now.findings);
    });
    if (news.length > 0) {
      const findings = workers.map((worker) => this.#reports.get(worker)!.findings);
      for (const [{ store, name }, hazard] of this.#verdict(findings)) {
        store.widen(name, hazard);
      }
    }
    this.warnings.update(news.length > 0 ? stores : stores.filter(isEdited));
    [this.#revision, this.#edits, this.#tunings] = [
      circuit.revision,
      circuit.edits,
      circuit.tunings,
    ];
  }

  /**
   * The hazards that each store would have after an update. It changes nothing. All ranks must ask.
   */
  foresee(): HazardsOf {
    const { settings, groups, projections, drives } = this.circuit;
    if (settings.precision === "f64") return presentHazards;
    const stores = [...groups, ...projections];
    const extents = stores.map((store) => new Map(store.extents));
    const fresh = new PrecisionReview(this.circuit, this.warnings);
    stores.forEach(noteExtents);
    const examiner = new Examiner(fresh.#cellOf, fresh.#changes);
    const findings = [...stores, ...drives].map((worker) => examiner.examine(worker).findings);
    stores.forEach((store, k) => store.extents = extents[k]);
    const foreseen = new Map<Store, Hazards>();
    for (const [{ store, name }, hazard] of fresh.#verdict(findings)) {
      foreseen.set(store, withHazard(foreseen.get(store) ?? store.hazards, hazard, name));
    }
    return (store) => foreseen.get(store) ?? store.hazards;
  }

  #verdict(findings: Findings[]): ReturnType<typeof verdictOf> {
    return verdictOf(findings, this.#cellOf, ({ store, name }) => this.#changes(store, name));
  }

  readonly #cellOf: CellOf = (store, name) => {
    if (!this.#cells.has(store)) this.#cells.set(store, new Map());
    const cells = this.#cells.get(store)!;
    if (!cells.has(name)) cells.set(name, { store, name });
    return cells.get(name)!;
  };

  readonly #changes = (store: Store, name: string): boolean => {
    this.#changing ??= changedBy(tasksOf(this.circuit));
    return this.#changing.get(store)?.has(name) ?? false;
  };
}

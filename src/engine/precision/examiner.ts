// Examines the code of one worker, unless one like it has been examined with the same assumptions.

import type { ir } from "../../../kernels/mod.ts";
import { kept } from "../../../kernels/internal.ts";
import { boundModelKey } from "../lowering/constants.ts";
import type { Places } from "../lowering/place.ts";
import type { Store } from "../state/store.ts";
import { type Cell, type CellOf, type Findings, findingsOf } from "./findings.ts";
import { coarsened, type Scale, type Scales, scalesAt } from "./scales.ts";
import { placesOf, type Worker, workOf } from "./work.ts";

/** So many reports on like workers are tried before one is examined itself. */
const PRECEDENTS = 8;

/** The scales that an examination asked for. */
type Assumptions = Map<ir.Expr, Scale>;

/** A worker's findings, with the stores and the scales that they rest on. */
export interface Report {
  readonly findings: Findings;
  /** Its own store first. */
  readonly stores: readonly Store[];
  readonly exact: Assumptions;
  readonly coarse: Assumptions;
}

function noting(scales: Scales, assumptions: Assumptions): Scales {
  return (leaf) => kept(assumptions, leaf, () => scales(leaf));
}

function hold(assumptions: Assumptions, scales: Scales): boolean {
  for (const [leaf, { kind, extent }] of assumptions) {
    const now = scales(leaf);
    if (now.kind !== kind || now.extent[0] !== extent[0] || now.extent[1] !== extent[1]) {
      return false;
    }
  }
  return true;
}

const storesAt = (places: Places): Store[] => Object.values(places).map(({ store }) => store);

/** Remembers its examinations. It serves until the structure or a shared value changes. */
export class Examiner {
  readonly #precedents = new Map<string, Report[]>();

  /** `changes` tells what a run can change. */
  constructor(readonly cellOf: CellOf, readonly changes: (store: Store, name: string) => boolean) {}

  /** Whether the scales that a report rests on are those of a worker. */
  holds({ exact, coarse }: Report, worker: Worker): boolean {
    const scales = scalesAt(placesOf(worker), this.changes);
    return hold(exact, scales) && hold(coarse, coarsened(scales));
  }

  /** The report on a worker. */
  examine(worker: Worker): Report {
    const places = placesOf(worker);
    if ("kind" in worker) return this.#anew(worker, places);
    const precedents = kept(this.#precedents, boundModelKey(places), () => []);
    const like = precedents.find((report) => this.holds(report, worker));
    if (like) return this.#moved(like, storesAt(places));
    const report = this.#anew(worker, places);
    precedents.length = Math.min(precedents.unshift(report), PRECEDENTS);
    return report;
  }

  #anew(worker: Worker, places: Places): Report {
    const scales = scalesAt(places, this.changes);
    const [exact, coarse]: Assumptions[] = [new Map(), new Map()];
    const findings = findingsOf(
      workOf(worker),
      noting(scales, exact),
      noting(coarsened(scales), coarse),
      this.cellOf,
    );
    return { findings, stores: storesAt(places), exact, coarse };
  }

  /** A report on other stores. */
  #moved(report: Report, stores: readonly Store[]): Report {
    const { dependencies, forgetful, hazards } = report.findings;
    const move = ({ store, name }: Cell): Cell =>
      this.cellOf(stores[report.stores.indexOf(store)], name);
    const findings: Findings = {
      dependencies: dependencies.map((each) => ({
        ...each,
        source: move(each.source),
        target: move(each.target),
      })),
      forgetful: forgetful.map(move),
      hazards: hazards.map(([cell, hazard]) => [move(cell), hazard]),
    };
    return { ...report, findings, stores };
  }
}

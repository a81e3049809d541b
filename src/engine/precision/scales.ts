// What is known before a run about the values that a symbol of a model will have.

import type { ir } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import { referenceOf, type SeriesTable } from "../../equations/internal.ts";
import { type Dimension, NEST_UNITS, standardUnit, type UnitSystem } from "../../units/internal.ts";
import type { Places } from "../lowering/place.ts";
import { type Extent, extentOf } from "../state/extent.ts";
import { sizeOf } from "../state/range.ts";
import type { Store } from "../state/store.ts";
import { MAX_DELAY, Synapses } from "../state/synapses.ts";
import { MAX_STEP } from "../state/time.ts";

/** The values of a symbol. */
export interface Scale {
  /**
   * - "fixed": within the extent, and the same in every step.
   * - "bounded": anywhere within the extent.
   * - "free": anything of one sign. The extent is what it was given.
   * - "signed": free, and of either sign.
   * - "potential": free, and a voltage.
   * - "clock": a time that grows with the run.
   */
  readonly kind: "fixed" | "bounded" | "free" | "signed" | "potential" | "clock";
  readonly extent: Extent;
  /** The usual size of its dimension in a neuron: 1 mV, 1 pA, 1 ms, or a product of such. */
  readonly unit: number;
}

/** Gives the scale of a symbol or of an external call. */
export type Scales = (leaf: ir.Expr) => Scale;

/** The steps that are taken to lie between two events of a synapse. */
const USUAL_INTERVAL_STEPS = 100;

const KINDS = new Map<Dimension, Scale["kind"]>([
  [standardUnit("V").dim, "potential"],
  [standardUnit("A").dim, "signed"],
]);

/** The end of an extent that is further from 0, unless it is infinite. */
export function extremeOf(extent: Extent): number {
  const [least, greatest] = extent.map((end) => Number.isFinite(end) ? end : 0);
  return -least > greatest ? least : greatest;
}

/** The magnitude that a symbol was given, or else the usual one of its dimension. */
export function usualSize({ extent, unit }: Scale): number {
  return Math.abs(extremeOf(extent)) || unit;
}

/** Looks at the columns that have been set since the last time. All ranks must ask. */
export function noteExtents(store: Store): void {
  for (const [name, column] of store.values) {
    if (typeof column === "number" || store.extents.has(name)) continue;
    const own = extentOf(store.circuit.heap.view(column));
    const all = store instanceof Synapses ? store.extremes(...own, "prepare to start a run") : own;
    store.extents.set(name, all);
  }
}

/** Scales whose extent is only its extreme, raised to a power of two. Most new values keep them. */
export function coarsened(scales: Scales): Scales {
  return (leaf) => {
    const scale = scales(leaf);
    const extreme = Math.abs(extremeOf(scale.extent));
    const size = extreme && Math.pow(2, Math.ceil(Math.log2(extreme)));
    return { ...scale, extent: [size, size] };
  };
}

/** Widens an extent by up to a quarter at each end, so that states drawn alike mostly share one. */
function rounded([least, greatest]: Extent): Extent {
  const grid = 2 ** Math.floor(Math.log2((greatest - least) / 4));
  if (!(grid > 0 && grid < Infinity)) return [least, greatest];
  return [Math.floor(least / grid) * grid, Math.ceil(greatest / grid) * grid];
}

const usualUnits = onceFor((system: UnitSystem) =>
  onceFor(({ exponents }: Dimension): number => {
    const decades = exponents.reduce(
      (sum, power, base) => sum + power * (NEST_UNITS.scales[base] - system.scales[base]),
      0,
    );
    return Number(`1e${Math.round(decades)}`);
  })
);

const bounded = (least: number, greatest: number): Scale => (
  { kind: "bounded", extent: [least, greatest], unit: 1 }
);

/** A time series may be long, and never changes. */
const seriesScales = new WeakMap<SeriesTable, Scale>();

function scaleOfSeries(series: SeriesTable): Scale {
  if (!seriesScales.has(series)) seriesScales.set(series, bounded(...extentOf(series.values)));
  return seriesScales.get(series)!;
}

/** The scales of the symbols of code about `places`. `changes` tells what a run can change. */
export function scalesAt(places: Places, changes: (store: Store, name: string) => boolean): Scales {
  return (leaf) => {
    if (leaf.kind === "external") {
      const series = places.own!.store.program.series.get(leaf.name);
      return series ? scaleOfSeries(series) : bounded(0, 1);
    }
    const reference = referenceOf(leaf);
    if (reference === undefined) return bounded(0, 1);
    // Noise averages out of a rate of decay.
    if (reference.kind === "random") {
      return bounded(0, Number(reference.distribution === "uniform"));
    }
    const { store, range } = places[reference.side]!;
    const { name } = reference;
    const { dt } = store.circuit.settings;
    if (reference.kind === "builtin") {
      if (name === "t") return { kind: "clock", extent: [dt, MAX_STEP * dt], unit: dt };
      if (name === "lastspike" || name === "lastupdate") {
        return { kind: "clock", extent: [0, 0], unit: dt };
      }
      if (name === "i") return { kind: "fixed", extent: [0, sizeOf(range) - 1], unit: 1 };
      if (name === "delay") return { kind: "fixed", extent: [dt, MAX_DELAY * dt], unit: dt };
      if (name === "elapsed") return { ...bounded(0, USUAL_INTERVAL_STEPS * dt), unit: dt };
      return name.startsWith("N") ? bounded(1, store.total) : bounded(0, 1);
    }
    const { dimension, type } = store.variable(name);
    const stored = store.stored(name);
    const extent: Extent = typeof stored === "number"
      ? [stored, stored]
      : store.extents.get(name) ?? [0, 0];
    const unit = usualUnits(store.circuit.settings.system)(dimension);
    if (!changes(store, name)) return { kind: "fixed", extent, unit };
    if (type === "boolean") return bounded(0, 1);
    return { kind: KINDS.get(dimension) ?? "free", extent: rounded(extent), unit };
  };
}

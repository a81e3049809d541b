// Numbers and findings as the explorer shows them.

import { geometricMean } from "../../sweep/averages.ts";
import { valuesOf } from "../../sweep/results.ts";
import type { Facts, Scene } from "./scene.ts";
import type { Sample, Timing } from "./selection.ts";

const short = (value: number) => `${Number(value.toPrecision(3))}`;

/** 1,250 or 0.125. */
export const showCount = (value: number): string =>
  value >= 1000 ? Math.round(value).toLocaleString("en") : short(value);

/** 1.25k, for an axis. */
export function showTick(value: number): string {
  const [factor, mark] =
    ([[1e9, "G"], [1e6, "M"], [1e4, "k"]] as const).find(([least]) => value >= least) ?? [];
  return factor ? `${short(value / (mark === "k" ? 1e3 : factor))}${mark}` : showCount(value);
}

/** A time in the unit that suits it. */
export function showTime(seconds: number): string {
  if (seconds >= 0.9995 || seconds === 0) return `${short(seconds)} s`;
  return seconds >= 0.9995e-3 ? `${short(seconds * 1e3)} ms` : `${short(seconds * 1e6)} µs`;
}

/** A speed-up. */
export const showRatio = (ratio: number): string => `${short(ratio)}×`;

/** Where a sample is. */
export const showSize = ({ scale, connections }: Omit<Sample, "value">): string =>
  `scale ${showCount(scale)}, ${showCount(connections)} conn.`;

/** A size, for a read-out. */
export function sizeFacts({ limits }: Scene, scale: number, connections: number): Facts {
  const neurons = scale * limits.neuronsPerScale;
  return [
    ["scale", `${showCount(scale)} (${showCount(neurons)} neurons)`],
    ["connections", `${showCount(connections)} (${showTick(neurons * connections)} in all)`],
  ];
}

/** A timing with its spread, and what its rows say of it. */
export function timingFacts(name: string, timing: Timing | undefined): Facts {
  if (timing === undefined) return [];
  const { value, least, most, rows } = timing;
  const spread = least < most ? ` (${showTime(least)} to ${showTime(most)})` : "";
  const remarks = [
    ...valuesOf(rows, "kernel").filter((kernel) => !kernel.endsWith(name)),
    ...valuesOf(rows, "rate_hz").slice(0, 1).map((rate) => `${short(Number(rate))} Hz`),
    ...valuesOf(rows, "check").filter((check) => check !== "ok"),
    ...rows.length > 1 ? [`median of ${rows.length} rows`] : [],
  ];
  return [[name, [`${showTime(value)}${spread}`, ...remarks].join(" · ")]];
}

function ends(samples: readonly Sample[], show: (value: number) => string, names: string[]): Facts {
  const sorted = [...samples].sort((a, b) => a.value - b.value);
  return [sorted[0], sorted.at(-1)!].map((
    one,
    at,
  ) => [`${names[at]}: ${showSize(one)}`, show(one.value)]);
}

/** The findings of a view of times. */
export function timeSummary(timings: readonly Sample[]): Facts {
  return [
    ["sizes measured", `${timings.length}`],
    ...ends(timings, showTime, ["fastest", "slowest"]),
  ];
}

/** The findings of a view of speed-ups. */
export function speedUpSummary({ target }: Scene, ratios: readonly Sample[]): Facts {
  const wins = ratios.filter(({ value }) => value > 1).length;
  return [
    [`sizes where ${target} wins`, `${wins} of ${ratios.length}`],
    ["geometric mean", showRatio(geometricMean(ratios.map(({ value }) => value)))],
    ...ends(ratios, showRatio, ["worst", "best"]),
  ];
}

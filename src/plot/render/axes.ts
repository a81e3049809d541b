// Axes: their labels, limits and ticks.

import type * as Plot from "@observablehq/plot";
import { parseUnit, type Unit } from "../../units/internal.ts";
import { type Axis, domainOf, type Extent } from "../panel.ts";
import { printable } from "./markup.ts";

const MAX_NAME_CHARACTERS = 24;
const MEASURES = Object.entries({
  time: "s",
  potential: "V",
  current: "A",
  conductance: "S",
  capacitance: "F",
  resistance: "ohm",
  rate: "Hz",
  length: "m",
}).map(([name, unit]) => ({ name, dim: parseUnit(unit).dim }));

/** An axis ready to draw. */
export interface Ruler {
  readonly scale: Plot.ScaleOptions;
  readonly ticks: number[];
  readonly label: string;
  format(tick: number): string;
}

function symbolOf(unit: Unit): string {
  return `${unit}`.replace(/\bu(?=[A-Za-z]\b)/g, "µ").replace(
    /\^([23])\b/g,
    (_, power) => power === "2" ? "²" : "³",
  );
}

/** What the axis measures, and its unit. Without a label, the unit says what it measures. */
export function labelOf({ label, unit }: Axis): string {
  const name = label ?? MEASURES.find(({ dim }) => dim === unit?.dim)?.name ?? "";
  return unit?.shouldDisplayUnit ? (name ? `${name} (${symbolOf(unit)})` : symbolOf(unit)) : name;
}

function evenTicks([least, greatest]: Extent, count: number, whole?: boolean): number[] {
  const wanted = (greatest - least) / count;
  const exponent = Math.floor(Math.log10(wanted));
  const round = [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((step) =>
    step * 1.4 >= wanted
  )!;
  const step = whole ? Math.max(1, round) : round;
  const first = Math.ceil(least / step - 1e-9);
  const length = Math.min(100, Math.floor(greatest / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, at) => Number(((first + at) * step).toPrecision(15)));
}

function logTicks([least, greatest]: Extent, count: number): number[] {
  const [low, high] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(greatest))];
  const decades = Math.log10(greatest / least);
  if (decades < 0.7) return evenTicks([least, greatest], count);
  const digits = 3 * decades <= count + 1 || decades < 1.5 ? [1, 2, 5] : [1];
  const stride = Math.ceil(decades / (count + 1));
  return Array.from({ length: high - low + 1 }, (_, at) => low + at)
    .filter((exponent) => exponent % stride === 0)
    .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
    .filter((tick) => tick >= least * 0.999999 && tick <= greatest * 1.000001);
}

function formatTick(tick: number, brief: boolean): string {
  const text = tick !== 0 && brief ? tick.toExponential().replace("e+", "e") : `${tick}`;
  return text.replaceAll("-", "−");
}

/** The axis over `length` pixels, with ticks about `spacing` apart. */
export function rulerOf(axis: Axis, length: number, spacing: number): Ruler {
  const { log, names, reversed } = axis;
  let [least, greatest] = domainOf(axis);
  if (!axis.tight && axis.range === undefined) {
    // A little room keeps marks off the frame. Bars and rates start at zero itself.
    const room = log ? (greatest / least) ** 0.04 : 0.04 * (greatest - least);
    [least, greatest] = log
      ? [least / room, greatest * room]
      : [least === 0 ? 0 : least - room, greatest + room];
  }
  const count = Math.max(2, length / spacing);
  const domain = [least, greatest] as const;
  const ticks = names
    ? evenTicks(domain, length / (spacing / 3), true).filter((tick) => tick in names)
    : log
    ? logTicks(domain, count)
    : evenTicks(domain, count, axis.whole);
  const sizes = ticks.map(Math.abs).filter(Boolean);
  const brief = Math.max(...sizes) >= 1e6 || Math.min(...sizes) < 1e-4;
  const nameOf = (tick: number) => {
    const name = printable(names![tick]);
    return name.length > MAX_NAME_CHARACTERS ? `${name.slice(0, MAX_NAME_CHARACTERS - 1)}…` : name;
  };
  return {
    scale: { type: log ? "log" : "linear", domain, reverse: reversed, axis: null },
    ticks,
    label: labelOf(axis),
    format: names ? (tick) => printable(nameOf(tick)) : (tick) => formatTick(tick, brief),
  };
}

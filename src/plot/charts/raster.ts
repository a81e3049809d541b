// Spikes over time, above the population's rate.

import { checkOptions } from "../../../kernels/checks.ts";
import {
  binnedRate,
  listSpikes,
  milliseconds,
  type Spikes,
  type TimeWindow,
} from "../../io/internal.ts";
import { asUnit, Quantity, type TimeLike } from "../../units/internal.ts";
import { type Figure, figureOf } from "../figure.ts";
import {
  axisRequest,
  checkColor,
  FIGURE_OPTIONS,
  type FigureOptions,
  makeAxis,
  sheetOf,
} from "../options.ts";
import type { Layer } from "../panel.ts";
import { roundWidth } from "./bars.ts";

const RATE_SHARE = 0.3;
const INK = "#1f2937";

/** Options of {@linkcode raster}. */
export interface RasterOptions extends FigureOptions, TimeWindow {
  /** Whether the population's rate is drawn below, as it is by default. */
  rate?: boolean;
  /** The width of that rate's bins. By default a round one that gives 100 to 250 of them. */
  bin?: TimeLike;
  /** A CSS colour. */
  color?: string;
}

/**
 * A mark for each spike. Several populations, given by name, are stacked in colours of their own.
 *
 * ```ts
 * import { raster } from "saltatory/plot";
 * import { quantity } from "saltatory/units";
 *
 * raster({ indices: [0, 1, 0], times: quantity([2, 3.5, 9], "ms") }); // or a spike recorder
 * ```
 */
export function raster(
  spikes: Spikes | Readonly<Record<string, Spikes>>,
  options: RasterOptions = {},
): Figure {
  checkOptions("raster", options, [...FIGURE_OPTIONS, "start", "end", "rate", "bin", "color"]);
  const members = Object.entries(spikes ?? {});
  const isNamed = members.length > 0 && members.every(([, member]) => "times" in Object(member));
  const groups = (isNamed ? members : [[undefined, spikes]]).map(([name, member]) => ({
    name: name as string | undefined,
    list: listSpikes(member, options),
  }));
  const start = Math.min(...groups.map(({ list }) => list.start));
  const end = Math.max(...groups.map(({ list }) => list.end));
  const across = axisRequest("x", options.x, { label: "time", tight: true });
  const unit = asUnit(across.unit ?? (end > 5000 ? "s" : "ms"));
  const perMs = new Quantity(1, "ms").toDecimal(unit);
  const x = makeAxis(across, unit, [[start * perMs, end * perMs]]);
  const color = checkColor(options.color) ?? (isNamed ? undefined : INK);

  let rows = 0;
  const ticks = groups.map(({ name, list }): Layer => {
    const first = rows;
    rows += list.size;
    const y = Float64Array.from(list.neurons).map((neuron) => first + neuron);
    return { kind: "ticks", x: list.times.map((time) => time * perMs), y, color, name };
  });
  const up = axisRequest("y", options.y, { label: "neuron", tight: true, whole: true });
  const y = makeAxis(up, undefined, [[-0.5, Math.max(1, rows) - 0.5]]);
  const sheet = sheetOf({ x, y, layers: ticks }, options, 800, 480);
  if (options.rate === false) return figureOf(sheet);

  const bin = options.bin === undefined
    ? roundWidth((end - start || 1) / 250)
    : milliseconds(options.bin, "bin");
  const rates = groups.map(({ list }): Layer => {
    const binned = binnedRate(list, bin);
    const edges = Float64Array.from(
      { length: binned.length + 1 },
      (_, at) => Math.min(list.start + at * bin, list.end) * perMs,
    );
    const held = edges.map((_, at) => binned[Math.min(at, binned.length - 1)]);
    return { kind: "line", x: edges, y: held, color, steps: true };
  });
  const [whole] = sheet.panels;
  const split = Math.round(sheet.height * (1 - RATE_SHARE));
  const rateAxis = makeAxis({ label: "rate" }, asUnit("Hz"), [[0], ...rates.map((rate) => rate.y)]);
  return figureOf({
    ...sheet,
    panels: [
      { ...whole, x: { ...x, bare: true }, box: { ...whole.box, height: split } },
      {
        x,
        y: rateAxis,
        layers: rates,
        box: { ...whole.box, top: split, height: sheet.height - split },
      },
    ],
  });
}

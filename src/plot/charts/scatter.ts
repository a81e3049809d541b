// Points in a plane.

import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import { type Figure, figureOf } from "../figure.ts";
import {
  axisRequest,
  checkColor,
  type ColorOptions,
  colorsOf,
  type Data,
  FIGURE_OPTIONS,
  type FigureOptions,
  makeAxis,
  sheetOf,
  vectorOf,
} from "../options.ts";
import type { Layer } from "../panel.ts";

/** Options of {@linkcode scatter}. */
export interface ScatterOptions extends FigureOptions {
  /** A CSS colour for every point. */
  color?: string;
  /** The points' entry in the legend. */
  name?: string;
  /** A class for each point, which gives it its colour and its entry in the legend. */
  groups?: ArrayLike<string | number>;
  /** A value for each point, which gives it its colour. */
  values?: Data;
  /** The scale of those colours, or just its label. */
  scale?: string | ColorOptions;
  /** In pixels. By default smaller as the points are more. */
  radius?: number;
}

/**
 * A dot at each (x, y).
 *
 * ```ts
 * import { scatter } from "saltatory/plot";
 *
 * scatter([1, 2, 3], [2, 1, 4], { groups: ["a", "b", "a"], x: "PC 1", y: "PC 2" });
 * ```
 */
export function scatter(x: Data, y: Data, options: ScatterOptions = {}): Figure {
  checkOptions("scatter", options, [
    ...FIGURE_OPTIONS,
    "color",
    "name",
    "groups",
    "values",
    "scale",
    "radius",
  ]);
  const [across, up] = [axisRequest("x", options.x), axisRequest("y", options.y)];
  const xs = vectorOf("x", x, across.unit);
  const { length } = xs.data;
  const ys = vectorOf("y", y, up.unit, length);
  const { groups, name, radius = length > 20_000 ? 1 : length > 1000 ? 1.5 : 3 } = options;
  if (!(typeof radius === "number" && radius > 0 && radius <= 50)) {
    throw new RangeError(`radius must be above 0 and at most 50, found ${describeValue(radius)}.`);
  }
  const colors = options.values === undefined ? undefined : colorsOf(options.values, options.scale);
  for (const [what, list] of [["groups", groups], ["values", colors?.data]] as const) {
    if (list === undefined || list.length === length) continue;
    throw new RangeError(`There are ${length} points and ${list.length} ${what}.`);
  }
  if (groups && colors) {
    throw new TypeError("Points take their colour from groups or from values, not both.");
  }
  const color = checkColor(options.color);
  const members = new Map<string | number, number[]>();
  Array.from(groups ?? []).forEach((group, at) =>
    members.get(group)?.push(at) ?? members.set(group, [at])
  );
  const ordered = [...members].sort(([a], [b]) =>
    typeof a === "number" && typeof b === "number" ? a - b : 0
  );
  const layers: Layer[] = groups === undefined
    ? [{ kind: "dots", x: xs.data, y: ys.data, radius, color, name, values: colors?.data }]
    : ordered.map(([group, points]) => {
      const pick = (all: Float64Array) => Float64Array.from(points, (at) => all[at]);
      return { kind: "dots", x: pick(xs.data), y: pick(ys.data), radius, color, name: `${group}` };
    });
  return figureOf(sheetOf(
    {
      x: makeAxis(across, xs.unit, [xs.data]),
      y: makeAxis(up, ys.unit, [ys.data]),
      color: colors?.scale,
      layers,
    },
    options,
    520,
    420,
  ));
}

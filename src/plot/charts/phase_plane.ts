// Two variables against each other: trajectories, the flow and its nullclines.

import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import { ShapeError, showShape } from "../../tensor/internal.ts";
import { type Figure, figureOf } from "../figure.ts";
import {
  axisRequest,
  type Data,
  FIGURE_OPTIONS,
  type FigureOptions,
  makeAxis,
  numbersOf,
  sheetOf,
} from "../options.ts";
import { type Axis, domainOf, type Extent, type Layer } from "../panel.ts";
import { curvesOf } from "./lines.ts";

const ARROWS = 18;
const CELLS = 120;
const MARGIN = 0.1;

/** Options of {@linkcode phasePlane}. */
export interface PhasePlaneOptions extends FigureOptions {
  /** The two derivatives at a point, all as numbers in the units of the axes. */
  flow?: (x: number, y: number) => readonly [number, number];
}

function spread([least, greatest]: Extent, count: number, inset: number): Float64Array {
  return new Float64Array(count).map((_, at) =>
    least + (greatest - least) * (at + inset) / (count - 1 + 2 * inset)
  );
}

/** Where a grid of values crosses zero, as segments with gaps between them (marching squares). */
function zeroLine(values: Float64Array, xs: Float64Array, ys: Float64Array) {
  const [x, y]: number[][] = [[], []];
  for (let row = 0; row + 1 < ys.length; row++) {
    for (let column = 0; column + 1 < xs.length; column++) {
      const corners = [[row, column], [row, column + 1], [row + 1, column + 1], [row + 1, column]];
      const heights = corners.map(([down, across]) => values[down * xs.length + across]);
      if (!heights.every(Number.isFinite)) continue;
      let ends = 0;
      corners.forEach(([down, across], at) => {
        const next = (at + 1) % 4;
        if (heights[at] > 0 === heights[next] > 0) return;
        const share = heights[at] / (heights[at] - heights[next]);
        x.push(xs[across] + share * (xs[corners[next][1]] - xs[across]));
        y.push(ys[down] + share * (ys[corners[next][0]] - ys[down]));
        if (++ends % 2 === 0) [x, y].forEach((list) => list.push(NaN));
      });
    }
  }
  return { x: Float64Array.from(x), y: Float64Array.from(y) };
}

function flowLayers(flow: NonNullable<PhasePlaneOptions["flow"]>, across: Axis, up: Axis): Layer[] {
  const sample = (count: number, inset: number) => {
    const [xs, ys] = [across, up].map((axis) => spread(domainOf(axis), count, inset));
    const x = new Float64Array(count * count).map((_, at) => xs[at % count]);
    const y = x.map((_, at) => ys[Math.floor(at / count)]);
    const slopes = Array.from(x, (_, at) => flow(x[at], y[at]));
    if (typeof slopes[0]?.[0] !== "number" || typeof slopes[0][1] !== "number") {
      throw new TypeError(`flow must give two numbers, found ${describeValue(slopes[0])}.`);
    }
    return {
      xs,
      ys,
      x,
      y,
      dx: x.map((_, at) => slopes[at][0]),
      dy: x.map((_, at) => slopes[at][1]),
    };
  };
  const { x, y, dx, dy } = sample(ARROWS, 0.5);
  const fine = sample(CELLS, 0);
  const nullcline = (slopes: Float64Array, name: string, color: string): Layer => ({
    kind: "line",
    ...zeroLine(slopes, fine.xs, fine.ys),
    name: `${name} nullcline`,
    color,
  });
  return [
    { kind: "arrows", x, y, dx, dy, color: "#9ca3af" },
    nullcline(fine.dx, across.label ?? "x", "#d55e00"),
    nullcline(fine.dy, up.label ?? "y", "#009e73"),
  ];
}

/**
 * Trajectories from a dot at their start: one, or a column of `x` and `y` for each. With `flow` it
 * also draws the direction of the flow and both nullclines.
 *
 * ```ts
 * import { phasePlane } from "saltatory/plot";
 *
 * phasePlane([1, 0, -1], [0, 1, 0], { x: "v", y: "w", flow: (v, w) => [-w, v] });
 * ```
 */
export function phasePlane(x: Data, y: Data, options: PhasePlaneOptions = {}): Figure {
  checkOptions("phasePlane", options, [...FIGURE_OPTIONS, "flow"]);
  const shapes = [x, y].map((values) => numbersOf(values).shape);
  if (`${shapes[0]}` !== `${shapes[1]}`) {
    throw new ShapeError(`x has the shape ${showShape(shapes[0])}, and y ${showShape(shapes[1])}.`);
  }
  const [across, up] = (["x", "y"] as const).map((name, at) => {
    const request = axisRequest(name, options[name], { tight: true });
    const { unit, curves } = curvesOf([x, y][at], shapes[0][0], request.unit);
    const paths = curves.map((curve) => curve.y);
    const axis = makeAxis(request, unit, paths);
    const [least, greatest] = domainOf(axis);
    const room = axis.log ? 0 : MARGIN * (greatest - least);
    return { paths, axis: { ...axis, extent: [least - room, greatest + room] as const } };
  });
  const color = "#0072b2";
  const trajectories = across.paths.flatMap((path, at): Layer[] => [
    { kind: "line", x: path, y: up.paths[at], color },
    { kind: "dots", x: path.slice(0, 1), y: up.paths[at].slice(0, 1), radius: 3.5, color },
  ]);
  const flow = options.flow ? flowLayers(options.flow, across.axis, up.axis) : [];
  return figureOf(
    sheetOf({ x: across.axis, y: up.axis, layers: [...flow, ...trajectories] }, options, 520, 440),
  );
}

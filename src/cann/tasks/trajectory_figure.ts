import { type AxisOptions, type Figure, lines, overlay, panels, scatter } from "../../plot/mod.ts";
import type { NavigationData } from "./trajectory.ts";

export interface Arena {
  readonly width: number;
  readonly height: number;
}

export function arenaAxes({ width, height }: Arena): Record<"x" | "y", AxisOptions> {
  return { x: { label: "x (m)", range: [0, width] }, y: { label: "y (m)", range: [0, height] } };
}

/** Angles with a gap wherever they cross ±π, so that no line is drawn across the circle. */
export function brokenAtWraps(angles: ArrayLike<number>): Float64Array {
  return Float64Array.from(
    angles,
    (angle, at) => Math.abs(angle - angles[at - 1]) > Math.PI ? NaN : angle,
  );
}

function movingMean(values: ArrayLike<number>, window: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let at = 0; at < values.length; at++) sums[at + 1] = sums[at] + values[at];
  return Float64Array.from(values, (_, at) => {
    const [from, to] = [
      Math.max(0, at - (window >> 1)),
      Math.min(values.length, at + (window + 1 >> 1)),
    ];
    return (sums[to] - sums[from]) / (to - from);
  });
}

/** The path, coloured by time. */
export function pathFigure(
  { position, times }: NavigationData,
  arena: Arena,
  size: { width: number; height: number },
): Figure {
  const [x, y] = [0, 1].map((axis) => position.slice(":", axis));
  const options = { ...arenaAxes(arena), ...size, title: "Path", scale: "time (s)", radius: 1.5 };
  return scatter(x, y, { ...options, values: times });
}

export function trajectoryFigure(data: NavigationData, arena: Arena, window: number): Figure {
  const size = { width: 400, height: 340 };
  const [across, up] = [Math.cos, Math.sin].map((part) =>
    movingMean(data.heading.data.map(part), window)
  );
  const smoothHeading = across.map((each, at) => Math.atan2(up[at], each));
  const overTime = (title: string, y: AxisOptions, raw: ArrayLike<number>, smooth: Float64Array) =>
    overlay([
      lines(data.times, Float64Array.from(raw), {
        ...size,
        title,
        x: "time (s)",
        y,
        color: "#bbb",
      }),
      lines(data.times, smooth),
    ]);
  const speeds = data.speed.data as Float64Array;
  const top = 1.1 * speeds.reduce((most, each) => Math.max(most, each)) || 1;
  return panels([
    pathFigure(data, arena, size),
    overTime(
      "Speed",
      { label: "speed (m/s)", range: [0, top] },
      speeds,
      movingMean(speeds, window),
    ),
    overTime(
      "Heading",
      { label: "heading (rad)", range: [-Math.PI, Math.PI] },
      brokenAtWraps(data.heading.data),
      brokenAtWraps(smoothHeading),
    ),
  ], { columns: 3 });
}

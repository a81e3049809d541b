import {
  animation,
  type Figure,
  heatMap,
  lines,
  overlay,
  panels,
  scatter,
} from "../../plot/mod.ts";
import { type Tensor, transpose } from "../../tensor/mod.ts";
import type { DirectionCellNetwork } from "../models/direction_cells.ts";
import type { GridCellNetwork } from "../models/grid_cells.ts";
import type { OpenLoopNavigationTask } from "../tasks/navigation.ts";
import { arenaAxes, brokenAtWraps } from "../tasks/trajectory_figure.ts";
import type { ThetaSweepData } from "./theta_data.ts";

const ANIMAL = "crimson";
const DECODED = "#4269d0";
/** The decoded places that trail behind the present one. */
const TRAIL = 60;
const PATH_POINTS = 400;

export function populationFigure(data: ThetaSweepData, ring: DirectionCellNetwork): Figure {
  const { times, direction } = data;
  const common = {
    x: { label: "time (s)", range: [times.data[0], times.data.at(-1)!] as const },
    width: 900,
  };
  const away = data.internalPosition.sub(data.position).data;
  const along = (turn: number) =>
    Float64Array.from(direction.data, (heading, row) =>
      // Before the first step there is no bump to decode.
      row === 0
        ? NaN
        : away[2 * row] * Math.cos(heading + turn) + away[2 * row + 1] * Math.sin(heading + turn));
  return panels([
    lines(times, {
      "direction cells": data.thetaModulationHd,
      "grid cells": data.thetaModulationGc,
    }, {
      ...common,
      height: 190,
      title: "Theta rhythm",
      y: "factor of the input",
    }),
    overlay([
      heatMap(transpose(data.dcActivity), {
        ...common,
        height: 300,
        title: "Direction cells, and the animal's heading",
        columns: times,
        rows: ring.x,
        y: "direction (rad)",
        scale: "rate",
      }),
      lines(times, brokenAtWraps(direction.data), { color: "white" }),
    ]),
    lines(times, { ahead: along(0), "to the left": along(Math.PI / 2) }, {
      ...common,
      height: 230,
      title: "The grid cells' place, seen from the animal",
      y: "distance (m)",
    }),
  ]);
}

/** The arena and the two networks that an animation shows. */
interface Scene {
  readonly task: OpenLoopNavigationTask;
  readonly directionCells: DirectionCellNetwork;
  readonly gridCells: GridCellNetwork;
}

export function sweepAnimation(
  data: ThetaSweepData,
  { task, directionCells, gridCells }: Scene,
  step: number,
  framesPerSecond: number,
): Figure {
  const count = data.times.size;
  const columns = (points: Tensor) => [points.slice(":", 0), points.slice(":", 1)] as const;
  const height = 290;
  const arena = { ...arenaAxes(task), title: "Animal and decoded place", width: 300, height };
  const sparse = data.position.slice([0, count, Math.ceil(count / PATH_POINTS)]);
  const path = lines(...columns(sparse), { ...arena, color: "#ccc" });
  const frames: Figure[] = [];
  for (let row = 0; row < count; row += step) {
    const since = (first: number, points: Tensor) => columns(points.slice([first, row + 1]));
    const trail = Math.min(row, Math.max(1, row - TRAIL));
    frames.push(panels([
      overlay([
        lines(directionCells.x, data.dcActivity.slice(row), {
          title: "Direction cells and heading",
          x: { label: "direction (rad)", range: [-Math.PI, Math.PI] },
          y: "rate",
          color: DECODED,
          width: 290,
          height,
        }),
        scatter([data.direction.data[row]], [0], { color: ANIMAL, radius: 5 }),
      ]),
      heatMap(data.gcActivity.slice(row), {
        title: "Grid cells",
        columns: gridCells.x,
        rows: gridCells.x,
        x: "phase 1 (rad)",
        y: "phase 2 (rad)",
        scale: "rate",
        width: 350,
        height,
      }),
      overlay([
        path,
        lines(...since(trail, data.internalPosition), { color: DECODED }),
        scatter(...since(row, data.position), { color: ANIMAL, radius: 4 }),
        scatter(...since(row, data.internalPosition), { color: DECODED, radius: 4 }),
      ]),
    ], { columns: 3, title: `t = ${data.times.data[row].toFixed(3)} s` }));
  }
  return animation(frames, { framesPerSecond });
}

import { type Figure, heatMap, lines, overlay, panels } from "../../plot/mod.ts";
import { ShapeError } from "../../tensor/internal.ts";
import { linspace, Tensor, type TensorLike } from "../../tensor/mod.ts";
import { matrixOf } from "../arguments.ts";
import { TURN } from "../circle.ts";
import type { Bar, Barcode } from "./cohomology.ts";
import { animateRows, figureOptions, type PlotConfig, PlotConfigs } from "./plot_config.ts";

const SHOWN_BARS = 30;

/** The 30 longest bars of each dimension. Grey shows how far the longest shuffled loop would reach. */
export function plotBarcode(
  barcode: Barcode & { readonly shuffledLifetimes?: readonly number[] },
  config: PlotConfig = {},
): Figure {
  const settings = PlotConfigs.plotBarcode(config);
  const [h0, h1] = [barcode.h0, barcode.h1].map((bars) => bars.slice(0, SHOWN_BARS));
  const radii = [...h0, ...h1].flatMap(({ birth, death }) => [birth, death]).filter(
    Number.isFinite,
  );
  const edge = 1.05 * Math.max(0, ...radii) || 1;
  const draw = (bars: readonly Bar[], title: string, name: string, color: string, shift = 0) =>
    lines(
      bars.flatMap(({ birth, death }) => [birth, Math.min(death, edge), birth]),
      { [name]: bars.flatMap((_, rank) => [rank + 1 + shift, rank + 1 + shift, NaN]) },
      {
        ...figureOptions(settings),
        title,
        x: { label: settings.xlabel, range: [0, edge] },
        y: { label: settings.ylabel ?? "rank", range: [0, SHOWN_BARS + 1] },
        color,
      },
    );
  const loops = [draw(h1, "H1", "loops", "crimson")];
  if (barcode.shuffledLifetimes?.length) {
    const chance = barcode.shuffledLifetimes.reduce((most, each) => Math.max(most, each));
    const control = h1.map(({ birth }) => ({ birth, death: birth + chance }));
    loops.push(draw(control, "H1", "longest shuffled loop", "#aaa", 0.4));
  }
  return panels([draw(h0, "H0", "components", "#4269d0"), overlay(loops)], {
    title: settings.title,
  });
}

/** The bins around each circle of the torus, and the picture's pixels. */
const BINS = 48;
const [COLUMNS, ROWS] = [210, 180];
const [TUBE, TILT, REACH] = [0.45, 0.9, 1.5];

/** The nearest and the farthest bin behind each pixel. The nearest is −1 where nothing is drawn. */
function visibleBins(): Record<"front" | "back", Int32Array> {
  const [front, back] = [0, 1].map(() => new Int32Array(COLUMNS * ROWS).fill(-1));
  const [nearest, farthest] = [-Infinity, Infinity].map((depth) =>
    new Float64Array(front.length).fill(depth)
  );
  const [steps, scale] = [20 * BINS, COLUMNS / (2 * REACH)];
  for (let around = 0; around < steps; around++) {
    const [across, away] = [Math.cos, Math.sin].map((part) => part(TURN * around / steps));
    for (let over = 0; over < steps; over += 2) {
      const radius = 1 + TUBE * Math.cos(TURN * over / steps);
      const up = TUBE * Math.sin(TURN * over / steps);
      const row = Math.floor(
        ROWS / 2 + scale * (radius * away * Math.sin(TILT) + up * Math.cos(TILT)),
      );
      const pixel = row * COLUMNS + Math.floor(COLUMNS / 2 + scale * radius * across);
      const depth = up * Math.sin(TILT) - radius * away * Math.cos(TILT);
      const bin = Math.floor(around / 20) * BINS + Math.floor(over / 20);
      const onMesh = around % 60 < 2 || over % 120 < 4;
      if (depth > nearest[pixel]) [nearest[pixel], front[pixel]] = [depth, onMesh ? -1 : bin];
      if (depth < farthest[pixel]) [farthest[pixel], back[pixel]] = [depth, bin];
    }
  }
  return { front, back };
}

/**
 * Animates where the activity is on a torus, from bins by two angles. A frame shows the mean of its
 * bins, and the far side shines through at half strength.
 */
export function plotBumpOnTorus(angles: TensorLike, config: PlotConfig = {}): Figure {
  const { data, shape: [count, width] } = matrixOf("The angles", angles, "bins by two angles");
  if (width !== 2) throw new ShapeError(`A torus has 2 angles, found ${width}.`);
  const { front, back } = visibleBins();
  const columns = linspace(-REACH, REACH, COLUMNS);
  const rows = linspace(-REACH, REACH, ROWS).mul(ROWS / COLUMNS);
  const blurred = (angle: number) =>
    new Float64Array(BINS).map((_, bin) =>
      Math.exp(8 * (Math.cos(TURN * (bin + 0.5) / BINS - angle) - 1))
    );
  return animateRows(count, PlotConfigs.plotBumpOnTorus(config), (first, end, settings) => {
    const density = new Float64Array(BINS * BINS);
    for (let row = first; row < end; row++) {
      const [around, over] = [blurred(data[2 * row]), blurred(data[2 * row + 1])];
      for (let bin = 0; bin < density.length; bin++) {
        density[bin] += around[Math.floor(bin / BINS)] * over[bin % BINS] / (end - first);
      }
    }
    const picture = Float64Array.from(
      front,
      (bin, pixel) => bin < 0 ? NaN : Math.max(density[bin], density[back[pixel]] / 2),
    );
    return heatMap(new Tensor(picture, [ROWS, COLUMNS]), {
      ...figureOptions(settings),
      columns,
      rows,
      scale: { label: settings.clabel, scheme: settings.scheme, range: [0, 1] },
    });
  });
}

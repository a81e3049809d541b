// The settings that this folder's figures share.

import { checkNumber, checkOptions } from "../../../kernels/checks.ts";
import { animation, type Figure, type FigureOptions } from "../../plot/mod.ts";
import { positive } from "../arguments.ts";

/** Settings that every figure of an analysis takes, so one object serves them all. */
export interface PlotConfig {
  /** Text above the figure. */
  readonly title?: string;
  /** The label of the horizontal axis. */
  readonly xlabel?: string;
  /** The label of the vertical axis. */
  readonly ylabel?: string;
  /** The label of the colour scale. */
  readonly clabel?: string;
  /** In pixels. */
  readonly width?: number;
  /** In pixels. */
  readonly height?: number;
  /** A colour scheme of Observable Plot, such as `"magma"`. */
  readonly scheme?: string;
  /** The frames in a second of an animation: 20. */
  readonly fps?: number;
  /** The rows of data in a second of an animation. By default all, in at most 200 frames. */
  readonly timeStepsPerSecond?: number;
}

const KEYS = [
  "title",
  "xlabel",
  "ylabel",
  "clabel",
  "width",
  "height",
  "scheme",
  "fps",
  "timeStepsPerSecond",
];

/** Gives a figure's usual settings, with those that are passed in their place. */
export type PlotPreset = (config?: PlotConfig) => PlotConfig;

const preset = (usual: PlotConfig): PlotPreset => (config = {}) => {
  checkOptions("a figure", config, KEYS);
  return { ...usual, ...config };
};

const SQUARE = { width: 480, height: 420 };
const ring = preset({ xlabel: "position", ylabel: "activity" });
const sheet = preset({ xlabel: "x", ylabel: "y", clabel: "activity", ...SQUARE });

/** The usual settings of each figure. */
export const PlotConfigs: Readonly<
  Record<
    | "energyLandscape1DStatic"
    | "energyLandscape1DAnimation"
    | "energyLandscape2DStatic"
    | "energyLandscape2DAnimation"
    | "firingRatePlot"
    | "tuningCurvePlot"
    | "bumpAnimation"
    | "plotProjection"
    | "plotBarcode"
    | "plotBumpOnTorus",
    PlotPreset
  >
> = Object.freeze({
  energyLandscape1DStatic: ring,
  energyLandscape1DAnimation: ring,
  energyLandscape2DStatic: sheet,
  energyLandscape2DAnimation: sheet,
  firingRatePlot: preset({ xlabel: "time", ylabel: "mean rate" }),
  tuningCurvePlot: preset({ xlabel: "stimulus", ylabel: "mean rate" }),
  bumpAnimation: preset({ xlabel: "angle (rad)", ylabel: "activity over baseline", fps: 10 }),
  plotProjection: preset({ xlabel: "component 1", ylabel: "component 2", ...SQUARE }),
  plotBarcode: preset({ xlabel: "radius", width: 640, height: 240 }),
  plotBumpOnTorus: preset({ clabel: "activity", fps: 10, width: 520, height: 410 }),
});

export function figureOptions({ title, xlabel, ylabel, width, height }: PlotConfig): FigureOptions {
  return { title, x: xlabel, y: ylabel, width, height };
}

const MAX_FRAMES = 2000;

/** Animates `count` rows. `draw` is given a frame's row, the next frame's, and the settings. */
export function animateRows(
  count: number,
  config: PlotConfig,
  draw: (row: number, end: number, config: PlotConfig) => Figure,
): Figure {
  const fps = checkNumber("fps", config.fps ?? 20, "from 0.1 to 50", (x) => x >= 0.1 && x <= 50);
  const usual = fps * Math.ceil(count / 200);
  const stride = positive("timeStepsPerSecond", config.timeStepsPerSecond ?? usual) / fps;
  const length = Math.ceil(count / stride);
  if (length > MAX_FRAMES) {
    throw new RangeError(
      `${count} rows would make ${length} frames, and the limit is ${MAX_FRAMES}. ` +
        "Raise timeStepsPerSecond.",
    );
  }
  const frames = Array.from({ length }, (_, frame) => {
    const row = Math.floor(frame * stride);
    const end = Math.min(count, Math.max(row + 1, Math.floor((frame + 1) * stride)));
    const title = config.title ? `${config.title}, step ${row}` : `Step ${row}`;
    return draw(row, end, { ...config, title });
  });
  return animation(frames, { framesPerSecond: fps });
}

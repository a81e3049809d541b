import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import type { Source } from "../../io/mod.ts";
import type { Figure } from "../../plot/mod.ts";
import { RandomStream } from "../../random/mod.ts";
import { asTensor, ShapeError } from "../../tensor/internal.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import type { Quantity, TimeLike } from "../../units/internal.ts";
import {
  checkElements,
  metresOf,
  notNegative,
  pointOf,
  positive,
  positiveSeconds,
  secondsOf,
  stepsCovering,
} from "../arguments.ts";
import { randomWalk, type Walk } from "./random_walk.ts";
import { type ShowOptions, Task, type TaskData } from "./task.ts";
import {
  checkInside,
  checkRecording,
  motionOf,
  type NavigationData,
  type Recording,
} from "./trajectory.ts";
import { pathFigure, trajectoryFigure } from "./trajectory_figure.ts";
import { readTrajectory, type ReadTrajectoryOptions } from "./trajectory_file.ts";

/** Options of {@linkcode OpenLoopNavigationTask}. Lengths are in metres. */
export interface NavigationOptions {
  /** How long a synthesised path lasts: 20 s. */
  readonly duration?: TimeLike;
  /** The time between its samples, and between imported ones without times: 10 ms. */
  readonly dt?: TimeLike;
  /** The arena reaches from x = 0 to here: 1. */
  readonly width?: number;
  /** The same for y. By default the width. */
  readonly height?: number;
  /** Where a synthesised path starts. By default in the middle. */
  readonly startPosition?: TensorLike;
  /** Its mean speed in m/s: 0.2. */
  readonly speedMean?: number;
  /** The standard deviation of its speed. By default 0.4 of the mean. */
  readonly speedStd?: number;
  /** Its seed: 0. */
  readonly seed?: number;
}

/** What is known of imported positions. */
export interface ImportOptions {
  /** The time of each, as a quantity or in seconds. By default they are `dt` apart. */
  readonly times?: TensorLike | Quantity;
  /** The animal's heading at each, in radians. By default the direction in which it moves. */
  readonly heading?: TensorLike;
}

/** Options of the trajectory analysis. */
export interface TrajectoryAnalysisOptions extends ShowOptions {
  /** The samples in the moving mean that is drawn over speed and heading: 50. */
  readonly smoothWindow?: number;
}

/** A path through a rectangular arena that no model steers: a random walk, or a recording. */
export class OpenLoopNavigationTask extends Task<NavigationData> {
  /** The arena reaches from x = 0 to here. */
  readonly width: number;
  /** The arena reaches from y = 0 to here. */
  readonly height: number;
  readonly #walk: Walk;
  readonly #samples: number;
  readonly #random: RandomStream;

  /** An arena, and the walk that is synthesised unless a path is imported. */
  constructor(options: NavigationOptions = {}) {
    super();
    const known = ["duration", "dt", "width", "height", "startPosition", "speedMean", "speedStd"];
    checkOptions(new.target.name, options, [...known, "seed"]);
    const width = this.width = positive("width", options.width ?? 1);
    const height = this.height = positive("height", options.height ?? width);
    const dt = positiveSeconds("dt", options.dt ?? "10 ms");
    const start = pointOf("startPosition", options.startPosition ?? [width / 2, height / 2], 2);
    checkInside(asTensor(start), width, height);
    const speedMean = notNegative("speedMean", options.speedMean ?? 0.2);
    const speedStd = notNegative("speedStd", options.speedStd ?? 0.4 * speedMean);
    this.#walk = { width, height, dt, start, speedMean, speedStd };
    this.#samples = stepsCovering(positiveSeconds("duration", options.duration ?? "20 s"), dt);
    checkElements("The path", 10 * this.#samples);
    this.#random = new RandomStream(options.seed ?? 0);
  }

  #evenTimes(count: number): Float64Array {
    return new Float64Array(count).map((_, row) => row * this.#walk.dt);
  }

  #motion(recording: Recording): NavigationData {
    checkRecording(recording);
    checkInside(recording.position, this.width, this.height);
    return motionOf(recording);
  }

  /** A random walk that bounces off the walls. */
  protected makeData(): NavigationData {
    const count = this.#samples;
    const position = new Tensor(randomWalk(count, this.#walk, this.#random), [count, 2]);
    return this.#motion({ times: this.#evenTimes(count), position });
  }

  /** Takes times, positions and headings, and works out the rest. */
  protected override accept(data: TaskData): NavigationData {
    if (data instanceof Tensor || !data.times || !data.position) {
      const found = data instanceof Tensor ? "one array" : Object.keys(data).join(", ");
      throw new ShapeError(`A navigation task has the arrays times and position, found ${found}.`);
    }
    const { position, heading } = data;
    return this.#motion({
      times: secondsOf("times", data.times),
      position,
      heading: heading?.data,
    });
  }

  /** Takes recorded positions, as samples by (x, y). They are not resampled. */
  importData(positions: TensorLike | Quantity, options: ImportOptions = {}): this {
    checkOptions("importData", options, ["times", "heading"]);
    const position = metresOf("The positions", positions);
    const times = options.times === undefined
      ? this.#evenTimes(position.shape[0] ?? 0)
      : secondsOf("times", options.times);
    const heading = options.heading === undefined ? undefined : asTensor(options.heading);
    this.data = { position, times: new Tensor(times), heading } as NavigationData;
    return this;
  }

  /** Imports what {@linkcode readTrajectory} reads from a table or an `.npz` file. */
  async importFile(source: Source, options: ReadTrajectoryOptions = {}): Promise<this> {
    const { positions, times } = await readTrajectory(source, options);
    return this.importData(positions, { times });
  }

  /** The path in its arena. */
  protected draw(): Figure {
    return pathFigure(this.data, this, { width: 500, height: 440 });
  }

  /** The path, beside its speed and heading over time. */
  async showTrajectoryAnalysis(options: TrajectoryAnalysisOptions = {}): Promise<Figure> {
    checkOptions("showTrajectoryAnalysis", options, ["savePath", "smoothWindow"]);
    const window = checkInteger("smoothWindow", options.smoothWindow ?? 50, 1);
    const figure = trajectoryFigure(this.data, this, window);
    if (options.savePath !== undefined) await figure.save(options.savePath);
    return figure;
  }
}

import { checkInteger, checkNumber, checkOptions } from "../../../kernels/checks.ts";
import { type Path, writeNpz } from "../../io/mod.ts";
import { refuseParameters, warnOfUnused } from "../../nn/internal.ts";
import type { Figure } from "../../plot/mod.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import type { Quantity, TimeLike } from "../../units/internal.ts";
import { checkElements, positive } from "../arguments.ts";
import { DirectionCellNetwork } from "../models/direction_cells.ts";
import { GridCellNetwork, type GridCellOptions } from "../models/grid_cells.ts";
import {
  calculateThetaModulation,
  type ThetaNetworkOptions,
  type ThetaOptions,
} from "../models/theta_network.ts";
import { OpenLoopNavigationTask } from "../tasks/navigation.ts";
import { Pipeline } from "./pipeline.ts";
import type { ThetaSweepData } from "./theta_data.ts";
import { populationFigure, sweepAnimation } from "./theta_figures.ts";

/** Options of {@linkcode ThetaSweepPipeline}. */
export interface ThetaSweepOptions extends ThetaOptions {
  /** The time of each position, as a quantity or in seconds. By default they are `dt` apart. */
  readonly times?: TensorLike | Quantity;
  /** The side of the square arena, in metres: 2. */
  readonly envSize?: number;
  /** How far the networks and the rhythm advance with each sample: 1 ms. */
  readonly dt?: TimeLike;
  /** By default 100 cells without noise. */
  readonly directionCells?: Omit<ThetaNetworkOptions, "dt"> & { readonly num?: number };
  /** By default 100 × 100 cells without noise, with an adaptation of 8 and a mapping ratio of 5. */
  readonly gridCells?: Omit<GridCellOptions, "dt"> & { readonly side?: number };
}

/** Options of a run. */
export interface ThetaSweepRunOptions {
  /** A folder for the figures, the animation and the data. Without one, nothing is written. */
  readonly outputDir?: Path;
  /** The samples from one frame to the next: 10, or as many as give at most 200 frames. */
  readonly animationStep?: number;
  /** The frames in a second: 10. */
  readonly fps?: number;
  /** Is told of each stage as it begins. */
  readonly onProgress?: (stage: string) => void;
}

/** What a run makes. */
export interface ThetaSweepResults {
  /** The simulation's arrays. */
  readonly data: ThetaSweepData;
  /** The path with its speed and heading. */
  readonly trajectoryAnalysis: Figure;
  /** The rhythm, and the sweeps of both networks. */
  readonly populationActivity: Figure;
  /** The direction cells, the sheet of grid cells and the arena, as time goes by. */
  readonly animation: Figure;
  /** The path of each of these four, if they were written. */
  readonly files?: Readonly<
    Record<"data" | "trajectoryAnalysis" | "populationActivity" | "animation", string>
  >;
}

const VERSION = { "saltatory-theta-sweep-version": 1 };

/** From an animal's path to the theta sweeps of its direction cells and grid cells. */
export class ThetaSweepPipeline extends Pipeline<ThetaSweepResults> {
  /** The path. */
  readonly task: OpenLoopNavigationTask;
  /** The ring of direction cells. */
  readonly directionCells: DirectionCellNetwork;
  /** The sheet of grid cells. */
  readonly gridCells: GridCellNetwork;
  readonly #theta: ThetaOptions;

  /** A pipeline for positions, as samples by (x, y). Each sample is one step of the networks. */
  constructor(positions: TensorLike | Quantity, options: ThetaSweepOptions = {}) {
    super();
    // deno-fmt-ignore
    checkOptions(new.target.name, options, [
      "times", "envSize", "dt", "directionCells", "gridCells", "thetaStrengthHd", "thetaStrengthGc",
      "thetaCycleLength",
    ]);
    refuseParameters(new.target.name, options);
    const { times, envSize = 2, dt = "1 ms", directionCells, gridCells, ...theta } = options;
    const { num = 100, ...ring } = directionCells ?? {};
    const { side = 100, ...sheet } = gridCells ?? {};
    for (const [name, cells] of Object.entries({ directionCells: ring, gridCells: sheet })) {
      warnOfUnused(name, cells, ["dt"], "both networks take the pipeline's dt");
    }
    const usual = { noiseStrength: 0, adaptationStrength: 8, mappingRatio: 5, seed: 1 };
    this.directionCells = new DirectionCellNetwork(num, { noiseStrength: 0, ...ring, dt });
    this.gridCells = new GridCellNetwork(side, { ...usual, ...sheet, dt });
    this.task = new OpenLoopNavigationTask({
      width: positive("envSize", envSize),
      dt,
      duration: dt,
    })
      .importData(positions, { times });
    checkElements("The grid cells' activity", this.task.data.times.size * side * side);
    calculateThetaModulation("0 ms", 0, 0, this.#theta = theta);
  }

  /** Runs the networks along the path, and draws nothing. */
  simulate(): ThetaSweepData {
    const { times, position, heading, linearSpeedGains, angularSpeedGains } = this.task.data;
    const [ring, sheet] = [this.directionCells.resetState(), this.gridCells.resetState()];
    const count = times.size;
    const vector = () => new Tensor(new Float64Array(count));
    const [ringSize, side] = [ring.x.size, sheet.x.size];
    const data: ThetaSweepData = {
      times,
      position,
      direction: heading,
      linearSpeedGains,
      angularSpeedGains,
      internalPosition: new Tensor(new Float64Array(2 * count), [count, 2]),
      internalDirection: vector(),
      dcActivity: new Tensor(new Float32Array(count * ringSize), [count, ringSize]),
      gcActivity: new Tensor(new Float32Array(count * side * side), [count, side, side]),
      thetaPhase: vector(),
      thetaModulationHd: vector(),
      thetaModulationGc: vector(),
    };
    for (let row = 0; row < count; row++) {
      const place = position.slice(row);
      const [linear, angular] = [linearSpeedGains.data[row], angularSpeedGains.data[row]];
      const { phase, hd, gc } = calculateThetaModulation(ring.time, linear, angular, this.#theta);
      data.thetaPhase.data[row] = phase;
      data.thetaModulationHd.data[row] = hd;
      data.thetaModulationGc.data[row] = gc;
      data.internalDirection.data[row] = ring.decode();
      data.internalPosition.data.set(sheet.decode(place).position, 2 * row);
      const directions = ring.update(ring.getStimulusByPos(heading.data[row]).mul(hd));
      const rates = sheet.update(sheet.conjunctiveInput(place, directions).mul(gc));
      data.dcActivity.data.set(directions.data, row * ringSize);
      data.gcActivity.data.set(rates.data, row * side * side);
    }
    return data;
  }

  /** Simulates, draws, and writes the four files if there is an `outputDir`. */
  async run(options: ThetaSweepRunOptions = {}): Promise<ThetaSweepResults> {
    checkOptions("run", options, ["outputDir", "animationStep", "fps", "onProgress"]);
    const { outputDir, onProgress } = options;
    const count = this.task.data.times.size;
    const usualStep = Math.max(10, Math.ceil(count / 200));
    const step = checkInteger(
      "animationStep",
      options.animationStep ?? usualStep,
      Math.ceil(count / 2000),
    );
    const fps = checkNumber("fps", options.fps ?? 10, "from 0.1 to 50", (x) => x >= 0.1 && x <= 50);
    this.reset();
    const folder = outputDir === undefined ? undefined : await this.prepareOutputDir(outputDir);
    onProgress?.("simulation");
    const data = this.simulate();
    const figures = {
      trajectoryAnalysis: await this.task.showTrajectoryAnalysis(),
      populationActivity: populationFigure(data, this.directionCells),
      animation: sweepAnimation(data, this, step, fps),
    };
    if (folder === undefined) return this.setResults({ data, ...figures });
    const files = {
      data: `${folder}/theta_sweep_data.npz`,
      trajectoryAnalysis: `${folder}/trajectory_analysis.png`,
      populationActivity: `${folder}/population_activity.png`,
      animation: `${folder}/theta_sweep_animation.gif`,
    };
    await writeNpz(files.data, { ...VERSION, ...data });
    for (const name of Object.keys(figures) as (keyof typeof figures)[]) {
      onProgress?.(name);
      await figures[name].save(files[name]);
    }
    return this.setResults({ data, ...figures, files });
  }
}

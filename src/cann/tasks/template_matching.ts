import { checkOptions } from "../../../kernels/checks.ts";
import { RandomStream } from "../../random/mod.ts";
import { max, Tensor, type TensorLike } from "../../tensor/mod.ts";
import type { TimeLike } from "../../units/internal.ts";
import { notNegative, pointOf, positiveSeconds } from "../arguments.ts";
import type { BasicModel } from "../models/basic_model.ts";
import { type TrackingOptions, TrackingTask } from "./tracking.ts";

/** Options of template matching. */
export interface TemplateMatchingOptions extends TrackingOptions {
  /** The position of the stimulus. */
  readonly Iext: TensorLike;
  /** How long it is on. */
  readonly duration: TimeLike;
  /** The standard deviation of the noise, as a share of the model's `A`: 0.1. */
  readonly noiseLevel?: number;
  /** The seed of the noise: 0. */
  readonly seed?: number;
}

/** A stimulus that stands still under fresh noise in each step. */
export abstract class TemplateMatching extends TrackingTask {
  /** The position in each step. */
  readonly IextSequence: Tensor;
  readonly #noise: number;
  readonly #random: RandomStream;

  /** A stimulus at `Iext`. */
  constructor(model: BasicModel, dimensions: number, options: TemplateMatchingOptions) {
    checkOptions(new.target.name, options, ["Iext", "duration", "noiseLevel", "seed", "timeStep"]);
    super(model, dimensions, options.timeStep);
    const position = pointOf("Iext", options.Iext, dimensions);
    this.IextSequence = this.sequence(
      positiveSeconds("duration", options.duration),
      () => position,
    );
    const height = Reflect.get(model, "A") ?? max(model.getStimulusByPos(position)).item();
    this.#noise = notNegative("noiseLevel", options.noiseLevel ?? 0.1) * Math.abs(height);
    this.#random = new RandomStream(options.seed ?? 0);
  }

  /** The stimulus plus the noise. */
  protected override makeData(): Tensor {
    const clean = super.makeData();
    const noise = this.#random.fillNormal(new Float64Array(clean.size), 0, this.#noise);
    return clean.add(new Tensor(noise, clean.shape));
  }
}

/** {@linkcode TemplateMatching} on a ring. */
export class TemplateMatching1D extends TemplateMatching {
  /** A position is a number. */
  constructor(model: BasicModel, options: TemplateMatchingOptions) {
    super(model, 1, options);
  }
}

/** {@linkcode TemplateMatching} on a torus. */
export class TemplateMatching2D extends TemplateMatching {
  /** A position is a pair. */
  constructor(model: BasicModel, options: TemplateMatchingOptions) {
    super(model, 2, options);
  }
}

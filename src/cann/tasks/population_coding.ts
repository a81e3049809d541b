import { checkOptions } from "../../../kernels/checks.ts";
import type { Tensor, TensorLike } from "../../tensor/mod.ts";
import type { TimeLike } from "../../units/internal.ts";
import { pointOf, positiveSeconds, seconds, stepsCovering } from "../arguments.ts";
import type { BasicModel } from "../models/basic_model.ts";
import { type TrackingOptions, TrackingTask } from "./tracking.ts";

/** Options of population coding. */
export interface PopulationCodingOptions extends TrackingOptions {
  /** The position of the stimulus. */
  readonly Iext: TensorLike;
  /** How long it is on. */
  readonly duration: TimeLike;
  /** The silence before it. By default none. */
  readonly beforeDuration?: TimeLike;
  /** The silence after it. By default none. */
  readonly afterDuration?: TimeLike;
}

/** A stimulus that stands still between two silences. */
export abstract class PopulationCoding extends TrackingTask {
  /** The position in each step, and NaN in the silences. */
  readonly IextSequence: Tensor;

  /** A stimulus at `Iext`. */
  constructor(model: BasicModel, dimensions: number, options: PopulationCodingOptions) {
    const known = ["Iext", "duration", "beforeDuration", "afterDuration", "timeStep"];
    checkOptions(new.target.name, options, known);
    super(model, dimensions, options.timeStep);
    const position = pointOf("Iext", options.Iext, dimensions);
    const start = seconds("beforeDuration", options.beforeDuration ?? "0 ms");
    const end = start + positiveSeconds("duration", options.duration);
    const [first, last] = [start, end].map((time) => stepsCovering(time, this.step));
    this.IextSequence = this.sequence(
      end + seconds("afterDuration", options.afterDuration ?? "0 ms"),
      (step) => step >= first && step < last ? position : undefined,
    );
  }
}

/** {@linkcode PopulationCoding} on a ring. */
export class PopulationCoding1D extends PopulationCoding {
  /** A position is a number. */
  constructor(model: BasicModel, options: PopulationCodingOptions) {
    super(model, 1, options);
  }
}

/** {@linkcode PopulationCoding} on a torus. */
export class PopulationCoding2D extends PopulationCoding {
  /** A position is a pair. */
  constructor(model: BasicModel, options: PopulationCodingOptions) {
    super(model, 2, options);
  }
}

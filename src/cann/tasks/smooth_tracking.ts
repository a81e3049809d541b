import { checkOptions } from "../../../kernels/checks.ts";
import type { Tensor, TensorLike } from "../../tensor/mod.ts";
import type { TimeLike } from "../../units/internal.ts";
import { listOf, pointOf, positiveSeconds, stepsWithin } from "../arguments.ts";
import type { BasicModel } from "../models/basic_model.ts";
import { type TrackingOptions, TrackingTask } from "./tracking.ts";

/** Options of smooth tracking. */
export interface SmoothTrackingOptions extends TrackingOptions {
  /** The key positions of the stimulus. */
  readonly Iext: readonly TensorLike[];
  /** The time from each key position to the next. */
  readonly duration: readonly TimeLike[];
}

/** A stimulus that moves at a steady speed from each key position to the next. */
export abstract class SmoothTracking extends TrackingTask {
  /** The position in each step. A segment includes both its ends. */
  readonly IextSequence: Tensor;

  /** `Iext` has one more entry than `duration`. */
  constructor(model: BasicModel, dimensions: number, options: SmoothTrackingOptions) {
    checkOptions(new.target.name, options, ["Iext", "duration", "timeStep"]);
    super(model, dimensions, options.timeStep);
    const keys = listOf("Iext", options.Iext).map((key, at) =>
      pointOf(`Iext[${at}]`, key, dimensions)
    );
    const times = listOf("duration", options.duration)
      .map((time, at) => positiveSeconds(`duration[${at}]`, time));
    if (times.length !== keys.length - 1) {
      throw new RangeError(
        `Iext has ${keys.length} positions, so duration needs ${
          keys.length - 1
        } entries, one for ` +
          `each move between them. It has ${times.length}.`,
      );
    }
    const counts = times.map((time) => stepsWithin(time, this.step));
    let [segment, start] = [0, 0];
    this.IextSequence = this.sequence(times.reduce((sum, time) => sum + time, 0), (step) => {
      while (step >= start + counts[segment]) start += counts[segment++];
      if (segment === counts.length) return keys[segment];
      const share = (step - start) / Math.max(1, counts[segment] - 1);
      return keys[segment].map((from, axis) => from + share * (keys[segment + 1][axis] - from));
    });
  }
}

/** {@linkcode SmoothTracking} on a ring. */
export class SmoothTracking1D extends SmoothTracking {
  /** A position is a number. */
  constructor(model: BasicModel, options: SmoothTrackingOptions) {
    super(model, 1, options);
  }
}

/** {@linkcode SmoothTracking} on a torus. */
export class SmoothTracking2D extends SmoothTracking {
  /** A position is a pair. */
  constructor(model: BasicModel, options: SmoothTrackingOptions) {
    super(model, 2, options);
  }
}

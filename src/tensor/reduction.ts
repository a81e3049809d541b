// Which elements a reduction joins.

import { checkOptions } from "../../kernels/checks.ts";
import { resolveAxes, type Shape } from "./shape.ts";
import { broadcastView, type View } from "./strides.ts";

/** Which axes a reduction removes. */
export interface ReduceOptions {
  /** One axis or several. Negative ones count from the end. All by default. */
  axis?: number | readonly number[] | null;
  /** Keeps the reduced axes with length 1, so that the result broadcasts against the input. */
  keepdims?: boolean;
}

/** A reduction worked out for one shape. */
export interface Reduction {
  /** The shape of the result. */
  shape: Shape;
  /** The input's shape with 1 for each reduced axis. */
  kept: Shape;
  /** For each element of the input, the element of the result that it goes to. */
  view: View;
  /** How many elements go to each. */
  count: number;
}

/** Checks the options of the reduction `name`, and applies them to `input`. */
export function planReduction(name: string, input: Shape, options: ReduceOptions = {}): Reduction {
  checkOptions(name, options, ["axis", "keepdims"]);
  const axes = resolveAxes(options.axis, input);
  const kept = input.map((length, axis) => axes.includes(axis) ? 1 : length);
  return {
    shape: options.keepdims ? kept : input.filter((_, axis) => !axes.includes(axis)),
    kept,
    view: broadcastView(kept, input),
    count: axes.reduce((count, axis) => count * input[axis], 1),
  };
}

/**
 * Products of a matrix and spikes, on the CPU or the GPU. A scatter visits only the active rows.
 *
 * ```ts
 * import { binaryFcnmv } from "saltatory/events";
 *
 * const input = await binaryFcnmv({
 *   weights: 0.5,
 *   indices: [[0, 2], [1, 2], [2, 2]],
 *   shape: [3, 4],
 *   spikes: [true, false, true],
 *   transpose: true,
 * });
 * console.log(input); // Float32Array [0.5, 0, 1.5, 0]
 * ```
 *
 * @module
 */

export type { Variant, WeightType } from "../../kernels/event_contract.ts";
export type { DispatchOptions } from "../../kernels/event_dispatch.ts";
export type { AdapterDescription, Crossovers, DispatchProfile } from "../../kernels/profile.ts";
export type { CalibrateOptions, Timing } from "../../kernels/webgpu/calibration.ts";
export { calibrate } from "./calibrate.ts";
export * from "./constructors.ts";
export type {
  CsrInput,
  DenseInput,
  FixedNumberInput,
  MatrixInput,
  RandomInput,
  RandomWeights,
} from "./formats.ts";
export {
  EventMatrix,
  type Explanation,
  type HasUnit,
  type Product,
  type ProductOptions,
  type VectorOptions,
} from "./matrix.ts";
export type { FloatArray } from "./multiplier.ts";
export * from "./operators.ts";
export {
  type CompactSpikes,
  compactSpikes,
  type PackedSpikes,
  packSpikes,
  type SpikeMatrix,
  type Spikes,
} from "./spikes.ts";
export type { HalfArray, WeightsLike } from "./weights.ts";

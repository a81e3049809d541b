import type { Tensor } from "../../tensor/mod.ts";

/** What the networks did. Each array has a row for each sample. */
export type ThetaSweepData = {
  /** In seconds. */
  readonly times: Tensor;
  /** The animal's place. */
  readonly position: Tensor;
  /** The animal's heading. */
  readonly direction: Tensor;
  /** Its speed over the greatest. */
  readonly linearSpeedGains: Tensor;
  /** Its rate of turning over the greatest. */
  readonly angularSpeedGains: Tensor;
  /** The place that the grid cells stand for before the step. */
  readonly internalPosition: Tensor;
  /** The heading that the direction cells stand for before the step. */
  readonly internalDirection: Tensor;
  /** The direction cells' rates, in f32. */
  readonly dcActivity: Tensor;
  /** The grid cells' rates, as samples by rows by columns, in f32. */
  readonly gcActivity: Tensor;
  /** From −π up to π. */
  readonly thetaPhase: Tensor;
  /** The factor of the direction cells' input. */
  readonly thetaModulationHd: Tensor;
  /** The factor of the grid cells' input. */
  readonly thetaModulationGc: Tensor;
};

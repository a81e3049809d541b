/**
 * Continuous attractor networks: models, the tasks that drive them, analyses of models and of
 * recordings, a Hebbian trainer, and a pipeline from an animal's path to its theta sweeps.
 *
 * ```ts
 * import { CANN1D, SmoothTracking1D } from "saltatory/cann";
 * import { unstack } from "saltatory/tensor";
 *
 * const ring = new CANN1D(128).initState();
 * const task = new SmoothTracking1D(ring, { Iext: [0, 1], duration: ["10 ms"] });
 * for (const stimulus of unstack(task.data)) ring.update(stimulus);
 * console.log(ring.center.item()); // 0.9: the bump is a little behind the stimulus
 * ```
 *
 * @module
 */

export {
  bumpAnimation,
  type BumpFitOptions,
  type BumpFits,
  bumpFits,
} from "./analysis/bump_fit.ts";
export { type CircularCoordinates, decodeCircularCoordinates } from "./analysis/circular.ts";
export {
  type Bar,
  type Barcode,
  type CohomologyOptions,
  type LoopBar,
  persistentCohomology,
} from "./analysis/cohomology.ts";
export {
  type EmbeddingOptions,
  embedSpikeTrains,
  type SpikeEmbedding,
} from "./analysis/embedding.ts";
export * from "./analysis/landscapes.ts";
export { type PlotConfig, PlotConfigs, type PlotPreset } from "./analysis/plot_config.ts";
export {
  pca,
  plotProjection,
  type PrincipalComponents,
  type ProjectionConfig,
  umap,
  type UmapOptions,
} from "./analysis/projection.ts";
export * from "./analysis/rates.ts";
export * from "./analysis/topology.ts";
export * from "./analysis/topology_figures.ts";
export { BasicModel } from "./models/basic_model.ts";
export { BrainInspiredModel } from "./models/brain_inspired_model.ts";
export * from "./models/cann.ts";
export type { Learnable } from "./models/coefficient.ts";
export { type Connection, ringConvolution, torusConvolution } from "./models/convolution.ts";
export { DirectionCellNetwork } from "./models/direction_cells.ts";
export * from "./models/grid_cells.ts";
export * from "./models/hopfield.ts";
export {
  calculateThetaModulation,
  type ThetaModulation,
  ThetaNetwork,
  type ThetaNetworkOptions,
  type ThetaOptions,
} from "./models/theta_network.ts";
export { Pipeline } from "./pipelines/pipeline.ts";
export type { ThetaSweepData } from "./pipelines/theta_data.ts";
export * from "./pipelines/theta_sweep.ts";
export * from "./tasks/navigation.ts";
export * from "./tasks/population_coding.ts";
export * from "./tasks/smooth_tracking.ts";
export * from "./tasks/task.ts";
export * from "./tasks/template_matching.ts";
export * from "./tasks/tracking.ts";
export type { NavigationData } from "./tasks/trajectory.ts";
export * from "./tasks/trajectory_file.ts";
export * from "./trainers/hebbian.ts";
export {
  type Patterns,
  type ProgressOptions,
  Trainer,
  type TrainerProgress,
} from "./trainers/trainer.ts";

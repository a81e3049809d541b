/**
 * Networks of spiking neurons: populations, projections, inputs and recorders.
 *
 * ```ts
 * import { oneToOne } from "saltatory/connect";
 * import { defineNeuron } from "saltatory/equations";
 * import { Network } from "saltatory/network";
 *
 * const net = new Network({ seed: 1 });
 * const cells = net.population(defineNeuron({ equations: "dv/dt = -v / (10*ms) : volt" }), 10);
 * const noise = net.poissonSource(10, { rate: "200 Hz" });
 * net.connect(noise, cells, { rule: oneToOne(), to: "v", weight: "1 mV", delay: "2 ms" });
 * const trace = net.recordState(cells, "v", { every: "1 ms" });
 * await net.run("50 ms");
 * await net.dispose();
 * console.log(trace.get("v").shape); // [50, 10]
 * ```
 *
 * @module
 */

export { MpiError, type MpiLibrary, mpiLibrary } from "../../kernels/internal.ts";
export {
  type Amplitude,
  type Current,
  type InjectOptions,
  type PoissonInputOptions,
  type PoissonSourceOptions,
  type Pulse,
  type Ramp,
  rampCurrent,
  type RateRecorder,
  type RateRecorderOptions,
  readEdges,
  type ReadEdgesOptions,
  readSpikes,
  type ReadSpikesOptions,
  readTimeSeries,
  type ReadTimeSeriesOptions,
  type RecordingFileOptions,
  type Savable,
  type Sinusoid,
  sinusoidalCurrent,
  type Span,
  type SpikeRecorder,
  type SpikeRecorderOptions,
  type SpikeTimes,
  type Staircase,
  type StateRecorder,
  type StateRecorderOptions,
  stepCurrent,
  type StreamOption,
} from "../devices/internal.ts";
export {
  CheckpointError,
  type CheckpointFault,
  type NetworkExplanation,
  NonFiniteStateError,
  type PartExplanation,
  type Progress,
  type RunOptions,
  SubstepLimitError,
  type ValueLike,
  type Values,
  type WideVariable,
} from "../engine/internal.ts";
export { FileAccessError, FileFormatError } from "../io/internal.ts";
export type { ConnectOptions } from "./connect.ts";
export { Network, type NetworkOptions } from "./network.ts";
export type { Population } from "./population.ts";
export type { Projection } from "./projection.ts";

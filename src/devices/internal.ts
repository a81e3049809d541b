// What the vocabularies need of inputs, recorders and their files.

export {
  readEdges,
  type ReadEdgesOptions,
  readSpikes,
  type ReadSpikesOptions,
  readTimeSeries,
  type ReadTimeSeriesOptions,
} from "./files/load.ts";
export type { RecordingFileOptions } from "./files/rows.ts";
export {
  type Amplitude,
  type Current,
  type Pulse,
  type Ramp,
  rampCurrent,
  type Sinusoid,
  sinusoidalCurrent,
  type Span,
  type Staircase,
  stepCurrent,
} from "./inputs/currents.ts";
export { inject, type InjectOptions } from "./inputs/inject.ts";
export {
  addPoissonInput,
  addPoissonSource,
  type PoissonInputOptions,
  type PoissonSourceOptions,
} from "./inputs/poisson.ts";
export { addSpikeSource, type SpikeTimes } from "./inputs/spike_source.ts";
export { ChunkedTape } from "./recorders/chunked_tape.ts";
export { RateLog, type RateRecorder, type RateRecorderOptions } from "./recorders/rate.ts";
export type { Savable, StreamOption } from "./recorders/recording.ts";
export { SpikeLog, type SpikeRecorder, type SpikeRecorderOptions } from "./recorders/spikes.ts";
export { StateLog, type StateRecorder, type StateRecorderOptions } from "./recorders/state.ts";
export { StepTape } from "./recorders/step_tape.ts";
export { RecordingStream } from "./recorders/stream.ts";

// What the layers above need of the engine.

export { needsArchive, reserveArchives, startArchive } from "./build/archive.ts";
export { addGroup, checkSize, type GroupCheck } from "./build/group.ts";
export { doubtAboutF32 } from "./build/lone_group.ts";
export { addRegenerated, regeneratedRow } from "./build/regenerate.ts";
export { addSynapses, wiringOf } from "./build/wire.ts";
export type { Extras } from "./checkpoint/checkpoint.ts";
export {
  detailedBy,
  identifiedBy,
  plainState,
  regionState,
  STATELESS,
  together,
} from "./checkpoint/parts.ts";
export type { NetworkExplanation, PartExplanation, WideVariable } from "./explanation.ts";
export type { Selection } from "./lowering/evaluate.ts";
export { NonFiniteStateError, SubstepLimitError } from "./lowering/faults.ts";
export { onHost } from "./lowering/host_kernels.ts";
export { symbolFor } from "./lowering/place.ts";
export { seriesPosition } from "./lowering/series.ts";
export { sharedBitsOfDraw } from "./lowering/shared_draws.ts";
export { type SpikeList, translateSpikes } from "./lowering/spike_list.ts";
export { spikeReaderOf } from "./lowering/spike_reader.ts";
export { flushed, suspect } from "./lowering/step_target.ts";
export type { Progress, RunOptions } from "./pacer.ts";
export { MEMORY_STEPS } from "./precision/forgetting.ts";
export { Simulator } from "./simulator.ts";
export {
  Circuit,
  type Drive,
  type Probe,
  type SpikeObserver,
  storedByRank,
} from "./state/circuit.ts";
export { type Extent, extentOf, extremes } from "./state/extent.ts";
export {
  type AmountFeed,
  FEED_SYMBOLS,
  NOISE_PHASE,
  type Signal,
  type Signals,
  type TermFeed,
} from "./state/feed.ts";
export { Group, NEVER, type Slice, type SpikeSchedule } from "./state/group.ts";
export { HAZARDS } from "./state/hazard.ts";
export { Hold } from "./state/hold.ts";
export { firstAtLeast, overlap, type Range, sizeOf } from "./state/range.ts";
export { RegeneratedSynapses } from "./state/regenerated.ts";
export { type Modulator, type Sending, SENT_NOTE, type SentWatcher } from "./state/sending.ts";
export { SteadyMeans } from "./state/steady_means.ts";
export {
  CheckpointError,
  type CheckpointFault,
  type Saved,
  type Stateful,
} from "./state/stateful.ts";
export { Store, variableOf } from "./state/store.ts";
export { onAllRanks, type Outlet, Substrate } from "./state/substrate.ts";
export {
  type Delays,
  type DeliveryWish,
  eventAssignments,
  MAX_DELAY,
  Synapses,
} from "./state/synapses.ts";
export { Tape } from "./state/tape.ts";
export {
  describeTime,
  longAgo,
  MAX_STEP,
  runFor,
  stepContaining,
  stepsCovering,
  stepsIn,
  TIME,
  timeIn,
  timeOfStep,
  timesOfSteps,
} from "./state/time.ts";
export { namesRead } from "./tasks/effects.ts";
export { assign, undoOnFailure } from "./values/assign.ts";
export { runCheck } from "./values/check.ts";
export { endOf, keepersOf, requireRoomForDelay } from "./values/delay_room.ts";
export { computeDelays } from "./values/delays.ts";
export { byEdge } from "./values/edge_order.ts";
export { checkIndices } from "./values/indices.ts";
export { NeuronValues } from "./values/neuron_values.ts";
export { readQuantity, readValues, withUnit } from "./values/read.ts";
export {
  entriesOf,
  isFormula,
  parseSetting,
  parseValues,
  type Setting,
  type ValueLike,
  type Values,
} from "./values/setting.ts";

// What the layers above need of the engine.

export { addGroup, checkSize, type GroupCheck } from "./build/group.ts";
export { doubtAboutF32 } from "./build/lone_group.ts";
export { addRegenerated, regeneratedRow } from "./build/regenerate.ts";
export { addSynapses, wiringOf } from "./build/wire.ts";
export { acrossRanks } from "./checkpoint/across_ranks.ts";
export type { Extras } from "./checkpoint/checkpoint.ts";
export {
  detailedBy,
  identifiedBy,
  plainState,
  regionState,
  STATELESS,
  together,
} from "./checkpoint/parts.ts";
export { randomSource } from "./lowering/draws.ts";
export type { Selection } from "./lowering/evaluate.ts";
export { NonFiniteStateError, SubstepLimitError } from "./lowering/faults.ts";
export { symbolFor, type SynapseAt, synapseAt, synapsePlaces } from "./lowering/place.ts";
export { Scope } from "./lowering/scope.ts";
export { seriesPosition } from "./lowering/series.ts";
export { flushed, suspect } from "./lowering/step_target.ts";
export { MEMORY_STEPS } from "./precision/forgetting.ts";
export { type Progress, type RunOptions, Simulator } from "./simulator.ts";
export { SpikeArchive } from "./state/archive.ts";
export {
  Circuit,
  type Drive,
  type Outlet,
  type Probe,
  type SpikeObserver,
} from "./state/circuit.ts";
export { type Extent, extentOf, extremes } from "./state/extent.ts";
export { Group, NEVER, type Slice, type SpikeSchedule } from "./state/group.ts";
export { HAZARDS } from "./state/hazard.ts";
export { InputRing, inputRing } from "./state/input_ring.ts";
export type { Process, ProcessTarget } from "./state/process.ts";
export { RegeneratedSynapses } from "./state/regenerated.ts";
export { onAllRanks, storedByRank } from "./state/spread.ts";
export {
  CheckpointError,
  type CheckpointFault,
  type Saved,
  type Stateful,
} from "./state/stateful.ts";
export { overlap, type Range, sizeOf, Store, variableOf } from "./state/store.ts";
export { type DeliveryWish, firstAtLeast, MAX_DELAY, Synapses } from "./state/synapses.ts";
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

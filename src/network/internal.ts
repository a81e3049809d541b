// What the layers above need of the engine.

export { addGroup } from "./build/group.ts";
export { addSynapses, type Blueprint, wiringOf } from "./build/wire.ts";
export { addDrive } from "./inputs/drive.ts";
export { scheduleOf } from "./inputs/spike_source.ts";
export { Tape } from "./recorders/tape.ts";
export { type Placement, Simulator } from "./simulator.ts";
export { Circuit, type Drive, type Probe, type SpikeObserver } from "./state/circuit.ts";
export { Group, NEVER, type Slice, type SpikeSchedule } from "./state/group.ts";
export { type Range, sizeOf, type Store } from "./state/store.ts";
export { Synapses } from "./state/synapses.ts";
export { assign, undoOnFailure } from "./values/assign.ts";
export { computeDelays } from "./values/delays.ts";
export { readValues } from "./values/read.ts";
export { parseSetting, type Setting } from "./values/setting.ts";
export { randomSource } from "./lowering/draws.ts";
export { symbolFor, type SynapseAt, synapseAt, synapsePlaces } from "./lowering/place.ts";
export { Scope } from "./lowering/scope.ts";
export { wholeSteps } from "./lowering/constants.ts";
export { NonFiniteStateError } from "./lowering/faults.ts";
export { seriesPosition } from "./lowering/series.ts";
export { flushed, suspect } from "./lowering/step_target.ts";
export { TIME, timeIn } from "./time.ts";
export { type ArchiveEntry, SpikeArchive } from "./state/archive.ts";
export { type InputRing, inputRing } from "./state/input_ring.ts";
export type { Process, ProcessTarget } from "./state/process.ts";
export { firstAtLeast, MAX_DELAY } from "./state/synapses.ts";
export type { Progress, RunOptions } from "./simulator.ts";

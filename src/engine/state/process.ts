// Work in a step that no model's statements describe. A process writes its own code for a CPU.

import type { Stateful } from "./stateful.ts";
import type { Partition } from "../cpu/partition.ts";
import type { SpikeLists } from "../cpu/spike_lists.ts";
import type { StepTarget } from "../lowering/step_target.ts";

/** What a process writes code with. A thread may change only what `partition` gives it. */
export interface ProcessTarget extends StepTarget {
  readonly partition: Partition;
  readonly lists: SpikeLists;
}

/** Each part is optional. What outlives a batch is kept in regions of a store. */
export interface Process {
  /** What it does in a user's words, for a backend that must refuse it. */
  readonly label?: string;
  /** Emits work at the start of a step, after the samples. */
  open?(target: ProcessTarget): void;
  /** Emits additions to `(input)` variables, after every `open` and before the neurons. */
  input?(target: ProcessTarget): void;
  /** Emits work on the spikes of `target.step`, once all threads can see them. */
  sent?(target: ProcessTarget): void;
  /** `sent` runs within this many steps, counting that of the spikes. */
  readonly interval?: number;
  /** The most steps that may run between `prepare` and `collect`. */
  readonly batchSteps?: number;
  /** Runs on the host before steps `from` to `to`. */
  prepare?(from: number, to: number): void;
  /** Runs on the host after them. */
  collect?(from: number, to: number): void;
  /** What a checkpoint holds of it, which may be `STATELESS`. Without this, its network cannot be saved. */
  checkpoint?(): Stateful;
}

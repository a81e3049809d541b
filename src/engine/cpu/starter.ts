// Starts a circuit's plans on a CPU: on how many threads, and in which workshop.

import { BackendError, type CpuBackend } from "../../../kernels/mod.ts";
import { whyNoThreads } from "../../../kernels/internal.ts";
import type { Plan } from "../plan/plan.ts";
import type { Runner } from "../plan/runner.ts";
import type { Circuit } from "../state/circuit.ts";
import { singleThreadReason } from "../tasks/meetings.ts";
import { tasksOf } from "../tasks/schedule.ts";
import { isEmpty } from "../tasks/task.ts";
import type { PluginDispatch } from "./delivery/plugins/dispatch.ts";
import { CpuRunner } from "./runner.ts";
import { type ThreadChoice, threadCount } from "./thread_count.ts";
import { Workshop } from "./workshop.ts";

/** What a user has asked for. With `upgrade`, the backend is only the one to start on. */
export interface CpuWish {
  readonly backend: CpuBackend;
  readonly upgrade: boolean;
  readonly threads: number | "auto";
}

/** The CPU's side of one simulator. */
export class CpuStarter {
  /** Why the latest plan has fewer threads than were wanted. */
  remark?: string;
  /** Set if threads would not start, so that later plans do not try again. */
  #threadFailure?: ThreadChoice;
  #workshop?: Workshop;

  constructor(readonly circuit: Circuit, readonly wish: CpuWish) {}

  /** The threads for the circuit as it stands. */
  chooseThreads(dispatch?: PluginDispatch): ThreadChoice {
    const { circuit } = this;
    const obstacle = () =>
      singleThreadReason(tasksOf(circuit).filter((task) => !isEmpty(task))) ??
        dispatch?.singleThreadReason;
    return this.#threadFailure ?? threadCount(circuit, this.wish.threads, obstacle);
  }

  /** A runner for a plan. Threads that nobody has asked for are left out if they cannot start. */
  async start(
    plan: Plan,
    dispatch: PluginDispatch | undefined,
    signal: AbortSignal,
  ): Promise<Runner> {
    const { threads, remark } = this.chooseThreads(dispatch);
    this.remark = remark;
    try {
      const obstacle = threads > 1 && whyNoThreads();
      if (obstacle) throw new BackendError(`Cannot run on ${threads} threads: ${obstacle}.`);
      return await this.#startOn(threads, plan, dispatch, signal);
    } catch (error) {
      if (this.wish.threads !== "auto" || threads === 1 || !(error instanceof BackendError)) {
        throw error;
      }
      const runner = await this.#startOn(1, plan, dispatch, signal);
      this.remark = `Staying on one thread. ${error.message}`;
      this.#threadFailure = { threads: 1, reason: error.message, remark: this.remark };
      return runner;
    }
  }

  /** Ends any compiler that works in the background. */
  stopCompiling(): void {
    this.#workshop?.stopCompiling();
  }

  /** Gives back the threads and kernels. A later plan gets new ones. */
  close(): void {
    this.#workshop?.dispose();
    this.#workshop = undefined;
  }

  async #startOn(
    threads: number,
    plan: Plan,
    dispatch: PluginDispatch | undefined,
    signal: AbortSignal,
  ): Promise<Runner> {
    if (this.#workshop?.choice.threads !== threads) this.close();
    this.#workshop ??= new Workshop(this.circuit.heap, { ...this.wish, threads });
    try {
      return await CpuRunner.start(plan, this.#workshop, dispatch?.strategies, signal);
    } catch (error) {
      this.close();
      throw error;
    }
  }
}

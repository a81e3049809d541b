// Runs a plan in batches, between which it reports progress and lets other work happen.

import { checkOptions, describeValue } from "../../kernels/internal.ts";
import type { Quantity } from "../units/internal.ts";
import type { Plan } from "./plan/plan.ts";
import type { Runner } from "./plan/runner.ts";
import { timeOfStep } from "./state/time.ts";

/** How far a run has come. */
export interface Progress {
  /** The part of this run that is done, from 0 to 1. */
  readonly fraction: number;
  /** The network's time. */
  readonly time: Quantity<number>;
  /** The time on the clock since the run began. */
  readonly elapsedSeconds: number;
}

/** The options of a run. */
export interface RunOptions {
  /** Called between batches of steps, and at the end. It may read the network but not change it. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run between two steps. The run rejects with its reason, and can be continued. */
  readonly signal?: AbortSignal;
}

/** A batch is sized to take about this long, and the event loop gets a turn as often. */
const TURN_MILLISECONDS = 20;
/** Progress is reported after each such part of a run, or else at each turn. */
const PROGRESS_FRACTION = 0.01;

/** Lets timers and input be handled. `setTimeout` would idle for a millisecond or more. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => void };
    if (setImmediate) return setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Refuses bad options of a run. */
export function checkRunOptions(options: RunOptions): void {
  checkOptions("run", options, ["onProgress", "signal"]);
  const { onProgress, signal } = options;
  if (onProgress !== undefined && typeof onProgress !== "function") {
    throw new TypeError(`onProgress must be a function, found ${describeValue(onProgress)}.`);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new TypeError(`signal must be an AbortSignal, found ${describeValue(signal)}.`);
  }
}

/** What a run needs besides a user's options. */
interface Run extends RunOptions {
  /** When it began, on the clock. */
  readonly began: number;
  /** Called when nothing can keep the first batch from running, or if there is none to run. */
  begin?(): void;
  /** What has gone wrong on the host during a batch, if anything. */
  failure(): Error | undefined;
  /** Gives a plan in place of one that the circuit has outgrown, if that can be done in mid-run. */
  replan?(): Promise<{ plan: Plan; runner: Runner }>;
}

/** Sizes the batches of a circuit's runs by the time that they take. */
export class Pacer {
  #batchSteps = 1;
  #lastTurn = performance.now();

  /** Forgets the size of a batch, for a plan whose speed is not known yet. */
  startSlowly(): void {
    this.#batchSteps = 1;
  }

  /** Runs so many steps. */
  async run(
    { plan, runner, onGpu }: { plan: Plan; runner: Runner; onGpu: boolean },
    steps: number,
    { onProgress, signal, began, begin, failure, replan }: Run,
  ): Promise<void> {
    const { circuit } = plan;
    const end = circuit.step + steps;
    let reported = 0;
    if (steps === 0) begin?.();
    while (circuit.step < end) {
      circuit.requireAlive("finish the run");
      signal?.throwIfAborted();
      const from = circuit.step;
      const wished = Math.min(from + (onGpu ? plan.batchSteps : this.#batchSteps), end);
      const to = plan.link?.agreeOnEnd(from, wished) ?? wished;
      const batchBegan = performance.now();
      if (plan.prepare(from, to, replan !== undefined) === "outgrown") {
        ({ plan, runner } = await replan!());
        continue;
      }
      if (from === end - steps) begin?.();
      plan.collect(from, await runner.advance(from, to));
      if (failure()) throw failure();
      const now = performance.now();
      const fitting = Math.ceil((to - from) * TURN_MILLISECONDS / (now - batchBegan));
      this.#batchSteps = Math.min(fitting, 4 * this.#batchSteps, plan.batchSteps);
      for (const outlet of circuit.outlets) if (outlet.isFull) await outlet.flush(false);
      const fraction = 1 - (end - circuit.step) / steps;
      const turnIsDue = now - this.#lastTurn >= TURN_MILLISECONDS;
      const reports = onProgress !== undefined &&
        (turnIsDue || fraction === 1 || fraction - reported >= PROGRESS_FRACTION);
      if (plan.link?.agreeOnReport(reports) ?? reports) {
        reported = fraction;
        onProgress?.({
          fraction,
          time: timeOfStep(circuit, circuit.step),
          elapsedSeconds: (now - began) / 1000,
        });
      }
      if (!turnIsDue) continue;
      await nextTurn();
      this.#lastTurn = performance.now();
    }
  }
}

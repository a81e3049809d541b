// The time of one trial of a closed loop, once the loop is in its stride.

import { timed } from "../../scripts/benchmark.ts";

const UNTIMED_TRIALS = 3;
const LEAST_TRIALS = 5;
const LEAST_SECONDS = 0.5;

/** The mean seconds of `trial`, which is given a new number each time. */
export async function trialSeconds(trial: (index: number) => Promise<unknown>): Promise<number> {
  for (let index = 0; index < UNTIMED_TRIALS; index++) await trial(index);
  let trials = 0;
  let seconds = 0;
  for (; trials < LEAST_TRIALS || seconds < LEAST_SECONDS; trials++) {
    seconds += (await timed(() => trial(UNTIMED_TRIALS + trials)))[1];
  }
  return seconds / trials;
}

// From timings at a few sizes to the lines of a profile.

import type { Crossovers } from "./profile.ts";

/** Two ways that were timed at one size. */
export interface Contest {
  readonly size: number;
  /** The way that suits small sizes, in seconds. */
  readonly incumbent: number;
  /** The way that may overtake it. */
  readonly challenger: number;
}

/** The size from which the challenger always won, of contests in rising order of size. */
export function crossoverOf(contests: readonly Contest[]): number | null {
  const lastLoss = contests.findLastIndex(({ incumbent, challenger }) => challenger >= incumbent);
  if (lastLoss === contests.length - 1) return null;
  const firstWin = contests[lastLoss + 1].size;
  return lastLoss < 0 ? firstWin / 2 : Math.sqrt(contests[lastLoss].size * firstWin);
}

/** The line through the crossovers of TPR and WPR at two numbers of rows, the smaller first. */
export function warpLineOf(
  series: readonly { readonly rows: number; readonly contests: readonly Contest[] }[],
): Crossovers["warpAbove"] {
  const found = series.map(({ contests }) => crossoverOf(contests));
  if (found.every((crossover) => crossover === null)) return null;
  // Where WPR never won, its crossover lies beyond all that was tried.
  const beyond = 2 *
    Math.max(...series.flatMap(({ contests }) => contests.map(({ size }) => size)));
  const [few, many] = found.map((crossover) => crossover ?? beyond);
  // More rows never favour WPR. A falling line is noise, and would give it all large matrices.
  if (many < few) return { intercept: Math.sqrt(few * many), slope: 0 };
  const slope = (many - few) / (series[1].rows - series[0].rows);
  return { intercept: few - slope * series[0].rows, slope };
}

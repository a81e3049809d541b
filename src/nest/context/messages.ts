// What the kernel prints.

import type { Progress, RunOptions } from "../../engine/internal.ts";

/** NEST's levels of messages, from all of them to none. */
export type Verbosity =
  | "ALL"
  | "DEBUG"
  | "STATUS"
  | "INFO"
  | "PROGRESS"
  | "DEPRECATED"
  | "WARNING"
  | "ERROR"
  | "FATAL"
  | "QUIET";

/** Each level under its own name, as PyNEST's `VerbosityLevel` has them. */
export const VERBOSITY_LEVELS: Readonly<Record<Verbosity, Verbosity>> = Object.freeze(
  Object.fromEntries(
    "ALL DEBUG STATUS INFO PROGRESS DEPRECATED WARNING ERROR FATAL QUIET".split(" ")
      .map((level) => [level, level]),
  ) as Record<Verbosity, Verbosity>,
);

/** Prints a warning, unless `verbosity` lets only graver messages through. */
export function printWarning(verbosity: Verbosity, message: string): void {
  const levels = Object.keys(VERBOSITY_LEVELS);
  if (levels.indexOf(verbosity) <= levels.indexOf("WARNING")) console.warn(message);
}

/** `options`, with a line printed for each second of a run and at its end. */
export function printingTime(options: RunOptions = {}): RunOptions {
  let printedAt = 0;
  const onProgress = (progress: Progress): void => {
    const { fraction, time, elapsedSeconds } = progress;
    if (fraction === 1 || elapsedSeconds >= printedAt + 1) {
      printedAt = elapsedSeconds;
      const ms = time.toDecimal("ms").toFixed(1);
      console.log(`${Math.floor(100 * fraction)}%: ${ms} ms after ${elapsedSeconds.toFixed(1)} s`);
    }
    options.onProgress?.(progress);
  };
  return { ...options, onProgress };
}

// Thread-per-row or warp-per-row.

import type { EventWork, Variant } from "./event_contract.ts";
import type { Crossovers, DispatchProfile } from "./profile.ts";

/** The threads that share a row in the WPR variant. */
export const WARP_THREADS = 32;

// The scatter crossover that brainevent fitted on one GPU: the line through the origin and this
// point. Few rows cannot fill a GPU with one thread each, and long rows keep a warp busy.
const CROSSOVER_ROWS = 2_084_000;
const CROSSOVER_CONNECTIONS = 1539;

/** The built-in rules, as a profile would state them. */
export const BUILT_IN_LINES: Readonly<Record<"scatter" | "gather", Crossovers["warpAbove"]>> = {
  scatter: { intercept: 0, slope: CROSSOVER_CONNECTIONS / CROSSOVER_ROWS },
  gather: { intercept: WARP_THREADS, slope: 0 },
};

/** A variant, and why. */
export interface VariantChoice {
  readonly variant: Variant;
  readonly reason: string;
}

/** The variant for a shape: by the profile if there is one, and else by the built-in rules. */
export function chooseVariant(
  { rows, connections, transpose }: Pick<EventWork, "rows" | "connections" | "transpose">,
  profile?: DispatchProfile,
): VariantChoice {
  const nConn = Math.round(connections * 10) / 10;
  const decide = (warp: boolean, left: string, right: string): VariantChoice => ({
    variant: warp ? "wpr" : "tpr",
    reason: `${left} ${warp ? ">" : "≤"} ${right}`,
  });
  if (profile !== undefined) {
    const line = profile[transpose ? "scatter" : "gather"].warpAbove;
    if (line === null) return { variant: "tpr", reason: "the profile found WPR faster nowhere" };
    const crossover = line.intercept + line.slope * rows;
    const measured = `${crossover.toFixed(1)}, the profile's crossover at nPre = ${rows}`;
    return decide(connections > crossover, `nConn = ${nConn}`, measured);
  }
  if (!transpose) {
    const warp = `${WARP_THREADS}, the threads of a warp`;
    return decide(connections > WARP_THREADS, `nConn = ${nConn}`, warp);
  }
  return decide(
    connections * CROSSOVER_ROWS > rows * CROSSOVER_CONNECTIONS,
    `nConn (${nConn}) · ${CROSSOVER_ROWS}`,
    `nPre (${rows}) · ${CROSSOVER_CONNECTIONS}`,
  );
}

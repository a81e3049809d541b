import type { Crossovers } from "../../src/events/mod.ts";

/** One side of a profile in words, as rows of a listing. */
export function verdicts(
  side: string,
  { gpuFrom, warpAbove: line }: Crossovers,
): [string, string][] {
  const where = line && `${line.intercept.toPrecision(3)} + ${line.slope.toPrecision(3)} · nPre`;
  return [
    [side, gpuFrom === null ? "the CPU was always faster" : `GPU from ${gpuFrom} connections on`],
    ["", where ? `WPR where nConn > ${where}` : "TPR was always faster"],
  ];
}

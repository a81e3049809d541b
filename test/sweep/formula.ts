// Results made from a formula, whose boundary is known.

import { generateParams, type GridPoint } from "saltatory/bench";

/** The connections above which WPR is faster. */
export const crossover = (scale: number): number => 20 + 0.002 * 4000 * scale;

/** WPR's speed-up over TPR. */
export const speedUp = ({ scale, connections }: GridPoint): number =>
  Math.sqrt(connections / crossover(scale));

/** Seven scales from 1 to 64, each with eight connection numbers from 8 to 1,024. */
export const SIZES: GridPoint[] = [1, 2, 4, 8, 16, 32, 64].flatMap((scale) =>
  [8, 16, 32, 64, 128, 256, 512, 1024].map((connections) => ({ scale, connections }))
);

/** Sizes that form no rows or columns. */
export const sampledSizes = (seed: number): GridPoint[] =>
  generateParams("sampled", { targetSamples: 150, scaleMax: 64, connMin: 8, limitGb: 8, seed });

/** A file in which TPR takes a nanosecond for each connection. */
export function formulaCsv(sizes = SIZES, ratio = speedUp): string {
  const lines = sizes.flatMap(({ scale, connections }) => {
    const seconds = 4000 * scale * connections * 1e-9;
    return [
      `webgpu,tpr,${scale},${connections},${seconds}`,
      `webgpu,wpr,${scale},${connections},${seconds / ratio({ scale, connections })}`,
    ];
  });
  return ["backend,variant,scale,connections,elapsed_s", ...lines, ""].join("\n");
}

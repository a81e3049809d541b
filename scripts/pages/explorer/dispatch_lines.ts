// What dispatch would choose, drawn over what was measured.

import { geometricMean } from "../../sweep/averages.ts";
import { fitWarpLine, heightOf, lossOf } from "../../sweep/boundary.ts";
import { builtInCrossovers, isOnCpu, sideOf, visitedBy } from "../../sweep/profile.ts";
import type { Plane } from "./plane.ts";
import type { Facts, Scene } from "./scene.ts";
import type { Sample } from "./selection.ts";

const CURRENT = { stroke: "#d97706", "stroke-width": 2.4, "stroke-dasharray": "8 4" };
const FITTED = { stroke: "#059669", "stroke-width": 2.4, "stroke-dasharray": "2 3" };

/** Draws the threshold between the two contenders, and says what following it costs. */
export function drawDispatch(plane: Plane, scene: Scene, speedUps: readonly Sample[]): Facts {
  const { rows, profile, baseline, target, limits } = scene;
  const side = sideOf(rows[0]);
  if (rows.every(isOnCpu) || rows.some((row) => sideOf(row) !== side)) return [];
  const { gpuFrom, warpAbove } = profile?.content[side] ?? builtInCrossovers(side);
  const source = profile?.name ?? "dispatch";
  const share = visitedBy(rows[0]) / rows[0].neurons / rows[0].connections;
  const isOnGpu = (name: string) => name.startsWith("webgpu");
  if (isOnGpu(baseline) !== isOnGpu(target) && share > 0) {
    const height = (neurons: number) => (gpuFrom ?? Infinity) / share / neurons;
    plane.curve(`${source}: GPU above`, height, CURRENT);
    return [];
  }
  plane.curve(`${source}: WPR above`, (neurons) => heightOf(warpAbove, neurons), CURRENT);

  const pair = [baseline, target].map((name) => name.slice(-3).toLowerCase()).join();
  if (pair !== "tpr,wpr" && pair !== "wpr,tpr") return [];
  const duels = speedUps.map(({ scale, connections, value }) => ({
    neurons: scale * limits.neuronsPerScale,
    connections,
    speedUp: pair === "tpr,wpr" ? value : 1 / value,
  }));
  const fitted = fitWarpLine(duels);
  plane.curve("fitted", (neurons) => heightOf(fitted, neurons), FITTED);
  const loss = (line: typeof fitted) =>
    `${(100 * geometricMean(duels.map((duel) => lossOf(line, duel))) - 100).toFixed(1)}%`;
  return [[`lost by ${source} → by the fit`, `${loss(warpAbove)} → ${loss(fitted)}`]];
}

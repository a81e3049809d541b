// A dispatch profile from the rows of sweeps.

import { DEFAULT_GPU_FROM } from "../../kernels/event_dispatch.ts";
import {
  type Crossovers,
  type DispatchProfile,
  PROFILE_FORMAT,
  PROFILE_VERSION,
} from "../../kernels/profile.ts";
import { BUILT_IN_LINES } from "../../kernels/variant.ts";
import { geometricMean, median } from "./averages.ts";
import { type Duel, fitThreshold, fitWarpLine, lossOf } from "./boundary.ts";
import { PROBLEM } from "./point.ts";
import { groupsOf, type Measurement, valuesOf } from "./results.ts";

/** The two directions of a product. */
export type Side = "scatter" | "gather";

const SOFTWARE = " (software)";
const CPU_BACKENDS = ["wasm", "native", "reference"];

/** The direction of a row. Without a `delivery` it is a scatter. */
export function sideOf({ cells }: Measurement): Side {
  return /^(pre|gather)$/i.test(cells.get("delivery") ?? "") ? "gather" : "scatter";
}

/** The crossovers that the library has without a profile. */
export function builtInCrossovers(side: Side): Crossovers {
  return { gpuFrom: DEFAULT_GPU_FROM, warpAbove: BUILT_IN_LINES[side] };
}

/** The connections that the bare operator visits, or NaN if the row does not say. */
export function visitedBy(row: Measurement): number {
  const { cells, neurons, connections } = row;
  if ((cells.get("workload") ?? "operator") !== "operator") return NaN;
  const share = sideOf(row) === "gather" ? 1 : Number(cells.get("activity"));
  return share * neurons * connections * Number(cells.get("batch") ?? 1);
}

/** Whether a row says that it ran on the CPU. */
export const isOnCpu = ({ cells }: Measurement) =>
  CPU_BACKENDS.includes(cells.get("kernel") ?? cells.get("backend") ?? "");
const isOnGpu = ({ cells }: Measurement) =>
  /^webgpu/.test(cells.get("kernel") ?? cells.get("backend") ?? "");
const timeOf = (rows: readonly Measurement[]) => median(rows.map(({ seconds }) => seconds));
const problemsOf = (rows: readonly Measurement[]) =>
  groupsOf(rows, ({ cells }) => JSON.stringify(PROBLEM.map((name) => cells.get(name))));

function variantDuels(rows: readonly Measurement[]): Duel[] {
  const duels = problemsOf(rows.filter((row) => !isOnCpu(row))).flatMap((group) => {
    const [tpr, wpr] = ["tpr", "wpr"].map((variant) =>
      group.filter(({ cells }) => cells.get("variant")?.toLowerCase() === variant)
    );
    return tpr.length && wpr.length ? [{ ...group[0], speedUp: timeOf(tpr) / timeOf(wpr) }] : [];
  });
  // A profile has one line for all weights, types and batches.
  return groupsOf(duels, ({ neurons, connections }) => `${neurons} ${connections}`)
    .map((alike) => ({ ...alike[0], speedUp: geometricMean(alike.map((duel) => duel.speedUp)) }));
}

function deviceDuels(rows: readonly Measurement[]) {
  const fastest = (some: readonly Measurement[]) =>
    Math.min(
      ...groupsOf(some, ({ cells }) =>
        ["backend", "variant", "threads"].map((name) => cells.get(name)).join()).map(timeOf),
    );
  return problemsOf(rows).flatMap((group) => {
    // The CPU that dispatch weighs against the GPU is wasm.
    const wasm = group.filter(({ cells }) =>
      (cells.get("kernel") ?? cells.get("backend")) === "wasm"
    );
    const [gpu, size] = [group.filter(isOnGpu), visitedBy(group[0])];
    return wasm.length && gpu.length && size
      ? [{ size, incumbent: fastest(wasm), challenger: fastest(gpu) }]
      : [];
  });
}

/** Fits each threshold that the rows bear on, keeps the built-in others, and says which is which. */
export function fitProfile(all: readonly Measurement[]): {
  profile: DispatchProfile;
  notes: Record<Side, string[]>;
} {
  // A profile serves the event products, so their own timings come first.
  const bare = all.filter(({ cells }) => cells.get("workload") === "operator");
  const rows = bare.length > 0 ? bare : all;
  const adapters = valuesOf(rows.filter((row) => !isOnCpu(row)), "gpu");
  if (adapters.length > 1) {
    throw new RangeError(
      `A profile is of one adapter, and the rows have ${adapters.join(" and ")}. ` +
        "Choose one with --where gpu=NAME.",
    );
  }
  const notes: Record<Side, string[]> = { scatter: [], gather: [] };
  let fitted = false;
  const fitSide = (side: Side): Crossovers => {
    const own = rows.filter((row) => sideOf(row) === side);
    const [variants, devices, builtIn] = [
      variantDuels(own),
      deviceDuels(own),
      builtInCrossovers(side),
    ];
    const warpAbove = variants.length > 0 ? fitWarpLine(variants) : builtIn.warpAbove;
    const loss = (line: Crossovers["warpAbove"]) =>
      `${(100 * geometricMean(variants.map((duel) => lossOf(line, duel))) - 100).toFixed(1)}%`;
    notes[side].push(
      devices.length > 0
        ? `from ${devices.length} comparisons`
        : "built in: no operator row compares wasm with webgpu",
      variants.length > 0
        ? `from ${variants.length} sizes, at which it loses ${loss(warpAbove)} to the best ` +
          `choice, and the built-in line ${loss(builtIn.warpAbove)}`
        : "built in: no size has both tpr and wpr",
    );
    fitted ||= variants.length + devices.length > 0;
    return { gpuFrom: devices.length > 0 ? fitThreshold(devices) : builtIn.gpuFrom, warpAbove };
  };
  const [scatter, gather] = [fitSide("scatter"), fitSide("gather")];
  if (!fitted) {
    throw new RangeError(
      "There is nothing to fit: no size was timed with both the variants tpr and wpr, or with " +
        "the operator on both wasm and webgpu.",
    );
  }
  const [name = ""] = adapters;
  const software = name.endsWith(SOFTWARE);
  const description = software ? name.slice(0, -SOFTWARE.length) : name;
  const adapter = { vendor: "", architecture: "", description, software };
  return {
    profile: { format: PROFILE_FORMAT, version: PROFILE_VERSION, adapter, scatter, gather },
    notes,
  };
}

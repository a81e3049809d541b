// Grids of network sizes that fit into memory.

import { checkChoice, checkInteger, checkNumber, checkOptions } from "../../kernels/checks.ts";
import { pow } from "../../kernels/portable_math.ts";
import { RandomStream } from "../random/mod.ts";

/** The size of a network. */
export interface GridPoint {
  /** The number of neurons, in units of `neuronsPerScale`. */
  readonly scale: number;
  /** The connections of each neuron. */
  readonly connections: number;
}

/** Options of {@linkcode memoryLimit}. */
export interface MemoryLimitOptions {
  /** The neurons at scale 1. The default is 4,000. */
  readonly neuronsPerScale?: number;
  /** The memory that the connections may take, in GiB. The default is 1. */
  readonly limitGb?: number;
  /** The bytes of a connection's weight, beside the 4 of its index. The default is 4. */
  readonly dataSize?: number;
}

/** Options of {@linkcode generateParams}. */
export interface GridOptions extends MemoryLimitOptions {
  /** The number of points to aim for, at most 10,000. The default is 36. */
  readonly targetSamples?: number;
  /** The least scale. The default is 1, or a 16th of `scaleMax` if that is less. */
  readonly scaleMin?: number;
  /** The greatest scale. The default is 100. */
  readonly scaleMax?: number;
  /** The fewest connections. The default is 4, or `connMax` if that is less. */
  readonly connMin?: number;
  /** The most connections. The default is 2,048. */
  readonly connMax?: number;
  /** Fixes the points of a sampled grid. The default is 1. */
  readonly seed?: number;
}

/** Even steps, even factors, or points drawn uniformly in the logarithms. */
export type GridKind = "regular" | "logarithmic" | "sampled";

/** What {@linkcode memoryLimit} assumes. */
export const MEMORY_DEFAULTS = { neuronsPerScale: 4000, limitGb: 1, dataSize: 4 } as const;

const MEMORY_OPTIONS = Object.keys(MEMORY_DEFAULTS);
const GRID_OPTIONS = ["targetSamples", "scaleMin", "scaleMax", "connMin", "connMax", "seed"];
const INDEX_BYTES = 4;
const MAX_SAMPLES = 10_000;
const MAX_SIDE = 256;
const DRAWS_PER_SAMPLE = 200;

const positive = (what: string, value: unknown): number =>
  checkNumber(what, value, "a number above 0", (number) => number > 0);

/** The neurons at scale 1, and the connections that the memory holds. */
export function capacityOf(options: MemoryLimitOptions): { neurons: number; synapses: number } {
  const { neuronsPerScale, limitGb, dataSize } = MEMORY_DEFAULTS;
  const bytes = INDEX_BYTES + checkInteger("dataSize", options.dataSize ?? dataSize);
  return {
    neurons: checkInteger("neuronsPerScale", options.neuronsPerScale ?? neuronsPerScale, 1),
    synapses: positive("limitGb", options.limitGb ?? limitGb) * 2 ** 30 / bytes,
  };
}

/**
 * Whether a network is within the limits: its connections fit into `limitGb`, and a neuron has no
 * more of them than there are neurons.
 *
 * ```ts
 * import { memoryLimit } from "saltatory/bench";
 *
 * memoryLimit(80, 100, { limitGb: 1 }); // true: 400,000 × 80 × 8 bytes are 0.24 GiB
 * ```
 */
export function memoryLimit(
  connections: number,
  scale: number,
  options: MemoryLimitOptions = {},
): boolean {
  checkOptions("memoryLimit", options, MEMORY_OPTIONS);
  const capacity = capacityOf(options);
  const neurons = Math.round(positive("scale", scale) * capacity.neurons);
  return checkInteger("connections", connections) <= neurons &&
    connections * neurons <= capacity.synapses;
}

/**
 * Sizes to measure, all within {@linkcode memoryLimit}, by rising scale and then connections. A
 * regular or logarithmic grid is refined until it keeps `targetSamples` points, and a sampled one
 * has that many. There are fewer only where the limits leave little room.
 *
 * ```ts
 * import { generateParams } from "saltatory/bench";
 *
 * generateParams("logarithmic", { targetSamples: 9, scaleMax: 100, connMin: 10, connMax: 90 });
 * // scales 1, 10 and 100, each with 10, 30 and 90 connections
 * ```
 */
export function generateParams(kind: GridKind, options: GridOptions = {}): GridPoint[] {
  checkChoice("kind of grid", kind, ["regular", "logarithmic", "sampled"]);
  checkOptions("generateParams", options, [...MEMORY_OPTIONS, ...GRID_OPTIONS]);
  const { neuronsPerScale, limitGb, dataSize, scaleMax = 100, connMax = 2048 } = options;
  const { scaleMin = Math.min(1, scaleMax / 16), connMin = Math.min(4, connMax) } = options;
  const target = checkInteger("targetSamples", options.targetSamples ?? 36, 1, MAX_SAMPLES);
  positive("scaleMax", scaleMax);
  checkNumber("scaleMin", scaleMin, `above 0 and at most ${scaleMax}`, (least) => {
    return least > 0 && least <= scaleMax;
  });
  checkInteger("connMax", connMax, 1);
  checkInteger("connMin", connMin, 1, connMax);
  const random = new RandomStream(checkInteger("seed", options.seed ?? 1));

  // The axes end where the limits do, so that no step is spent on what cannot run.
  const { neurons, synapses } = capacityOf(options);
  const scaleEnd = Math.max(scaleMin, Math.min(scaleMax, 0.99 * synapses / connMin / neurons));
  const widest = Math.min(Math.sqrt(synapses), scaleEnd * neurons, synapses / scaleMin / neurons);
  const connEnd = Math.max(connMin, Math.min(connMax, Math.floor(widest)));
  const between = (low: number, high: number, share: number) =>
    kind === "regular" ? low + (high - low) * share : low * pow(high / low, share);

  const kept = new Map<string, GridPoint>();
  const offer = (across: number, up: number) => {
    const rounded = Number(between(scaleMin, scaleEnd, across).toPrecision(3));
    const scale = Math.min(scaleMax, Math.max(scaleMin, rounded));
    const connections = Math.round(between(connMin, connEnd, up));
    if (!memoryLimit(connections, scale, { neuronsPerScale, limitGb, dataSize })) return;
    kept.set(`${scale} ${connections}`, { scale, connections });
  };
  if (kind === "sampled") {
    for (let draw = 0; kept.size < target && draw < DRAWS_PER_SAMPLE * target; draw++) {
      offer(random.uniform(), random.uniform());
    }
  } else {
    const isLine = scaleMin === scaleEnd || connMin === connEnd;
    const least = isLine ? target : Math.ceil(Math.sqrt(target));
    for (
      let side = least;
      kept.size < target && side <= (isLine ? least : MAX_SIDE);
      side += Math.ceil(side / 32)
    ) {
      kept.clear();
      const share = (step: number) => step / Math.max(1, side - 1);
      for (let across = 0; across < side; across++) {
        if (isLine) offer(share(across), share(across));
        else for (let up = 0; up < side; up++) offer(share(across), share(up));
      }
    }
  }
  if (kept.size === 0) {
    throw new RangeError(
      `No network from scale ${scaleMin} and ${connMin} connections on is within the limits. ` +
        "Raise limitGb or scaleMax, or lower scaleMin or connMin.",
    );
  }
  return [...kept.values()].sort((a, b) => a.scale - b.scale || a.connections - b.connections);
}

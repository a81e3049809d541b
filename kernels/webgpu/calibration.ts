// Times the event products on this machine's GPU and CPU, with a weight for each connection.

import { checkInteger, checkOptions, describeValue } from "../checks.ts";
import { type Contest, crossoverOf, warpLineOf } from "../crossovers.ts";
import { immediateBackend, requireAvailable } from "../dispatch.ts";
import type { MatrixData, ProductRequest, Variant } from "../event_contract.ts";
import { CpuMatrix } from "../ops/sparse/cpu_matrix.ts";
import {
  type Crossovers,
  type DispatchProfile,
  PROFILE_FORMAT,
  PROFILE_VERSION,
} from "../profile.ts";
import { chooseVariant } from "../variant.ts";
import { describeAdapter, webgpu } from "./backend.ts";
import { type GpuMatrix, loadOnGpu } from "./gpu_matrix.ts";

/** One comparison that `calibrate` has made. */
export interface Timing {
  /** True for a scatter. */
  readonly transpose: boolean;
  /** nPre. */
  readonly rows: number;
  /** nConn. */
  readonly connections: number;
  /** The share of the spikes that were active. */
  readonly activity: number;
  /** Of a launch for `tpr` and `wpr`, or of a whole product with resident data for `cpu` and `gpu`. */
  readonly seconds: { tpr: number; wpr: number } | { cpu: number; gpu: number };
}

/** Options of `calibrate`. */
export interface CalibrateOptions {
  /** The connections of the largest matrix that is tried, from 2¹⁴ to 2²⁸. The default is 2²⁵. */
  readonly maxConnections?: number;
  /** Called after each comparison. */
  readonly onTiming?: (timing: Timing) => void;
}

const COLUMNS = 1 << 15;
const LEAST_CONNECTIONS = 1 << 14;
/** Spikes are this far apart, except where a scatter is to visit as much as it can. */
const SPIKE_SPACING = 10;
/** Launches are repeated until they take this much longer than the readback alone. */
const RESOLVABLE_SECONDS = 0.02;
const MAX_REPEATS = 256;
/** Below this size, only the shortest and the longest rows are tried. */
const ROUGH_BELOW = 1 << 16;
const TRIALS = 3;

function sizesFrom(least: number, most: number, factor: number): number[] {
  const sizes = [];
  for (let size = most; size >= least; size = Math.floor(size / factor)) sizes.unshift(size);
  return sizes;
}

function matrixOf(rows: number, connections: number): MatrixData {
  const indices = new Uint16Array(rows * connections);
  for (let position = 0, state = 1; position < indices.length; position++) {
    state = Math.imul(state, 1664525) + 1013904223 | 0;
    indices[position] = (state >>> 16) % COLUMNS;
  }
  const connectivity = { format: "fixed", connections, indices } as const;
  const weights = { kind: "each", values: new Float32Array(indices.length).fill(0.5) } as const;
  return { rows, columns: COLUMNS, dtype: "f32", connectivity, weights };
}

function requestOf(rows: number, transpose: boolean, spacing: number): ProductRequest {
  const length = Math.ceil((transpose ? rows : COLUMNS) / spacing);
  const active = Uint32Array.from({ length }, (_, spike) => spike * spacing);
  const out = new Float32Array(transpose ? COLUMNS : rows);
  const spikes = { starts: Uint32Array.of(0, length), active };
  return { spikes, transpose, variant: "tpr", threads: "auto", out };
}

async function fastestSeconds(work: () => void | Promise<void>, trials = TRIALS): Promise<number> {
  let best = Infinity;
  for (let trial = 0; trial < trials; trial++) {
    const began = performance.now();
    await work();
    best = Math.min(best, (performance.now() - began) / 1000);
  }
  return best;
}

async function timeVariants(matrix: GpuMatrix, request: ProductRequest) {
  const time = (variant: Variant, repeats: number, trials?: number) =>
    fastestSeconds(() => matrix.repeat({ ...request, variant }, repeats), trials);
  const readback = Math.min(await time("tpr", 0, 2), await time("wpr", 0, 1));
  const seconds = { tpr: 0, wpr: 0 };
  for (const variant of ["tpr", "wpr"] as const) {
    let repeats = 1;
    while (
      repeats < MAX_REPEATS && await time(variant, repeats, 1) < readback + RESOLVABLE_SECONDS
    ) {
      repeats *= 4;
    }
    seconds[variant] = Math.max(0, await time(variant, repeats) - readback) / repeats;
  }
  return seconds;
}

class Calibration {
  constructor(
    readonly device: GPUDevice,
    readonly transpose: boolean,
    readonly options: Required<CalibrateOptions>,
  ) {}

  async crossovers(profile: Pick<DispatchProfile, "format" | "version" | "adapter">) {
    const { maxConnections } = this.options;
    const series = [];
    for (const rows of [maxConnections >> 15 || 1, maxConnections >> 9]) {
      const contests = [];
      for (const connections of sizesFrom(2, 512, maxConnections < ROUGH_BELOW ? 256 : 4)) {
        contests.push(await this.#variantContest(rows, connections));
      }
      series.push({ rows, contests });
    }
    const own: Crossovers = { gpuFrom: null, warpAbove: warpLineOf(series) };
    const contests = [];
    for (const visited of sizesFrom(LEAST_CONNECTIONS, maxConnections, 4)) {
      contests.push(await this.#deviceContest(visited, { ...profile, scatter: own, gather: own }));
    }
    const gpuFrom = crossoverOf(contests);
    return { ...own, gpuFrom: gpuFrom && Math.round(gpuFrom) };
  }

  async #variantContest(rows: number, connections: number): Promise<Contest> {
    const { transpose } = this;
    const matrix = await loadOnGpu(this.device, matrixOf(rows, connections));
    try {
      const seconds = await timeVariants(matrix, requestOf(rows, transpose, SPIKE_SPACING));
      this.options.onTiming({ transpose, rows, connections, activity: 1 / SPIKE_SPACING, seconds });
      return { size: connections, incumbent: seconds.tpr, challenger: seconds.wpr };
    } finally {
      matrix.dispose();
    }
  }

  async #deviceContest(visited: number, profile: DispatchProfile): Promise<Contest> {
    const { transpose } = this;
    const connections = 256;
    const rows = Math.floor(visited / connections);
    const data = matrixOf(rows, connections);
    const spacing = transpose ? 1 : SPIKE_SPACING;
    const { variant } = chooseVariant({ rows, connections, transpose }, profile);
    const request = { ...requestOf(rows, transpose, spacing), variant };
    const onGpu = await loadOnGpu(this.device, data);
    const onCpu = new CpuMatrix(immediateBackend(), data, false);
    try {
      // The CPU's workers start during its first product, and are ready after the GPU's turn.
      onCpu.multiplyNow(request);
      const gpu = await fastestSeconds(() => onGpu.multiply(request));
      const seconds = { cpu: await fastestSeconds(() => onCpu.multiply(request)), gpu };
      this.options.onTiming({ transpose, rows, connections, activity: 1 / spacing, seconds });
      return { size: rows * connections, incumbent: seconds.cpu, challenger: gpu };
    } finally {
      onGpu.dispose();
      onCpu.dispose();
    }
  }
}

/** Measures the profile of the default adapter. */
export async function measureProfile(options: CalibrateOptions): Promise<DispatchProfile> {
  checkOptions("calibrate", options, ["maxConnections", "onTiming"]);
  const { maxConnections = 1 << 25, onTiming = () => {} } = options;
  checkInteger("maxConnections", maxConnections, LEAST_CONNECTIONS, 1 << 28);
  if (typeof onTiming !== "function") {
    throw new TypeError(`onTiming must be a function, found ${describeValue(onTiming)}.`);
  }
  await requireAvailable(webgpu);
  const device = await webgpu.gpuDevice!() as GPUDevice;
  const adapter = { ...(await describeAdapter())! };
  const head = { format: PROFILE_FORMAT, version: PROFILE_VERSION, adapter } as const;
  const measure = (transpose: boolean) =>
    new Calibration(device, transpose, { maxConnections, onTiming }).crossovers(head);
  return { ...head, scatter: await measure(true), gather: await measure(false) };
}

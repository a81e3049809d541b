// From the flags of a sweep to its points.

import { MEMORY_DEFAULTS } from "../../src/bench/grid.ts";
import { generateParams, type GridKind, memoryLimit } from "../../src/bench/mod.ts";
import { MAX_THREADS } from "../../kernels/internal.ts";
import { UsageError } from "../arguments.ts";
import {
  choices,
  type Flags,
  flagsFor,
  numberReader,
  POSITIVE,
  SHARE,
  wholeFrom,
} from "./flags.ts";
import { type Choice, CHOICES, keyOf, type Point, SETTINGS } from "./point.ts";

const WEIGHT_BYTES = { f32: 4, f64: 8, f16: 2, bf16: 2 };
const MAX_POINTS = 100_000;
/** COBA's time steps in a millisecond. */
export const STEPS_PER_MS = 10;

/** The sizes to try, some of which may be past the limits. */
function sizesOf(flags: Flags, limits: Plan["limits"], seed: number) {
  const numbers = numberReader(flags);
  const [scaleMin, scaleMax] = numbers("scale-range", POSITIVE, 2);
  const [connMin, connMax] = numbers("connection-range", wholeFrom(1), 2);
  const [targetSamples] = numbers("samples", wholeFrom(1, 10_000), 1);
  const [kind] = choices<GridKind>("grid", flags.grid!, ["regular", "logarithmic", "sampled"]);
  if (scaleMin > scaleMax || connMin > connMax) {
    throw new UsageError("--scale-range and --connection-range take the smaller number first.");
  }
  const grid = () =>
    generateParams(kind, { ...limits, scaleMin, scaleMax, connMin, connMax, targetSamples, seed });
  const axis = (name: "scale" | "connections") =>
    flags[name] === undefined
      ? [...new Set(grid().map((point) => point[name]))].sort((a, b) => a - b)
      : numbers(name, name === "scale" ? POSITIVE : wholeFrom(1));
  const sizeAt = (scale: number, given: number, probability?: number) => {
    const neurons = Math.round(MEMORY_DEFAULTS.neuronsPerScale * scale);
    const connections = probability ? Math.max(1, Math.round(probability * neurons)) : given;
    return { scale, neurons, probability, connections };
  };
  if (flags.probability !== undefined) {
    const shares = numbers("probability", SHARE);
    return axis("scale").flatMap((scale) => shares.map((share) => sizeAt(scale, 0, share)));
  }
  if ((flags.scale ?? flags.connections) === undefined) {
    return grid().map(({ scale, connections }) => sizeAt(scale, connections));
  }
  const counts = axis("connections");
  return axis("scale").flatMap((scale) => counts.map((count) => sizeAt(scale, count)));
}

/** Every way to take one item of each list. The last list varies fastest. */
function product(axes: readonly (readonly object[])[]): object[] {
  const count = axes.reduce((all, { length }) => all * length, 1);
  if (count > MAX_POINTS) {
    throw new UsageError(`A workload would have ${count} points, and the most is ${MAX_POINTS}.`);
  }
  return axes.reduce<object[]>(
    (all, items) => all.flatMap((head) => items.map((item) => ({ ...head, ...item }))),
    [{}],
  );
}

/** What a sweep measures. */
export interface Plan {
  /** In order. The kernels of one problem follow each other, so that drift affects them alike. */
  readonly points: readonly Point[];
  readonly limits: { readonly limitGb: number; readonly dataSize: number };
  /** The sizes that were asked for and are past the limits. */
  readonly leftOut: readonly string[];
}

/** Checks the flags, and lists their points. By default, webgpu is among them if `hasGpu`. */
export function planSweep(given: Flags, hasGpu: boolean): Plan {
  if (given.connections !== undefined && given.probability !== undefined) {
    throw new UsageError("Give --connections or --probability, not both.");
  }
  const needsScript = (given.encoding ?? given.batch) !== undefined;
  const usual = needsScript ? "coba-stepped,operator" : "coba,operator";
  const named = given.workload ?? (given.quick ? CHOICES.workload.join() : usual);
  const workloads = choices("workload", named, CHOICES.workload);
  if (needsScript && workloads.join() === "coba") {
    throw new UsageError("--encoding and --batch need the workload coba-stepped or operator.");
  }
  const shared = flagsFor(workloads[0], given, hasGpu);
  const dtypes = choices("dtype", shared.dtype!, CHOICES.dtype);
  const limits = {
    limitGb: numberReader(shared)("limit-gb", POSITIVE, 1)[0],
    dataSize: Math.max(...dtypes.map((dtype) => WEIGHT_BYTES[dtype])),
  };
  const leftOut = new Set<string>();
  const points = workloads.flatMap((workload) => {
    const flags = flagsFor(workload, given, hasGpu);
    const numbers = numberReader(flags);
    const listed = <Axis extends keyof typeof CHOICES>(axis: Axis) =>
      choices<Choice<Axis>>(axis, flags[axis] as string, CHOICES[axis]);
    const axis = (name: string, items: readonly unknown[], applies = true) =>
      (applies ? items : [undefined]).map((item) => ({ [name]: item }));
    const [seed] = numbers("seed", wholeFrom(0), 1);
    const [[calls], [ms]] = [numbers("calls", wholeFrom(1), 1), numbers("duration", POSITIVE, 1)];
    const sizes = sizesOf(flags, limits, seed).filter(({ scale, connections }) => {
      if (memoryLimit(connections, scale, limits)) return true;
      leftOut.add(`scale ${scale} with ${connections} connections`);
    });
    const kernels = listed("backend").flatMap((backend) =>
      product([
        [{ backend }],
        backend === "auto"
          ? axis("variant", given.variant ? listed("variant") : ["auto"])
          : axis("variant", listed("variant"), backend === "webgpu"),
        axis("threads", numbers("threads", wholeFrom(1, MAX_THREADS)), backend !== "webgpu"),
      ])
    );
    return product([
      [{ workload }],
      ...(["delivery", "weights", "dtype"] as const).map((name) => axis(name, listed(name))),
      axis("encoding", listed("encoding"), workload !== "coba"),
      axis("batch", numbers("batch", wholeFrom(1, 4096)), workload !== "coba"),
      axis("activity", numbers("activity", SHARE), workload === "operator"),
      [{ steps: workload === "operator" ? calls : Math.max(1, Math.round(ms * STEPS_PER_MS)) }],
      axis("warmup", numbers("warmup", wholeFrom(0), 1)),
      axis("repeats", numbers("repeats", wholeFrom(1, 10_000), 1)),
      [{ seed }],
      sizes,
      kernels,
    ]) as Point[];
  });
  if (points.length === 0) {
    throw new UsageError(
      `Every size needs more than ${limits.limitGb} GiB (--limit-gb), or has more connections ` +
        "than neurons.",
    );
  }
  const once = new Map(points.map((point) => [keyOf(point, SETTINGS), point]));
  return { points: [...once.values()], limits, leftOut: [...leftOut] };
}

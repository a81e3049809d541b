// From the flags of a sweep to its points.

import { MEMORY_DEFAULTS } from "../../bench/grid.ts";
import { generateParams, type GridKind, memoryLimit } from "../../bench/mod.ts";
import { MAX_THREADS, suggestName } from "../../kernels/internal.ts";
import { type Parsed, UsageError } from "../arguments.ts";
import { type Choice, CHOICES, keyOf, type Point, SETTINGS } from "./point.ts";

/** The flags that decide the points. */
export const PLAN_FLAGS = {
  quick: { help: "small defaults, for a sweep of some seconds" },
  workload: { value: "LIST", help: "coba, coba-stepped, operator (default: coba,operator)" },
  backend: { value: "LIST", help: `${CHOICES.backend.join(", ")} (default: wasm,webgpu)` },
  variant: { value: "LIST", help: "the GPU's tpr, wpr, auto (default: all)" },
  delivery: { value: "LIST", help: "post to scatter, pre to gather (default: both)" },
  weights: { value: "LIST", help: "one, many (default: one)" },
  dtype: { value: "LIST", help: "f32, f64, f16, bf16 (default: f32)" },
  encoding: { value: "LIST", help: "spikes as boolean, packed, compact (default: boolean)" },
  batch: { value: "LIST", help: "spike vectors in a product; above 1 is fcnmm (default: 1)" },
  activity: { value: "LIST", help: "the operator's share of active spikes (default: 0.1)" },
  threads: { value: "LIST", help: "CPU threads (default: 1)" },
  scale: { value: "LIST", help: "neurons, in units of 4,000, in place of the grid's" },
  connections: { value: "LIST", help: "connections of a neuron, in place of the grid's" },
  probability: { value: "LIST", help: "connections as a share of the neurons" },
  grid: { value: "KIND", help: "regular, logarithmic, sampled (default: logarithmic)" },
  samples: { value: "N", help: "the sizes that the grid aims for (default: 36)" },
  "scale-range": { value: "MIN,MAX", help: "of the grid (default: 0.25,64)" },
  "connection-range": { value: "MIN,MAX", help: "of the grid (default: 4,2048)" },
  "limit-gb": { value: "GIB", help: "the memory that connections may take (default: 1)" },
  duration: { value: "MS", help: "COBA's model time in a repeat (default: 100)" },
  calls: { value: "N", help: "the operator's products in a repeat (default: 10)" },
  warmup: { value: "N", help: "repeats that are not timed (default: 1)" },
  repeats: { value: "N", help: "repeats that are timed (default: 5)" },
  seed: { value: "N", help: "fixes the wiring, the spikes and a sampled grid (default: 1)" },
} as const;

type Flags = Parsed<typeof PLAN_FLAGS>["flags"];
type Name = Exclude<keyof Flags, "quick">;

const DEFAULTS: Flags = {
  variant: "tpr,wpr,auto",
  delivery: "post,pre",
  weights: "one",
  dtype: "f32",
  encoding: "boolean",
  batch: "1",
  activity: "0.1",
  threads: "1",
  grid: "logarithmic",
  samples: "36",
  "scale-range": "0.25,64",
  "connection-range": "4,2048",
  "limit-gb": `${MEMORY_DEFAULTS.limitGb}`,
  duration: "100",
  calls: "10",
  warmup: "1",
  repeats: "5",
  seed: "1",
};
const SMALL: Flags = { "scale-range": "0.1,0.1", "connection-range": "80,80", repeats: "3" };
const QUICK: Record<Choice<"workload">, Flags> = {
  coba: { ...SMALL, duration: "3" },
  // A GPU would be waited for in every step.
  "coba-stepped": {
    ...SMALL,
    duration: "3",
    backend: "wasm",
    encoding: "boolean,packed,compact",
    batch: "1,4",
  },
  operator: {
    ...SMALL,
    "scale-range": "0.1,1",
    "connection-range": "4,256",
    calls: "1",
    samples: "9",
  },
};
const WEIGHT_BYTES = { f32: 4, f64: 8, f16: 2, bf16: 2 };
const MAX_POINTS = 100_000;
/** COBA's time steps in a millisecond. */
export const STEPS_PER_MS = 10;

function choices<Item extends string>(name: string, text: string, known: readonly Item[]): Item[] {
  return [...new Set(text.split(",").map((item) => item.trim() as Item))].map((item) => {
    if (known.includes(item)) return item;
    throw new UsageError(`Unknown --${name} "${item}".${suggestName(item, known)}`);
  });
}

const wholeFrom = (least: number, most = 2 ** 30) =>
  [
    `whole numbers from ${least} to ${most}`,
    (value: number) => Number.isInteger(value) && value >= least && value <= most,
  ] as const;
const POSITIVE = ["numbers above 0", (value: number) => value > 0 && value < Infinity] as const;
const SHARE = [
  "numbers above 0 and at most 1",
  (value: number) => value > 0 && value <= 1,
] as const;

/** Reads each flag as a list of numbers that pass a test. */
function numberReader(flags: Flags) {
  return (name: Name, [kind, test]: readonly [string, (value: number) => boolean], count = 0) => {
    const values = flags[name]!.split(",").map((item) => item.trim() === "" ? NaN : Number(item));
    if (values.every(test) && (count === 0 || values.length === count)) return values;
    const amount = ["", "one of the ", "two "][count];
    throw new UsageError(`--${name} takes ${amount}${kind}, found "${flags[name]}".`);
  };
}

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
  const shared = { ...DEFAULTS, ...given };
  const dtypes = choices("dtype", shared.dtype!, CHOICES.dtype);
  const limits = {
    limitGb: numberReader(shared)("limit-gb", POSITIVE, 1)[0],
    dataSize: Math.max(...dtypes.map((dtype) => WEIGHT_BYTES[dtype])),
  };
  const leftOut = new Set<string>();
  const points = workloads.flatMap((workload) => {
    const backend = hasGpu ? "wasm,webgpu" : "wasm";
    const flags = { backend, ...DEFAULTS, ...given.quick && QUICK[workload], ...given };
    const numbers = numberReader(flags);
    const listed = <Axis extends keyof typeof CHOICES>(axis: Axis) =>
      choices<Choice<Axis>>(axis, flags[axis]!, CHOICES[axis]);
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

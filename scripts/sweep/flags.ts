// The flags of a sweep, their defaults, and the lists that they hold.

import { MEMORY_DEFAULTS } from "../../src/bench/grid.ts";
import { suggestName } from "../../kernels/internal.ts";
import { type Parsed, UsageError } from "../arguments.ts";
import { type Choice, CHOICES } from "./point.ts";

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
  "scale-range": { value: "MIN,MAX", help: "of the grid (default: 0.25,64; COBA to 16)" },
  "connection-range": { value: "MIN,MAX", help: "of the grid (default: 4,2048; COBA to 512)" },
  "limit-gb": { value: "GIB", help: "the memory that connections may take (default: 1)" },
  duration: { value: "MS", help: "COBA's model time in a repeat (default: 20)" },
  calls: { value: "N", help: "the operator's products in a repeat (default: 10)" },
  warmup: { value: "N", help: "repeats that are not timed (default: 1)" },
  repeats: { value: "N", help: "repeats that are timed (default: 5)" },
  seed: { value: "N", help: "fixes the wiring, the spikes and a sampled grid (default: 1)" },
} as const;

/** What was given for them. */
export type Flags = Parsed<typeof PLAN_FLAGS>["flags"];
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
  duration: "20",
  calls: "10",
  warmup: "1",
  repeats: "5",
  seed: "1",
};
/** A gather visits every synapse in every step, so COBA's grid is smaller than the operator's. */
const COBA_GRID: Flags = { "scale-range": "0.25,16", "connection-range": "4,512" };
const QUICK_COBA: Flags = {
  "scale-range": "0.05,0.1",
  "connection-range": "40,80",
  samples: "4",
  duration: "3",
  repeats: "3",
};
const QUICK: Record<Choice<"workload">, Flags> = {
  coba: QUICK_COBA,
  // A GPU would be waited for in every step.
  "coba-stepped": {
    ...QUICK_COBA,
    backend: "wasm",
    encoding: "boolean,packed,compact",
    batch: "1,4",
  },
  operator: {
    "scale-range": "0.1,1",
    "connection-range": "4,256",
    samples: "9",
    calls: "1",
    repeats: "3",
  },
};

/** The flags of one workload, with the defaults of those that were not given. */
export function flagsFor(workload: Choice<"workload">, given: Flags, hasGpu: boolean): Flags {
  const own = given.quick ? QUICK[workload] : workload === "operator" ? {} : COBA_GRID;
  return { backend: hasGpu ? "wasm,webgpu" : "wasm", ...DEFAULTS, ...own, ...given };
}

/** The items of a list, each of which must be `known`. */
export function choices<Item extends string>(
  name: string,
  text: string,
  known: readonly Item[],
): Item[] {
  return [...new Set(text.split(",").map((item) => item.trim() as Item))].map((item) => {
    if (known.includes(item)) return item;
    throw new UsageError(`Unknown --${name} "${item}".${suggestName(item, known)}`);
  });
}

// Kinds of numbers: each in words, and as a test.
export const wholeFrom = (least: number, most = 2 ** 30) =>
  [
    `whole numbers from ${least} to ${most}`,
    (value: number) => Number.isInteger(value) && value >= least && value <= most,
  ] as const;
export const POSITIVE = [
  "numbers above 0",
  (value: number) => value > 0 && value < Infinity,
] as const;
export const SHARE = [
  "numbers above 0 and at most 1",
  (value: number) => value > 0 && value <= 1,
] as const;

/** Reads each flag as a list of numbers that pass a test. */
export function numberReader(flags: Flags) {
  return (name: Name, [kind, test]: readonly [string, (value: number) => boolean], count = 0) => {
    const values = flags[name]!.split(",").map((item) => item.trim() === "" ? NaN : Number(item));
    if (values.every(test) && (count === 0 || values.length === count)) return values;
    const amount = ["", "one of the ", "two "][count];
    throw new UsageError(`--${name} takes ${amount}${kind}, found "${flags[name]}".`);
  };
}

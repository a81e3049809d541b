// What the product is held to.

import type { Figure, Traits } from "./result.ts";
import type { Entrant } from "./workloads.ts";

/** A figure of the fastest entrant that has these traits. */
export interface Side {
  readonly workload: string;
  readonly traits: Traits;
  readonly figure: Figure;
}

/** Bounds on a figure of the product, or on its ratio to another. */
export interface Target {
  readonly title: string;
  readonly ours: Side;
  readonly theirs?: Side;
  /** The measured value, from the two sides' figures. */
  value(ours: number, theirs: number): number;
  readonly least?: number;
  readonly most?: number;
}

const BACKENDS = ["wasm", "native"];
const BEST: Traits = { simulator: "saltatory" };
const BRIAN2_ALONE: Traits = { simulator: "brian2", setting: "1" };

const on = (backend: string, threads: number | "auto" = 1, variant?: string): Traits => ({
  simulator: "saltatory",
  backend,
  threads,
  variant,
});

/**
 * Two entrants of one workload, compared by a figure. A name stands for a simulator at its best.
 */
function sides(
  workload: string,
  ours: Traits,
  theirs: Traits | Entrant["simulator"],
  figure: Figure = "run_s",
): { ours: Side; theirs: Side } {
  const traits = typeof theirs === "string" ? { simulator: theirs } as Traits : theirs;
  return { ours: { workload, traits: ours, figure }, theirs: { workload, traits, figure } };
}

type Pair = ReturnType<typeof sides>;

/** Ours is at least so many times as fast. */
function speed(title: string, pair: Pair, least: number): Target {
  return { title, ...pair, value: (ours, theirs) => theirs / ours, least };
}

/** Ours is at most so many times as much. */
function cost(title: string, pair: Pair, most: number): Target {
  return { title, ...pair, value: (ours, theirs) => ours / theirs, most };
}

function coba(name: string, size: string, nativeToBrian2?: number): Target[] {
  const toBrainevent = speed(
    `COBA ${size}: best to brainevent`,
    sides(name, BEST, "brainevent"),
    3,
  );
  if (nativeToBrian2 === undefined) return [toBrainevent];
  return [
    ...Object.entries({ wasm: 5, native: nativeToBrian2 }).map(([backend, least]) =>
      speed(
        `COBA ${size}: \`${backend}\` to Brian2, one thread each`,
        sides(name, on(backend), BRIAN2_ALONE),
        least,
      )
    ),
    speed(`COBA ${size}: \`native\` to the limit`, sides(name, on("native"), "limit"), 0.5),
    toBrainevent,
  ];
}

function twoThreads(title: string, workload: string, backend: string): Target {
  const pair = sides(workload, on(backend, 2), on(backend));
  return speed(`${title} on \`${backend}\`: two threads to one`, pair, 1.7);
}

function timePerNeuron(backend: string): Target {
  return {
    title: `COBA 400,000 on \`${backend}\`: time per neuron to 40,000`,
    ours: { workload: "threads", traits: on(backend), figure: "run_s" },
    theirs: { workload: "coba40k", traits: on(backend), figure: "run_s" },
    value: (large, small) => large / 10 / small,
    most: 2.5,
  };
}

function plasticAgreement(what: string, figure: Figure): Target {
  const pair = sides("plastic", BEST, "nest", figure);
  return { ...cost(`Brunel with STDP: ${what}, to NEST's`, pair, 1.05), least: 0.95 };
}

function areasStart(api: string, variant: string): Target {
  return {
    title: `256 populations in a \`${api}\`: seconds to build and start`,
    ours: { workload: "areas", traits: { variant }, figure: "total_s" },
    value: (seconds) => seconds,
    most: 30,
  };
}

function trial(what: string, workload: string, variant: string, most: number): Target[] {
  return BACKENDS.map((backend) =>
    cost(
      `${what}, on \`${backend}\`: time to a plain run`,
      sides(workload, on(backend, 1, variant), on(backend, 1, "plain")),
      most,
    )
  );
}

function recordingMemory(when: string, figure: Figure, most: number): Target {
  const { ours, theirs } = sides("recording", BEST, BEST, "data_mib");
  const title = `A state recording ${when}: peak memory to its data`;
  return cost(title, { ours: { ...ours, figure }, theirs }, most);
}

export const TARGETS: readonly Target[] = [
  ...coba("coba4k", "4,000", 12),
  ...coba("coba40k", "40,000", 14),
  ...coba("coba400k", "400,000"),
  ...BACKENDS.flatMap((backend) => [
    twoThreads("COBA 400,000", "threads", backend),
    timePerNeuron(backend),
  ]),
  speed(
    "COBAHH: `native` to Brian2, one thread each",
    sides("cobahh", on("native"), BRIAN2_ALONE),
    5,
  ),
  speed("Brunel: `wasm` to NEST, one thread each", sides("brunel1", on("wasm"), "nest"), 5),
  speed("Brunel: run, to NEST", sides("brunel", BEST, "nest"), 10),
  speed(
    "Brunel: build with the default backend, to NEST",
    sides("brunel", on("auto", "auto"), "nest", "build_s"),
    5,
  ),
  ...BACKENDS.map((backend) =>
    speed(
      `Brunel: build on \`${backend}\`, to NEST`,
      sides("brunel", on(backend, 2), "nest", "build_s"),
      5,
    )
  ),
  cost("Brunel: memory, to NEST's", sides("brunel", BEST, "nest", "memory_mib"), 0.25),
  speed(
    "Brunel in f32: `native` to ANNarchy, one thread each",
    sides("brunel-f32", on("native"), "annarchy"),
    4,
  ),
  ...BACKENDS.map((backend) => twoThreads("Brunel", "brunel-threads", backend)),
  speed("Brunel with STDP: run, to NEST", sides("plastic", BEST, "nest"), 4),
  plasticAgreement("rate", "rate_hz"),
  plasticAgreement("mean weight", "mean_weight"),
  speed(
    "The full microcircuit: `native` to the baseline, two threads each",
    sides("microcircuit-full", BEST, "baseline"),
    2,
  ),
  ...BACKENDS.map((backend) =>
    cost(
      `3,600 projections on \`${backend}\`: time to build and run, to one`,
      sides("projections", on(backend, 1, "many"), on(backend, 1, "one"), "total_s"),
      3,
    )
  ),
  areasStart("Network", "network"),
  areasStart("Nest", "nest"),
  ...trial("Setting a weight and a run", "trials", "weight", 4),
  ...trial("Setting an expression and a run", "trials", "expression", 4),
  ...trial("Restoring and a run", "trials", "restore", 4),
  ...trial("`nodes.set` and a run", "nest-trials", "set", 3),
  recordingMemory("while it runs", "recording_mib", 1.2),
  recordingMemory("after one read", "reading_mib", 2.2),
  speed("One neuron that learns: `native` to Brian2", sides("learning", on("native"), "brian2"), 5),
];

// What is measured, and on whom.

/** The simulators and yardsticks beside the product. */
export const PEERS = ["brian2", "nest", "annarchy", "brainevent", "limit"] as const;
export type Peer = typeof PEERS[number];

/** The product, or as `baseline` an earlier checkout of it. */
export interface ProductEntrant {
  readonly simulator: "saltatory" | "baseline";
  readonly backend: string;
  readonly threads: number | "auto";
  /** Which case of a shape it runs. */
  readonly variant?: string;
}

/** A peer at one of its settings. */
export interface PeerEntrant {
  readonly simulator: Peer;
  readonly setting: string;
  /** Marks a setting that has lost to another, and is left out unless asked for. */
  readonly slower?: boolean;
}

export type Entrant = ProductEntrant | PeerEntrant;

/** One network at one size. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  /** What the product and the peers call it. */
  readonly model: string;
  /** Whether `bench/shapes.ts` runs it, and not a command of the product. */
  readonly isShape?: boolean;
  readonly precision: "f32" | "f64";
  /** Whether the product has to be asked for that precision. */
  readonly setsPrecision?: boolean;
  readonly scale: number;
  readonly milliseconds: number;
  /** The default, where a repeat would mostly be spent on building again. */
  readonly repeats?: number;
  /** The simulator whose best time the others are compared with. */
  readonly reference?: Entrant["simulator"];
  readonly entrants: readonly Entrant[];
}

const on = (backend: string, threads: number | "auto"): ProductEntrant => ({
  simulator: "saltatory",
  backend,
  threads,
});

const product = (...threadCounts: number[]): ProductEntrant[] =>
  ["wasm", "native"].flatMap((backend) => threadCounts.map((threads) => on(backend, threads)));

const inVariants = (entrants: ProductEntrant[], ...variants: string[]): ProductEntrant[] =>
  entrants.flatMap((entrant) => variants.map((variant) => ({ ...entrant, variant })));

const onOneAndTwoThreads = (simulator: Peer): Entrant[] =>
  ["1", "2"].map((setting) => ({ simulator, setting }));

const brian2 = onOneAndTwoThreads("brian2");
const annarchy = onOneAndTwoThreads("annarchy");

function coba(name: string, scale: number, milliseconds: number, more: Entrant[] = []): Workload {
  return {
    name,
    title: `COBA, ${(4000 * scale).toLocaleString("en")} neurons`,
    model: "coba",
    precision: "f32",
    scale,
    milliseconds,
    reference: "brian2",
    entrants: [
      ...product(1, 2),
      ...brian2,
      ...more,
      { simulator: "brainevent", setting: "numba" },
      { simulator: "brainevent", setting: "jax_raw", slower: true },
      { simulator: "limit", setting: "1" },
    ],
  };
}

function brunel(model: "brunel" | "plastic", title: string): Workload {
  return {
    name: model,
    title,
    model,
    precision: "f64",
    scale: 1,
    milliseconds: 300,
    reference: "nest",
    entrants: [...product(2), { simulator: "nest", setting: "2" }],
  };
}

function shape(name: string, title: string, milliseconds: number, entrants: Entrant[]): Workload {
  return {
    name,
    title,
    model: name,
    isShape: true,
    precision: "f32",
    scale: 1,
    milliseconds,
    entrants,
  };
}

export const WORKLOADS: readonly Workload[] = [
  coba("coba4k", 1, 3000, annarchy),
  coba("coba40k", 10, 500, annarchy),
  coba("coba400k", 100, 150),
  // The peers are too slow for a run that outlasts the first burst by much.
  { ...coba("threads", 100, 600), title: "COBA, 400,000, a longer run", entrants: product(1, 2) },
  {
    ...coba("cobahh", 1, 500),
    title: "COBAHH, 4,000 neurons",
    model: "cobahh",
    entrants: [...product(1, 2), ...brian2],
  },
  {
    ...brunel("brunel", "Brunel, 12,500 neurons"),
    entrants: [...product(2), on("auto", "auto"), { simulator: "nest", setting: "2" }],
  },
  {
    ...brunel("brunel", "Brunel on one thread"),
    name: "brunel1",
    entrants: [...product(1), { simulator: "nest", setting: "1" }],
  },
  {
    ...brunel("brunel", "Brunel in f32"),
    name: "brunel-f32",
    precision: "f32",
    setsPrecision: true,
    milliseconds: 1000,
    reference: "annarchy",
    entrants: [...product(1), { simulator: "annarchy", setting: "1" }],
  },
  {
    ...brunel("brunel", "Brunel, a longer run"),
    name: "brunel-threads",
    milliseconds: 1000,
    entrants: product(1, 2),
  },
  brunel("plastic", "Brunel with STDP"),
  {
    ...brunel("brunel", "Microcircuit at scale 0.3"),
    name: "microcircuit",
    model: "microcircuit",
    precision: "f32",
    scale: 0.3,
    milliseconds: 300,
    repeats: 1,
  },
  {
    name: "microcircuit-full",
    title: "The full microcircuit",
    model: "microcircuit",
    precision: "f32",
    scale: 1,
    milliseconds: 1000,
    repeats: 1,
    reference: "baseline",
    entrants: [on("native", 2), { ...on("native", 2), simulator: "baseline" }],
  },
  shape("projections", "One or 3,600 projections", 10, inVariants(product(1), "one", "many")),
  {
    ...shape("areas", "256 populations", 10, inVariants([on("auto", "auto")], "network", "nest")),
    repeats: 1,
  },
  shape(
    "trials",
    "Trials of 20 ms",
    20,
    inVariants(product(1), "plain", "weight", "expression", "restore"),
  ),
  {
    ...shape("nest-trials", "Trials of 5 ms in `Nest`", 5, inVariants(product(1), "plain", "set")),
    precision: "f64",
  },
  shape("recording", "A state recording", 1700, [on("wasm", 1)]),
  {
    ...shape("learning", "One neuron that learns", 20_000, [
      ...product(1),
      { simulator: "brian2", setting: "1" },
    ]),
    precision: "f64",
    setsPrecision: true,
    reference: "brian2",
  },
];

/** The model time that the microcircuit runs before it is timed. */
export const WARMUP_MILLISECONDS = 100;

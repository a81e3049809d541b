// What is measured, on whom, and what it is held to.

/** The simulators and yardsticks beside the product. */
export const PEERS = ["brian2", "nest", "brainevent", "limit"] as const;
export type Peer = typeof PEERS[number];

/** The product on a backend with so many threads, or a peer at one of its settings. */
export type Entrant =
  | { readonly simulator: "saltatory"; readonly backend: string; readonly threads: number }
  /** `slower` marks a setting that has lost to another, and is left out unless asked for. */
  | { readonly simulator: Peer; readonly setting: string; readonly slower?: boolean };

/** One network at one size. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  readonly model: "coba" | "cobahh" | "brunel" | "plastic" | "microcircuit";
  readonly precision: "f32" | "f64";
  readonly scale: number;
  readonly milliseconds: number;
  /** The peer whose best time the others are compared with. */
  readonly baseline: Peer;
  readonly entrants: readonly Entrant[];
}

const product = (...threadCounts: number[]): Entrant[] =>
  ["wasm", "native"].flatMap((backend) =>
    threadCounts.map((threads) => ({ simulator: "saltatory", backend, threads } as const))
  );

const brian2 = ["1", "2"].map((setting): Entrant => ({ simulator: "brian2", setting }));

function coba(name: string, scale: number, milliseconds: number): Workload {
  return {
    name,
    title: `COBA, ${(4000 * scale).toLocaleString("en")} neurons`,
    model: "coba",
    precision: "f32",
    scale,
    milliseconds,
    baseline: "brian2",
    entrants: [
      ...product(1, 2),
      ...brian2,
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
    baseline: "nest",
    entrants: [...product(2), { simulator: "nest", setting: "2" }],
  };
}

export const WORKLOADS: readonly Workload[] = [
  coba("coba4k", 1, 3000),
  coba("coba40k", 10, 500),
  coba("coba400k", 100, 150),
  // The peers are too slow for a run that outlasts the first burst by much.
  { ...coba("threads", 100, 600), title: "COBA, 400,000, a longer run", entrants: product(1, 2) },
  {
    ...coba("cobahh", 1, 500),
    title: "COBAHH, 4,000 neurons",
    model: "cobahh",
    entrants: [...product(1, 2), ...brian2],
  },
  brunel("brunel", "Brunel, 12,500 neurons"),
  {
    ...brunel("brunel", "Brunel on one thread"),
    name: "brunel1",
    entrants: [...product(1), { simulator: "nest", setting: "1" }],
  },
  brunel("plastic", "Brunel with STDP"),
  {
    ...brunel("brunel", "Microcircuit at scale 0.3"),
    name: "microcircuit",
    model: "microcircuit",
    precision: "f32",
    scale: 0.3,
    milliseconds: 300,
  },
];

/** The model time that the microcircuit runs before it is timed. */
export const WARMUP_MILLISECONDS = 100;

// 256 populations, all connected, as in a multi-area model. Each projection has its own mean
// weight, and its 100 synapses draw their weights and delays.

import { fixedIndegree, Network, normal } from "../../mod.ts";
import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { Nest } from "../../src/nest/mod.ts";
import { pacemaker } from "./pacemaker.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";

const POPULATIONS = 256;
const NEURONS = 50;
const INDEGREE = 2;

/** Calls `connect` for every pair, with a strength from 1 to 2 that no other pair has. */
function connectAll<Cells>(
  populations: readonly Cells[],
  connect: (pre: Cells, post: Cells, strength: number) => void,
): void {
  let pair = 0;
  for (const pre of populations) {
    for (const post of populations) connect(pre, post, 1 + pair++ / populations.length ** 2);
  }
}

async function inNetwork(
  { scale, durationMs, ...options }: BenchmarkSettings,
): Promise<ShapeResult> {
  await using net = new Network(options);
  const [, build_s] = await timed(() => {
    const populations = Array.from(
      { length: scaled(POPULATIONS, scale) },
      () => net.population(pacemaker, NEURONS, { v: "9 mV" }),
    );
    connectAll(populations, (pre, post, strength) =>
      net.connect(pre, post, {
        rule: fixedIndegree(INDEGREE),
        to: "v",
        weight: normal(`${strength} uV`, "0.1 uV"),
        delay: normal("1.5 ms", "0.75 ms", { min: "0.1 ms" }),
      }));
    return net.run("0 ms");
  });
  const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
  return { backend: net.backend, threads: net.threads, synapses: net.synapseCount, build_s, run_s };
}

async function inNest(
  { scale, durationMs, seed, ...placement }: BenchmarkSettings,
): Promise<ShapeResult> {
  await using nest = new Nest({ ...placement, rng_seed: seed });
  const { random, math } = nest;
  const [, build_s] = await timed(() => {
    const populations = Array.from(
      { length: scaled(POPULATIONS, scale) },
      () => nest.Create("iaf_psc_exp", NEURONS, { I_e: 500, V_m: -56 }),
    );
    connectAll(
      populations,
      (pre, post, strength) =>
        nest.Connect(pre, post, { rule: "fixed_total_number", N: INDEGREE * NEURONS }, {
          weight: random.normal(strength, 0.1),
          delay: math.redraw(random.normal(1.5, 0.75), { min: 0.1, max: 100 }),
        }),
    );
    return nest.Prepare();
  });
  const [, run_s] = await timed(() => nest.Run(durationMs));
  const { backend, local_num_threads: threads, num_connections: synapses } = nest;
  return { backend, threads, synapses, build_s, run_s };
}

export const areas: Shape = { milliseconds: 10, variants: { network: inNetwork, nest: inNest } };

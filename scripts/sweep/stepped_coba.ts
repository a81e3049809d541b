// COBA stepped from a script, with its spikes delivered by the event products.

import { ModelDynamics } from "../../src/dynamics/mod.ts";
import { RandomStream } from "../../src/random/mod.ts";
import { Tensor } from "../../src/tensor/mod.ts";
import { COBA, cobaNeuron } from "../workloads/coba.ts";
import { STEPS_PER_MS } from "./plan.ts";
import type { Point, Trial } from "./point.ts";
import { drawWiring, Projection } from "./projection.ts";

/** A batch of networks with the same wiring. A gather fixes the in-degree, not the out-degree. */
export function steppedCobaTrial(point: Point): Trial {
  const { neurons, connections, seed } = point;
  const batch = point.batch!;
  const cells = new ModelDynamics(cobaNeuron, neurons, {
    initial: COBA.initial,
    dt: `${1 / STEPS_PER_MS} ms`,
    precision: point.dtype === "f64" ? "f64" : "f32",
    seed,
  }).initState(batch);
  const random = new RandomStream(seed);
  const border = Math.round(COBA.excitatory * neurons);
  const indegree = Math.round(COBA.excitatory * connections);
  const pathways = [
    { to: "ge", first: 0, end: border, indegree } as const,
    { to: "gi", first: border, end: neurons, indegree: connections - indegree } as const,
  ].map(({ to, first, end, indegree }) => {
    const count = point.delivery === "post" ? connections : indegree;
    const sizes = { sources: end - first, targets: neurons, connections: count };
    const projection = new Projection(point, drawWiring(point, sizes, random));
    const spikesOf = (fired: Tensor["data"]) =>
      projection.encode(Array.from(
        { length: batch },
        (_, member) => fired.subarray(member * neurons + first, member * neurons + end),
      ));
    return { to, projection, spikesOf, weight: COBA.weights[to] * COBA.outdegree / connections };
  });
  let spikes = 0;

  async function step(): Promise<void> {
    const fired = (cells.update() as Tensor).data;
    for (let at = 0; at < fired.length; at++) spikes += fired[at];
    await Promise.all(pathways.map(async ({ to, projection, spikesOf, weight }) => {
      const input = await projection.multiply(spikesOf(fired));
      const conductance = cells.get(to).mantissa.data.slice();
      for (let member = 0; member < batch; member++) {
        for (let cell = 0; cell < neurons; cell++) {
          conductance[member * neurons + cell] += weight * input[cell * batch + member];
        }
      }
      cells.set({ [to]: new Tensor(conductance, [batch, neurons]) });
    }));
  }

  return {
    async run() {
      for (let done = 0; done < point.steps; done++) await step();
    },
    async outcome() {
      const [{ projection, spikesOf }] = pathways;
      return { ...await projection.explain(spikesOf(cells.spike.data)), spikes: spikes / batch };
    },
    dispose: () => pathways.forEach(({ projection }) => projection.dispose()),
  };
}

// COBA stepped from a script, with its spikes delivered by the event products.

import { ModelDynamics } from "../../src/dynamics/mod.ts";
import { RandomStream } from "../../src/random/mod.ts";
import { Tensor } from "../../src/tensor/mod.ts";
import { COBA, cobaNeuron } from "../workloads/coba.ts";
import { STEPS_PER_MS } from "./plan.ts";
import type { Point, Trial } from "./point.ts";
import { drawWiring, Projection, transposed } from "./projection.ts";

/** A batch of networks with the same wiring. A gather runs on its transpose, and so agrees. */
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
  const pathways = ([["ge", 0, border], ["gi", border, neurons]] as const).map(
    ([to, first, end]) => {
      const wiring = drawWiring(point, end - first, random);
      const projection = new Projection(
        point,
        point.delivery === "post" ? wiring : transposed(wiring),
      );
      const spikesOf = (fired: Tensor["data"]) =>
        projection.encode(Array.from(
          { length: batch },
          (_, member) => fired.subarray(member * neurons + first, member * neurons + end),
        ));
      return { to, projection, spikesOf, weight: COBA.weights[to] * COBA.outdegree / connections };
    },
  );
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

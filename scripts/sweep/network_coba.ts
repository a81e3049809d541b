// COBA as a Network, whose time loop runs inside the kernel.

import { chooseVariant } from "../../kernels/variant.ts";
import { Network } from "../../mod.ts";
import { buildCoba, COBA } from "../workloads/coba.ts";
import { STEPS_PER_MS } from "./plan.ts";
import type { Point, Trial } from "./point.ts";

/** Builds and compiles the network. */
export async function networkCobaTrial(point: Point): Promise<Trial> {
  const { backend, threads, seed, dtype, scale, neurons, connections, delivery } = point;
  if (dtype !== "f32" && dtype !== "f64") {
    throw new RangeError(`A Network has no ${dtype} weights. The workload coba-stepped has.`);
  }
  const net = new Network({ backend, threads, seed, precision: dtype });
  try {
    const { variant = "auto" } = point;
    const varied = point.weights === "many";
    const cells = buildCoba(net, { scale, outdegree: connections, delivery, variant, varied });
    const spikes = net.recordSpikes(cells);
    await net.run("0 ms");
    // The excitatory projection, which is the larger, names the kernel.
    const shape = delivery === "post"
      ? { transpose: true, rows: Math.round(COBA.excitatory * neurons), connections }
      : { transpose: false, rows: neurons, connections: COBA.excitatory * connections };
    return {
      run: () => net.run(`${point.steps / STEPS_PER_MS} ms`),
      outcome: () =>
        Promise.resolve({
          backend: net.backend,
          variant: variant === "auto" ? chooseVariant(shape).variant : variant,
          spikes: spikes.count,
        }),
      dispose: () => net.dispose(),
    };
  } catch (error) {
    await net.dispose();
    throw error;
  }
}

/**
 * What a simulation script needs: models, connection rules, networks and quantities.
 *
 * ```ts
 * import { defineNeuron, fixedOutdegree, Network } from "saltatory";
 *
 * const cell = defineNeuron({
 *   equations: "dv/dt = (20*mV - v) / (20*ms) : volt",
 *   threshold: "v > 15*mV",
 *   reset: "v = 0*mV",
 * });
 * const net = new Network({ dt: "0.1 ms", seed: 1 });
 * const cells = net.population(cell, 1000, { v: "15*mV*rand()" });
 * net.connect(cells, cells, { rule: fixedOutdegree(50), to: "v", weight: "-0.2 mV" });
 * const spikes = net.recordSpikes(cells);
 * await net.run("200 ms");
 * await net.dispose();
 * console.log(`${spikes.meanRate()}`);
 * ```
 *
 * @module
 */

export { BackendError, OutOfMemoryError } from "./kernels/mod.ts";
export * from "./src/connect/mod.ts";
export * from "./src/equations/mod.ts";
export * from "./src/network/mod.ts";
export { Tensor } from "./src/tensor/internal.ts";
export {
  DimensionMismatchError,
  parseQuantity,
  Quantity,
  quantity,
  type QuantityLike,
  type TimeLike,
  UnitMismatchError,
  UnitSyntaxError,
} from "./src/units/internal.ts";

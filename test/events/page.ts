// Runs in a browser page: products and a network on WebGPU, each beside the CPU's result.

import { defineNeuron, Network } from "../../mod.ts";
import * as events from "../../src/events/mod.ts";
import { NETWORKS, outcome } from "../network/placement_networks.ts";
import { type Format, LONG_ROWS, makeCase, SHAPES } from "./cases.ts";

const MAKERS: Record<Format, (input: never) => unknown> = {
  fixed: events.fixedNumberMatrix,
  csr: events.csrMatrix,
  dense: events.denseMatrix,
  random: events.randomMatrix,
};

async function wrongProducts(): Promise<{ tried: number; wrong: string[] }> {
  const wrong = [];
  let tried = 0;
  const rows: [Format, "one" | "each", events.WeightType][] = [
    ["fixed", "each", "f32"],
    ["csr", "one", "f32"],
    ["dense", "each", "f16"],
    ["random", "one", "f32"],
  ];
  for (const [format, kind, dtype] of rows) {
    for (const shape of [SHAPES.at(-1)!, LONG_ROWS]) {
      const { input } = makeCase(format, kind, shape);
      const matrix = MAKERS[format]({ ...input, dtype } as never) as events.EventMatrix;
      for (const transpose of [true, false]) {
        const spikes = Uint8Array.from(
          { length: matrix.shape[transpose ? 0 : 1] },
          (_, k) => k % 3,
        );
        const expected = matrix.matvecSync(spikes, { transpose, threads: 1 });
        for (const variant of ["tpr", "wpr"] as const) {
          const actual = await matrix.matvec(spikes, { transpose, variant, backend: "webgpu" });
          tried++;
          if (actual.every((value, k) => value === expected[k])) continue;
          wrong.push([format, shape.name, transpose, variant].join());
        }
      }
      matrix.dispose();
    }
  }
  return { tried, wrong };
}

async function overflow(): Promise<string> {
  const net = new Network({ backend: "webgpu" });
  net.population(defineNeuron({ equations: "dx/dt = exp(x)/ms : 1" }), 1);
  return await net.run("10 ms").then(() => "no error", (error) => error.message);
}

const plastic = (backend: "wasm" | "webgpu") =>
  outcome(NETWORKS["a plastic network with mixed delays"], { backend }, (net) => net.run("20 ms"));

console.log(JSON.stringify({
  ...await wrongProducts(),
  counts: [(await plastic("wasm")).count, (await plastic("webgpu")).count],
  overflow: await overflow(),
}));

// Each event operator under `deno bench -A bench/events.bench.ts`, at 1% activity: with resident
// data on every backend that can run here, and as one call, which also checks and copies the matrix.

import * as events from "saltatory/events";
import { builtinBackends } from "saltatory/kernels";
import { Tensor } from "saltatory/tensor";
import { randomRows, randomSpikes } from "./event_data.ts";

const [SIZE, CONNECTIONS, VECTORS] = [4000, 80, 8];
const fixed = randomRows(SIZE, CONNECTIONS);
const indptr = Uint32Array.from({ length: SIZE + 1 }, (_, row) => row * CONNECTIONS);
const csr = { ...fixed, indptr };
const dense = { weights: randomRows(SIZE, SIZE).weights, shape: fixed.shape };
const random = { weights: 0.5, probability: CONNECTIONS / SIZE, seed: 1, shape: fixed.shape };
const vector = randomSpikes(SIZE, 0.01);
const columns = new Tensor(randomSpikes(SIZE * VECTORS, 0.01), [SIZE, VECTORS]);

const FAMILIES = [{
  name: "binaryFcn",
  matrix: events.fixedNumberMatrix(fixed),
  mv: (transpose: boolean) => events.binaryFcnmv({ ...fixed, spikes: vector, transpose }),
  mm: (transpose: boolean) => events.binaryFcnmm({ ...fixed, spikes: columns, transpose }),
}, {
  name: "binaryCsr",
  matrix: events.csrMatrix(csr),
  mv: (transpose: boolean) => events.binaryCsrmv({ ...csr, spikes: vector, transpose }),
  mm: (transpose: boolean) => events.binaryCsrmm({ ...csr, spikes: columns, transpose }),
}, {
  name: "binaryDense",
  matrix: events.denseMatrix(dense),
  mv: (transpose: boolean) => events.binaryDensemv({ ...dense, spikes: vector, transpose }),
  mm: (transpose: boolean) => events.binaryDensemm({ ...dense, spikes: columns, transpose }),
}, {
  name: "binaryJit",
  matrix: events.randomMatrix(random),
  mv: (transpose: boolean) => events.binaryJitmv({ ...random, spikes: vector, transpose }),
  mm: (transpose: boolean) => events.binaryJitmm({ ...random, spikes: columns, transpose }),
}];

const placements: [string, events.DispatchOptions][] = [];
for (const backend of builtinBackends) {
  if (!(await backend.probe()).available) continue;
  if (backend.compile) placements.push([backend.name, { backend }]);
  for (const variant of backend.compile ? [] : ["tpr", "wpr"] as const) {
    placements.push([`${backend.name} ${variant}`, { backend, variant }]);
  }
}

for (const family of FAMILIES) {
  for (const product of ["mv", "mm"] as const) {
    for (const transpose of [true, false]) {
      const group = `${family.name}${product} ${transpose ? "scatter" : "gather"}`;
      for (const [name, placement] of placements) {
        const options = { ...placement, transpose };
        Deno.bench(`${group}, ${name}`, { group, baseline: name === "wasm" }, async () => {
          if (product === "mv") await family.matrix.matvec(vector, options);
          else await family.matrix.matmat(columns, options);
        });
      }
      Deno.bench(
        `${group}, one call`,
        { group },
        async () => void await family[product](transpose),
      );
    }
  }
}

// A kernel from outside the library, which dispatch picks up.
//
// A gather visits every connection, however few neurons spiked. This backend spends memory on an
// index by column, and then visits only the connections of the active ones.

import { type EventMatrix, fixedNumberMatrix } from "../../src/events/mod.ts";
import type { Backend, LoadedMatrix, MatrixData } from "../../kernels/mod.ts";
import { RandomStream } from "../../src/random/mod.ts";

const SPARSE_ACTIVITY = 0.05;

function indexByColumn({ columns, connectivity, weights }: MatrixData): LoadedMatrix {
  if (connectivity.format !== "fixed" || weights.kind !== "shared") {
    throw new TypeError("Dispatch loaded a matrix that this backend refuses.");
  }
  const { indices, connections } = connectivity;
  const starts = new Uint32Array(columns + 1);
  for (const column of indices) starts[column + 1]++;
  for (let column = 0; column < columns; column++) starts[column + 1] += starts[column];
  const next = starts.slice();
  const rowsOf = new Uint32Array(indices.length);
  indices.forEach((column, position) => rowsOf[next[column]++] = position / connections);
  return {
    multiply({ spikes, out }) {
      const rows = out.length / (spikes.starts.length - 1);
      out.fill(0);
      for (let vector = 0; vector + 1 < spikes.starts.length; vector++) {
        for (
          const column of spikes.active.subarray(spikes.starts[vector], spikes.starts[vector + 1])
        ) {
          for (let k = starts[column]; k < starts[column + 1]; k++) {
            out[vector * rows + rowsOf[k]]++;
          }
        }
      }
      for (let k = 0; k < out.length; k++) out[k] *= weights.value;
    },
    dispose() {},
  };
}

/** Gathers sparse spikes through an index by column. */
export const byColumn: Backend = {
  name: "by-column",
  precisions: ["f32", "f64"],
  probe: () => Promise.resolve({ available: true, detail: "plain JavaScript" }),
  events: {
    refuses: ({ format, weights, transpose }) =>
      format === "fixed" && weights === "shared" && !transpose
        ? undefined
        : "it only gathers, from a fixed-number matrix with one weight",
    claims: ({ active, vectors, columns }) =>
      active < SPARSE_ACTIVITY * vectors * columns ? "few columns are active" : undefined,
    load: indexByColumn,
  },
};

async function measured(matrix: EventMatrix, spikes: Uint8Array) {
  let [result, milliseconds] = [await matrix.matvec(spikes), Infinity];
  for (let trial = 0; trial < 20; trial++) {
    const began = performance.now();
    result = await matrix.matvec(spikes);
    milliseconds = Math.min(milliseconds, performance.now() - began);
  }
  return { result, milliseconds };
}

/** Multiplies with and without the plugin, and reports what dispatch chose. */
export async function main(): Promise<Record<string, unknown>> {
  const [size, connections] = [10_000, 100];
  const random = new RandomStream(1);
  const indices = Uint32Array.from({ length: size * connections }, () => random.uniform() * size);
  const input = { weights: 0.5, indices, shape: [size, size] };
  const [sparse, busy] = [0.01, 0.5].map((activity) =>
    Uint8Array.from({ length: size }, () => Number(random.uniform() < activity))
  );
  const plain = fixedNumberMatrix(input);
  const extended = fixedNumberMatrix(input, { plugins: [byColumn] });
  try {
    const [builtin, plugin] = [await measured(plain, sparse), await measured(extended, sparse)];
    const { backend, reason } = await extended.explainMatvec(sparse);
    return {
      backend,
      reason,
      backend_when_busy: (await extended.explainMatvec(busy)).backend,
      same_result: plugin.result.every((value, row) => value === builtin.result[row]),
      builtin_ms: builtin.milliseconds,
      plugin_ms: plugin.milliseconds,
    };
  } finally {
    plain.dispose();
    extended.dispose();
  }
}

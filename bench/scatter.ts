// Scatter with resident data at 1% activity, against brainevent's fastest CPU backend. Prints CSV.
//
//     deno run -A bench/scatter.ts [--python PATH] [--only TEXT]
//
// Both sides get the same matrix and the same 32 vectors of booleans. They take turns, and each
// reports its fastest pass over the vectors.

import { fileURLToPath } from "node:url";
import { type EventMatrix, fixedNumberMatrix } from "saltatory/events";
import { parseArguments } from "../scripts/arguments.ts";
import { pythonWith, served } from "./compare/contestant.ts";
import type { Measurement } from "./compare/measurement.ts";
import { randomRows, randomSpikes } from "./event_data.ts";

const SHAPES = [[4000, 80], [10_000, 1000], [100_000, 100], [50_000, 1000], [1_000_000, 40]];
const VECTORS = 32;
const ACTIVITY = 0.01;
const ROUNDS = 3;
const ROUND_MILLISECONDS = 100;

async function fastest(matrix: EventMatrix, vectors: Uint8Array[], out: Float32Array) {
  let best = Infinity;
  for (const end = performance.now() + ROUND_MILLISECONDS; performance.now() < end;) {
    const began = performance.now();
    for (const spikes of vectors) await matrix.matvec(spikes, { transpose: true, out });
    best = Math.min(best, (performance.now() - began) / vectors.length / 1000);
    // Workers report that they are ready through the event loop.
    await new Promise((resolve) => setTimeout(resolve));
  }
  return best;
}

async function compare(
  python: string,
  folder: string,
  [rows, connections]: number[],
  kind: string,
) {
  const data = randomRows(rows, connections);
  const weights = kind === "one" ? Float32Array.of(0.5) : data.weights;
  const spikes = randomSpikes(rows * VECTORS, ACTIVITY);
  for (const [name, array] of Object.entries({ indices: data.indices, weights, spikes })) {
    await Deno.writeFile(`${folder}/${name}`, new Uint8Array(array.buffer));
  }
  const vectors = Array.from({ length: VECTORS }, (_, k) => spikes.slice(k * rows, (k + 1) * rows));
  const script = fileURLToPath(new URL("peers/brainevent_scatter.py", import.meta.url));
  const peer = served(python, [script, folder, `${rows}`, `${connections}`, kind]);
  using alone = fixedNumberMatrix({ ...data, weights }, { backend: "wasm", threads: 1 });
  using team = fixedNumberMatrix({ ...data, weights }, { backend: "wasm" });
  const out = new Float32Array(rows);
  const best = [Infinity, Infinity, Infinity];
  let theirs!: Measurement & { checksum?: number };
  for (let round = 0; round < ROUNDS; round++) {
    theirs = await peer.measure();
    const seconds = [theirs.run_s];
    for (const matrix of [alone, team]) seconds.push(await fastest(matrix, vectors, out));
    seconds.forEach((value, k) => best[k] = Math.min(best[k], value));
  }
  await peer.close!();
  const checksum = out.reduce((sum, value, column) => sum + value * column, 0);
  if (!(Math.abs(checksum / theirs.checksum! - 1) < 1e-6)) throw new Error("The results differ.");
  const microseconds = best.map((seconds) => (seconds * 1e6).toFixed(1));
  const ratios = best.slice(1).map((seconds) => (best[0] / seconds).toFixed(2));
  const name = `${theirs.version} ${theirs.backend}`;
  console.log([rows, connections, kind, name, ...microseconds, ...ratios].join());
}

const { flags } = parseArguments(Deno.args, "bench/scatter.ts [options]", {
  python: { value: "PATH", help: "an interpreter that has brainevent" },
  only: { value: "TEXT", help: 'only the cases whose name, as in "4000x80 one", contains this' },
});
const python = await pythonWith("brainevent", flags.python ? [flags.python] : []);
const folder = await Deno.makeTempDir();
console.log(
  "rows,connections,weights,brainevent,brainevent_us,one_thread_us,auto_us,one_thread_ratio,auto_ratio",
);
try {
  for (const shape of SHAPES) {
    for (const kind of ["one", "each"]) {
      if (!`${shape.join("x")} ${kind}`.includes(flags.only ?? "")) continue;
      await compare(python, folder, shape, kind);
    }
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}

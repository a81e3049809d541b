// How long an abort takes, and what more threads than cores cost.

import { Network, type NetworkOptions } from "../mod.ts";
import { availableCores } from "../kernels/internal.ts";
import { timed } from "../scripts/benchmark.ts";
import { buildCoba } from "../scripts/workloads/coba.ts";

/** The longest time from when an abort was due until the run had ended, in milliseconds. */
async function slowestAbort(scale: number, options: NetworkOptions): Promise<number> {
  await using net = new Network(options);
  net.recordSpikes(buildCoba(net, { scale }));
  let slowest = 0;
  // The first aborts fall into compiling, and the later ones into the run.
  for (let delay = 1; delay < 400; delay *= 1.5) {
    const signal = AbortSignal.timeout(Math.round(delay));
    const [, seconds] = await timed(() => net.run("1000 s", { signal }).catch(() => {}));
    slowest = Math.max(slowest, 1000 * seconds - delay);
  }
  return Math.round(slowest);
}

async function secondsOn(threads: number): Promise<number> {
  await using net = new Network({ backend: "wasm", threads });
  buildCoba(net, { scale: 10 });
  await net.run("50 ms");
  return (await timed(() => net.run("500 ms")))[1];
}

for (const backend of ["wasm", "auto"] as const) {
  for (const scale of [1, 100]) {
    const slowest = await slowestAbort(scale, { backend });
    console.log(`COBA, ${4000 * scale} neurons, ${backend}: slowest abort ${slowest} ms`);
  }
}
const cores = availableCores();
for (const threads of new Set([1, cores, cores + 1, 2 * cores, 8 * cores])) {
  const seconds = (await secondsOn(threads)).toFixed(3);
  console.log(`COBA, 40000 neurons, wasm, ${threads} threads on ${cores} cores: ${seconds} s`);
}

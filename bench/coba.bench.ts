// COBA under `deno bench -A bench/coba.bench.ts`: building it, and running 100 ms of it.

import { Network } from "../mod.ts";
import { buildCoba } from "../scripts/workloads/coba.ts";

for (const scale of [1, 10]) {
  const neurons = 4000 * scale;
  Deno.bench(`build and compile ${neurons} neurons`, async () => {
    await using net = new Network({ seed: 1, backend: "wasm", threads: 1 });
    buildCoba(net, { scale });
    await net.run("0 ms");
  });
  for (const backend of ["reference", "wasm"] as const) {
    const options = { group: `100 ms of ${neurons} neurons`, baseline: backend === "wasm", n: 5 };
    Deno.bench(backend, options, async (timer) => {
      await using net = new Network({ seed: 1, backend, threads: 1 });
      net.recordSpikes(buildCoba(net, { scale }));
      await net.run("20 ms");
      timer.start();
      await net.run("100 ms");
      timer.end();
    });
  }
}

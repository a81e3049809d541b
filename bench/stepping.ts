// Neurons stepped from a script beside the same model in a Network on one thread, as CSV.

import { Network } from "saltatory";
import { native } from "saltatory/kernels";
import { HH } from "saltatory/dynamics";
import { hodgkinHuxley } from "saltatory/models";

const STEPS = 500;
const SIZE = 10_000;
const ROUNDS = 7;

async function microsecondsPerStep(run: () => unknown): Promise<number> {
  const start = performance.now();
  await run();
  return (performance.now() - start) * 1000 / STEPS;
}

console.log("backend,neurons,stepped_us,compiled_us,ratio");
for (const backend of ["wasm", "native", "auto"] as const) {
  if (backend === "native" && !(await native.probe()).available) continue;
  const neurons = new HH(SIZE, { seed: 1, backend }).initState();
  await using net = new Network({ dt: "0.1 ms", backend, threads: 1 });
  const gates = { m: "m_inf", h: "h_inf", n: "n_inf" };
  net.population(hodgkinHuxley, SIZE, { V: neurons.get("V"), ...gates, I: "10 uA" });
  let [stepped, compiled] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    const script = () => {
      for (let step = 0; step < STEPS; step++) neurons.update("10 uA", { dt: "0.1 ms" });
    };
    stepped = Math.min(stepped, await microsecondsPerStep(script));
    compiled = Math.min(compiled, await microsecondsPerStep(() => net.run(`${STEPS / 10} ms`)));
  }
  console.log(
    [backend, SIZE, stepped.toFixed(1), compiled.toFixed(1), (stepped / compiled).toFixed(2)]
      .join(),
  );
}

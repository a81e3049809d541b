// Saves the checkpoint tests' kernel at 73.3 ms, and runs on until it is killed.

import { build } from "./checkpoint_kernel.ts";

const { nest } = build();
await nest.Simulate(73.3);
await nest.save(Deno.args[0]);
await nest.Simulate(20);
console.log("ready");
await nest.Simulate(1e6);
await nest.dispose();

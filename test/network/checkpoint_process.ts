// Runs the checkpoint tests' network in a folder: "start" saves and runs on until it is killed, and
// "resume" goes on from the checkpoint to 200 ms.

import { buildNetwork } from "./checkpoint_network.ts";

const [role, folder] = Deno.args;
const { net, outcome } = buildNetwork({ backend: "wasm" }, `${folder}/spikes.csv`);
if (role === "start") {
  await net.run("73.3 ms");
  await net.save(`${folder}/run.checkpoint`);
  await net.run("300 ms");
  console.log("ready");
  await net.run("1000 s");
} else {
  await net.run("0 ms");
  await net.restore(`${folder}/run.checkpoint`);
  await net.run("126.7 ms");
  console.log(JSON.stringify(outcome()));
}
await net.dispose();

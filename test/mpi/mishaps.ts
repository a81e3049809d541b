// A job in which rank 1 goes wrong, in the way that the first argument names.

import process from "node:process";
import { defineNeuron, defineSynapse, Network, oneToOne } from "saltatory";
import { buildNetwork } from "../network/checkpoint_network.ts";

const [mishap, path] = process.argv.slice(2);
const isCulprit = (process.env.PMI_RANK ?? process.env.OMPI_COMM_WORLD_RANK) === "1";

async function complaint(work: () => unknown): Promise<string> {
  try {
    await work();
    return "none";
  } catch (error) {
    return String(error);
  }
}

/** Refusals that leave the ranks able to go on. Rank 0 prints them. */
async function refusals(): Promise<void> {
  const model = defineNeuron({ equations: "v : 1", threshold: "v > 1" });
  const { net, learning } = buildNetwork({ backend: "wasm" });
  const stop = new AbortController();
  const found = {
    gpu: await complaint(() => new Network({ backend: "webgpu" })),
    source: await complaint(() => {
      const other = new Network();
      const cells = other.population(model, 4);
      const synapse = defineSynapse({ equations: "", onPre: "v_pre += 1" });
      other.connect(cells, cells, { rule: oneToOne(), synapse });
      return other.run("1 ms");
    }),
    seed: await complaint(() => new Network({ seed: Number(isCulprit) }).run("1 ms")),
    order: await complaint(() => isCulprit ? learning.weights : net.run("1 ms")),
    file: await complaint(() => net.save(path)),
    signal: await complaint(() =>
      net.run("1000 s", { signal: stop.signal, onProgress: () => isCulprit && stop.abort() })
    ),
    afterwards: await complaint(() => net.run("1 ms")),
  };
  if (net.rank === 0) console.log(JSON.stringify(found));
}

function goWrong(): void {
  if (!isCulprit) return;
  if (mishap === "killed") process.kill(process.pid, "SIGKILL");
  if (mishap === "leaves") process.exit(0);
  throw new Error("Out of luck");
}

if (mishap === "refusals") await refusals();
else {
  if (mishap === "throws early") goWrong();
  const { net } = buildNetwork({ backend: "wasm" });
  await net.run("5 ms");
  await net.save(path);
  if (mishap === "throws") goWrong();
  await net.run("10000 s", { onProgress: goWrong });
}

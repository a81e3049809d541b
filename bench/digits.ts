// The training of the train-digits example, as CSV. Given the path of a Python that has
// brainpy.state, it runs the same training there. Both times include compiling.
// With --v8-flags=--expose-gc, the memory after each epoch is what is still in use.

import { fileURLToPath } from "node:url";
import process from "node:process";
import { Classifier, SETTINGS, train } from "../scripts/examples/digits/classifier.ts";
import { type Digit, loadDigits } from "../scripts/examples/digits/data.ts";

function inBrainPy(python: string, sets: Record<string, Digit[]>): Record<string, number> {
  const folder = Deno.makeTempDirSync();
  try {
    for (const [name, digits] of Object.entries(sets)) {
      const pixels = Float32Array.from(digits.flatMap(({ pixels }) => [...pixels]));
      const labels = Int32Array.from(digits, ({ label }) => label);
      Deno.writeFileSync(`${folder}/${name}.pixels`, new Uint8Array(pixels.buffer));
      Deno.writeFileSync(`${folder}/${name}.labels`, new Uint8Array(labels.buffer));
    }
    const script = fileURLToPath(new URL("peers/digits_brainpy.py", import.meta.url));
    const args = [script, folder, JSON.stringify(SETTINGS)];
    const { stdout, success } = new Deno.Command(python, { args, stderr: "inherit" }).outputSync();
    if (!success) throw new Error("The training in brainpy.state failed.");
    return JSON.parse(new TextDecoder().decode(stdout));
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

const { training, test } = loadDigits();
const model = new Classifier();
const memory: string[] = [];
const start = performance.now();
for (const _ of train(model, training)) {
  // The second collection waits for the first to free its arrays.
  for (let pass = 0; pass < 2; pass++) (globalThis as { gc?: () => void }).gc?.();
  const { heapUsed, external } = process.memoryUsage();
  memory.push(((heapUsed + external) / 2 ** 20).toFixed(1));
}
const seconds = (performance.now() - start) / 1000;
console.log("library,train_s,test_accuracy,memory_mib_by_epoch");
console.log(
  ["saltatory", seconds.toFixed(1), model.accuracy(test).toFixed(4), memory.join(" ")].join(),
);
if (Deno.args[0] !== undefined) {
  const { train_s, test_accuracy } = inBrainPy(Deno.args[0], { training, test });
  console.log(["brainpy.state", train_s.toFixed(1), test_accuracy.toFixed(4), ""].join());
}

// The training of the train-digits example, as CSV. Given the path of a Python that has
// brainpy.state, it runs the same training there. Both times include compiling.

import { fileURLToPath } from "node:url";
import { Classifier, SETTINGS, train } from "../scripts/examples/digits/classifier.ts";
import { type Digit, loadDigits } from "../scripts/examples/digits/data.ts";
import { liveMebibytes } from "../scripts/examples/digits/memory.ts";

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
const start = performance.now();
const memory = Array.from(train(model, training), liveMebibytes);
const seconds = (performance.now() - start) / 1000;
console.log("library,train_s,test_accuracy,live_mib_by_epoch");
console.log(
  ["saltatory", seconds.toFixed(1), model.accuracy(test).toFixed(4), memory.join(" ")].join(),
);
if (Deno.args[0] !== undefined) {
  const { train_s, test_accuracy } = inBrainPy(Deno.args[0], { training, test });
  console.log(["brainpy.state", train_s.toFixed(1), test_accuracy.toFixed(4), ""].join());
}

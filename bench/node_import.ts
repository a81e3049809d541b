// The time that Node takes to import the simulator, after `deno task build:npm`. Prints CSV.

const REPEATS = 7;
const entry = new URL("../npm/lib/exports/index.js", import.meta.url).href;
const script = `const began = performance.now();
  await import(${JSON.stringify(entry)});
  process.stdout.write((performance.now() - began).toFixed(1));`;
const node = new Deno.Command("node", {
  args: ["--input-type=module", "--eval", script],
  stderr: "inherit",
});

console.log("repeat,import_ms");
for (let repeat = 1; repeat <= REPEATS; repeat++) {
  const { success, stdout } = node.outputSync();
  if (!success) throw new Error("The import failed. Run `deno task build:npm` first.");
  console.log(`${repeat},${new TextDecoder().decode(stdout)}`);
}

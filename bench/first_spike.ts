// The time from the start of a process to the first spike of the README's script. Prints CSV.

const REPEATS = 7;
const root = new URL("../", import.meta.url);

const readme = await Deno.readTextFile(new URL("README.md", root));
const script = /```ts\n(.*?)```/s.exec(readme)![1].replace(
  'await net.run("1 s");',
  `await net.run("1 s", { onProgress: () => spikes.count > 0 && Deno.exit(0) });
  throw new Error("No spike");`,
);
const path = await Deno.makeTempFile({ suffix: ".ts" });
await Deno.writeTextFile(path, script);
const command = new Deno.Command(Deno.execPath(), {
  args: ["run", "--config", "deno.json", path],
  cwd: root,
  stderr: "inherit",
});

console.log("repeat,first_spike_s");
// The first run fills Deno's cache of transpiled modules, and is not counted.
for (let repeat = 0; repeat <= REPEATS; repeat++) {
  const began = performance.now();
  if (!command.outputSync().success) throw new Error("The script failed.");
  if (repeat > 0) console.log(`${repeat},${((performance.now() - began) / 1000).toFixed(3)}`);
}
await Deno.remove(path);

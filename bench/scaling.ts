// COBA from 100,000 to a million neurons, with stored and with regenerated synapses. Prints CSV.

import { fileURLToPath } from "node:url";

const DURATION_MS = 100;
const [cli, peakMemory] = ["../scripts/cli.ts", "compare/peak_memory.ts"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url))
);

console.log("synapses,neurons,threads,build_s,run_s_per_s,memory_mib,rate_hz");
for (const kind of ["stored", "regenerated"]) {
  for (const scale of [25, 75, 250]) {
    const flags = [`--scale=${scale}`, `--duration=${DURATION_MS}`, "--backend=native", "--json"];
    if (kind === "regenerated") flags.push("--regenerate");
    const args = ["run", "-A", "--preload", peakMemory, cli, "coba", ...flags, ...Deno.args];
    const { success, stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" })
      .outputSync();
    if (!success) Deno.exit(1);
    const lines = new TextDecoder().decode(stdout).trim().split("\n");
    const result = Object.assign({}, ...lines.map((line) => JSON.parse(line)));
    const { neurons, threads, build_s, run_s, memory_mib, rate_hz } = result;
    const figures = [build_s, 1000 * run_s / DURATION_MS, memory_mib, rate_hz];
    console.log([kind, neurons, threads, ...figures.map((figure) => figure.toFixed(2))].join());
  }
}

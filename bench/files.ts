// Times reading a table and drawing a raster, each in a process of its own, so that
// loading the libraries counts and the peak memory is the case's own.
//
//     deno run -A bench/files.ts

import process from "node:process";
import { quantity } from "saltatory/units";

function spikesOf(count: number) {
  const indices = Uint32Array.from({ length: count }, (_, at) => Math.imul(at, 0x9e3779b1) >>> 19);
  return { indices, times: quantity(Float64Array.from(indices, (_, at) => at / 100), "ms") };
}

/** Each case prepares, and gives the work to time. */
const CASES: Record<string, (path: string) => () => Promise<unknown>> = {
  read: (path) => async () => (await import("saltatory/io")).readTable(path),
  raster(path) {
    const spikes = spikesOf(1e6);
    return async () => (await import("saltatory/plot")).raster(spikes).save(path);
  },
};

async function measure(label: string, name: string, path: string): Promise<void> {
  const args = ["run", "-A", "--no-check", import.meta.filename!, name, path];
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
  console.log(`${label.padEnd(36)}${new TextDecoder().decode(stdout).trim()}`);
}

if (Deno.args.length > 0) {
  const work = CASES[Deno.args[0]](Deno.args[1]);
  const [began, used] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(used);
  const peak = process.resourceUsage().maxRSS / 1024;
  console.log(
    `${((performance.now() - began) / 1000).toFixed(2)} s, CPU ${
      ((user + system) / 1e6).toFixed(2)
    } s, peak ${peak.toFixed(0)} MiB`,
  );
} else {
  const { writeTable } = await import("saltatory/io");
  const folder = await Deno.makeTempDir();
  for (const rows of [250_000, 1_000_000, 2_000_000]) {
    const { indices, times } = spikesOf(rows);
    const path = `${folder}/table.csv`;
    await writeTable(path, {
      neuron: indices,
      time: times,
      v: Array.from(indices, (index) => -index / 128),
    });
    await measure(
      `read ${rows} rows (${((await Deno.stat(path)).size / 2 ** 20).toFixed(0)} MiB)`,
      "read",
      path,
    );
  }
  for (const format of ["svg", "png"]) {
    await measure(`raster of 1000000 spikes as ${format}`, "raster", `${folder}/raster.${format}`);
  }
  await Deno.remove(folder, { recursive: true });
}

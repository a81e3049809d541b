import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { describe, it } from "#bdd";
import { resultInPage } from "../result_in_page.ts";
import { hasChromium } from "../chromium.ts";
import { needs } from "../requirements.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

async function bundle(outdir: string): Promise<void> {
  const esbuild = await import("esbuild");
  const names = ["saltatory", "saltatory/events", "saltatory/random"];
  await esbuild.build({
    entryPoints: [fileURLToPath(new URL("page.ts", import.meta.url))],
    alias: Object.fromEntries(
      names.map((name) => [name, fileURLToPath(import.meta.resolve(name))]),
    ),
    outdir,
    bundle: true,
    splitting: true,
    // These are loaded only for files, which the page does not touch.
    external: ["node:*", "#csv", "fflate"],
    format: "esm",
    target: "es2022",
  }).finally(() => esbuild.stop());
}

describe("WebGPU in a browser page", needs("Chromium", hasChromium), () => {
  it("gives the CPU's products and spikes, and reports a state that overflows", () =>
    inTemporaryFolder(async (folder) => {
      await bundle(folder);
      const { tried, wrong, counts: [cpu, gpu], overflow } = await resultInPage(folder, "", {});
      assert.deepEqual([tried, wrong], [32, []]);
      assert.ok(
        cpu > 100 && Math.abs(gpu / cpu - 1) < 0.03,
        `${gpu} spikes, and ${cpu} on the CPU`,
      );
      assert.match(overflow, /"x" of neuron 0.*NaN or infinite/);
    }));
});

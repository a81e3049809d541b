import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "#bdd";
import { needs } from "../requirements.ts";

const script = new URL("many_networks.ts", import.meta.url).pathname;
const hasProc = Deno.build.os === "linux";

function run(command: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  assert.equal(status, 0, stderr);
  return stdout;
}

/**
 * Garbage comes and goes, and V8's own heap grows by some 50 MiB before it settles. Keeping only
 * the networks that have threads would add over 125 MiB between the early and the late readings.
 */
function assertFlat(output: string): void {
  const readings: Record<string, number>[] = JSON.parse(output);
  const growth = (name: string): number =>
    Math.min(...readings.slice(-3).map((own) => own[name])) -
    Math.max(...readings.slice(0, 3).map((own) => own[name]));
  assert.ok(growth("mebibytes") < 80 && growth("threads") <= 0, output);
}

describe("a thousand networks in a loop leave memory and threads flat", () => {
  it("in Deno", needs("/proc", hasProc), () => {
    assertFlat(run(Deno.execPath(), "run", "-A", "--no-check", script));
  });

  it("in Node", needs("Node", hasProc && spawnSync("node", ["--version"]).status === 0), () => {
    const bundle = Deno.makeTempFileSync({ suffix: ".mjs" });
    try {
      run(Deno.execPath(), "bundle", "--quiet", "--output", bundle, script);
      assertFlat(run("node", bundle));
    } finally {
      Deno.removeSync(bundle);
    }
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { COMMAND, deno, saltatory } from "../released/checkout.ts";

// Each runs for long enough that rounding moves a spike.
const COMMANDS = [
  { line: "coba --duration 1000", usual: "f32" },
  { line: "cobahh --scale 0.25 --duration 500", usual: "f32" },
  { line: "brunel --scale 0.2 --duration 1000", usual: "f64" },
  { line: "microcircuit --scale 0.08 --warmup 0 --duration 1000", usual: "f32" },
] as const;

async function spikesOf(line: string): Promise<string> {
  const args = `${line} --json --backend wasm --threads 1`.split(" ");
  return JSON.parse(await saltatory(...args)).spikes_sha256;
}

describe("--precision", () => {
  for (const { line, usual } of COMMANDS) {
    const [name] = line.split(" ");

    it(`of ${name} changes the arithmetic, and is ${usual} by default`, async () => {
      const f32 = await spikesOf(`${line} --precision f32`);
      const f64 = await spikesOf(`${line} --precision f64`);
      assert.notEqual(f32, f64);
      assert.equal(await spikesOf(line), { f32, f64 }[usual]);
    });

    it(`of ${name} refuses another type, and names the two`, async () => {
      const { code, stderr } = await deno([...COMMAND, name, "--precision", "f16"]).output();
      assert.equal(code, 2);
      assert.equal(
        new TextDecoder().decode(stderr),
        '--precision must be f32 or f64, found "f16".\n',
      );
    });
  }
});

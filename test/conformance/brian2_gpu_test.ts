import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { needsGpu } from "../gpu_devices.ts";
import { loadCases, readings } from "./brian2/replay.ts";

/** Of the largest value in a reading. Spikes must be the very same. */
const TOLERANCE = 1e-4;

describe("Brian2's models on webgpu agree with the CPU's f32", needsGpu, () => {
  for (const recorded of loadCases().filter(({ refused }) => refused === undefined)) {
    it(recorded.name, async () => {
      const [cpu, gpu] = await Promise.all(
        (["wasm", "webgpu"] as const).map((backend) =>
          readings(recorded, { backend, precision: "f32" })
        ),
      );
      assert.notEqual(cpu.length, 0, "the case reads nothing");
      cpu.forEach(({ name, got }, reading) => {
        const [expected, actual] = [Array.from(got), Array.from(gpu[reading].got)];
        if (name.startsWith("spike ")) return assert.deepEqual(actual, expected);
        assert.equal(actual.length, expected.length);
        const allowed = TOLERANCE * Math.max(...expected.map(Math.abs));
        expected.forEach((value, row) => {
          assert.ok(
            Math.abs(actual[row] - value) <= allowed,
            `${name}[${row}]: ${actual[row]}, ${value}`,
          );
        });
      });
    });
  }
});

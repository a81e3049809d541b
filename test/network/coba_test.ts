import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { describe, it } from "#bdd";
import { Network } from "../../mod.ts";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { spikeHash } from "../../scripts/workloads/spike_hash.ts";

async function simulate(durations, options = {}, variation = {}) {
  await using net = new Network({ seed: 1, backend: "wasm", ...options });
  const spikes = net.recordSpikes(buildCoba(net, variation));
  for (const duration of durations) await net.run(duration);
  return { rate: spikes.meanRate().toDecimal("Hz"), hash: await spikeHash(spikes) };
}

describe("COBA", () => {
  it("fires at 19 to 25 Hz", async () => {
    const { rate } = await simulate(["1 s"]);
    assert.ok(rate > 19 && rate < 25, `${rate} Hz`);
  });

  it("fires at 50.6 Hz when it is nearly uncoupled", async () => {
    const { rate } = await simulate(["1 s"], {}, { coupling: 0.001 });
    assert.ok(Math.abs(rate - 50.6) < 0.6, `${rate} Hz`);
  });

  for (const precision of ["f32", "f64"]) {
    it(`gives the same spikes on both backends and for a split run, in ${precision}`, async () => {
      const { hash } = await simulate(["100 ms"], { precision });
      assert.equal((await simulate(["100 ms"], { precision, backend: "reference" })).hash, hash);
      assert.equal((await simulate(["50 ms", "0.1 ms", "49.9 ms"], { precision })).hash, hash);
      assert.notEqual((await simulate(["100 ms"], { precision, seed: 2 })).hash, hash);
    });
  }

  it("gives the same spikes by gather as by scatter, as its weights are equal", async () => {
    const [scatter, gather] = await Promise.all(
      ["post", "pre"].map((delivery) => simulate(["50 ms"], {}, { scale: 0.25, delivery })),
    );
    assert.equal(gather.hash, scatter.hash);
  });

  it("reports the same spikes from the command line, whatever the host's Math returns", async () => {
    const { hash } = await simulate(["100 ms"]);
    const skew = `for (const name of ["exp", "expm1", "log", "log1p", "log2", "log10", "pow", "sin",
      "cos", "tan", "tanh", "atan", "cbrt", "hypot", "random"]) {
      const exact = Math[name];
      Math[name] = (...values) => exact(...values) * (1 + 1e-5);
    }`;
    const cli = new URL("../../scripts/cli.ts", import.meta.url).href;
    const preload = `--preload=data:text/javascript;base64,${btoa(skew)}`;
    for (const backend of ["wasm", "reference"]) {
      const args = ["run", "-A", preload, cli, "coba", "--duration", "100", "--backend", backend];
      const result = JSON.parse(execFileSync(Deno.execPath(), [...args, "--json"]).toString());
      assert.deepEqual(
        [result.backend, result.neurons, result.synapses, result.spikes_sha256],
        [backend, 4000, 320000, hash],
      );
    }
  });

  it("hashes a spike as its step and its neuron, in little-endian words", async () => {
    // printf '\1\0\0\0\2\1\0\0' | sha256sum
    assert.equal(
      await spikeHash({ steps: [1], indices: [258] }),
      "fb8bbe2ad3ab5292f19bc5d75bbab9b5fbddc5a78ce47ab41b2d3d59bca08596",
    );
  });
});

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, it } from "#bdd";
import { describeMicrocircuit, POPULATIONS } from "../../scripts/workloads/microcircuit.ts";

const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe("the cortical microcircuit", () => {
  it("has the published neurons, synapses and weight", () => {
    const { populations, pathways, background } = describeMicrocircuit();
    assert.equal(total(populations.map(({ size }) => size)), 77169);
    assert.equal((total(pathways.map(({ count }) => count)) / 1e9).toFixed(2), "0.30");
    assert.equal(background.weight.toFixed(1), "87.8");
  });

  for (const input of ["poisson", "dc"] as const) {
    it(`keeps each neuron's mean input at a tenth of the size, with ${input} input`, () => {
      const [full, tenth] = [1, 0.1].map((scale) => {
        const { populations, pathways, background } = describeMicrocircuit({ scale, input });
        return populations.map(({ size, current, rate }, index) => {
          const recurrent = pathways.filter(({ target }) => target === index)
            .map(({ source, count, weight }) => count / size * weight * POPULATIONS[source].rate);
          return current + 0.5e-3 * (total(recurrent) + rate * background.weight);
        });
      });
      tenth.forEach((current, k) =>
        assert.ok(Math.abs(current / full[k] - 1) < 0.02, `${current}`)
      );
    });
  }

  it("fires at NEST's rate at a twentieth of the size, and reports each population's", () => {
    const cli = fileURLToPath(new URL("../../scripts/cli.ts", import.meta.url));
    const flags = ["--scale=0.05", "--warmup=100", "--duration=400", "--backend=wasm", "--json"];
    const result = JSON.parse(
      execFileSync(Deno.execPath(), ["run", "-A", cli, "microcircuit", ...flags]),
    );
    assert.equal(result.rates_hz.length, 8);
    // bench/peers/nest_microcircuit.py gives 2.19, 2.14 and 2.17 Hz for the seeds 1 to 3.
    assert.ok(Math.abs(result.rate_hz / 2.17 - 1) < 0.05, `${result.rate_hz} Hz`);
    const sizes = describeMicrocircuit({ scale: 0.05 }).populations.map(({ size }) => size);
    const mean = total(result.rates_hz.map((rate, k) => rate * sizes[k])) / result.neurons;
    assert.ok(Math.abs(mean - result.rate_hz) < 1e-9);
  });
});

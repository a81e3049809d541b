import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest } from "saltatory/nest";
import { assertNear, traceOf } from "./traces.ts";

function meanSquare(values: number | number[]): number {
  return (values as number[]).reduce((sum, value) => sum + value * value, 0) / SIZE;
}

const SIZE = 4000;
/** Five standard errors of a variance, as a part of it. */
const SPREAD = 5 * Math.sqrt(2 / SIZE);

describe("rate neurons", () => {
  it("with input noise have the variance of an Ornstein–Uhlenbeck process", async () => {
    await using nest = new Nest({ backend: "wasm", resolution: 1 });
    const leaky = nest.Create("lin_rate_ipn", SIZE, { sigma: 3, lambda: 2, tau: 4 });
    const free = nest.Create("lin_rate_ipn", SIZE, { sigma: 3, lambda: 0, tau: 4 });
    await nest.Simulate(40);
    assertNear(meanSquare(leaky.get("rate")) / (9 / 4), 1, SPREAD);
    assertNear(meanSquare(free.get("rate")) / (9 * 40 / 4), 1, SPREAD);
    assertNear(meanSquare(free.get("noise")) / 9, 1, SPREAD);
  });

  it("with output noise send it from the first step on, and keep their own rate clean", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const sources = nest.Create("lin_rate_opn", SIZE, { sigma: 2 });
    const targets = nest.Create("lin_rate_ipn", SIZE, { sigma: 0, lambda: 0, tau: 0.1 });
    nest.Connect(sources, targets, "one_to_one", "rate_connection_instantaneous");
    await nest.Simulate(0.1);
    const sent = sources.get("noisy_rate") as number[];
    assertNear(meanSquare(sent) / (4 * 10 / 0.1), 1, SPREAD);
    (targets.get("rate") as number[]).forEach((rate, k) => assertNear(rate, sent[k], 1e-12));
    assert.equal(meanSquare(sources.get("rate")), 0);
    await nest.Simulate(0.1);
    assert.notDeepEqual(sources.get("noisy_rate"), sent);
  });

  it("take the old names mean and std", async () => {
    await using nest = new Nest();
    const cell = nest.Create("tanh_rate_ipn" as string, { mean: 2, std: 0.5 });
    assert.deepEqual([cell.get("mu"), cell.get("sigma"), cell.get("std")], [2, 0.5, 0.5]);
  });
});

describe("step_rate_generator", () => {
  it("shows its rate to a multimeter", async () => {
    await using nest = new Nest({ backend: "wasm", resolution: 1 });
    const params = { amplitude_times: [2, 4], amplitude_values: [5, -1] };
    const rate = traceOf(nest, nest.Create("step_rate_generator", params), "rate");
    await nest.Simulate(5);
    assert.deepEqual(rate(), [0, 5, 5, -1, -1]);
  });
});

describe("rate connections", () => {
  it("are refused where NEST refuses them", async () => {
    await using nest = new Nest();
    const [rate, spiking, generator] = ["lin_rate_ipn", "iaf_psc_exp", "step_rate_generator"]
      .map((model) => nest.Create(model));
    const [delayed, instantaneous] = ["rate_connection_delayed", "rate_connection_instantaneous"];
    assert.throws(() => nest.Connect(rate, rate), /a rate needs rate_connection/);
    assert.throws(() => nest.Connect(generator, rate), /a rate needs rate_connection/);
    assert.throws(() => nest.Connect(spiking, rate), /no receptor type 0/);
    assert.throws(() => nest.Connect(spiking, rate, null, delayed), /the source has no rate/);
    assert.throws(() => nest.Connect(rate, spiking, null, delayed), /takes no rates/);
    assert.throws(
      () => nest.Connect(generator, rate, null, instantaneous),
      /needs rate_connection_d/,
    );
    assert.throws(
      () => nest.Connect(rate, rate, null, { synapse_model: instantaneous, delay: 1 }),
      /has no delay/,
    );
    assert.throws(() => nest.use_wfr = false, /before any node/);
    assert.equal(nest.num_connections, 0);
  });

  it("take new weights between runs", async () => {
    await using nest = new Nest({ backend: "wasm" });
    const source = nest.Create("lin_rate_ipn", { sigma: 0, rate: 2, mu: 2 });
    const target = nest.Create("lin_rate_ipn", { sigma: 0, tau: 1 });
    nest.Connect(source, target, null, "rate_connection_instantaneous");
    await nest.Simulate(40);
    assertNear(target.get("rate"), 2, 1e-12);
    nest.GetConnections().set({ weight: -3 });
    await nest.Simulate(40);
    assertNear(target.get("rate"), -6, 1e-12);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Nest, type NodeCollection } from "saltatory/nest";

/** Sources of which number `k` spikes at each multiple of `k + 1` ms below 30. */
function sourcesIn(nest: Nest, count: number): NodeCollection {
  const timesOf = (k: number) =>
    Array.from({ length: Math.floor(29 / (k + 1)) }, (_, n) => (n + 1) * (k + 1));
  return nest.Create(
    "spike_train_injector",
    count,
    Array.from({ length: count }, (_, k) => ({ spike_times: timesOf(k) })),
  );
}

function expectedEvents(ids: number[], start: number, stop: number): number[][] {
  return Array.from({ length: stop - start }, (_, k) => start + k + 1)
    .flatMap((time) => ids.filter((id) => time % id === 0).map((id) => [time, id]));
}

function eventsOf({ events: { times, senders } }: NodeCollection): number[][] {
  return Array.from(times, (time, k) => [time, senders[k]]);
}

describe("a spike recorder", () => {
  it("keeps to its sources and its window, alone or among others", async () => {
    await using nest = new Nest();
    const some = sourcesIn(nest, 9).slice(1, 9, 2);
    const alone = nest.Create("spike_recorder", { start: 4, stop: 24 });
    nest.Connect(some, alone);
    await nest.Simulate(0);
    const two = nest.Create("spike_recorder", 2, { start: [0, 6], stop: [12, 29] });
    nest.Connect(some, two);
    await nest.Simulate(10);
    two.at(0).set({ stop: 16 });
    await nest.Simulate(20);
    assert.deepEqual(eventsOf(alone), expectedEvents([2, 4, 6, 8], 4, 24));
    assert.deepEqual(eventsOf(two.at(0)), expectedEvents([2, 4, 6, 8], 0, 16));
    assert.deepEqual(eventsOf(two.at(1)), expectedEvents([2, 4, 6, 8], 6, 29));
  });

  it("sorts the spikes of several bundles by time and sender, and keeps repeated ones", async () => {
    await using nest = new Nest();
    const sources = sourcesIn(nest, 6);
    const recorder = nest.Create("spike_recorder");
    for (const part of [sources.slice(3), sources.slice(0, 4)]) {
      nest.Connect(part, recorder);
      await nest.Simulate(0);
    }
    await nest.Simulate(30);
    assert.deepEqual(eventsOf(recorder), expectedEvents([1, 2, 3, 4, 4, 5, 6], 0, 29));
    recorder.events.senders.fill(0);
    assert.equal(recorder.events.senders[0], 1);
  });

  it("agrees with the kernel's counter, also on several spikes in a step", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_alpha", 70, { I_e: nest.random.uniform(400, 900) });
    const parrot = nest.Create("parrot_neuron");
    nest.Connect(
      nest.Create("spike_generator", { spike_times: [2], spike_multiplicities: [3] }),
      parrot,
    );
    const recorder = nest.Create("spike_recorder");
    nest.Connect(cells.concat(parrot), recorder);
    await nest.Simulate(60);
    assert.deepEqual(eventsOf(recorder).slice(0, 3), [[3, 71], [3, 71], [3, 71]]);
    assert.equal(nest.local_spike_counter, recorder.get("n_events"));
  });
});

describe("a multimeter", () => {
  it("interleaves the samples of several models, and goes on from a checkpoint", async () => {
    await using nest = new Nest();
    const rests = Array.from({ length: 20 }, (_, k) => -80 + k);
    const [first, second] = ["iaf_psc_exp", "iaf_psc_alpha"].map((model) =>
      nest.Create(model, 20, { E_L: rests, V_m: rests })
    );
    const meter = nest.Create("voltmeter", { start: 1, stop: 50 });
    for (const cells of [second, first]) nest.Connect(meter, cells);
    await nest.Simulate(20);
    const saved = await nest.save();
    await nest.Simulate(5);
    await nest.restore(saved);
    await nest.Simulate(40);
    const expected = (entry: (k: number) => number) =>
      Float64Array.from({ length: 49 * 40 }, (_, k) => entry(k));
    assert.deepEqual(meter.events, {
      times: expected((k) => 2 + Math.floor(k / 40)),
      senders: expected((k) => 1 + k % 40),
      V_m: expected((k) => rests[k % 20]),
    });
  });
});

describe("a generator's current", () => {
  it("follows its window, its steps and each later change, through runs of any length", async () => {
    await using nest = new Nest();
    // Without a leak to speak of, the potential counts the charge.
    const cells = nest.Create("iaf_psc_delta", 3, {
      tau_m: 1e12,
      C_m: 1,
      E_L: 0,
      V_m: 0,
      V_th: 1e9,
    });
    const steady = nest.Create("dc_generator", 2, {
      amplitude: [1, 2],
      start: [5, 70],
      stop: [400, 130.5],
    });
    const stairs = nest.Create("step_current_generator", {
      amplitude_times: [3, 90, 90.1, 250],
      amplitude_values: [1, 50, 2, 0],
    });
    nest.Connect(steady.concat(stairs), cells, "one_to_one", { delay: 0.1 });
    for (const duration of [0.1, 99.9, 1, 99]) await nest.Simulate(duration);
    const saved = await nest.save();
    const assertCharges = (expected: number[]): void =>
      (cells.get("V_m") as number[]).forEach((V_m, k) =>
        assert.ok(Math.abs(V_m - expected[k]) < 1e-4, `${k}: ${V_m}`)
      );
    steady.set({ amplitude: 3 });
    await nest.Simulate(300);
    // At a change, the current of one step is under way over the delay.
    assertCharges([195.1 + 3 * 199.9, 2 * 60.5, 87 + 5 + 2 * 159.9]);
    await nest.restore(saved);
    await nest.Simulate(300);
    assertCharges([395, 2 * 60.5, 87 + 5 + 2 * 159.9]);
  });
});

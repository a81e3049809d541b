import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  ht_synapse,
  Nest,
  rate_connection_instantaneous,
  volume_transmitter,
} from "saltatory/nest";
import { quantity } from "saltatory/units";
import { assertNear } from "./traces.ts";

describe("ht_synapse on its own", () => {
  it("depresses as Hill and Tononi's equations say", () => {
    const events = new ht_synapse({ weight: 2.5, tau_P: 300, delta_P: 0.2 }).simulateSpikeTrain([
      10,
      20,
      30,
      40,
    ]);
    [2.5, 2.016392, 1.642189, 1.352641].forEach((weight, k) =>
      assertNear(events[k].weight, weight, 1e-6)
    );
    const other = new ht_synapse({ tau_P: "0.1 s", delta_P: 0.25 }).simulateSpikeTrain(
      quantity([0, 0.01, 0.02], "s"),
    );
    [1, 0.773791, 0.620279].forEach((weight, k) => assertNear(other[k].weight, weight, 1e-6));
  });

  it("gives the weights of the simulated synapse", async () => {
    const [parameters, spike_times] = [{ weight: 3, tau_P: 40, delta_P: 0.4, P: 0.6 }, [
      2,
      7.5,
      8,
      30,
    ]];
    await using nest = new Nest();
    const recorder = nest.Create("weight_recorder");
    nest.SetDefaults("ht_synapse", { ...parameters, weight_recorder: recorder });
    nest.Connect(
      nest.Create("spike_train_injector", { spike_times }),
      nest.Create("ht_neuron"),
      null,
      {
        synapse_model: "ht_synapse",
        receptor_type: 1,
      },
    );
    await nest.Simulate(35);
    new ht_synapse(parameters).simulateSpikeTrain(spike_times)
      .forEach(({ weight }, k) => assertNear(recorder.events.weights[k], weight, 1e-14));
  });

  it("describes each spike, and keeps its state", () => {
    const synapse = new ht_synapse({ weight: [2], delaySteps: 2, name: "one" });
    assert.deepEqual(
      synapse.toSpikeEvent(100, { delaySteps: 5, receptorType: 1, multiplicity: 3 }),
      {
        weight: 6,
        delay_steps: 5,
        delay: 5,
        receptor_type: 1,
        multiplicity: 3,
        t_spike_ms: 100,
        P_send: 1,
        P_post: 0.875,
      },
    );
    assert.deepEqual([synapse.P, synapse.t_last_spike_ms, synapse.get("delay"), synapse.name], [
      0.875,
      100,
      2,
      "one",
    ]);
    synapse.resetState({ P: 0.5 });
    synapse.tau_P = 200;
    assertNear(synapse.recoverPool(100), 1 - 0.5 * Math.exp(-0.5), 1e-15);
    assert.equal(synapse.get().t_last_spike_ms, 0);
    synapse.setWeight(4);
    synapse.setDelay(3);
    assert.deepEqual([synapse.weight, synapse.delay_steps, synapse.properties.supports_wfr], [
      4,
      3,
      false,
    ]);
  });

  it("refuses bad values, and is then as it was", () => {
    const synapse = new ht_synapse();
    const before = synapse.getStatus();
    const refusals: [() => unknown, RegExp][] = [
      [() => synapse.setStatus({ weight: 2, tau_P: 0 }), /tau_P must be above 0/],
      [() => synapse.setStatus({ delta_P: 1.5 }), /delta_P must be from 0 to 1/],
      [() => synapse.setStatus({ delay: 2, delay_steps: 3 }), /equal/],
      [() => synapse.setDelaySteps(1.5), /whole number/],
      [() => synapse.setDelay(0), /at least 1/],
      [() => synapse.setWeight([1, 2]), /scalar/],
      [() => synapse.resetState({ P: -0.1 }), /P must be from 0 to 1/],
      [() => synapse.send(5, { multiplicity: -1 }), /multiplicity/],
      [() => synapse.simulateSpikeTrain([1, NaN]), /finite/],
      // @ts-expect-error It has no such value.
      [() => synapse.get("tau_p"), /Unsupported key "tau_p".*Did you mean "tau_P"/],
    ];
    for (const [call, message] of refusals) assert.throws(call, message);
    assert.deepEqual(synapse.getStatus(), before);
  });
});

describe("rate_connection_instantaneous on its own", () => {
  const connection = new rate_connection_instantaneous({ weight: 2 });

  it("makes events without a delay, and one for each coefficient", () => {
    assert.deepEqual(connection.get(), {
      weight: 2,
      delay: 1,
      has_delay: false,
      supports_wfr: true,
    });
    assert.deepEqual(connection.toRateEvent("5 Hz"), {
      rate: 5,
      weight: 2,
      delay_steps: 0,
      multiplicity: 1,
    });
    assert.deepEqual(connection.toRateEvent([1, 2]).rate, [1, 2]);
    assert.deepEqual(connection.prepareSecondaryEvent([[0.5], [1]]), {
      coeffarray: [0.5, 1],
      weight: 2,
    });
    assert.deepEqual(
      connection.coeffarrayToStepEvents([0.5, 1], { firstDelaySteps: 3, multiplicity: 4 }),
      [
        { rate: 0.5, weight: 2, delay_steps: 3, multiplicity: 4 },
        { rate: 1, weight: 2, delay_steps: 4, multiplicity: 4 },
      ],
    );
  });

  it("refuses a delay in any form, before it takes a weight", () => {
    const message =
      /rate_connection_instantaneous has no delay. Please use rate_connection_delayed\./;
    assert.throws(() => connection.setDelay(3), message);
    assert.throws(() => connection.setDelaySteps(1), message);
    // @ts-expect-error It has no delay.
    assert.throws(() => connection.setStatus({ weight: 9, delay: 1 }), message);
    assert.equal(connection.weight, 2);
    assert.throws(() => connection.toRateEvent(1, { delaySteps: 1 }), /must be 0/);
    assert.throws(() => connection.coeffarrayToStepEvents([]), /must not be empty/);
    assert.throws(
      () => connection.coeffarrayToStepEvents([1], { firstDelaySteps: -1 }),
      /at least 0/,
    );
  });
});

describe("volume_transmitter on its own", () => {
  const at = (spike_time: number, multiplicity: number) => ({ spike_time, multiplicity });

  it("delivers once in each period, with the spikes of that very step", () => {
    const transmitter = new volume_transmitter({ deliver_interval: 2, min_delay: "1 ms", dt: 0.5 });
    const first = transmitter.update({
      spikes: [1, 1, 0, 1],
      multiplicities: [2, 3, 7, 1],
      stampSteps: [1, 4, 4, 5],
    });
    assert.deepEqual(first, {
      triggered: false,
      t_trig: null,
      delivered_spikes: [],
      spike_history: [at(0, 0), at(0.5, 2)],
    });
    assert.deepEqual(transmitter.flush(), first);
    assert.deepEqual(transmitter.update({ t: "1.5 ms", spikes: 1 }), {
      triggered: true,
      t_trig: 2,
      delivered_spikes: [at(0, 0), at(0.5, 2), at(2, 4)],
      spike_history: [at(2, 0)],
    });
    transmitter.update();
    assert.deepEqual(transmitter.deliverSpikes(), [at(2, 0), at(2.5, 1)]);
    assert.deepEqual([
      transmitter.get(),
      transmitter.get("n_deliveries"),
      transmitter.lastDeliveryTime,
    ], [2, 1, 2]);
    transmitter.initState();
    assert.deepEqual([transmitter.get("spike_history"), transmitter.lastDeliverySpikes], [[
      at(0, 0),
    ], []]);
  });

  it("takes whole values for counts, and otherwise each positive one for a spike", () => {
    const counted = (spikes: number[]) =>
      new volume_transmitter().update({ spikes }).spike_history[1].multiplicity;
    assert.deepEqual([counted([2, 3, -4]), counted([2, 0.3, -4])], [5, 2]);
  });

  it("refuses what is off the grid, in the past or at another receptor, and is then as it was", () => {
    assert.throws(() => new volume_transmitter({ deliver_interval: 0 }), /deliver_interval/);
    assert.throws(() => new volume_transmitter({ min_delay: 0.25 }), /multiple of dt/);
    const transmitter = new volume_transmitter();
    assert.throws(() => transmitter.update({ t: 0.05 }), /multiple of dt/);
    assert.throws(
      () => transmitter.update({ t: 1, spikes: [1, 1], stampSteps: [11, 10] }),
      /present step, 11/,
    );
    assert.throws(() => transmitter.update({ spikes: [1], multiplicities: [-1] }), /negative/);
    assert.throws(() => transmitter.update({ spikes: [1], multiplicities: [1, 2] }), /size/);
    assert.throws(() => transmitter.handlesTestEvent(1), /Unknown receptor_type 1/);
    assert.deepEqual(transmitter.update({ t: 1 }).spike_history, [at(0, 0)]);
    transmitter.setLocalDeviceId(4);
    assert.deepEqual([transmitter.handlesTestEvent(0), transmitter.getLocalDeviceId()], [0, 4]);
  });
});

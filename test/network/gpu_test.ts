import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  type ConnectOptions,
  defineNeuron,
  defineSynapse,
  fixedOutdegree,
  Network,
  type NetworkOptions,
  NonFiniteStateError,
  timeSeries,
} from "saltatory";
import { webgpuBackend } from "saltatory/kernels";
import * as models from "saltatory/models";
import { Nest } from "saltatory/nest";
import type { NeuronRange } from "../../src/network/population.ts";
import { buildCoba } from "../../scripts/workloads/coba.ts";
import { altered, needsGpu, newDevice, tinyDevice } from "../gpu_devices.ts";
import { clock, counter, numbers } from "./models.ts";

type Script = (net: Network) => Promise<ArrayLike<number>>;

async function resultOn(backend: NetworkOptions["backend"], script: Script): Promise<number[]> {
  await using net = new Network({ seed: 2, backend });
  return Array.from(await script(net));
}

/** Fails unless the GPU gives what the CPU does, within a share of the largest value. */
async function assertAgrees(
  script: Script,
  tolerance = 0,
  gpu: NetworkOptions["backend"] = "webgpu",
) {
  const [expected, actual] = [await resultOn("wasm", script), await resultOn(gpu, script)];
  const largest = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  assert.ok(largest > 0, "the script does nothing");
  assert.equal(actual.length, expected.length);
  const wrong = expected.findIndex((value, k) =>
    !(Math.abs(actual[k] - value) <= tolerance * largest)
  );
  assert.equal(
    wrong,
    -1,
    `element ${wrong} is ${actual[wrong]}, and ${expected[wrong]} on the CPU`,
  );
}

/** Slices that start within a word, sources that spike several times a step, and delays that change. */
const deliveries = (options: Partial<ConnectOptions>, size = 100): Script => async (net) => {
  const sources = net.poissonSource(size, { rate: "3 kHz" });
  const targets = net.population(counter, size);
  const projection = net.connect(sources.slice(7), targets.slice(3), {
    rule: fixedOutdegree(40),
    to: "x",
    weight: "floor(8*rand())",
    delay: "floor(6*rand())*0.1*ms",
    ...options,
  });
  const trace = net.recordState(targets, ["x"], { every: "0.2 ms" });
  await net.run("1.5 ms");
  projection.set({ delay: "0.2 ms" });
  await net.run("1.5 ms");
  return numbers(trace.get("x"));
};

describe("a network on a GPU", needsGpu, () => {
  for (const [coupling, rate] of [[1, 22], [0.001, 50.6]]) {
    it(`fires at the CPU's COBA rate, near ${rate} Hz, with coupling ${coupling}`, () =>
      assertAgrees(async (net) => {
        const spikes = net.recordSpikes(buildCoba(net, { scale: 0.25, coupling }));
        await net.run("100 ms");
        return [spikes.count];
      }, coupling === 1 ? 0.1 : 0.01));
  }

  for (const delivery of ["post", "pre"] as const) {
    for (const variant of ["tpr", "wpr"] as const) {
      it(`delivers each spike in its step by ${delivery} and ${variant}`, () =>
        assertAgrees(deliveries({ delivery, variant })));

      it(`delivers along a row of 70,000 by ${delivery} and ${variant}`, async () => {
        await using net = new Network({ backend: "webgpu" });
        const [sources, targets] = delivery === "post" ? [1, 70_000] : [70_000, 1];
        const cells = net.population(counter, targets);
        const options = { rule: allToAll(), to: "x", weight: 1, delivery, variant };
        net.connect(net.population(clock, sources), cells, options);
        await net.run("1.2 ms");
        assert.deepEqual(numbers(cells.get("x")), new Array(targets).fill(sources));
      });
    }
  }

  it("splits state and synapses that are past the limits of bindings and workgroups", async () =>
    await assertAgrees(
      deliveries({}, 600),
      0,
      webgpuBackend({ device: await tinyDevice(1 << 16) }),
    ));

  it("runs the catalogue's synapse models", () =>
    assertAgrees(async (net) => {
      const equations = "dV/dt = (100*Mohm*(gap + slow) + g*mV - V)/ms : volt\n" +
        "gap : amp\n slow : amp\n g : 1";
      const cell = defineNeuron({ equations, threshold: "rand() < 0.05", method: "euler" });
      const cells = net.population(cell, 8);
      const synapses = [
        models.tripletStdp("g"),
        models.shortTermFacilitation("g"),
        models.gapJunction("gap"),
        models.nmda("slow"),
      ];
      const [plastic] = synapses.map((synapse) =>
        net.connect(cells, cells, { rule: fixedOutdegree(3), synapse })
      );
      plastic.set({ w: 0.5, delay: "(1 + i)*0.1*ms" });
      await net.run("10 ms");
      return [...numbers(cells.get("V"), "mV"), ...numbers(plastic.get("w")).map((w) => 100 * w)];
    }, 1e-5));

  it("takes adaptive sub-steps", async () => {
    await using net = new Network({ dt: "1 ms", backend: "webgpu" });
    const equations = "dx/dt = k*x*(1 - x)/ms : 1\n k : 1 (constant)";
    const rates = [0.1, 4, 40];
    const cells = net.population(defineNeuron({ equations, method: "rkf45" }), 3, {
      x: 0.001,
      k: rates,
    });
    await net.run("2 ms");
    numbers(cells.get("x")).forEach((x, cell) => {
      assert.ok(Math.abs(x - 1 / (1 + 999 * Math.exp(-2 * rates[cell]))) < 1e-3, `${x}`);
    });
  });

  it("keeps time exact after hours, when f32 no longer tells steps apart", () =>
    assertAgrees(async (net) => {
      const cells = net.population(
        defineNeuron({
          equations: `
            wave = sin(2*pi*500*Hz*t) : 1
            since = clip((t - lastspike)/ms, 0, 1) : 1
            sample = table(t - 10000*second, i) : 1`,
          parameters: { table: timeSeries([[1, 2], [3, 4], [5, 6]], { dt: "0.2 ms" }) },
          threshold: "t > 10000.00015*second",
          refractory: "0.3 ms",
        }),
        2,
      );
      (cells as NeuronRange).group.circuit.step = 1e8;
      const trace = net.recordState(cells, ["wave", "since", "sample"]);
      await net.run("1 ms");
      return ["wave", "since", "sample"].flatMap((name) => numbers(trace.get(name)));
    }, 1e-6));

  it("runs synapses that assign to their neurons in the CPU's order", async () => {
    const models = [
      { onPre: "x_post = 0.5*x_post + i" },
      { onPre: "y_pre = 0.5*y_pre + j; x_post += 1" },
      { onPost: "y_pre = 0.5*y_pre + j" },
    ];
    const cell = defineNeuron({ equations: "x : 1\n y : 1", threshold: "rand() < 0.5" });
    for (const model of models) {
      await assertAgrees(async (net) => {
        const [sources, targets] = [net.population(cell, 600), net.population(cell, 600)];
        net.connect(sources, targets, {
          rule: allToAll(),
          synapse: defineSynapse(model),
          variant: "wpr",
        });
        await net.run("0.3 ms");
        return [...numbers(sources.get("y")), ...numbers(targets.get("x"))];
      }, 1e-6);
    }
  });

  it("draws the CPU's random numbers, which move on from step to step", () =>
    assertAgrees(async (net) => {
      const equations = "dx/dt = -x/ms + xi/sqrt(ms) : 1";
      const cells = net.population(defineNeuron({ equations, method: "euler" }), 50);
      net.poissonInput(cells, { to: "x", rate: "(i + 1)*5*kHz", weight: 0.01 });
      const trace = net.recordState(cells, ["x"]);
      await net.run("2 ms");
      return numbers(trace.get("x"));
    }, 1e-5));

  it("takes up values that are set between runs", () =>
    assertAgrees(async (net) => {
      const [source, target] = [net.population(clock, 2), net.population(counter, 2)];
      const projection = net.connect(source, target, {
        rule: allToAll(),
        to: "x",
        weight: [1, 2, 3, 4],
      });
      await net.run("1.5 ms");
      projection.set({ w: [10, 20, 30, 40] });
      target.set({ x: "x + 0.5" });
      await net.run("1 ms");
      return numbers(target.get("x"));
    }));

  it("reads back once in hundreds of steps", async () => {
    const device = await newDevice();
    let readbacks = 0;
    const createBuffer = (descriptor: GPUBufferDescriptor) => {
      readbacks += descriptor.usage & GPUBufferUsage.MAP_READ;
      return device.createBuffer(descriptor);
    };
    await using net = new Network({
      backend: webgpuBackend({ device: altered(device, { createBuffer }) }),
    });
    const spikes = net.recordSpikes(net.population(clock, 1));
    await net.run("96 ms");
    assert.deepEqual([spikes.count, readbacks], [96, 2]);
  });

  it("stops in the step in which a state turns infinite", async () => {
    const failureOn = async (backend: "wasm" | "webgpu") => {
      await using net = new Network({ backend });
      net.population(defineNeuron({ equations: "dx/dt = x*x/ms : 1" }), 3, { x: [0, 1, 0] });
      const error = await net.run("10 ms").catch((thrown) => thrown);
      assert.ok(error instanceof NonFiniteStateError);
      return [error.message, `${net.time}`];
    };
    assert.deepEqual(await failureOn("webgpu"), await failureOn("wasm"));
  });

  it("names a lost device, and goes on from the last batch with a new one", async () => {
    const backend = webgpuBackend();
    await using net = new Network({ backend });
    const spikes = net.recordSpikes(net.population(clock, 1));
    await net.run("2.5 ms");
    (await backend.gpuDevice!() as GPUDevice).destroy();
    await assert.rejects(net.run("1 ms"), /device was lost/);
    await net.run("2.5 ms");
    assert.deepEqual([...spikes.steps], [9, 19, 29, 39, 49]);
  });

  it("refuses what has code for a CPU only", async () => {
    await using nest = new Nest({ backend: "webgpu", precision: "f32" });
    const cells = nest.Create("iaf_psc_alpha", 2);
    nest.Connect(cells, cells, "all_to_all", { synapse_model: "stdp_synapse" });
    await assert.rejects(nest.Simulate(1), /webgpu backend cannot run .*for a CPU only/);
  });

  it("refuses by name the synapses that cannot act at once", async () => {
    const cases = [
      ["x_post += x_pre", /projection 0.*writes "x_post" and uses "x_pre"/],
      ["x_post *= 2; y_pre = 1", /projection 0.*assigns "y_pre" and "x_post"/],
    ] as const;
    for (const [onPre, message] of cases) {
      await using net = new Network({ backend: "webgpu" });
      const cells = net.population(
        defineNeuron({ equations: "x : 1\n y : 1", threshold: "x > 0" }),
        2,
      );
      net.connect(cells, cells, { rule: allToAll(), synapse: defineSynapse({ onPre }) });
      await assert.rejects(net.run("1 ms"), message);
    }
  });
});

describe("the webgpu backend", () => {
  it("refuses f64 and threads at once", () => {
    assert.throws(() => new Network({ backend: "webgpu", precision: "f64" }), /webgpu.*no f64/);
    assert.throws(() => new Network({ backend: "webgpu", threads: 2 }), /takes no threads/);
  });
});

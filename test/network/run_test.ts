import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  defineNeuron,
  defineSynapse,
  fixedIndegree,
  Network,
  NonFiniteStateError,
  oneToOne,
  uniform,
} from "../../mod.ts";
import { clock, numbers } from "./models.ts";

const noisy = defineNeuron({
  equations: "dv/dt = (1.2 - v)/(10*ms) + 0.1*xi/sqrt(ms) : 1",
  threshold: "v > 1",
  reset: "v = 0",
});
const learning = defineSynapse({
  equations: "w : 1\n dtrace/dt = -trace/(20*ms) : 1 (event-driven)",
  onPre: "v_post += w*(rand() < 0.8); trace += 1",
  onPost: "w += 0.001*trace",
});

function build(options = {}) {
  const net = new Network({ seed: 3, ...options });
  const cells = net.population(noisy, 203, { v: "rand()" });
  const links = net.connect(cells, cells, {
    rule: fixedIndegree(20),
    synapse: learning,
    weight: uniform(-0.02, 0.02),
    delay: uniform("0.1 ms", "30 ms"),
  });
  net.poissonInput(cells, { to: "v", rate: "100 Hz", weight: 0.01, sources: 5 });
  const spikes = net.recordSpikes(cells);
  const outcome =
    () => [spikes.steps, spikes.indices, numbers(cells.get("v")), numbers(links.weights)];
  return { net, cells, spikes, outcome };
}

async function outcomeOf(durations, options = {}) {
  const { net, outcome, spikes } = build(options);
  await using _ = net;
  for (const duration of durations) await net.run(duration);
  assert.ok(spikes.count > 500);
  return outcome();
}

describe("a run", () => {
  it("of twice 50 ms equals one of 100 ms, with noise, plasticity and spikes in flight", async () => {
    assert.deepEqual(await outcomeOf(["50 ms", "50 ms"]), await outcomeOf(["100 ms"]));
  });

  it("gives the same bits on reference and wasm", async () => {
    assert.deepEqual(
      await outcomeOf(["100 ms"], { backend: "reference" }),
      await outcomeOf(["100 ms"], { backend: "wasm" }),
    );
  });

  it("is not changed by another network that runs beside it", async () => {
    const [beside] = await Promise.all([outcomeOf(["100 ms"]), outcomeOf(["100 ms"], { seed: 4 })]);
    assert.deepEqual(beside, await outcomeOf(["100 ms"]));
  });

  it("reports rising progress that ends at 1", async () => {
    await using net = build().net;
    const reports = [];
    await net.run("100 ms", { onProgress: (progress) => reports.push(progress) });
    assert.ok(reports.length > 2);
    reports.forEach(({ fraction, time }, k) => {
      assert.ok(k === 0 || fraction > reports[k - 1].fraction);
      assert.ok(Math.abs(time.toDecimal("ms") - 100 * fraction) < 1e-9);
    });
    assert.equal(reports.at(-1).fraction, 1);
  });

  it("that is aborted can be continued to the same result", async () => {
    const { net, outcome } = build();
    await using _ = net;
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.2 && controller.abort();
    await assert.rejects(net.run("100 ms", { onProgress, signal: controller.signal }), {
      name: "AbortError",
    });
    const done = net.time.toDecimal("ms");
    assert.ok(done > 20 && done < 100);
    await net.run(`${100 - done} ms`);
    assert.deepEqual(outcome(), await outcomeOf(["100 ms"]));
  });

  it("lets a timer abort it", async () => {
    await using net = build().net;
    await assert.rejects(net.run("10 hours", { signal: AbortSignal.timeout(20) }), {
      name: "TimeoutError",
    });
  });

  it("refuses changes and a second run while it is under way", async () => {
    const { net, cells } = build();
    await using _ = net;
    const running = net.run("10 ms");
    assert.throws(() => cells.set({ v: 0 }), /while the network is running/);
    assert.throws(() => net.population(clock, 1), /while the network is running/);
    await assert.rejects(net.run("1 ms"), /while the network is running/);
    await running;
    assert.equal(net.time.toDecimal("ms"), 10);
  });

  for (const backend of ["reference", "wasm"] as const) {
    it(`stops at a state that is not finite, with its name, neuron and time (${backend})`, async () => {
      await using net = new Network({ dt: "1 ms", backend });
      const model = defineNeuron({
        equations: "dcalm/dt = 1/ms : 1\n dx/dt = 1/(limit - calm)/ms : 1\n limit : 1",
        method: "euler",
      });
      const cells = net.population(model, 50, { limit: 100.5 });
      cells.slice(37, 38).set({ limit: 12 });
      await assert.rejects(net.run("50 ms"), (error) => {
        assert.ok(error instanceof NonFiniteStateError);
        assert.match(error.message, /"x" of neuron 37 in population 0 .* t = 12 ms/);
        return true;
      });
      cells.set({ x: 0, limit: 100.5 });
      await net.run("1 ms");
    });
  }

  it("stops at a reset that gives NaN, also if the neuron spikes in every step", async () => {
    for (const equations of ["dg/dt = -g/ms : 1", "g : 1"]) {
      await using net = new Network();
      const threshold = "t > 0.25*ms and i == 1";
      net.population(defineNeuron({ equations, threshold, reset: "g = log(g - 1)" }), 3);
      await assert.rejects(net.run("1 ms"), /"g" of neuron 1 .* at t = 0.3 ms/);
    }
  });

  it("takes populations, projections and parameters that are added between runs", async () => {
    await using net = new Network({ dt: "0.1 ms" });
    const first = net.population(clock, 2);
    const spikes = net.recordSpikes(first);
    await net.run("2 ms");
    first.slice(1).set({ period: 2 });
    const second = net.population(clock, 2, { period: 1000 });
    net.connect(first, second, { rule: oneToOne(), to: "phase", weight: 10 });
    await net.run("4 ms");
    assert.deepEqual([...spikes.counts()], [6, 4]);
    assert.deepEqual(numbers(second.get("phase")).map(Math.round), [44, 24]);
  });
});

describe("disposal", () => {
  it("leaves recordings readable, and refuses the rest by name", async () => {
    const { net, cells, spikes } = build();
    await net.run("20 ms");
    const { count } = spikes;
    await net.dispose();
    await net.dispose();
    assert.equal(spikes.times.size, count);
    assert.throws(() => cells.get("v"), /disposed/);
    assert.throws(() => net.population(clock, 1), /disposed/);
    await assert.rejects(net.run("1 ms"), /disposed/);
  });

  it("ends a run that is under way", async () => {
    const { net } = build();
    const ended = assert.rejects(net.run("10 hours"), /disposed/);
    await net.dispose();
    await ended;
  });
});

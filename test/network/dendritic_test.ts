import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { allToAll, defineNeuron, defineSynapse, Network, oneToOne, quantity } from "saltatory";
import { assertClose } from "../close.ts";

const PRE = [10, 31, 31.5, 60, 62, 90];
const POST = [5, 20, 29, 45, 45, 58.5, 70];
const DELAY = 2;
const sum = (terms) => terms.reduce((total, term) => total + term, 0);
const decayed = (times, now, tau) => sum(times.map((time) => Math.exp((time - now) / tau)));
const before = (times, now) => times.filter((time) => time < now);
const ARRIVALS = POST.map((time) => time + DELAY);

const spiking = (net, times) =>
  net.spikeSource(1, { indices: times.map(() => 0), times: quantity(times, "ms") });

/** A variable of one synapse between the two trains, after the source's last spike. */
async function afterTrains(definition, name = "w", options = (_net) => ({})) {
  await using net = new Network({ precision: "f64" });
  const synapse = defineSynapse({ delay: "dendritic", ...definition });
  const [pre, post] = [spiking(net, PRE), spiking(net, POST)];
  const link = net.connect(pre, post, {
    rule: oneToOne(),
    synapse,
    delay: "2 ms",
    ...options(net),
  });
  await net.run("100 ms");
  return link.get(name).mantissa.data[0];
}

describe("a dendritic synapse", () => {
  // A spike of the target that arrives with one of the source is the earlier, but is not paired.
  const allPairs = sum(ARRIVALS.map((time) => decayed(before(PRE, time), time, 15))) -
    0.5 * sum(PRE.map((time) => decayed(before(ARRIVALS, time), time, 25)));

  it("pairs each spike with all of the other side, whose target's come one delay late", async () => {
    const found = await afterTrains({
      equations: "w : 1\nx : 1",
      history: { y: { tau: "25 ms" } },
      onPost: "w += x*exp(-elapsed/(15*ms))",
      onPre: "w -= 0.5*y; x = x*exp(-elapsed/(15*ms)) + 1",
    });
    assertClose(found, allPairs, 1e-13);
  });

  it("does the same with event-driven equations, and a time constant of its own", async () => {
    const definition = {
      equations: "w : 1\ndx/dt = -x/(15*ms) : 1 (event-driven)",
      parameters: { tau_y: "1 ms" },
      history: { y: { tau: "tau_y" } },
      onPost: "w += x",
      onPre: "w -= 0.5*y; x += 1",
    };
    const found = await afterTrains(definition, "w", () => ({ initial: { tau_y: "25 ms" } }));
    assertClose(found, allPairs, 1e-13);
  });

  it("sees a trace in onPost as it was just before that spike", async () => {
    const history = { all: { tau: "25 ms" }, latest: { tau: "40 ms", nearest: true } };
    const definition = { equations: "a : 1\nb : 1", history, onPost: "a += all; b += latest" };
    const earlier = (k, last) => POST.slice(last ? Math.max(k - 1, 0) : 0, k);
    const expected = (tau, last) =>
      sum(POST.map((time, k) => decayed(earlier(k, last), time, tau)));
    assertClose(await afterTrains(definition, "a"), expected(25, false), 1e-13);
    assertClose(await afterTrains(definition, "b"), expected(40, true), 1e-13);
  });

  it("knows the time of each event, its first spike, and the target's since the last", async () => {
    const definition = {
      equations: "times : second\nfirst : second\nmost : 1",
      onPost: "times += t",
      onPre: "first = where(is_first, elapsed, first); most = max(most, posts)",
    };
    assertClose(await afterTrains(definition, "times"), sum(ARRIVALS) / 1000, 1e-13);
    assertClose(await afterTrains(definition, "first"), 0.01, 1e-13);
    assert.equal(await afterTrains(definition, "most"), 2);
  });

  it("gets each spike of its modulator at its time, whenever its source spikes", async () => {
    const doses = [0, 9.9, 10, 25, 25, 49.9, 50, 95];
    const definition = {
      equations: "w : 1\nlevel : 1\narea : second",
      betweenEvents: "area += level*elapsed",
      onModulator: "level += count",
      onPre: "w += level",
    };
    const options = (net) => {
      const indices = doses.map((_, k) => 30 + k).concat(0, 39);
      const times = quantity([...doses, 1, 1], "ms");
      return { modulator: net.spikeSource(40, { indices, times }).slice(30, 39) };
    };
    const seen = sum(PRE.map((time) => doses.filter((dose) => dose <= time).length));
    assert.equal(await afterTrains(definition, "w", options), seen);
    // All synapses are brought up to date every 100 steps, here last in the step at 99.9 ms.
    const area = sum(doses.map((dose) => 99.9 - dose)) / 1000;
    assertClose(await afterTrains(definition, "area", options), area, 1e-12);
  });

  it("has passed the spike of a run's last step, also if it is modulated", async () => {
    await using net = new Network();
    const source = spiking(net, [0.9]);
    const cells = net.population(defineNeuron({ equations: "x : 1" }), 1);
    const synapse = defineSynapse({
      delay: "dendritic",
      equations: "w : 1",
      onPre: "send(w)",
      onModulator: "w += 2",
    });
    const options = {
      rule: allToAll(),
      synapse,
      to: "x",
      weight: 1,
      delay: "1 ms",
      modulator: source,
    };
    const link = net.connect(source, cells, options);
    await net.run("1 ms");
    link.set({ w: 7, delay: "5 ms" });
    await net.run("1 ms");
    assert.deepEqual([...cells.get("x").mantissa.data], [3]);
  });

  it("counts its first interval from when it was made, and passes no earlier spike", async () => {
    await using net = new Network({ precision: "f64" });
    const source = spiking(net, [4.9, 8]);
    await net.run("5 ms");
    const synapse = defineSynapse({
      delay: "dendritic",
      equations: "w : second",
      onPre: "w += elapsed",
    });
    const link = net.connect(source, source, { rule: allToAll(), synapse });
    await net.run("5 ms");
    assertClose(link.weights.toDecimal("ms").data, [3], 1e-13);
  });
});

const cell = defineNeuron({
  equations: `
    dv/dt = (I/nS - v)/(10*ms) : volt (unless refractory)
    dg/dt = -g/(5*ms) : siemens
    I : amp (input)`,
  parameters: { tau: "10 ms" },
  threshold: "v > 10*mV",
  reset: "v = 0*mV",
  refractory: "3 ms",
});
const generic = { parameters: { w: "3 weight_unit" }, onPre: "send(w)" };

async function traceWith(options, name = "v") {
  await using net = new Network({ precision: "f64" });
  const cells = net.population(cell, 1);
  const source = spiking(net, [1, 1, 1.5, 2, 3, 4, 8]);
  net.connect(source, cells, { rule: oneToOne(), delay: "1.2 ms", ...options });
  const trace = net.recordState(cells, name);
  await net.run("12 ms");
  return [...trace.get(name).mantissa.data];
}

describe("a sent weight", () => {
  for (const delay of ["axonal", "dendritic"]) {
    it(`arrives as a plain one does, in the unit of its target, if the delay is ${delay}`, async () => {
      const synapse = defineSynapse({ ...generic, delay });
      for (const [to, weight] of [["v", "3 mV"], ["g", "3 nS"]]) {
        const plain = await traceWith({ to, weight }, to);
        assert.ok(plain.some((value) => value > 0));
        assertClose(await traceWith({ to, synapse }, to), plain, 1e-14);
      }
    });

    it(`is in an input for the update of the step that it is due in, if ${delay}`, async () => {
      const found = await traceWith({ to: "I", synapse: defineSynapse({ ...generic, delay }) });
      // Two spikes of step 10 give 6 pA during step 22, which the sample of step 23 shows.
      assertClose(found.slice(22, 24), [0, 6e-3 * -Math.expm1(-0.01)], 1e-12);
    });

    it(`is drawn with binomial(), and held back by a condition, if ${delay}`, async () => {
      await using net = new Network({ seed: 1 });
      const cells = net.population(defineNeuron({ equations: "n : 1" }), 20000);
      const synapse = defineSynapse({
        delay,
        onPre: "k = binomial(4, 0.25); send(k + 1) if k > 0",
      });
      net.connect(spiking(net, [0]), cells, {
        rule: allToAll(),
        synapse,
        to: "n",
        delay: "0.1 ms",
      });
      await net.run("1 ms");
      const sent = [...cells.get("n").mantissa.data];
      const shares = [0, 1, 2, 3, 4, 5].map((n) =>
        sent.filter((each) => each === n).length / 20000
      );
      assertClose(shares, [81, 0, 108, 54, 12, 1].map((ways) => ways / 256), 0.03);
    });
  }

  it("may be written as an addition to the target", async () => {
    const synapse = defineSynapse({ ...generic, delay: "dendritic", onPre: "v_post += w" });
    assertClose(await traceWith({ synapse }), await traceWith({ to: "v", weight: "3 mV" }), 1e-14);
  });
});

describe("a plastic dendritic network", () => {
  const rule = defineSynapse({
    delay: "dendritic",
    equations: "w : volt\ndx/dt = -x/(10*ms) : 1 (event-driven)",
    history: { y: { tau: "tau_post" } },
    onPost: "w += 0.01*mV*x",
    onPre: "w -= 0.01*mV*y; send(w); x += 1",
  });

  function build(options, isModulated) {
    const net = new Network({ seed: 2, backend: "wasm", ...options });
    const cells = net.population(cell, 130, { v: "10*mV*rand()", tau: "(5 + i/10)*ms" });
    net.poissonInput(cells, { to: "v", rate: "2 kHz", weight: "1 mV" });
    const link = net.connect(cells, cells, {
      rule: allToAll(),
      synapse: isModulated ? rule.with({ onModulator: "w *= 0.999**count" }) : rule,
      to: "v",
      weight: "0.02 mV",
      delay: "(1 + 2*rand())*ms",
      ...isModulated && { modulator: cells.slice(60, 70) },
    });
    const trace = net.recordState(link, "w", { indices: [7, 16899] });
    return {
      net,
      outcome: () =>
        [link.weights, cells.get("v"), trace.get("w")].map((each) => each.mantissa.data),
    };
  }

  for (const isModulated of [false, true]) {
    it(`keeps its bits on threads and through a checkpoint${isModulated ? ", modulated" : ""}`, async () => {
      const [whole, first, second] = [1, 2, 2].map((threads) => build({ threads }, isModulated));
      await whole.net.run("40 ms");
      await first.net.run("17.3 ms");
      await second.net.restore(await first.net.save());
      await second.net.run("22.7 ms");
      assert.ok(new Set(whole.outcome()[2]).size > 4);
      assert.deepEqual(second.outcome(), whole.outcome());
      for (const { net } of [whole, first, second]) await net.dispose();
    });
  }

  it("shows a later projection with a longer delay the same past, however it was run", async () => {
    const counting = defineSynapse({
      delay: "dendritic",
      equations: "posts_seen : 1\nsum : 1",
      history: { y: { tau: "20 ms" } },
      onPost: "posts_seen += 1",
      onPre: "sum += y",
    });
    const outcomes = [false, true].map(async (isRestored) => {
      await using net = new Network();
      const cells = spiking(net, Array.from({ length: 30 }, (_, k) => 2 * k + 1));
      const connect = (delay) =>
        net.connect(cells, cells, { rule: allToAll(), synapse: counting, delay });
      connect("1 ms");
      await net.run("30 ms");
      if (isRestored) await net.restore(await net.save());
      const late = connect("15 ms");
      await net.run("5 ms");
      if (isRestored) await net.restore(await net.save());
      await net.run("25 ms");
      return ["posts_seen", "sum"].map((name) => late.get(name).mantissa.data[0]);
    });
    const [unbroken, restored] = await Promise.all(outcomes);
    // The first projection still needed the spikes from 27 ms on, and those up to 44 ms have arrived.
    assert.equal(unbroken[0], 9);
    assert.deepEqual(restored, unbroken);
  });

  it("stops at a NaN from onPost, whether or not onPre would hide it", async () => {
    for (const onPre of ["w = max(w, 0)", "w = max(0, w)", "w = where(w > 0, w, 0)", "w *= 0"]) {
      await assert.rejects(
        afterTrains({ equations: "w : 1", onPost: "w = log(w - 1)", onPre }),
        /"w" of synapse 0/,
      );
    }
  });

  for (const threads of [1, 2]) {
    it(`stops at a variable that is no number, and names its time, on ${threads} thread(s)`, async () => {
      await using net = new Network({ threads });
      const synapse = defineSynapse({
        delay: "dendritic",
        equations: "x : 1",
        onPre: "x = log(j - 99.5)*0.5",
      });
      const ends = [spiking(net, [1.2]), net.population(cell, 130)];
      net.connect(...ends, { rule: allToAll(), synapse, delay: "5 ms" });
      await assert.rejects(net.run("20 ms"), /"x" of synapse 0 in projection 0 .* at t = 1.2 ms/);
    });
  }
});

describe("defineSynapse refuses", () => {
  const dendritic = (definition) => ({ delay: "dendritic", equations: "w : 1", ...definition });
  const y = { y: { tau: "5 ms" } };
  const CASES = [
    [{ delay: "1 ms" }, /Unknown delay "1 ms".*axonal, dendritic/],
    [{ history: y }, /"history" needs the option delay: "dendritic"/],
    [{ onModulator: "" }, /"onModulator" needs the option/],
    [{ onPost: "send(1)" }, /only the onPre of a synapse can send/],
    [{ onPre: "send(1) if 2" }, /expected a condition/],
    [{ onPre: "send(binomial(2*mV, 0.5))" }, /binomial must be dimensionless/],
    [{ equations: "w : weight_unit", onPre: "w += 1*ms" }, /cannot add/],
    [dendritic({ equations: "dx/dt = -x/ms : 1" }), /works only at events/],
    [dendritic({ equations: "I_post = 1 : 1 (summed)" }), /works only at events/],
    [dendritic({ parameters: { elapsed: 1 } }), /"elapsed" is reserved/],
    [dendritic({ onPre: "v_post = 0*mV" }), /can only add to its target/],
    [dendritic({ onPost: "v_post += 1*mV" }), /can only add to its target/],
    [dendritic({ onPre: "v_pre += 1*mV" }), /can only add to its target/],
    [dendritic({ onPre: "w += v" }), /unknown name "v"/],
    [dendritic({ onPre: "elapsed = 1*ms" }), /cannot assign to "elapsed"/],
    [dendritic({ onPre: "w += posts", onModulator: "w += 1" }), /"posts" has no meaning in onPre/],
    [dendritic({ history: y, betweenEvents: "w += y" }), /only in onPre and onPost/],
    [dendritic({ history: { w: y.y } }), /"w" is defined twice/],
    [dendritic({ history: { y: { tau: "-1 ms" } } }), /must be a time above 0/],
    [dendritic({ history: { y: { tau: "w*ms" } } }), /or a parameter of the synapse/],
    [dendritic({ history: { y: { tau: "1 mV" } } }), /must have the unit s/],
    [dendritic({ history: { y: { tau: "1 ms", otherwise: "2 ms" } } }), /takes "otherwise" only/],
    [dendritic({ history: { y: { tua: "1 ms" } } }), /tua/],
    [{ check: true }, /"check" must be a function/],
  ];
  for (const [definition, message] of CASES) {
    it(JSON.stringify(definition), () => assert.throws(() => defineSynapse(definition), message));
  }
});

describe("connect and set refuse, and leave the network as it was,", () => {
  const sending = defineSynapse({ ...generic, delay: "dendritic" });
  const traced = sending.with({ parameters: { tau_y: "5 ms" }, history: { y: { tau: "tau_y" } } });
  const checked = sending.with({ check: ({ w }) => w > 0.01 && "w must not exceed 10 mV" });
  const CASES = {
    "no place to send to": [{ synapse: sending, to: undefined }, /needs "to"/],
    "a synapse that does not send": [
      { synapse: defineSynapse({ onPre: "v += 1*mV" }) },
      /both "to"/,
    ],
    "a parameter to send to": [{ synapse: sending, to: "tau" }, /it is a parameter/],
    "a weight in another unit": [
      { synapse: defineSynapse({ onPre: "send(1*pA)" }) },
      /must have the unit V/,
    ],
    "no delay": [{ synapse: sending, delay: "0.04 ms" }, /at least one step.*dendritic/],
    "no delay to an input": [
      { synapse: defineSynapse(generic), to: "I", delay: "0 ms" },
      /sends to an input/,
    ],
    "a second write beside an input": [{
      synapse: defineSynapse({ ...generic, onPre: "send(w); g += 1*nS" }),
      to: "I",
    }, /cannot also write "g"/],
    "a state of the target": [
      { synapse: sending.with({ onPre: "send(v_post)" }) },
      /cannot read "v_post"/,
    ],
    "no modulator": [
      { synapse: sending.with({ equations: "x : 1", onModulator: "x += 1" }) },
      /needs a population/,
    ],
    "a modulator that is not used": [{ synapse: sending, modulator: 1 }, /has no onModulator/],
    "time constants that differ": [
      { synapse: traced, initial: { tau_y: "(1 + j)*ms" } },
      /one time above 0/,
    ],
    "an unknown time constant": [{
      synapse: sending.with({ history: { y: { tau: "tau_y_post" } } }),
    }, /tau_y_post/],
    "regeneration": [{ synapse: sending, regenerate: true }, /cannot have a dendritic delay/],
    "what the model's check does": [
      { synapse: checked, weight: "8*mV*j" },
      /exceed 10 mV \(synapse 2\)/,
    ],
  };
  for (const [name, [options, message]] of Object.entries(CASES)) {
    it(name, async () => {
      await using net = new Network();
      const cells = net.population(cell, 3);
      const { memoryBytes } = net;
      assert.throws(
        () => net.connect(cells, cells, { rule: allToAll(), to: "v", ...options }),
        message,
      );
      assert.deepEqual([net.memoryBytes, net.synapseCount], [memoryBytes, 0]);
    });
  }

  it("a later change of a trace, a delay of 0, and what the check does", async () => {
    await using net = new Network();
    const cells = net.population(cell, 3);
    const synapse = traced.with({ check: checked.definition.check });
    const link = net.connect(cells, cells, { rule: allToAll(), to: "v", synapse });
    const values = () => ["w", "tau_y", "delay"].map((name) => `${link.get(name)}`);
    const kept = values();
    assert.throws(
      () => link.set({ w: "1 mV", tau_y: "6 ms" }),
      /"tau_y" of projection 0 cannot change/,
    );
    assert.throws(() => link.set({ w: "1 mV", delay: "j*ms" }), /at least one step/);
    assert.throws(() => link.set({ w: "11 mV" }), /must not exceed/);
    await net.run("1 ms");
    assert.throws(() => link.set({ w: "1 mV", delay: "1 ms" }), /cannot change once it has run/);
    assert.deepEqual(values(), kept);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import {
  allToAll,
  defineNeuron,
  defineSynapse,
  fixedIndegree,
  Network,
  NonFiniteStateError,
  normal,
  oneToOne,
} from "saltatory";
import { RandomStream } from "saltatory/random";
import { cpuBackends } from "../kernels/harness.ts";
import { compiledDuring, sizeOf } from "./compilations.ts";
import { clock, counter, numbers } from "./models.ts";

const cell = defineNeuron({
  equations: `
    dv/dt = (drive + ge - gi - v) / tau : 1 (unless refractory)
    dge/dt = -ge / (5*ms) : 1
    dgi/dt = -gi / (10*ms) : 1`,
  parameters: { drive: 1.5, tau: "5 ms", rest: "1 ms" },
  threshold: "v > 1",
  reset: "v = 0",
  refractory: "rest",
});

const SYNAPSES = [
  defineSynapse({ equations: "w : 1", onPre: "v_post += w" }),
  defineSynapse({ equations: "w : 1", onPre: "ge_post += w*drive_pre/N" }),
  defineSynapse({ equations: "w : 1", onPre: "gi_post += w*int(rand() < 0.5)" }),
  defineSynapse({
    equations: "w : 1\ndtrace/dt = -trace/tau_w : 1 (event-driven)",
    parameters: { tau_w: "10 ms" },
    onPre: "ge_post += w; trace += 0.01",
    onPost: "w = clip(w + trace, 0, 0.3)",
  }),
  defineSynapse({
    delay: "dendritic",
    equations: "w : 1",
    history: { earlier: { tau: "20 ms" } },
    onPost: "w += 0.001",
    onPre: "w -= 0.001*earlier; send(w)",
  }),
];

/** Many populations and projections that are alike in some ways. `own` gives each its model. */
async function patchwork(seed, options, own) {
  const random = new RandomStream(seed);
  const pick = (...choices) => choices[random.integer(choices.length)];
  await using net = new Network({ seed, ...options });
  const populations = Array.from(
    { length: 8 },
    () =>
      net.population(own(cell), pick(20, 20, 20, 70), {
        v: "rand()",
        drive: pick(1.5, 1.5, 2, "1 + rand()"),
        rest: pick("1 ms", "1 ms", "2 ms"),
      }),
  );
  const end = () =>
    pick((all) => all, (all) => all, (all) => all.slice(0, 10), (all) => all.slice(10, 20))(
      pick(...populations),
    );
  const connect = () => {
    const synapse = pick(...SYNAPSES);
    return net.connect(end(), end(), {
      rule: fixedIndegree(pick(2, 3)),
      synapse: own(synapse),
      to: synapse.definition.delay === "dendritic" ? pick("ge", "gi") : undefined,
      weight: pick(0.02, 0.02, 0.03, 0, "0.04*rand()"),
      delay: pick("1 ms", "1 ms", "0.5 ms", "(0.5 + rand())*ms"),
    });
  };
  const projections = Array.from({ length: 150 }, connect);
  const spikes = populations.map((population) => net.recordSpikes(population));
  await net.run("10 ms");
  projections.push(...Array.from({ length: 20 }, connect));
  for (const projection of projections.slice(0, 20)) projection.set({ w: pick(0.02, 0.05) });
  await net.run("10 ms");
  return {
    spikes: spikes.map(({ indices, steps }) => [...indices, ...steps]),
    potentials: populations.map((population) => numbers(population.get("v"))),
    weights: projections.map((projection) => numbers(projection.get("w"))),
  };
}

describe("like groups and projections", () => {
  it("compile to code whose size does not grow with their number", async () => {
    const sizeFor = async (count) =>
      sizeOf(
        await compiledDuring(async () => {
          await using net = new Network({ backend: "wasm", threads: 1 });
          const all = Array.from({ length: count }, (_, k) =>
            net.population(cell, 40 + k, { v: "rand()", drive: 1.6 + k / 128 }));
          all.forEach((pre, i) =>
            all.forEach((post, j) => {
              const [rule, size] = [fixedIndegree(2), (1 + i + j / count) / 1024];
              net.connect(pre, post, {
                rule,
                to: i % 2 ? "ge" : "gi",
                weight: size,
                delay: `${2 + j} ms`,
              });
              const delay = normal(`${2 + size} ms`, "0.5 ms", { min: "0.2 ms", max: "3.1 ms" });
              net.connect(pre, post, { rule, to: "v", weight: normal(size, size / 8), delay });
            })
          );
          await net.run("1 ms");
        }),
      );
    const [few, many] = [await sizeFor(6), await sizeFor(18)];
    assert.ok(many <= 1.1 * few, `${many} instructions for nine times the projections of ${few}`);
  });

  it("share the code of Poisson inputs whose rates differ", async () => {
    const sizeFor = async (count) =>
      sizeOf(
        await compiledDuring(async () => {
          await using net = new Network({ backend: "wasm", threads: 1 });
          for (let k = 0; k < count; k++) {
            const rate = `${1 + 9 * k / count} Hz`;
            net.poissonInput(net.population(cell, 40), {
              to: "v",
              sources: 2400,
              rate,
              weight: 0.01,
            });
          }
          await net.run("1 ms");
        }),
      );
    const [few, many] = [await sizeFor(12), await sizeFor(96)];
    assert.ok(many <= 1.2 * few, `${many} instructions for eight times the inputs of ${few}`);
  });

  for (const backend of cpuBackends) {
    it(`keep their own neurons, weights and delays on ${backend.name}`, async () => {
      await using net = new Network({ backend, threads: 2 });
      const sources = [1, 2, 3, 4, 5, 6].map((period) =>
        net.population(clock, 10 + period, { period })
      );
      const targets = sources.map(({ size }) => net.population(counter, 30 * size));
      const weightOf = (i, j) => 2 + 8 * i + j;
      const delayOf = (i, j) => 1 + (i + 2 * j) % 5;
      targets.forEach((post, j) =>
        sources.forEach((pre, i) => {
          net.connect(pre, post, {
            rule: allToAll(),
            to: "x",
            weight: weightOf(i, j),
            delay: `${delayOf(i, j)} ms`,
          });
        })
      );
      await net.run("12.5 ms");
      targets.forEach((post, j) => {
        const brought = ({ size }, i) =>
          size * weightOf(i, j) * Math.floor((12.5 - delayOf(i, j)) / (i + 1));
        const expected = sources.map(brought).reduce((sum, each) => sum + each);
        assert.deepEqual(numbers(post.get("x")), Array(post.size).fill(expected));
      });
    });
  }

  it("give the bits that they give with a model each", async () => {
    for (const [seed, threads] of [[1, 1], [2, 2], [3, 1]]) {
      const options = { backend: "wasm", threads };
      const shared = await patchwork(seed, options, (model) => model);
      assert.ok(shared.spikes.every(({ length }) => length > 0), "all populations fire");
      assert.deepEqual(shared, await patchwork(seed, options, (model) => model.with({})));
    }
  });

  it("are told apart when one of them fails", async () => {
    await using net = new Network({ backend: "wasm" });
    const source = net.population(clock, 3);
    const synapse = defineSynapse({ equations: "w : 1", onPre: "w = sqrt(w)" });
    for (let k = 0; k < 8; k++) {
      const weight = [1, 1, k === 6 ? -1 : 1];
      net.connect(source, net.population(counter, 3), { rule: oneToOne(), synapse, weight });
    }
    await assert.rejects(net.run("2 ms"), (error) => {
      assert.ok(error instanceof NonFiniteStateError);
      return /"w" of synapse 2 in projection 6 /.test(error.message);
    });
  });
});

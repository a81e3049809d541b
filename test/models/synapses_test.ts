import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, fromLists, Network, oneToOne, quantity, type SynapseModel } from "saltatory";
import {
  gapJunction,
  nmda,
  pairStdp,
  shortTermDepression,
  shortTermFacilitation,
  tripletStdp,
} from "saltatory/models";
import { assertClose } from "../close.ts";

const PRE = [5, 12, 30, 41, 43.5];
const POST = [8, 10, 30, 37, 50];

/** One synapse between given spikes, in ms: its last weight, and the sum of what it delivered. */
async function replay(synapse: SynapseModel, pre: number[], post: number[] = []) {
  const target = defineNeuron({
    equations: "total : volt",
    threshold: ["False", ...post.map((time) => `abs(t - ${time}*ms) < dt/2`)].join(" or "),
  });
  await using net = new Network({ precision: "f64" });
  const source = net.spikeSource(1, { indices: pre.map(() => 0), times: quantity(pre, "ms") });
  const cell = net.population(target, 1);
  const projection = net.connect(source, cell, { rule: oneToOne(), synapse });
  await net.run("60 ms");
  return {
    w: projection.get("w").toDecimal("mV").item(),
    total: cell.get("total").toDecimal("mV").item(),
  };
}

const sum = (values: number[]) => values.reduce((total, each) => total + each, 0);
/** The trace that `spikes` have left at `time`. One at that very time counts if it is `included`. */
const trace = (spikes: number[], time: number, tau: number, included = false) =>
  sum(
    spikes.filter((each) => each < time || (included && each === time)).map((each) =>
      Math.exp((each - time) / tau)
    ),
  );

describe("pairStdp", () => {
  it("sums its window over all pairs, and takes a tie for growth", async () => {
    const { w } = await replay(pairStdp("total", { w_max: "2 mV", tau_minus: "30 ms" }), PRE, POST);
    const growth = 0.005 * sum(POST.map((time) => trace(PRE, time, 20, true)));
    const loss = 0.00525 * sum(PRE.map((time) => trace(POST, time, 30)));
    assertClose(w, 1 + 2 * (growth - loss), 1e-12);
  });

  it("stays within its bounds, and delivers the weight from before the change", async () => {
    const strong = pairStdp("total", { w_max: "2 mV", A_plus: 5, A_minus: 5 });
    assert.deepEqual(await replay(strong, [5], [6]), { w: 2, total: 1 });
    assert.deepEqual(await replay(strong, [6], [5]), { w: 0, total: 1 });
  });
});

describe("tripletStdp", () => {
  it("follows Pfister and Gerstner's sums over pairs and triplets", async () => {
    const { w } = await replay(tripletStdp("total", { w_max: "1 mV", A2_plus: 0.004 }), PRE, POST);
    const growth = POST.map((time) =>
      trace(PRE, time, 16.8, true) * (0.004 + 0.0062 * trace(POST, time, 125))
    );
    const loss = PRE.map((time) =>
      trace(POST, time, 33.7) * (0.007 + 0.00023 * trace(PRE, time, 101))
    );
    assertClose(w, 0.5 + sum(growth) - sum(loss), 1e-12);
  });
});

describe("short-term plasticity", () => {
  const regular = [0, 10, 20, 30, 40];

  it("depresses from a whole first spike, geometrically towards its steady state", async () => {
    const synapse = shortTermDepression("total", { w: "2 mV", U: 0.4, tau: "50 ms" });
    assertClose((await replay(synapse, [7])).total, 2, 1e-12);
    const ratio = 0.6 * Math.exp(-10 / 50);
    const steady = -Math.expm1(-10 / 50) / (1 - ratio);
    assertClose(
      (await replay(synapse, regular)).total,
      2 * sum(regular.map((_, k) => steady + (1 - steady) * ratio ** k)),
      1e-12,
    );
  });

  it("facilitates from U, by the recursion of Markram, Wang and Tsodyks", async () => {
    let [u, x, expected] = [0.15, 1, 0];
    for (const _ of regular) {
      expected += u * x;
      x = 1 + (x - u * x - 1) * Math.exp(-10 / 200);
      u = 0.15 + u * 0.85 * Math.exp(-10 / 1500);
    }
    assertClose(
      (await replay(shortTermFacilitation("total", { w: "1 mV" }), regular)).total,
      expected,
      1e-12,
    );
  });
});

describe("gapJunction", () => {
  it("evens out two cells at the rate 2·w/C, and keeps their charge", async () => {
    const cell = defineNeuron({ equations: "dv/dt = I_gap / (100*pF) : volt\nI_gap : amp" });
    await using net = new Network({ precision: "f64" });
    const cells = net.population(cell, 2, { v: quantity([-70, -50], "mV") });
    net.connect(cells, cells, {
      rule: fromLists([0, 1], [1, 0]),
      synapse: gapJunction("I_gap", { w: "5 nS", potential: "v" }),
    });
    await net.run("10 ms");
    const half = 10 * (1 - 0.1 * 2 * 5 / 100) ** 100;
    assertClose(cells.get("v").toDecimal("mV").data, [-60 - half, -60 + half], 1e-12);
  });
});

describe("nmda", () => {
  async function currents(synapse: SynapseModel, times: number[]) {
    await using net = new Network({ precision: "f64", dt: "0.01 ms" });
    const cells = net.population(defineNeuron({ equations: "V : volt\nI : amp" }), 2, {
      V: quantity([-70, -20], "mV"),
    });
    const source = net.spikeSource(1, {
      indices: times.map(() => 0),
      times: quantity(times, "ms"),
    });
    net.connect(source, cells, { rule: fromLists([0, 0], [0, 1]), synapse });
    await net.run("50 ms");
    return cells.get("I").toDecimal("pA").data;
  }
  const fullyOpen = [-70, -20].map((V) => -V / (1 + Math.exp(-0.062 * V) / 3.57));

  it("saturates as 1 − e^(−alpha·tau_rise·spikes), under the magnesium block", async () => {
    const open = 1 - Math.exp(-0.5 * 2 * 3);
    assertClose(
      await currents(nmda("I", { tau_decay: "1e9 s" }), [1, 2, 3]),
      fullyOpen.map((each) => each * open),
      1e-4,
    );
  });

  it("closes with tau_decay", async () => {
    const [early, late] = [await currents(nmda("I"), [1]), await currents(nmda("I"), [11])];
    assertClose(early[0] / late[0], Math.exp(-10 / 100), 1e-6);
  });
});

describe("the catalogue's synapses", () => {
  it("refuse an unknown option, a wrong unit, and a target that is not a name", () => {
    assert.throws(() => pairStdp("v", { tau_Plus: "1 ms" } as never), /Did you mean "tau_plus"/);
    assert.throws(() => shortTermDepression("v", { tau: "1 mV" }), /dx\/dt must have the unit/);
    assert.throws(() => nmda("I; x = 1"), /must be a name/);
  });
});

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron } from "saltatory";
import { Nest, type NodeCollection } from "saltatory/nest";
import { quantity } from "saltatory/units";

type Params = Record<string, unknown>;
const COUNT = 6;

/** The message of the error that a call throws, if any. */
function faultOf(call: () => unknown): string | undefined {
  try {
    call();
  } catch (error) {
    return `${(error as Error).name}: ${(error as Error).message}`;
  }
}

function statusOf(nodes: NodeCollection): Params {
  const { global_id: _ids, ...status } = nodes.get();
  return status;
}

/** Values near a default, with equal neighbours among them. */
function near(usual: unknown, spread: number): unknown[] {
  return [0, 1, 1, 3, 2, 0].map((k) => {
    const moved = (value: number) => value === 0 ? k * spread : value * (1 + k * spread);
    if (typeof usual === "boolean") return k === 1 ? !usual : usual;
    return Array.isArray(usual) ? usual.map(moved) : moved(usual as number);
  });
}

/** The defaults of a model that `set` takes as they are. */
function settableOf(nest: Nest, model: string): [string, unknown][] {
  const probe = nest.Create(model);
  return Object.entries(nest.GetDefaults(model)).filter(([name, value]) =>
    typeof value !== "string" && name !== "record_from" &&
    faultOf(() => probe.set([{ [name]: value }])) === undefined &&
    !faultOf(() => probe.set([{ [name]: -1 }]))?.includes("not implemented")
  );
}

/**
 * Sets `together` in one call and `apart` node by node. If a node refuses its values, the call must
 * do so in the same words and change nothing.
 */
function setBoth(
  together: NodeCollection,
  apart: NodeCollection,
  given: unknown,
  each: Params[],
): void {
  const before = statusOf(together);
  const fault = faultOf(() => together.set(given as Params));
  if (fault !== undefined) {
    assert.deepEqual(statusOf(together), before);
    // Both go on alike, up to the node that refuses.
    assert.equal(faultOf(() => each.forEach((own, k) => together.at(k).set([own]))), fault);
  }
  assert.equal(faultOf(() => each.forEach((own, k) => apart.at(k).set([own]))), fault);
  assert.deepEqual(statusOf(together), statusOf(apart));
}

describe("setting many nodes at once is setting each", () => {
  for (const model of new Nest().node_models) {
    it(`for ${model}`, async () => {
      await using nest = new Nest({ threads: 1 });
      await using spare = new Nest();
      const settable = settableOf(spare, model);
      const [together, apart] = [nest.Create(model, COUNT), nest.Create(model, COUNT)];
      const setColumn = (name: string, values: unknown[]): void =>
        setBoth(together, apart, { [name]: values }, values.map((value) => ({ [name]: value })));
      for (const [name, usual] of settable) setColumn(name, near(usual, 0.01));
      // Noise would set the two apart.
      if (!settable.some(([name]) => name === "sigma")) await nest.Simulate(1);
      for (const [name, usual] of settable) {
        const values = near(usual, 0.02);
        setBoth(together, apart, { [name]: values[3] }, values.map(() => ({ [name]: values[3] })));
        const [other, otherUsual] = settable[name.length % settable.length];
        const list = values.map((value, k) => ({
          [name]: value,
          ...k > 3 && { [other]: otherUsual },
        }));
        setBoth(together, apart, list, list);
        const [some, others] = [together, apart].map((nodes) => nodes.slice(1, COUNT, 2));
        setBoth(
          some,
          others,
          { [name]: values.slice(3) },
          values.slice(3).map((value) => ({ [name]: value })),
        );
        if (typeof usual !== "number") continue;
        for (const extreme of [0, -1000, 1000, Infinity]) {
          setColumn(name, values.with(4, extreme));
          setColumn(name, values);
        }
      }
    });
  }
});

describe("making many nodes at once is making each", () => {
  for (const model of new Nest().node_models) {
    it(`for ${model}`, async () => {
      await using nest = new Nest();
      for (const [name, usual] of settableOf(nest, model)) {
        const values = near(usual, 0.01);
        for (
          const given of typeof usual === "number" ? [values, values.with(2, -1000)] : [values]
        ) {
          const made: NodeCollection[] = [];
          const size = nest.network_size;
          const fault = faultOf(() => made.push(nest.Create(model, COUNT, { [name]: given })));
          assert.equal(nest.network_size, size + (fault ? 0 : COUNT));
          const makeEach = () =>
            given.forEach((value) => made.push(nest.Create(model, 1, [{ [name]: value }])));
          assert.equal(faultOf(makeEach), fault);
          if (!fault) {
            assert.deepEqual(statusOf(made[0]), statusOf(made[1].concat(...made.slice(2))));
          }
        }
      }
    });
  }
});

describe("a change to many nodes", () => {
  it("is judged by each node's own values, where their ranges overlap", () => {
    const cells = new Nest().Create("iaf_psc_alpha", 3, {
      V_reset: [-70, -50, -30],
      V_th: [-60, -40, -20],
    });
    cells.set({ V_th: [-69, -49, -29] });
    assert.throws(() => cells.set({ V_th: -40 }), /V_reset \(-30\) must be below V_th \(-40\)/);
    assert.deepEqual(cells.get("V_th"), [-69, -49, -29]);
  });

  it("keeps each potential when the resting potential moves", async () => {
    await using nest = new Nest();
    const cells = nest.Create("iaf_psc_alpha", 3, { V_m: [-72, -68, -64] });
    cells.set({ E_L: -60 });
    assert.deepEqual(cells.get("V_m"), [-72, -68, -64]);
    await nest.Simulate(10);
    (cells.get("V_m") as number[]).forEach((V_m, k) =>
      assert.ok(Math.abs(V_m + 60 - (4 * k - 12) / Math.E) < 1e-10)
    );
  });

  it("reports the first fault of a list, whether a check or the parser finds it", () => {
    const cells: NodeCollection = new Nest().Create("iaf_psc_alpha", 3);
    assert.throws(() => cells.set([{ C_m: 1 }, { C_m: -1 }, { C_m: "1 mV" }]), /above 0, found -1/);
    assert.throws(() => cells.set([{ C_m: 1 }, { C_m: NaN }, { C_m: -1 }]), /must be a number/);
    assert.deepEqual(cells.get("C_m"), [250, 250, 250]);
  });

  it("takes a list whose objects share only some bare numbers", () => {
    const cells = new Nest().Create("iaf_psc_alpha", 3);
    cells.set([{ I_e: 1, C_m: 2 }, { I_e: 3, tau_m: 4 }, { I_e: "5 nA", tau_m: 6 }]);
    assert.deepEqual(cells.get(["I_e", "C_m", "tau_m"]), {
      I_e: [1, 3, 5000],
      C_m: [2, 250, 250],
      tau_m: [10, 4, 6],
    });
  });

  it("reaches several models, and ids in any order", () => {
    const nest = new Nest();
    const models = ["iaf_psc_alpha", "izhikevich", "iaf_psc_alpha"];
    const [first, ...others] = models.map((model) => nest.Create(model, 2));
    const all = first.concat(...others);
    all.set({ I_e: quantity([1, 2, 3, 4, 5, 6], "nA") });
    nest.SetStatus([6, 3, 1], { I_e: [7, 8, 9] });
    assert.deepEqual(all.get("I_e"), [9, 2000, 8, 4000, 5000, 7]);
    assert.deepEqual(all.get().a, [undefined, undefined, 0.02, 0.02, undefined, undefined]);
  });

  it("shares no array with the caller", () => {
    const cells = new Nest().Create("iaf_psc_alpha", 2);
    const I_e = Float64Array.of(1, 2);
    cells.set({ I_e });
    I_e.fill(0);
    (cells.get("I_e") as number[]).fill(0);
    assert.deepEqual(cells.get("I_e"), [1, 2]);
  });

  it("asks a registered model's check again only where its values differ", () => {
    const nest = new Nest();
    const asked: number[] = [];
    const check = ({ gain }: Record<string, number>) => {
      asked.push(gain);
      return gain < 0 && "gain must not be negative";
    };
    nest.RegisterModel(
      "mine",
      defineNeuron({ equations: "dx/dt = gain/ms : 1", parameters: { gain: 1 }, check }),
    );
    const cells = nest.Create("mine", 4, { gain: [1, 1, 2, 2] });
    asked.length = 0;
    cells.set({ x: [1, 2, 3, 4] });
    assert.deepEqual(asked, [1, 2]);
    assert.throws(() => cells.set({ gain: [1, 1, 1, -1] }), /gain must not be negative/);
  });

  it("equilibrates only the new nodes that ask for it", async () => {
    await using nest = new Nest();
    const alone = [true, false].map((equilibrate) =>
      nest.Create("ht_neuron", 1, { V_m: -50, equilibrate })
    );
    const both = nest.Create("ht_neuron", 2, { V_m: -50, equilibrate: [true, false] });
    assert.deepEqual(statusOf(both), statusOf(alone[0].concat(alone[1])));
    const meters = [both, alone[0].concat(alone[1])].map((cells) => {
      const meter = nest.Create("multimeter", { record_from: ["I_h"] });
      nest.Connect(meter, cells);
      return meter;
    });
    await nest.Simulate(2);
    const [found, expected] = meters.map(({ events }) => events.I_h);
    assert.notEqual(expected[0], expected[1]);
    assert.deepEqual(found, expected);
  });

  it("draws from each law's own numbers, however many laws there have been", async () => {
    const drawn = async (earlier: (nest: Nest, k: number) => unknown): Promise<number[]> => {
      await using nest = new Nest();
      const cells: NodeCollection = nest.Create("iaf_psc_alpha", 5000);
      for (let k = 0; k < 12; k++) cells.set({ I_e: earlier(nest, k) });
      cells.set({ I_e: nest.random.uniform({ min: 100, max: 200 }) });
      return cells.get("I_e") as number[];
    };
    const values = await drawn((nest, k) => nest.random.uniform({ min: k + 2, max: 2 * k + 5 }));
    assert.ok(values.every((value) => value >= 100 && value < 200));
    assert.equal(new Set(values).size, 5000);
    assert.deepEqual(await drawn((nest, k) => nest.math.max(nest.random.normal(), k)), values);
  });
});

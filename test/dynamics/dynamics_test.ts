import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { NonFiniteStateError } from "saltatory";
import { allToAll, oneToOne } from "saltatory/connect";
import {
  CondNeuGroup,
  Dynamics,
  Expon,
  HH,
  initAllStates,
  LIF,
  LIFRef,
  ModelDynamics,
  STD,
  SynapticProjection,
} from "saltatory/dynamics";
import { defineNeuron } from "saltatory/equations";
import { Module } from "saltatory/nn";
import { ShapeError, type Tensor, tensor } from "saltatory/tensor";
import { type Operand, quantity, UnitMismatchError } from "saltatory/units";
import { assertClose } from "../close.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";

const STEP = { dt: "1 ms" } as const;

/** Adds up what it is given. */
class Counter extends Dynamics {
  protected initialState() {
    return { x: 0 };
  }
  protected advance(input: Operand = 0): Tensor {
    this.set({ x: this.sumDeltaInputs(this.get("x").add(input)) });
    return this.get("x").toDecimal();
  }
}

const millivolts = (group: Dynamics<unknown>) => group.get("V").toDecimal("mV").data;

describe("state", () => {
  it("has the group's shape, after a batch axis if one is asked for", () => {
    const group = new LIF([2, 3]);
    assert.deepEqual(group.initState().update("1 mA", STEP).shape, [2, 3]);
    assert.deepEqual(group.resetState(4).update("1 mA", STEP).shape, [4, 2, 3]);
    assert.deepEqual([group.varshape, group.batchSize], [[2, 3], 4]);
  });

  it("broadcasts inputs and parameters by sample and by neuron", () => {
    const group = new LIF(2, { R: quantity([1, 2], "ohm"), precision: "f64" }).initState(3);
    group.update(quantity([[0.1], [0.2], [0.3]], "mA"), STEP);
    assertClose(
      millivolts(group),
      [0.1, 0.2, 0.2, 0.4, 0.3, 0.6].map((x) => -x * Math.expm1(-0.2)),
    );
  });

  it("starts again at time 0, without the arrays that waited", () => {
    const group = new Counter(1).initState().addDeltaInput("stays", () => 1);
    group.update(5, STEP);
    assert.equal(`${group.time}`, "1 ms");
    group.addDeltaInput("dropped", 100).resetState();
    assert.deepEqual([group.steps, group.update(0, { dt: "2 ms" }).item()], [0, 1]);
  });

  it("leaves earlier outputs and given arrays alone", () => {
    const group = new LIF(2).initState();
    const given = quantity([0.5, 0.25], "V");
    const before = group.set({ V: given }).get("V");
    group.update("1 mA", STEP);
    assert.deepEqual([before.mantissa.toArray(), given.mantissa.toArray()], [[0.5, 0.25], [
      0.5,
      0.25,
    ]]);
  });

  it("has the same bits on each CPU backend, and refuses the GPU", () => {
    const [first, second] = (["reference", "wasm"] as const).map((backend) => {
      const group = new HH(7, { seed: 1, backend, dt: "0.1 ms" }).initState();
      for (let step = 0; step < 50; step++) group.update("10 uA");
      return millivolts(group);
    });
    assert.deepEqual(first, second);
    assert.throws(() => new HH(1, { backend: "webgpu" }), /cannot be stepped from a script/);
  });

  it("is the same whether it is read in every step, now and then, or at the end", () => {
    const [always, ...others] = [1, 7, Infinity].map((every) => {
      const group = new HH(5, { seed: 1, dt: "0.1 ms" }).initState();
      group.update("10 uA");
      const early = group.stateDict();
      for (let step = 1; step < 60; step++) {
        group.update("10 uA");
        if (step % every === 0) group.get(step % 2 ? "V" : "alpha_m");
        if (step === 30) group.set({ V: "-50 mV" });
        if (step === 40) group.resetState(2).update("20 uA");
      }
      return [early, group.stateDict()].flatMap(Object.values).map(String);
    });
    for (const other of others) assert.deepEqual(other, always);
  });

  it("draws the same numbers for a seed, and new ones after each reset", () => {
    const [first, second] = [1, 2].map(() => new HH(50, { seed: 7 }).initState());
    assert.deepEqual(millivolts(first), millivolts(second));
    assert.ok(millivolts(first).every((V) => V >= -70 && V <= -60));
    assert.notDeepEqual(millivolts(first), millivolts(second.resetState()));
  });

  it("goes on from a saved state as if it had not stopped, with noise and spikes in flight", () => {
    class Net extends Module {
      readonly pre = new LIFRef(3, { ...STEP, initial: { I: "(2 + i)*mA" } });
      readonly post = new CondNeuGroup(3, { ...STEP, noise: "1 mV/ms**0.5", seed: 1 });
      readonly link = new SynapticProjection(this.pre, this.post, allToAll(), {
        ...STEP,
        synapse: new Expon(3),
        stp: new STD(3),
        g_max: "1 nS",
        delayStep: [2, 5, 9],
      });
      run(steps: number) {
        for (let step = 0; step < steps; step++) {
          for (const each of [this.link, this.pre, this.post]) {
            each.update();
          }
        }
        return millivolts(this.post);
      }
    }
    const net = initAllStates(new Net(), 2);
    net.run(17);
    const saved = net.stateDict();
    const expected = net.run(20);
    assert.deepEqual(initAllStates(new Net(), 2).loadStateDict(saved).run(20), expected);
    assert.deepEqual(net.loadStateDict(saved).run(20), expected);
  });

  it("comes back from a file, with its clock and its delays", () =>
    inTemporaryFolder(async (folder) => {
      const make = () => new LIFRef(2, STEP).registerDelay("V", 2, "V").initState();
      const run = (group: LIFRef) =>
        Array.from({ length: 9 }, () => {
          group.update(quantity([2, 5], "mA"));
          return [group.steps, group.getDelayData("V", 2).mantissa.toArray()];
        });
      const first = make();
      run(first);
      await first.saveStates(`${folder}/state.npz`);
      assert.deepEqual(run(await make().loadStates(`${folder}/state.npz`)), run(first));
      await assert.rejects(
        make().initState(3).loadStates(`${folder}/state.npz`),
        /has the shape \[3, 2\]/,
      );
    }));
});

describe("inputs", () => {
  it("use an array once, and a function every time", () => {
    const group = new Counter(2).initState().addCurrentInput("array", [1, 2]).addCurrentInput(
      "function",
      (x) => x.mul(10),
    );
    const args = [quantity([1, 3])];
    assert.deepEqual(group.sumCurrentInputs(100, { args, pop: false }).toArray(), [111, 132]);
    assert.deepEqual(group.sumCurrentInputs(100, { args }).toArray(), [111, 132]);
    assert.deepEqual(group.sumCurrentInputs(100, { args }).toArray(), [110, 130]);
    assert.deepEqual([Object.keys(group.currentInputs!), group.deltaInputs], [
      ["function"],
      undefined,
    ]);
  });

  it("are summed by label, or all together", () => {
    const group = new Counter(1).addDeltaInput("a", "1 mV", { label: "exc" })
      .addDeltaInput("b", "2 mV", { label: "excess" }).addDeltaInput("c", "0.004 V");
    assert.equal(`${group.sumDeltaInputs("0 mV", { label: "exc" })}`, "1 mV");
    assert.equal(`${group.sumDeltaInputs("0 mV")}`, "6 mV");
  });

  it("are found by key, of either kind", () => {
    const stimulus = () => 1;
    const group = new Counter(1).addCurrentInput("stimulus", stimulus).addDeltaInput("kick", 2);
    assert.deepEqual([group.getInput("stimulus"), group.getInput("kick")], [stimulus, 2]);
  });

  it("reach a neuron as currents for one step, and as jumps without dt", () => {
    const group = new LIF(1, { precision: "f64" }).initState();
    group.addCurrentInput("pulse", "0.5 mA").addDeltaInput("kick", "0.25 mV").update(
      "0.5 mA",
      STEP,
    );
    const first = 1 - Math.exp(-0.2) + 0.25;
    assertClose(millivolts(group), first);
    group.update();
    assertClose(millivolts(group), first * Math.exp(-0.2));
  });

  it("let a conductance enter the integrator, which stays exact however large it is", () => {
    const group = new LIF(1, { V_th: "1 V", precision: "f64" }).initState();
    group.addCurrentInput("g", (V) => V.neg().add("10 mV").mul("49 S")).update(undefined, STEP);
    assertClose(millivolts(group), 9.8 * (1 - Math.exp(-10)));
  });
});

describe("alignPre", () => {
  it("steps an instance with each output, in the same step", () => {
    const first = new Counter(1);
    const last = first.alignPre(new Counter(1)).alignPre(new Counter(1));
    first.initState();
    for (let step = 0; step < 3; step++) first.update(1, STEP);
    assert.equal(last.get("x").mantissa.item(), 1 + 3 + 6);
  });

  it("makes one instance for equal descriptions, in the batch size at hand", () => {
    const neurons = new LIF(2).initState(3);
    const trace = neurons.alignPre(Expon.desc(neurons.varshape, { tau: "5 ms" }));
    assert.equal(neurons.alignPre(Expon.desc([2], { tau: "5 ms" })), trace);
    assert.notEqual(neurons.alignPre(Expon.desc([2], { tau: "6 ms" })), trace);
    neurons.update(quantity([0, 100], "mA"), STEP);
    assertClose(trace.get("g").toDecimal("mS").data, [0, 1, 0, 1, 0, 1], 1e-6);
  });
});

describe("delays", () => {
  it("give a variable as it was, for all elements or for each", () => {
    const group = new Counter(2).registerDelay("past", 3, "x", { initial: -1 }).initState();
    group.update([1, 10], STEP);
    assert.deepEqual(group.getDelayData("past", 3).mantissa.toArray(), [-1, -1]);
    for (let step = 0; step < 5; step++) group.update([1, 10]);
    assert.deepEqual(group.getDelayData("past", 0).mantissa.toArray(), [6, 60]);
    assert.deepEqual(group.getDelayData("past", [3, 1]).mantissa.toArray(), [3, 50]);
    assert.deepEqual(group.getDelayData("past", 2, [1]).mantissa.toArray(), [40]);
    assert.throws(() => group.getDelayData("past", 4), /from 0 to 3, found 4/);
  });

  it("let nothing through a projection early, also from an array that is filled anew", () => {
    const post = new Counter(2).initState();
    const projection = new SynapticProjection(2, post, oneToOne(), { g_max: 1, delayStep: [0, 3] })
      .initState();
    const spikes = tensor([1, 1], { dtype: "f32" });
    const arrived = Array.from({ length: 5 }, () => {
      const jump = projection.update(spikes, STEP).mantissa.toArray();
      spikes.data.fill(0);
      return jump;
    });
    assert.deepEqual(arrived, [[1, 0], [0, 0], [0, 0], [0, 1], [0, 0]]);
  });
});

describe("bad input", () => {
  const ready = () => new LIF(3, STEP).initState();
  const CASES: [string, () => unknown, RegExp, (new (...args: never[]) => Error)?][] = [
    [
      "a key used twice",
      () => ready().addCurrentInput("a", "1 mA").addDeltaInput("a", "1 mV"),
      /already has an input with the key "a"/,
    ],
    [
      "an unknown key",
      () => ready().addDeltaInput("kick", "1 mV").getInput("kcik"),
      /no input with the key "kcik". Did you mean "kick"/,
    ],
    [
      "an input of the wrong shape",
      () => ready().update(quantity([1, 2], "mA")),
      /input of LIF has the shape \[2\].*\[3\]/,
      ShapeError,
    ],
    [
      "an array of the wrong shape",
      () => ready().addDeltaInput("a", quantity([1, 2], "mV")),
      /delta input "a" has the shape \[2\]/,
      ShapeError,
    ],
    [
      "a batch where there is none",
      () => ready().update(quantity([[1, 2, 3]], "mA")),
      /\[1, 3\]/,
      ShapeError,
    ],
    [
      "an input in the wrong unit",
      () => ready().update("1 mV"),
      /input of LIF must have the unit A, found 1 mV/,
      UnitMismatchError,
    ],
    ["a bare number", () => ready().update(1), /bare number 1/, UnitMismatchError],
    [
      "an array in the wrong unit",
      () => ready().addCurrentInput("a", "1 mV"),
      /current input "a" must have the unit A/,
      UnitMismatchError,
    ],
    [
      "a function in the wrong unit",
      () => ready().addCurrentInput("a", (V) => V).update(),
      /current input "a" must have the unit A/,
      UnitMismatchError,
    ],
    [
      "a sum of unlike units",
      () => new Counter(1).addDeltaInput("a", "1 mV").sumDeltaInputs(0),
      /delta input "a" must have the unit 1, found V/,
    ],
    [
      "an update before initState",
      () => new LIF(3).update("1 mA", STEP),
      /LIF has no state yet. Call initState/,
    ],
    ["a reading before initState", () => new LIF(3).get("V"), /Call initState/],
    ["an update without a time step", () => new LIF(3).initState().update(), /needs a time step/],
    ["a time step of 0", () => ready().update(undefined, { dt: "0 ms" }), /dt must be more than 0/],
    [
      "alignPre on something else",
      () => ready().alignPre({} as never),
      /expects a Dynamics or a description of one, found an object/,
      TypeError,
    ],
    ["alignPre on a class", () => ready().alignPre(Expon as never), /found a function/, TypeError],
    ["a misspelt parameter", () => new LIF(1, { V_Th: "1 mV" } as never), /Did you mean "V_th"/],
    [
      "a parameter in the wrong unit",
      () => new LIF(1, { tau: "1 mV" }),
      /"tau" must have the unit s/,
    ],
    [
      "an unknown reset",
      () => new LIF(1, { spkReset: "firm" as never }),
      /Unknown spkReset "firm"/,
    ],
    ["an unknown variable", () => ready().get("v"), /no variable "v". Did you mean "V"/],
    ["a size of 0", () => new LIF(0), /size of LIF must be a whole number of at least 1/],
    ["a batch of half a sample", () => ready().initState(0.5), /batch size/],
    [
      "a current for a model without one",
      () => new Expon(1).addCurrentInput("a", "1 mA"),
      /no variable for current inputs/,
    ],
    [
      "a synapse of another size",
      () => new SynapticProjection(2, ready(), allToAll(), { synapse: new Expon(2) }),
      /synapse must have the size \[3\], found \[2\]/,
    ],
    [
      "a negative delay",
      () => new SynapticProjection(2, ready(), allToAll(), { g_max: "1 mV", delayStep: -1 }),
      /delay in steps/,
    ],
    [
      "adaptive sub-steps",
      () => new ModelDynamics(defineNeuron({ equations: "dx/dt = -x/ms : 1", method: "rkf45" }), 1),
      /only in a Network/,
    ],
  ];
  for (const [name, action, message, type = Error] of CASES) {
    it(`names the cause of ${name}`, () => {
      assert.throws(
        action,
        (error: Error) => (assert.match(error.message, message), error instanceof type),
      );
    });
  }

  it("refuses a loop of alignPre, and a change of the time step on the way", () => {
    const group = ready();
    assert.throws(() => group.alignPre(new Expon(3)).alignPre(group), /would form a loop/);
    group.update();
    assert.throws(
      () => group.update(undefined, { dt: "2 ms" }),
      /has stepped by 1 ms, and cannot go on by 2 ms/,
    );
  });

  it("loses neither state nor inputs in a step that is refused", () => {
    const group = ready().addDeltaInput("kick", "0.5 mV");
    assert.throws(() => group.update("1 mV"));
    assert.throws(
      () => group.update(quantity([0, NaN, 0], "mA")),
      (error) => error instanceof NonFiniteStateError && /neuron 1 in LIF/.test(error.message),
    );
    assert.throws(() => group.set({ tau: "1 ms", V: "1 mA" }));
    assert.deepEqual([group.steps, group.get("tau").toDecimal("ms").item()], [0, 5]);
    group.update();
    assertClose(millivolts(group), [0.5, 0.5, 0.5], 1e-6);
  });
});

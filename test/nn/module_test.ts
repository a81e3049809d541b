import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "#bdd";
import { encodeNpz, readNpz } from "saltatory/io";
import * as nn from "saltatory/nn";
import { RandomStream } from "saltatory/random";
import { abs, eye, matmul, max, relu, std, tensor, transpose } from "saltatory/tensor";
import { mean, Unit, volt } from "saltatory/units";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { assertClose, pattern } from "../tensor/recorded.ts";

class Model extends nn.Module {
  readonly norm = new nn.BatchNorm0d(3);
  readonly body: nn.Sequential;
  readonly tau = new nn.Parameter("0.1 s");
  readonly more = { again: [this.norm], self: this };
  constructor(seed: number) {
    super();
    this.body = new nn.Sequential(new nn.Linear(2, 3, { seed }), this.norm, relu);
  }
}

describe("a module", () => {
  it("lists each parameter and state once, by its path", () => {
    const model = new Model(1);
    const learnt = ["norm.scale", "norm.bias", "body.layers.0.weight", "body.layers.0.bias", "tau"];
    assert.deepEqual(Object.keys(model.parameters()), learnt);
    const others = Object.keys(model.states()).filter((name) => !learnt.includes(name));
    assert.deepEqual(others, ["norm.runningMean", "norm.runningVar"]);
  });

  it("passes its mode to the modules inside", () => {
    const model = new Model(1);
    assert.deepEqual([model.norm.training, model.eval().norm.training], [true, false]);
    assert.ok(model.train().norm.training);
  });

  it("has parameters that are arrays with units, whose gradients have units", () => {
    const model = new Model(1);
    assert.deepEqual([`${model.tau}`, `${mean(model.tau)}`], ["0.1 s", "0.1 s"]);
    const before = model.tau.value;
    const [[loss, aux], gradients] = nn.lossAndGradients(model, () => [model.tau.pow(2), "aux"], {
      hasAux: true,
    });
    assert.deepEqual([`${loss}`, aux, `${gradients.tau}`], ["0.01 s^2", "aux", "0.2 s"]);
    assert.throws(() => nn.lossAndGradients(model, () => model.tau.add("1 V")), /s != V/);
    assert.equal(model.tau.value, before);
  });

  it("may have a name, frozen weights and states of the user's own class", () => {
    class Statistic extends nn.State {}
    const norm = new nn.BatchNorm0d(2, { name: "input", paramType: nn.State, meanType: Statistic });
    const conv = new nn.Conv1d([3, 1], 1, 1, { paramType: nn.State });
    assert.deepEqual([norm.name, norm.parameters(), conv.parameters()], ["input", {}, {}]);
    assert.ok(norm.runningMean instanceof Statistic);
    assert.throws(() => new nn.Linear(1, 1, { paramType: Array as never }), /State or a subclass/);
  });

  it("computes the same after it is saved and loaded", () =>
    inTemporaryFolder(async (folder) => {
      const [model, path, x] = [new Model(1), join(folder, "model.npz"), pattern([4, 2])];
      model.body.forward(x);
      model.tau.value = model.tau.value.mul(3).inUnit("ms");
      await nn.saveModule(model, path);
      assert.equal((await readNpz(path))["tau (ms)"].item(), 300);
      const copy = await nn.loadModule(new Model(2), path);
      assert.deepEqual(copy.eval().body.forward(x), model.eval().body.forward(x));
      assert.equal(`${copy.tau}`, "0.3 s");
    }));

  it("saves a state in a unit of the user's own", async () => {
    const statvolt = Unit.create(volt.dim, "statvolt", "statV", { factor: 299.792458 });
    class Cell extends nn.Module {
      readonly v = new nn.State(statvolt);
    }
    const cell = new Cell();
    cell.v.value = cell.v.value.mul(2);
    assert.equal(`${(await nn.loadModule(new Cell(), await nn.encodeModule(cell))).v}`, "2 statV");
  });

  it("stays as it was if what is loaded does not fit", async () => {
    const model = new Model(1);
    const [before, { tau: _tau, ...other }] = [model.stateDict(), new Model(2).stateDict()];
    const refusals = [
      [other, /no value for "tau"/],
      [{ ...other, taw: 1 }, /Did you mean "tau"/],
      [{ ...other, tau: "1 mV" }, /unit s, found mV/],
      [{ ...other, tau: ["1 s"] }, /shape \[\], found \[1\]/],
    ] as const;
    for (const [values, message] of refusals) {
      assert.throws(() => model.loadStateDict(values), message);
    }
    const future = await encodeNpz({ ...before, "saltatory-module-version": 2 });
    await assert.rejects(nn.loadModule(model, future), /version 2/);
    assert.deepEqual(model.stateDict(), before);
  });
});

describe("Linear", () => {
  it("multiplies by its masked weights, and adds its bias", () => {
    const layer = new nn.Linear(2, 2, {
      wInit: [[1, 2], [3, 4]],
      wMask: [[1, 1], [0, 1]],
      bInit: 10,
    });
    assert.deepEqual(layer.forward([[[1, 1]]]).toArray(), [[[11, 16]]]);
    const [, { weight, bias }] = nn.lossAndGradients(layer, () => layer.forward([5, 7]).sum());
    assert.deepEqual([`${weight}`, `${bias}`], ["[[5, 5], [0, 7]]", "[1, 1]"]);
    assert.throws(() => layer.forward([1, 2, 3]), /\[3\] and \[2, 2\]/);
  });

  it("repeats its first weights only with a seed", () => {
    const weights = (seed?: number) => new nn.Linear(4, 4, { seed }).weight.value.data;
    assert.deepEqual(weights(1), weights(1));
    assert.notDeepEqual(weights(1), weights(2));
    assert.notDeepEqual(weights(), weights());
  });
});

describe("initialisers", () => {
  const draw = (initializer: nn.Initializer, shape = [4, 50, 100]) =>
    initializer(shape, new RandomStream(1));

  it("have the mean, variance and range of their definitions", () => {
    const [uniformEdge, normalEdge] = [Math.sqrt(3), 2 / 0.8796];
    const cases: [nn.Initializer, mean: number, variance: number, edge: number][] = [
      [nn.uniform(1, 3), 2, 1 / 3, uniformEdge],
      [nn.normal(1, 2), 1, 4, Infinity],
      [nn.kaimingNormal(), 0, 2 / 200, normalEdge],
      [nn.kaimingUniform({ mode: "fanOut" }), 0, 2 / 400, uniformEdge],
      [nn.kaimingUniform({ inAxis: 1, outAxis: 0 }), 0, 2 / 5000, uniformEdge],
      [nn.xavierNormal({ scale: 3 }), 0, 3 / 300, normalEdge],
      [nn.xavierUniform(), 0, 1 / 300, uniformEdge],
    ];
    for (const [initializer, mean, variance, edge] of cases) {
      const scores = draw(initializer).sub(mean).div(Math.sqrt(variance));
      assertClose([scores.mean().item(), std(scores).item()], [0, 1], 0.025);
      assert.ok(max(abs(scores)).item() <= edge);
    }
    assert.deepEqual(draw(nn.constant(2), [2]), tensor([2, 2]));
  });

  it("make orthogonal columns, or rows if those are fewer", () => {
    const tall = draw(nn.orthogonal({ scale: 2 }), [2, 3, 4]).reshape([6, 4]);
    assertClose(matmul(transpose(tall), tall), eye(4).mul(4));
    const wide = draw(nn.orthogonal(), [2, 5]);
    assertClose(matmul(wide, transpose(wide)), eye(2));
  });

  it("refuse bad settings", () => {
    assert.throws(() => nn.uniform(2, 1), /at least 2, found 1/);
    assert.throws(() => nn.xavierNormal({ mode: "fan_in" as never }), /Did you mean "fanIn"/);
    assert.throws(() => draw(nn.kaimingNormal(), [3]), /two axes or more/);
  });
});

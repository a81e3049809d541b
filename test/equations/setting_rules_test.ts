import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, Network, type NeuronDefinition } from "saltatory";
import { ModelDynamics } from "saltatory/dynamics";

const cell = defineNeuron({
  equations: `
    x : 1
    y = x + origin : 1
    twice = 2*x : 1
    copy : 1
    arriving : 1 (input)`,
  parameters: { origin: 10 },
  threshold: "x > 100",
  reset: "x = 0",
});

describe("the options of a neuron that act on its values", () => {
  it("apply in order: drawn, the given values, commands, afterSet", async () => {
    const model = cell.with({
      settable: { y: "x" },
      drawn: { x: "i + 1" },
      commands: { double: { x: "twice" } },
      afterSet: { copy: "y" },
    });
    await using net = new Network({ backend: "wasm" });
    const copies = (values = {}) => [...net.population(model, 2, values).get("copy").mantissa.data];
    assert.deepEqual(copies(), [11, 12]);
    assert.deepEqual(copies({ double: false, y: "y + 2" }), [13, 14]);
    assert.deepEqual(copies({ double: true, y: 13 }), [16, 16]);
    assert.throws(() => copies({ double: 1 }), /"double" must be true or false/);
  });

  it("are refused by name where a model is stepped from a script", () => {
    const model = cell.with({ afterSet: { copy: "y" } });
    assert.throws(() => new ModelDynamics(model, 1), /"afterSet" runs only in a Network/);
  });

  it("are checked when the model is defined", () => {
    const refusals: [Partial<NeuronDefinition>, RegExp][] = [
      [{ settable: { twice: "x" } }, /"twice" must be "x" itself, or "x \+/],
      [{ settable: { copy: "x" } }, /settable: "copy" is not a subexpression/],
      [{ settable: { y: "x" }, initial: { y: 1, x: 1 } }, /give only one of them/],
      [{ settable: { y: "x" }, initial: { y: "rand()" } }, /"y" must be one finite number/],
      [{ drawn: { cop: "1" } }, /drawn: "cop" is not a variable.*"copy"/],
      [{ afterSet: { x: "1*mV" } }, /afterSet\.x/],
      [{ commands: { y: {} } }, /"y" is defined twice/],
      [{ check: ({ origin }) => origin > 5 && "origin is too high" }, /origin is too high\./],
      [{ multiplicity: "x" }, /the reset must not set it/],
      [{ multiplicity: "arriving" }, /must be declared as "arriving : 1"/],
    ];
    for (const [changes, message] of refusals) assert.throws(() => cell.with(changes), message);
  });
});

describe("a checkpoint", () => {
  it("knows a model's receptors", async () => {
    const taking = (unit: string) =>
      cell.with({ receptors: { spikes: { positive: "arriving", unit } } });
    await using saved = new Network({ backend: "wasm" });
    await using other = new Network({ backend: "wasm" });
    saved.population(taking("pA"), 1);
    other.population(taking("nA"), 1);
    await assert.rejects(other.restore(await saved.save()), /receptors/);
  });
});

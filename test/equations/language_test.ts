import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { defineNeuron, Network, quantity, timeSeries } from "saltatory";
import { assertClose } from "../close.ts";
import { run, valueOf } from "./run.ts";

describe("expressions", () => {
  it("follow Python's operators", () => {
    // deno-fmt-ignore
    const CASES = {
      "-2**2": -4, "2**-1": 0.5, "2**3**2": 512, "7 - 2 - 1": 4, "8/4/2": 1, "1 + 2*3": 7, "7/2": 3.5,
      "-7//2": -4, "-7%3": 2, "7%-3": -2, "int(-2.7)": -2, "int(1 < 2 < 3)": 1, "int(3 > 2 > 2)": 0,
      "int(not 1 > 2 and 1 > 2)": 0, "int(True or False and False)": 1, "(2 != 3)*5": 5, ".5e1 + 1.": 6,
    };
    for (const [text, expected] of Object.entries(CASES)) {
      assert.equal(valueOf(text), expected, text);
    }
  });

  it("have Brian2's functions and constants", () => {
    const NAMES = { arcsin: "asin", arccos: "acos", arctan: "atan" } as Record<string, string>;
    const smooth = "exp expm1 log log1p log10 sqrt sin cos tan sinh cosh tanh arcsin arccos arctan";
    for (const name of smooth.split(" ")) {
      assertClose(
        valueOf(`${name}(0.3)`),
        Reflect.get(Math, NAMES[name] ?? name)(0.3),
        1e-15,
        name,
      );
    }
    // deno-fmt-ignore
    const CASES = {
      "abs(-3)": 3, "sign(-3*mV)": -1, "floor(-1.5)": -2, "ceil(-1.5)": -1, "clip(5, 0, 2)": 2,
      "min(1, 2) + max(3, 4)": 5, "where(1 > 2, 3, 4)": 4, "exprel(0)": 1, "pi*e": Math.PI * Math.E,
      "1/inf": 0, "timestep(0.3*ms, 0.1*ms)": 3, "sqrt(4*volt**2)/volt": 2,
    };
    for (const [text, expected] of Object.entries(CASES)) {
      assert.equal(valueOf(text), expected, text);
    }
  });

  it("scale units away", () => {
    assertClose(valueOf("(2*nA * 50*Mohm) / mV"), 100, 1e-15);
    assertClose(valueOf("(1*uF/cm**2) / (0.1*mS/cm**2) / ms"), 10, 1e-15);
  });

  it("keep every digit of a constant, on both backends", async () => {
    const definition = {
      equations: "x : 1\ny : 1",
      parameters: { p: 1.2345678901234567e-7 },
      threshold: "True",
      reset: "x = 0.12345678901234568; y = p",
    };
    for (const backend of ["reference", "wasm"] as const) {
      const get = await run(definition, "0.1 ms", { backend });
      assert.deepEqual([get("x"), get("y")], [[0.12345678901234568], [1.2345678901234567e-7]]);
    }
  });
});

describe("a model's text", () => {
  it("may have comments, continued lines, and subexpressions in any order", async () => {
    const get = await run({
      equations: `
        # a ramp
        dx/dt = (a +   # the first part
                 b) / ms : 1
        a = 2*b : 1
        b = \\
          1.5 : 1`,
    }, "1 ms");
    assertClose(get("x"), 4.5);
  });

  it("knows t, dt, i and N", async () => {
    const get = await run({ equations: "x = t/dt + 100*i/N : 1" }, "0.5 ms", { size: 4 });
    assertClose(get("x"), [5, 30, 55, 80]);
  });

  it("lets its own names hide units, and takes names that mean something to JavaScript", async () => {
    const get = await run({
      equations: "x = ms + constructor + __proto__ : 1\n__proto__ : 1",
      parameters: { ms: 3, constructor: 4 },
    }, "0.1 ms");
    assert.deepEqual(get("x"), [7]);
  });

  it("runs statements in order, with temporaries, integers and booleans", async () => {
    const get = await run({
      equations: "a : 1\nb : 1\ncount : integer\nflag : boolean",
      initial: { a: 1, b: "a + 1" },
      threshold: "not flag",
      reset: "kept = a; a = b; b = kept\ncount += 2.9; flag = count > 0",
    }, "0.3 ms");
    assert.deepEqual(["a", "b", "count", "flag"].flatMap(get), [2, 1, 2, 1]);
  });

  it("draws a subexpression that is constant over dt once, and each rand() anew", async () => {
    const get = await run(
      {
        equations:
          "r = rand() : 1 (constant over dt)\ndx/dt = (r - r)/ms : 1\ndy/dt = (rand() - rand())/ms : 1",
      },
      "0.1 ms",
      { size: 8 },
    );
    assert.ok(get("x").every((x) => x === 0));
    assert.equal(new Set(get("y")).size, 8);
  });

  it("holds each sample of a time series, and the last for ever", async () => {
    const pulse = timeSeries(quantity([[1, 10], [2, 20]], "Hz"), { dt: "1 ms" });
    const get = await run({ equations: "dx/dt = pulse(t, i) : 1", parameters: { pulse } }, "3 ms", {
      size: 2,
    });
    assertClose(get("x"), [0.005, 0.05]);
  });
});

describe("a variant", () => {
  const cell = defineNeuron({ equations: "x = a + b : 1", parameters: { a: 1, b: 2 } });
  const valueIn = (model: typeof cell) =>
    new Network().population(model, 1).get("x").toDecimal().item();

  it("merges parameters, and leaves the original as it was", () => {
    assert.deepEqual([valueIn(cell.with({ parameters: { b: 5 } })), valueIn(cell)], [6, 3]);
    assert.ok(Object.isFrozen(cell.definition.parameters));
  });

  it("refuses a parameter that nothing reads", () => {
    assert.throws(
      () => cell.with({ parameters: { B: 5 } }),
      /Unknown parameter "B". Did you mean "b"/,
    );
  });
});

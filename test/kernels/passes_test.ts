import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Heap, ir } from "saltatory/kernels";

const x = ir.symbol("x", "f64");
const at = (expr, value, symbol = x) =>
  ir.substituter(new Map([[symbol, ir.constant(symbol.type, value)]]))(expr).value;
const operations = (expr) => [...ir.nodesOf(expr)].filter((node) => node.kind === "operation");

describe("derivatives", () => {
  it("match central differences", () => {
    const names =
      "exp expm1 exprel log log1p log10 sin cos tan sinh cosh tanh arcsin arccos arctan";
    const forms = [
      ...names.split(" ").map((name) => ir.apply(name, ir.mul(x, x))),
      ir.pow(ir.add(x, 1), x),
      ir.div(ir.sqrt(x), ir.abs(ir.sub(x, 2))),
      ir.clamp(ir.neg(x), -0.5, 1),
      ir.select(ir.less(x, 0.5), ir.floor(x), x),
    ];
    for (const form of forms) {
      for (const point of [0.3, 0.8]) {
        const difference = (at(form, point + 1e-6) - at(form, point - 1e-6)) / 2e-6;
        assert.ok(Math.abs(at(ir.differentiator(x)(form), point) - difference) < 1e-7);
      }
    }
  });

  it("follow a custom slope", () => {
    const doubled = ir.mul(x, 2);
    const spike = ir.withSlope(ir.convert("f64", ir.greater(doubled, 0)), doubled, ir.mul(x, x));
    assert.equal(at(spike, 3), 1);
    assert.equal(at(ir.differentiator(x)(spike), 3), 18);
  });
});

describe("reassociation", () => {
  it("gathers constants and keeps the value", () => {
    const written = ir.mul(0.1, ir.div(ir.add(ir.sub(ir.sub(-60, x), ir.mul(x, x)), 20), 20));
    const simplified = ir.reassociator()(written);
    assert.equal(operations(simplified).length, 4);
    assert.ok(Math.abs(at(simplified, 3) + 0.26) < 1e-15);
  });

  it("leaves what is rounded or compared as it was written", () => {
    assert.equal(at(ir.reassociator()(ir.floor(ir.div(x, 49))), 49), 1);
  });
});

describe("narrowing", () => {
  it("keeps functions of f64 values alone in f64", () => {
    const state = ir.symbol("state", "f32");
    const expr = ir.add(ir.convert("f64", state), ir.apply("sin", x));
    const typeOfSine = (all) =>
      operations(ir.narrower(all)(expr)).find(({ operator }) => operator === "sin").type;
    assert.equal(ir.narrower(false)(expr).type, "f32");
    assert.deepEqual([typeOfSine(false), typeOfSine(true)], ["f64", "f32"]);
  });
});

describe("the heap", () => {
  it("hands out freed space again, as zeros", () => {
    const heap = new Heap();
    const [first, second] = [heap.copyIn("f64", [1, 2]), heap.copyIn("u8", [3])];
    const used = (heap.allocate("u8", 1), heap.usedBytes);
    heap.free(second);
    heap.free(first);
    const joined = heap.allocate("u8", 128);
    assert.equal(joined.offset, first.offset);
    assert.ok(heap.view(joined).every((byte) => byte === 0));
    assert.equal(heap.usedBytes, used);
  });

  it("refuses more than 4 GiB with the size", () => {
    assert.throws(() => new Heap().allocate("f64", 2 ** 30), /8\.00 GiB/);
  });
});

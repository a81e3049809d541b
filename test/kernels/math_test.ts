import assert from "node:assert/strict";
import fc from "fast-check";
import { describe, it } from "#bdd";
import { ir } from "saltatory/kernels";
import * as portable from "../../kernels/portable_math.ts";
import { cpuBackends, mapColumns } from "./harness.ts";

const EPSILON = { f32: 2 ** -23, f64: 2 ** -52 };
const SPECIAL = [0, -0, 1, -1, 0.5, -0.5, 1e-8, -1e-8, 1e-30, Infinity, -Infinity, NaN];
const exprel = (x) => x === 0 ? 1 : x === Infinity ? x : Math.expm1(x) / x;

const FUNCTIONS = {
  exp: [Math.exp, -80, 88],
  expm1: [Math.expm1, -3, 3],
  exprel: [exprel, -3, 3],
  log: [Math.log, -0.1, 5],
  log1p: [Math.log1p, -1.1, 3],
  log10: [Math.log10, 0, 1e4],
  sin: [Math.sin, -50, 50],
  cos: [Math.cos, -50, 50],
  tan: [Math.tan, -1.5, 1.5],
  sinh: [Math.sinh, -5, 5],
  cosh: [Math.cosh, -5, 5],
  tanh: [Math.tanh, -5, 5],
  arcsin: [Math.asin, -1.1, 1.1],
  arccos: [Math.acos, -1.1, 1.1],
  arctan: [Math.atan, -6, 6],
};

function assertClose(got, expected, tolerance, label) {
  if (!Number.isFinite(expected)) return assert.equal(got, expected, label);
  assert.ok(Math.abs(got - expected) <= tolerance, `${label}: ${got}, expected ${expected}`);
}

function onEveryBackend(columns, build) {
  const [first, ...others] = cpuBackends.map((backend) => mapColumns(backend, columns, build));
  for (const other of others) assert.deepEqual(other, first);
  return first;
}

for (const type of ["f32", "f64"]) {
  const round = (x) => ir.constant(type, x).value;

  describe(`functions in ${type}`, () => {
    for (const [name, [expected, low, high]] of Object.entries(FUNCTIONS)) {
      it(`${name} is within 4 ε of Math, with the same bits on every backend and when folded`, () => {
        const grid = Array.from({ length: 2001 }, (_, k) => low + (high - low) * k / 2000);
        const inputs = [...SPECIAL, ...grid].map(round);
        const results = onEveryBackend([[type, inputs]], (x) => ir.apply(name, x));
        inputs.forEach((x, k) => {
          const exact = expected(x);
          assertClose(results[k], exact, 4 * EPSILON[type] * Math.abs(exact), `${name}(${x})`);
          if (k % 50 !== 0 || x === 0) return;
          assert.equal(ir.apply(name, ir.constant(type, x)).value, results[k]);
        });
      });
    }

    it("exp overflows where the type does, and log takes subnormals", () => {
      const [below, above, tiny] = type === "f32"
        ? [88.72, 88.73, 1e-42]
        : [709.78, 709.79, 1e-320];
      const powers = onEveryBackend([[type, [below, above, -1000]]], (x) => ir.exp(x));
      assertClose(powers[0] / Math.exp(round(below)), 1, 4 * EPSILON[type], "exp");
      assert.deepEqual(powers.slice(1), [Infinity, 0]);
      const [logarithm] = onEveryBackend([[type, [tiny]]], (x) => ir.log(x));
      assertClose(logarithm / Math.log(round(tiny)), 1, 4 * EPSILON[type], "log");
    });

    it("pow has C's signs, and small whole powers and their log10 are exact", () => {
      const bases = [2, -2, -2, 10, 0, 0, 0, -8, 1, -1, 9];
      const exponents = [3, 3, -2, 5, 0, 2.5, -1, 0.3, 1e30, 101, 0];
      const columns = [[type, bases], [type, exponents]];
      const expected = [8, -8, 0.25, 1e5, 1, 0, Infinity, NaN, 1, -1, 1];
      assert.deepEqual(onEveryBackend(columns, (x, y) => ir.pow(x, y)), expected);
      const decades = onEveryBackend([[type, [1, 10, 1e3, 1e6]]], (x) => ir.apply("log10", x));
      assert.deepEqual(decades, [0, 1, 3, 6]);
    });

    it("random expressions give the same bits on every backend, and agree with Math", () => {
      // Each form keeps its result near [-1, 1] and has a bounded slope, so errors stay small.
      const FORMS = [
        [(a, b) => ir.mul(ir.add(a, b), 0.5), (a, b) => (a + b) / 2],
        [(a, b) => ir.mul(ir.sub(a, b), 0.5), (a, b) => (a - b) / 2],
        [(a, b) => ir.mul(a, b), (a, b) => a * b],
        [(a, b) => ir.div(a, ir.add(b, 2.5)), (a, b) => a / (b + 2.5)],
        [(a, b) => ir.min(a, ir.neg(b)), (a, b) => Math.min(a, -b)],
        [(a, b) => ir.select(ir.less(a, b), b, a), Math.max],
        [(a, b) => ir.pow(ir.mul(ir.add(a, 3), 0.25), b), (a, b) => ((a + 3) / 4) ** b],
        [(a) => ir.exp(ir.neg(ir.abs(a))), (a) => Math.exp(-Math.abs(a))],
        [(a) => ir.exprel(ir.sub(a, 1)), (a) => exprel(a - 1)],
        [(a) => ir.log(ir.add(ir.abs(a), 1)), (a) => Math.log(Math.abs(a) + 1)],
        [(a) => ir.sub(ir.sqrt(ir.add(a, 3)), 1), (a) => Math.sqrt(a + 3) - 1],
        ...["sin", "cos", "tanh", "arctan"].map((f) => [(a) => ir.apply(f, a), FUNCTIONS[f][0]]),
      ];
      const unit = fc.double({ min: -1, max: 1, noNaN: true }).map((x) => round(x + 1) - 1);
      const { tree } = fc.letrec((tie) => ({
        tree: fc.oneof(
          { maxDepth: 5 },
          fc.oneof(fc.constantFrom("x", "y"), unit),
          { arbitrary: fc.tuple(fc.nat(FORMS.length - 1), tie("tree"), tie("tree")), weight: 5 },
        ),
      }));
      const build = (node, leaf, side) =>
        Array.isArray(node)
          ? FORMS[node[0]][side](build(node[1], leaf, side), build(node[2], leaf, side))
          : leaf(node);
      const column = fc.array(unit, { minLength: 19, maxLength: 19 });
      const property = fc.property(
        fc.array(tree, { minLength: 5 }),
        column,
        column,
        (trees, xs, ys) => {
          const results = onEveryBackend([[type, xs], [type, ys]], (x, y) => {
            const leaf = (name) => ({ x, y })[name] ?? ir.constant(type, name);
            return ir.add(...trees.map((node) => build(node, leaf, 0)));
          });
          xs.forEach((x, k) => {
            const leaf = (name) => ({ x, y: ys[k] })[name] ?? name;
            const expected = trees.reduce((sum, node) => sum + build(node, leaf, 1), 0);
            assertClose(results[k], expected, 64 * EPSILON[type], JSON.stringify(trees));
          });
        },
      );
      fc.assert(property, { seed: 1, numRuns: 12 });
    });
  });
}

describe("portable maths", () => {
  it("gives a kernel's bits", () => {
    const inputs = [0.3, 1.7, 12.5];
    for (const name of ["exp", "expm1", "log", "log1p", "sin", "cos", "tanh", "arctan"]) {
      const inKernel = onEveryBackend([["f64", inputs]], (x) => ir.apply(name, x));
      assert.deepEqual(inputs.map((x) => portable[name](x)), inKernel);
    }
    assert.equal(portable.pow(10, -4), 1e-4);
  });
});

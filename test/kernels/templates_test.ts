import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { Heap, ir } from "saltatory/kernels";
import { tableView, Templates } from "../../kernels/templates.ts";
import { cpuBackends } from "./harness.ts";

/** Stores `factor * x**power + shift` for x from 0 to 39. */
const line = (out, factor, shift, power = 2) =>
  ir.routine("line", {}, (code) => {
    code.forEach(0, out.length, (i) => {
      code.store(out, i, ir.add(ir.mul(ir.pow(ir.convert("f64", i), power), factor), shift));
    });
  });

describe("a template", () => {
  for (const backend of cpuBackends) {
    it(`gives each of its routines' results on ${backend.name}`, () => {
      const [heap, templates] = [new Heap(), new Templates()];
      // The two numbers are equal at first, and then differ.
      const cases = [[3, 3], [5, 5], [5, 0.25], [-Infinity, 7], [3, 3]].map(([factor, shift]) => {
        const out = heap.allocate("f64", 40);
        return { out, factor, shift, ...templates.instanceOf(line(out, factor, shift)) };
      });
      const [{ template }] = cases;
      const [kernel, row] = [
        backend.compile(template.routine, heap),
        heap.allocate("u8", template.rowBytes),
      ];
      for (const { out, factor, shift, values, template: own } of cases) {
        assert.equal(own, template);
        template.write(tableView(heap, row), 0, values);
        kernel.run(row.offset);
        assert.deepEqual(
          [...heap.view(out)],
          Array.from({ length: 40 }, (_, x) => factor * x * x + shift),
        );
      }
    });
  }

  it("keeps its code and needs no row while the numbers stay", () => {
    const [out, templates] = [new Heap().allocate("f64", 40), new Templates()];
    const { template, template: { routine } } = templates.instanceOf(line(out, 2, 3));
    templates.instanceOf(line(out, 2, 3));
    assert.equal(template.routine, routine);
    assert.equal(template.rowBytes, 0);
    templates.instanceOf(line(out, 4, 3));
    const loosened = template.routine;
    assert.notEqual(loosened, routine);
    templates.instanceOf(line(out, 5, 3));
    assert.equal(template.routine, loosened);
    assert.equal(template.rowBytes, 8);
  });

  it("is not shared between two exponents or two types", () => {
    const [heap, templates] = [new Heap(), new Templates()];
    const out = heap.allocate("f64", 40);
    const fill = (element) =>
      ir.routine("fill", {}, (code) => code.store(heap.allocate(element, 1), 0, 7));
    const routines = [line(out, 2, 3, 2), line(out, 2, 3, 0.5), fill("u16"), fill("u32")];
    assert.equal(
      new Set(routines.map((routine) => templates.instanceOf(routine).template)).size,
      4,
    );
  });
});

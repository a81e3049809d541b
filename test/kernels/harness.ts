import { builtinBackends, Heap, ir } from "saltatory/kernels";

const probed = await Promise.all(builtinBackends.map((backend) => backend.probe()));

/** Every backend that compiles IR here, so that a new one is tested at once. */
export const cpuBackends = builtinBackends.filter((backend, k) =>
  backend.compile && probed[k].available
);

/** Computes `build(...inputs)` for each row of the columns, in one parallel loop. */
export function mapColumns(backend, columns, build) {
  const heap = new Heap();
  const inputs = columns.map(([element, values]) => heap.copyIn(element, values));
  let output;
  const kernel = ir.routine("map", {}, (code) => {
    code.forEach(0, inputs[0].length, (i) => {
      const value = build(...inputs.map((input) => code.load(input, i)), code, i);
      output = heap.allocate(value.type === "bool" ? "u32" : value.type, inputs[0].length);
      code.store(output, i, ir.convert(output.element, value));
    });
  });
  backend.compile(kernel, heap).run();
  return [...heap.view(output)];
}

import { builtinBackends, Heap, ir, nativeBackend } from "saltatory/kernels";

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

/** Those, and the native backend with each other compiler and vector width that runs here. */
export const cpuTargets = [...cpuBackends];
for (const compiler of ["gcc", "clang"]) {
  const widest = await nativeBackend({ compiler }).probe();
  if (!widest.available) continue;
  const narrower = { "AVX-512": ["haswell", "x86-64"], AVX2: ["x86-64"] };
  const cpus = narrower[/AVX-512|AVX2/.exec(widest.detail)?.[0]] ?? [];
  for (const cpu of [undefined, ...cpus]) {
    const backend = nativeBackend({ compiler, cpuFlags: cpu && [`-march=${cpu}`] });
    cpuTargets.push({ ...backend, name: `${compiler} for ${cpu ?? "this CPU"}` });
  }
}

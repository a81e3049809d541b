// Counts what is compiled to WebAssembly, for the time loop and for the host alike.

import { ir, wasm } from "saltatory/kernels";

/** The routines that were compiled while `work` ran. */
export async function compiledDuring(work: () => unknown): Promise<ir.Routine[]> {
  const [compiled, { compile }] = [[] as ir.Routine[], wasm];
  wasm.compile = (routine, ...rest) => (compiled.push(routine), compile(routine, ...rest));
  try {
    await work();
  } finally {
    wasm.compile = compile;
  }
  return compiled;
}

/** The instructions of some kernels, with all that they call. */
export function sizeOf(kernels: readonly ir.Routine[]): number {
  let instructions = 0;
  for (const { body } of kernels.flatMap((kernel) => ir.lower(kernel, () => 1))) {
    ir.walk(body, () => instructions++);
  }
  return instructions;
}

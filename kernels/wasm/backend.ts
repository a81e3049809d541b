import type { CpuBackend, Kernel } from "../backend.ts";
import { bufferAt, routine } from "../ir/mod.ts";
import { assembleModule } from "./module.ts";

let simdWorks: boolean | undefined;

/** Whether this engine runs WebAssembly with SIMD. */
export function hasWasmSimd(): boolean {
  simdWorks ??= WebAssembly.validate(assembleModule(
    routine(
      "probe",
      {},
      (code) => code.forEach(0, 32, (i) => code.store(bufferAt("u32", 0), i, i)),
    ),
    { shared: false, bytes: 0 },
  ));
  return simdWorks;
}

/** Runs kernels as WebAssembly with 128-bit SIMD. It needs no permission and no toolchain. */
export const wasm: CpuBackend = {
  name: "wasm",
  precisions: ["f32", "f64"],
  probe: () =>
    Promise.resolve(
      hasWasmSimd() ? { available: true, detail: "WebAssembly with 128-bit SIMD" } : {
        available: false,
        reason: "this JavaScript engine has no WebAssembly SIMD",
        advice: "Update the browser or runtime.",
      },
    ),
  compile(routine, heap, host = () => 0) {
    function instantiate() {
      const memory = { shared: heap.shared, bytes: heap.memory.buffer.byteLength };
      const module = new WebAssembly.Module(assembleModule(routine, memory));
      const env = { memory: heap.memory, host: (value: number) => host(value >>> 0) };
      const run = new WebAssembly.Instance(module, { env }).exports.run as Kernel["run"];
      return { module, memory: env.memory, run };
    }
    let instance = instantiate();
    // A heap that becomes shared moves to another memory.
    const current = () => instance.memory === heap.memory ? instance : instance = instantiate();
    return {
      // WebAssembly hands every integer to JavaScript as signed.
      run: routine.result?.type === "u32"
        ? (...args) => current().run(...args) >>> 0
        : (...args) => current().run(...args),
      image: () => ({ kind: "wasm", module: current().module }),
    };
  },
};

/**
 * The compute layer: an intermediate representation (IR) for kernels, the backends that run it, and
 * the contract for adding one. It knows no units and no neuroscience.
 *
 * ```ts
 * import { Heap, ir, wasm } from "saltatory/kernels";
 *
 * const heap = new Heap();
 * const values = heap.copyIn("f32", [0, 1, 2, 3, 4]);
 * const kernel = ir.routine("exponentials", {}, (code) => {
 *   code.forEach(0, values.length, (i) => code.store(values, i, ir.exp(code.load(values, i))));
 * });
 * wasm.compile(kernel, heap).run();
 * console.log(heap.view(values));
 * ```
 *
 * @module
 */

export {
  type Availability,
  type Backend,
  BackendError,
  type CpuBackend,
  type HostFunction,
  type Kernel,
  type KernelImage,
} from "./backend.ts";
export type {
  DeliveryKernels,
  DeliveryMemory,
  DeliverySearch,
  DeliveryWork,
  LoadedRows,
  SynapseRows,
} from "./delivery_contract.ts";
export { type BackendChoice, builtinBackends } from "./dispatch.ts";
export type {
  ColumnIndices,
  Connectivity,
  EventKernels,
  EventWork,
  LoadedMatrix,
  MatrixData,
  ProductRequest,
  SpikeLists,
  Variant,
  Weights,
  WeightType,
} from "./event_contract.ts";
export type { AdapterDescription, Crossovers, DispatchProfile } from "./profile.ts";
export { type ArrayOf, Heap, OutOfMemoryError, type Region } from "./heap.ts";
// `deno doc` does not look into a namespace for the types that signatures name.
// deno-fmt-ignore
export type {
  Access, AtomicOperation, Builder, Constant, EachLane, Element, Expr, External, FloatType, ForEach,
  If, IrBuffer, IrSymbol, IrVariable, LaneOperator, Local, Loop, MathFunction, Operand, Operation,
  Operator, Primitive, Routine, ScalarType, SimpleStatement, Statement, Tally,
} from "./ir/mod.ts";
/** The language that kernels are written in. */
export * as ir from "./ir/mod.ts";
export { native, nativeBackend, type NativeOptions } from "./native/backend.ts";
export { reference } from "./reference/backend.ts";
export { wasm } from "./wasm/backend.ts";
export { webgpu, webgpuBackend, type WebGpuOptions } from "./webgpu/backend.ts";

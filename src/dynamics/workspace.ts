// Runs an expression for every element of some tensors, as one SIMD kernel.

import { resolveBackend } from "../../kernels/internal.ts";
import {
  type BackendChoice,
  BackendError,
  type CpuBackend,
  Heap,
  ir,
  type Kernel,
  type Region,
} from "../../kernels/mod.ts";
import { flushed } from "../network/internal.ts";
import { type Shape, sizeOf, Tensor } from "../tensor/internal.ts";

/** The position of an element in the flattened result. */
export const ELEMENT: ir.IrSymbol = ir.symbol("element", "u32");

/** Emits a call of a function that the IR does not know. */
export type ExternalEmitter = (code: ir.Builder, args: readonly ir.Expr[]) => ir.Expr;

/** What a kernel computes. Floats are written as f64, and computed in the workspace's precision. */
export interface Formulas {
  readonly inputs: readonly ir.IrSymbol[];
  readonly outputs: readonly ir.Expr[];
  /** A condition whose elements are counted. */
  readonly alarm: ir.Expr;
}

type Column = "f32" | "f64" | "i32" | "u32";

const CACHE_LINE = 64;

/** The memory that tensors pass through on their way to and from kernels. */
export class Workspace {
  readonly heap: Heap = new Heap();
  readonly externals: Map<string, ExternalEmitter> = new Map();
  #scratch: Region<"u8"> = this.heap.allocate("u8", 0);

  readonly #backend: CpuBackend;

  constructor(readonly precision: ir.FloatType, choice: BackendChoice = "auto") {
    const backend = resolveBackend(choice, precision);
    if (backend.compile === undefined) {
      throw new BackendError(`The ${backend.name} backend cannot be stepped from a script.`);
    }
    this.#backend = backend as CpuBackend;
  }

  /** An input with one value for all elements keeps all its digits, as a constant would. */
  #columnOf({ type }: ir.Expr, isUniform = false): Column {
    return ir.isFloat(type) ? isUniform ? "f64" : this.precision : type as Column;
  }

  /** A kernel for inputs of which the `uniform` ones have a single value. */
  compile({ inputs, outputs, alarm }: Formulas, uniform: readonly boolean[]): Kernel {
    const parameters = { base: "u32", stride: "u32", count: "u32" } as const;
    const routine = ir.routine("step", parameters, (code, { base, stride, count }) => {
      const buffer = (element: Column, slot: number) =>
        ir.bufferAt(element, ir.add(base, ir.mul(stride, slot)));
      const values = new Map<ir.Expr, ir.Expr>();
      const load = (at: number, index: ir.Operand) => {
        const loaded = code.load(buffer(this.#columnOf(inputs[at], uniform[at]), at), index);
        values.set(inputs[at], ir.convert(inputs[at].type, loaded));
      };
      inputs.forEach((_, at) => uniform[at] && load(at, 0));
      const alarms = code.local("u32", 0);
      code.forEach(0, count, (index) => {
        values.set(ELEMENT, index);
        inputs.forEach((_, at) => uniform[at] || load(at, index));
        const lower = this.#lowering(code, values);
        outputs.forEach((output, at) => {
          const value = lower(output);
          const kept = ir.isFloat(value.type) ? flushed(value) : value;
          code.store(buffer(this.#columnOf(output), inputs.length + at), index, kept);
        });
        if (alarm !== ir.FALSE) alarms.tally(ir.convert("u32", lower(alarm)));
      });
      return alarms.get();
    });
    return this.#backend.compile(routine, this.heap);
  }

  #lowering(code: ir.Builder, values: Map<ir.Expr, ir.Expr>): (expr: ir.Expr) => ir.Expr {
    const narrow = this.precision === "f32" ? ir.narrower(false) : (expr: ir.Expr) => expr;
    const resolve: (expr: ir.Expr) => ir.Expr = ir.memoized((expr) => {
      if (expr.kind !== "external") return values.get(expr) ?? ir.mapArguments(expr, resolve);
      const args = expr.args.map((argument) => narrow(resolve(argument)));
      return ir.convert(expr.type, this.externals.get(expr.name)!(code, args));
    });
    return (expr) => narrow(resolve(expr));
  }

  /** Runs a kernel. A tensor with fewer elements than `shape` is repeated along the leading axes. */
  launch(
    kernel: Kernel,
    { inputs, outputs }: Formulas,
    tensors: readonly Tensor[],
    shape: Shape,
  ): { results: Tensor[]; alarms: number } {
    const count = sizeOf(shape);
    const bytes = count * ir.ELEMENT_BYTES[this.precision];
    // An odd number of cache lines keeps the columns from competing for the same ones.
    const stride = (Math.ceil(bytes / CACHE_LINE) | 1) * CACHE_LINE;
    const base = this.#reserve(stride * (inputs.length + outputs.length));
    const view = (element: Column, slot: number, length = count) =>
      this.heap.view({ element, offset: base + stride * slot, length } as Region<Column>);
    tensors.forEach(({ data }, at) => {
      const isUniform = data.length === 1;
      const column = view(this.#columnOf(inputs[at], isUniform), at, isUniform ? 1 : count);
      for (let start = 0; start < column.length; start += data.length) column.set(data, start);
    });
    const alarms = kernel.run(base, stride, count);
    const results = outputs.map((output, at) =>
      new Tensor(view(this.#columnOf(output), inputs.length + at).slice(), shape)
    );
    return { results, alarms };
  }

  #reserve(bytes: number): number {
    if (bytes > this.#scratch.length) {
      const larger = this.heap.allocate("u8", bytes);
      this.heap.free(this.#scratch);
      this.#scratch = larger;
    }
    return this.#scratch.offset;
  }
}

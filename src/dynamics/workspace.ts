// Runs an expression for every element of some tensors, as one SIMD kernel.

import { Arena, requireCpu, resolveBackend } from "../../kernels/internal.ts";
import {
  type BackendChoice,
  BackendError,
  ir,
  type Kernel,
  native,
  type Region,
} from "../../kernels/mod.ts";
import { flushed } from "../engine/internal.ts";
import { type Shape, sizeOf } from "../tensor/internal.ts";
import { type Column, type Numbers, Resident, tensorOf } from "./resident.ts";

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

/** "auto" moves a kernel to native code once it has run for about as long as compiling takes. */
const UPGRADE_AFTER_MILLISECONDS = 100;
/** With fewer elements, the time goes to the script and not to the kernel. */
const UPGRADE_FROM_ELEMENTS = 1000;

/** The arena of one model's formulas, whose results stay in it until they are read. */
export class Workspace extends Arena {
  readonly externals: Map<string, ExternalEmitter> = new Map();
  /** Regions to use again, which spares clearing them. They hold one element, or `#count`. */
  readonly #spare: Region<Column>[] = [];
  #count = 0;
  readonly #upgrades: boolean;

  constructor(readonly precision: ir.FloatType, choice: BackendChoice = "auto") {
    super(requireCpu(resolveBackend(choice, precision), "cannot be stepped from a script"));
    this.#upgrades = choice === "auto";
  }

  /** An input with one value for all elements keeps all its digits, as a constant would. */
  #columnOf({ type }: ir.Expr, isUniform = false): Column {
    return ir.isFloat(type) ? isUniform ? "f64" : this.precision : type as Column;
  }

  /** A kernel for inputs of which the `uniform` ones have a single value. */
  compile({ inputs, outputs, alarm }: Formulas, uniform: readonly boolean[]): Kernel {
    const routine = ir.routine("step", { table: "u32", count: "u32" }, (code, { table, count }) => {
      const addresses = [...inputs, ...outputs].map((_, slot) =>
        code.load(ir.bufferAt("u32", table), slot)
      );
      const buffer = (element: Column, slot: number) => ir.bufferAt(element, addresses[slot]);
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
    const kernel = this.backend.compile(routine, this.heap);
    return this.#upgrades ? this.#upgrading(kernel, routine) : kernel;
  }

  /** Every CPU backend gives the same bits, so the change shows only in the speed. */
  #upgrading(kernel: Kernel, routine: ir.Routine): Kernel {
    let remaining = UPGRADE_AFTER_MILLISECONDS;
    return {
      run: (table, count) => {
        if (remaining <= 0 || count < UPGRADE_FROM_ELEMENTS) return kernel.run(table, count);
        const start = performance.now();
        const result = kernel.run(table, count);
        remaining -= performance.now() - start;
        try {
          if (remaining <= 0) kernel = native.compile(routine, this.heap);
        } catch (error) {
          if (!(error instanceof BackendError)) throw error;
        }
        return result;
      },
    };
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
    given: readonly Numbers[],
    shape: Shape,
  ): { results: Resident[]; alarms: number } {
    const { heap } = this;
    const count = sizeOf(shape);
    if (count !== this.#count) { for (const region of this.#spare.splice(0)) heap.free(region); }
    this.#count = count;
    const copies: Region<Column>[] = [];
    const sources = given.map((numbers, at) => {
      if (numbers instanceof Resident && numbers.region && count > 1) return numbers.region;
      const { data } = tensorOf(numbers);
      const isUniform = data.length === 1;
      const region = this.#take(this.#columnOf(inputs[at], isUniform), isUniform ? 1 : count);
      const column = heap.view(region);
      for (let start = 0; start < column.length; start += data.length) column.set(data, start);
      copies.push(region);
      return region;
    });
    const targets = outputs.map((output) => this.#take(this.#columnOf(output), count));
    const offsets = [...sources, ...targets].map(({ offset }) => offset);
    const table = this.scratch("u32", offsets.length);
    table.set(offsets);
    const alarms = kernel.run(table.byteOffset, count);
    this.#spare.push(...copies);
    return {
      results: targets.map((region) => new Resident(heap, region, shape, this.#giveBack)),
      alarms,
    };
  }

  #take(element: Column, length: number): Region<Column> {
    const at = this.#spare.findLastIndex((each) =>
      each.element === element && each.length === length
    );
    return at < 0 ? this.heap.allocate(element, length) : this.#spare.splice(at, 1)[0];
  }

  readonly #giveBack = (region: Region<Column>): void => void this.#spare.push(region);
}

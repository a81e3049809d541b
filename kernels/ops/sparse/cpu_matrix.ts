// A matrix in linear memory, multiplied by any backend that compiles IR.

import type { CpuBackend, Kernel } from "../../backend.ts";
import type { LoadedMatrix, MatrixData, ProductRequest } from "../../event_contract.ts";
import { Heap, type Region } from "../../heap.ts";
import type { Element, Routine } from "../../ir/mod.ts";
import { randomLaw } from "./random_rows.ts";
import { gatherRoutine, PRODUCT_PARAMETERS, scaleRoutine, scatterRoutine } from "./routines.ts";
import { GAP_BLOCK, type Layout, layoutOf, productType, weightElement } from "./rows.ts";

type Arguments = Partial<Record<keyof typeof PRODUCT_PARAMETERS, number>>;
const ARGUMENT_ORDER = Object.keys(PRODUCT_PARAMETERS) as (keyof Arguments)[];

/** A heap, and the kernels that have been compiled for it. */
class Arena {
  readonly heap = new Heap();
  readonly #kernels = new Map<string, Kernel>();

  constructor(readonly backend: CpuBackend) {}

  kernel(name: string, build: () => Routine): Kernel {
    if (!this.#kernels.has(name)) this.#kernels.set(name, this.backend.compile(build(), this.heap));
    return this.#kernels.get(name)!;
  }

  dispose(): void {
    for (const kernel of this.#kernels.values()) kernel.dispose?.();
    this.heap.dispose();
  }
}

/** A matrix for one product borrows a standing arena up to this size, which saves compiling. */
const BORROWED_BYTES = 16 << 20;
const standingArenas = new WeakMap<CpuBackend, Arena>();

function bytesOf({ rows, columns, connectivity, weights }: MatrixData): number {
  const indices = "indices" in connectivity ? connectivity.indices.byteLength : 0;
  return indices + ("values" in weights ? weights.values.byteLength : 0) + 16 * (rows + columns);
}

class CpuMatrix implements LoadedMatrix {
  readonly #arena: Arena;
  readonly #borrowed: boolean;
  readonly #layout: Layout;
  readonly #layoutName: string;
  readonly #size: { rows: number; columns: number };
  readonly #arguments: Arguments;
  readonly #regions = new Map<string, Region>();

  constructor(matrix: MatrixData, arena: Arena, borrowed: boolean) {
    const { rows, columns, connectivity, weights, dtype } = matrix;
    this.#arena = arena;
    this.#borrowed = borrowed;
    this.#layout = layoutOf(matrix);
    this.#layoutName = Object.values(this.#layout).join(" ");
    this.#size = { rows, columns };
    arena.heap.require(bytesOf(matrix), "The matrix");
    const place = (name: string, element: Element, values: ArrayLike<number>) => {
      const region = this.#region(name, element, values.length);
      arena.heap.view(region).set(values);
      return { [name]: region.offset };
    };
    this.#arguments = {
      columns,
      scratch: this.#region("scratch", "u32", GAP_BLOCK).offset,
      ..."connections" in connectivity && { connections: connectivity.connections },
      ..."indptr" in connectivity && place("indptr", "u32", connectivity.indptr),
      ..."indices" in connectivity && place("indices", this.#layout.index, connectivity.indices),
      ..."key" in connectivity && randomLaw(connectivity, columns),
      ..."values" in weights && place("weights", weightElement(dtype), weights.values),
      ..."value" in weights && { scale: weights.value },
      ..."scale" in weights && { offset: weights.offset, scale: weights.scale },
    };
  }

  multiply({ spikes: { starts, active }, transpose, out }: ProductRequest): void {
    const { rows, columns } = this.#size;
    const length = transpose ? columns : rows;
    const side = transpose ? "scatter" : "gather";
    const list = this.#region(`${side} list`, "u32", transpose ? rows : columns);
    const result = this.#region(`${side} result`, productType(this.#layout.dtype), length);
    const { heap } = this.#arena;
    for (let vector = 0; vector + 1 < starts.length; vector++) {
      const own = active.subarray(starts[vector], starts[vector + 1]);
      heap.view(list).set(own);
      const given = { list: list.offset, count: own.length };
      if (transpose) this.#scatter(given, result);
      else this.#gather(given, result, own);
      out.set(heap.view(result), vector * length);
    }
  }

  dispose(): void {
    if (!this.#borrowed) return this.#arena.dispose();
    for (const region of this.#regions.values()) this.#arena.heap.free(region);
    this.#regions.clear();
  }

  #region<Kind extends Element>(name: string, element: Kind, length: number): Region<Kind> {
    if (!this.#regions.has(name)) {
      this.#regions.set(name, this.#arena.heap.allocate(element, length));
    }
    return this.#regions.get(name) as Region<Kind>;
  }

  #run(side: string, build: (layout: Layout) => Routine, given: Arguments): void {
    const kernel = this.#arena.kernel(`${side} ${this.#layoutName}`, () => build(this.#layout));
    kernel.run(...ARGUMENT_ORDER.map((name) => given[name] ?? this.#arguments[name] ?? 0));
  }

  #scatter(spikes: Arguments, result: Region<"f32" | "f64">): void {
    if (this.#layout.weights !== "shared") {
      this.#arena.heap.view(result).fill(0);
      return this.#run("scatter", scatterRoutine, { ...spikes, out: result.offset });
    }
    const counts = this.#region("counts", "i32", result.length);
    this.#run("scatter", scatterRoutine, { ...spikes, out: counts.offset });
    this.#arena.kernel(`scale ${result.element}`, () => scaleRoutine(result.element))
      .run(counts.offset, result.offset, result.length, this.#arguments.scale!);
  }

  #gather(spikes: Arguments, result: Region, active: Uint32Array): void {
    const mask = this.#region("mask", "u8", this.#size.columns);
    const bytes = this.#arena.heap.view(mask).fill(0);
    for (let spike = 0; spike < active.length; spike++) bytes[active[spike]] = 1;
    const range = { firstRow: 0, endRow: this.#size.rows };
    this.#run("gather", gatherRoutine, {
      ...spikes,
      ...range,
      mask: mask.offset,
      out: result.offset,
    });
  }
}

/** Copies a matrix into linear memory. A `transient` one must be disposed after its product. */
export function loadOnCpu(
  backend: CpuBackend,
  matrix: MatrixData,
  transient: boolean = false,
): LoadedMatrix {
  if (!transient || bytesOf(matrix) > BORROWED_BYTES) {
    return new CpuMatrix(matrix, new Arena(backend), false);
  }
  if (!standingArenas.has(backend)) standingArenas.set(backend, new Arena(backend));
  return new CpuMatrix(matrix, standingArenas.get(backend)!, true);
}

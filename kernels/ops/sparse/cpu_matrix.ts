// A matrix in linear memory, multiplied by any backend that compiles IR.

import { Arena, type NamedRoutine } from "../../arena.ts";
import type { CpuBackend } from "../../backend.ts";
import {
  type LoadedMatrix,
  type MatrixData,
  meanConnections,
  type ProductRequest,
} from "../../event_contract.ts";
import type { Region } from "../../heap.ts";
import type { Element } from "../../ir/mod.ts";
import { availableCores } from "../../threads/platform.ts";
import { MAX_THREADS } from "../../threads/team.ts";
import { Pace } from "./pace.ts";
import { GAP_BLOCK, randomLaw } from "./random_rows.ts";
import {
  gatherRoutine,
  PRODUCT_PARAMETERS,
  scatterRoutine,
  type SumElement,
  totalRoutine,
} from "./routines.ts";
import { layoutOf, productType, weightElement } from "./rows.ts";

type Side = "scatter" | "gather";
type Split = { readonly parts: number; readonly visited: number };
type Parameter = keyof typeof PRODUCT_PARAMETERS;
const PARAMETER_ORDER = Object.keys(PRODUCT_PARAMETERS) as Parameter[];
const POSITIONS = Object.fromEntries(PARAMETER_ORDER.map((name, at) => [name, at - 1]));

/** The visited connections that outweigh waking a thread. */
const PART_CONNECTIONS = 1 << 15;
const MAX_SCATTER_PARTS = 16;
/** A matrix for one product borrows a standing arena up to this size, which saves compiling. */
const BORROWED_BYTES = 16 << 20;
const standingArenas = new WeakMap<CpuBackend, Arena>();

function bytesOf({ rows, columns, connectivity, weights }: MatrixData): number {
  const indices = "indices" in connectivity ? connectivity.indices.byteLength : 0;
  return indices + ("values" in weights ? weights.values.byteLength : 0) + 16 * (rows + columns);
}

/** Counts take the narrowest type that the fullest column allows, so that more stay in the cache. */
function sumElement(matrix: MatrixData, transient: boolean): SumElement {
  const { columns, connectivity, weights, dtype } = matrix;
  if (weights.kind !== "shared") return productType(dtype);
  if (transient || !("indices" in connectivity)) return "i32";
  const { indices } = connectivity;
  const indegrees = new Uint32Array(columns);
  for (let position = 0; position < indices.length; position++) indegrees[indices[position]]++;
  const most = indegrees.reduce((most, indegree) => Math.max(most, indegree), 0);
  return most <= 0xff ? "u8" : most <= 0xffff ? "u16" : "i32";
}

/** A copy of a matrix in linear memory. */
export class CpuMatrix implements LoadedMatrix {
  readonly #arena: Arena;
  readonly #borrowed: boolean;
  readonly #matrix: MatrixData;
  readonly #sums: SumElement;
  readonly #routines: Record<Side | "total", NamedRoutine>;
  /** The arguments of a product, after the thread. */
  readonly #arguments = PARAMETER_ORDER.slice(1).map(() => 0);
  readonly #regions = new Map<string, Region>();
  readonly #paces = { scatter: new Pace(), gather: new Pace() };
  #cores = Math.min(availableCores(), MAX_THREADS);

  /** A `transient` one must run on one thread, and be disposed after its product. */
  constructor(backend: CpuBackend, matrix: MatrixData, transient: boolean) {
    const { rows, columns, connectivity, weights, dtype } = this.#matrix = matrix;
    this.#borrowed = transient && bytesOf(matrix) <= BORROWED_BYTES;
    this.#arena = this.#borrowed && standingArenas.get(backend) || new Arena(backend);
    if (this.#borrowed) standingArenas.set(backend, this.#arena);
    const layout = layoutOf(matrix);
    const sums = this.#sums = sumElement(matrix, transient);
    const named = (build: typeof scatterRoutine, name: string): NamedRoutine => (
      { name: [name, sums, ...Object.values(layout)].join(" "), build: () => build(layout, sums) }
    );
    this.#routines = {
      scatter: named(scatterRoutine, "scatter"),
      gather: named(gatherRoutine, "gather"),
      total: named(totalRoutine, "total"),
    };
    this.#arena.heap.require(bytesOf(matrix), "The matrix");
    const place = (name: Parameter, element: Element, values: ArrayLike<number>) => {
      const region = this.#region(name, element, values.length);
      this.#arena.heap.view(region).set(values);
      return { [name]: region.offset };
    };
    this.#set({
      rows,
      columns,
      ..."connections" in connectivity && { connections: connectivity.connections },
      ..."indptr" in connectivity && place("indptr", "u32", connectivity.indptr),
      ..."indices" in connectivity && place("indices", layout.index, connectivity.indices),
      ..."key" in connectivity && randomLaw(connectivity, columns),
      ..."key" in connectivity && place("scratch", "u32", new Uint32Array(MAX_THREADS * GAP_BLOCK)),
      ..."values" in weights && place("weights", weightElement(dtype), weights.values),
      ..."value" in weights && { scale: weights.value },
      ..."scale" in weights && { offset: weights.offset, scale: weights.scale },
    });
  }

  /** Waits for the threads that were asked for by number. */
  multiply(request: ProductRequest): void | Promise<void> {
    const { threads, transpose } = request;
    const routine = this.#routines[transpose ? "scatter" : "gather"];
    if (threads === "auto" || threads === 1 || this.#arena.shared(routine, threads)) {
      return this.multiplyNow(request);
    }
    return this.#arena.share(routine, threads).then(() => this.multiplyNow(request));
  }

  /** Uses the threads that are ready, and starts those that a later product can use. */
  multiplyNow(request: ProductRequest): void {
    const { spikes: { starts, active }, transpose, out } = request;
    const { rows, columns, dtype } = this.#matrix;
    const length = transpose ? columns : rows;
    const result = this.#region("result", productType(dtype), length);
    const { heap } = this.#arena;
    for (let vector = 0; vector + 1 < starts.length; vector++) {
      const own = starts.length === 2
        ? active
        : active.subarray(starts[vector], starts[vector + 1]);
      const list = this.#region("list", "u32", transpose ? rows : columns);
      heap.view(list).set(own);
      this.#arguments[POSITIONS.list] = list.offset;
      this.#arguments[POSITIONS.count] = own.length;
      if (transpose) this.#scatter(request, own, result);
      else this.#gather(request, own, result);
      out.set(
        heap.view({ element: result.element, offset: result.offset, length } as Region),
        vector * length,
      );
    }
  }

  dispose(): void {
    if (!this.#borrowed) return this.#arena.dispose();
    for (const region of this.#regions.values()) this.#arena.heap.free(region);
    this.#regions.clear();
  }

  #set(values: Partial<Record<Parameter, number>>): void {
    for (const [name, value] of Object.entries(values)) this.#arguments[POSITIONS[name]] = value;
  }

  /** A region of at least `length`. One that is too short is replaced by zeros. */
  #region<Kind extends Element>(name: string, element: Kind, length: number): Region<Kind> {
    const old = this.#regions.get(name);
    if (old && old.length >= length) return old as Region<Kind>;
    const region = this.#arena.heap.allocate(element, length);
    if (old) this.#arena.heap.free(old);
    this.#regions.set(name, region);
    return region;
  }

  #threads({ threads }: ProductRequest): number {
    return threads === "auto" ? this.#cores : threads;
  }

  #run(side: Side, request: ProductRequest, { parts, visited }: Split, out: Region): void {
    const routine = this.#routines[side];
    const threads = parts > 1 ? this.#threads(request) : 1;
    const team = this.#arena.shared(routine, threads);
    const pace = team && request.threads === "auto" ? this.#paces[side] : undefined;
    const together = team !== undefined && (pace?.together ?? true);
    const args = this.#arguments;
    args[POSITIONS.threads] = together ? threads : 1;
    args[POSITIONS.parts] = parts;
    args[POSITIONS.out] = out.offset;
    const began = pace && performance.now();
    if (together) team.run(...args);
    else this.#arena.kernel(routine).run(0, ...args);
    pace?.note(performance.now() - began!, visited);
    // Where there can be no workers, one thread gives the same result.
    if (threads > 1 && !team) this.#arena.share(routine, threads).catch(() => this.#cores = 1);
  }

  /** Floats are summed part by part, so their parts depend on the work and never on the threads. */
  #scatter(request: ProductRequest, active: Uint32Array, result: Region): void {
    const { columns } = this.#matrix;
    const visited = active.length * meanConnections(this.#matrix);
    // Each part has sums of its own, whose total must stay cheap beside the scatter itself.
    const affordable = Math.sqrt(5 * visited / columns);
    const most = this.#matrix.weights.kind === "shared"
      ? this.#threads(request)
      : MAX_SCATTER_PARTS;
    const fitting = Math.max(1, Math.min(visited / PART_CONNECTIONS, affordable, most));
    const parts = 1 << (31 - Math.clz32(fitting));
    const sums = this.#region("sums", this.#sums, parts * columns);
    this.#run("scatter", request, { parts, visited }, sums);
    this.#arena.kernel(this.#routines.total)
      .run(sums.offset, parts, columns, result.offset, this.#arguments[POSITIONS.scale]);
    this.#arena.heap.view(sums).fill(0, 0, parts * columns);
  }

  #gather(request: ProductRequest, active: Uint32Array, result: Region): void {
    const { rows, columns, connectivity } = this.#matrix;
    const mask = this.#region("mask", "u8", columns);
    const bytes = this.#arena.heap.view(mask).fill(0);
    for (let spike = 0; spike < active.length; spike++) bytes[active[spike]] = 1;
    this.#arguments[POSITIONS.mask] = mask.offset;
    const perRow = connectivity.format === "dense" ? active.length : meanConnections(this.#matrix);
    const visited = rows * perRow;
    const parts = Math.max(1, Math.min(Math.floor(visited / PART_CONNECTIONS), MAX_THREADS, rows));
    this.#run("gather", request, { parts, visited }, result);
  }
}

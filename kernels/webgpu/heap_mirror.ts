// The regions of a heap that some routines use, copied on a device. Regions are packed into three
// arrays by what is done to them, so that any number of them takes few bindings.

import { BackendError, refuseFar } from "../backend.ts";
import type { Heap, Region } from "../heap.ts";
import * as ir from "../ir/mod.ts";
import type { DeviceArray } from "./device_array.ts";
import type { Gpu } from "./gpu.ts";
import type { Job } from "./job.ts";
import type { DeviceBuffer } from "./storage.ts";

/** What routines do to a region, from least to most. */
const USES = ["load", "store", "accumulate"] as const;

interface Placed {
  readonly use: number;
  /** Where it starts in the array of its use, in bytes. */
  start: number;
}

function bytesOf({ element, length }: Region): number {
  return Math.ceil(Math.max(1, length) * ir.ELEMENT_BYTES[element] / 4) * 4;
}

/** A heap's regions on a device. */
export class HeapMirror {
  readonly #gpu: Gpu;
  readonly #heap: Heap;
  readonly #placed = new Map<Region, Placed>();
  readonly #arrays: DeviceArray[];

  /** Finds the regions that the routines use. Call it inside `Gpu.checked`, since it allocates. */
  constructor(gpu: Gpu, heap: Heap, routines: readonly ir.Routine[]) {
    this.#gpu = gpu;
    this.#heap = heap;
    const note = (statement: ir.Statement): void => {
      if (statement.kind === "call") return ir.walk(statement.routine.body, note);
      if (!("buffer" in statement)) return;
      const region = this.#regionOf(statement.buffer);
      const use = USES.findIndex((kind) => kind === statement.kind);
      this.#placed.set(region, {
        use: Math.max(use, this.#placed.get(region)?.use ?? 0),
        start: 0,
      });
    };
    ir.walk(routines.flatMap(({ body }) => body), note);
    const sizes = USES.map(() => 0);
    for (const [region, placed] of this.#placed) {
      placed.start = sizes[placed.use];
      sizes[placed.use] += bytesOf(region);
    }
    this.#arrays = sizes.map((bytes) => gpu.allocate(bytes / 4));
  }

  /** The regions that are mirrored. */
  get regions(): Region[] {
    return [...this.#placed.keys()];
  }

  /** Whether the routines change a region. */
  isWritten(region: Region): boolean {
    return (this.#placed.get(region)?.use ?? 0) > 0;
  }

  /** One of the routines, working on the device's copies. */
  relocated(routine: ir.Routine): ir.Routine {
    const move = (statements: readonly ir.Statement[]): ir.Statement[] =>
      statements.map((statement) => ({
        ...statement,
        ..."buffer" in statement && { buffer: this.#onDevice(statement.buffer) },
        ..."routine" in statement && { routine: this.relocated(statement.routine) },
        ..."body" in statement && { body: move(statement.body) },
        ..."otherwise" in statement && { otherwise: move(statement.otherwise) },
      }));
    return { ...routine, body: move(routine.body) };
  }

  /** Copies a region to the device, or some of its bytes. One that is not mirrored is left out. */
  upload(job: Job, region: Region, first: number = 0, length: number = bytesOf(region)): void {
    const placed = this.#placed.get(region);
    if (placed === undefined) return;
    const bytes = new Uint8Array(this.#heap.memory.buffer, region.offset + first, length);
    job.write(this.#arrays[placed.use], placed.start + first, bytes);
  }

  /** Copies a region back, or some of its bytes, if the routines change it. */
  download(job: Job, region: Region, first: number = 0, length: number = bytesOf(region)): void {
    if (!this.isWritten(region)) return;
    const { use, start } = this.#placed.get(region)!;
    job.read(this.#arrays[use], start + first, length, (bytes, skipped) => {
      new Uint8Array(this.#heap.memory.buffer, region.offset + first + skipped).set(bytes);
    });
  }

  /** Gives the device's memory back. */
  dispose(): void {
    for (const array of this.#arrays) array.dispose();
  }

  /** An address is a region's start, perhaps with something added. */
  #regionOf(buffer: ir.IrBuffer): Region {
    refuseFar(buffer, "webgpu");
    const find = (term: ir.Expr): Region | undefined => {
      if (term.kind === "constant") return this.#heap.regionAt(term.value);
      const isSum = term.kind === "operation" && term.operator === "add";
      return isSum ? find(term.args[0]) ?? find(term.args[1]) : undefined;
    };
    const region = find(buffer.address);
    if (region === undefined) throw new BackendError("WebGPU cannot follow a computed address.");
    return region;
  }

  #onDevice(buffer: ir.IrBuffer): DeviceBuffer {
    const region = this.#regionOf(buffer);
    const { use, start } = this.#placed.get(region)!;
    const pageOf = (byte: number) => Math.floor(byte / 4 / this.#gpu.pageWords);
    return {
      element: buffer.element,
      address: ir.add(buffer.address, start - region.offset),
      array: this.#arrays[use],
      pages: [pageOf(start), pageOf(start + bytesOf(region) - 1)],
    };
  }
}

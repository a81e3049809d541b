import type { Paged } from "./storage.ts";

/** The flags of `GPUBufferUsage`, which is no global where WebGPU is missing. */
export const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128 };

/** A stretch of one page. `skipped` bytes of the range that was asked for come before it. */
export interface Span {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly bytes: number;
  readonly skipped: number;
}

/** Zeroed words on the device, in as many buffers as the limit of a binding demands. */
export class DeviceArray implements Paged {
  readonly pages: readonly GPUBuffer[];
  readonly pageCount: number;

  constructor(device: GPUDevice, readonly pageWords: number, readonly words: number) {
    // An empty buffer cannot be bound.
    this.pageCount = Math.max(1, Math.ceil(words / pageWords));
    this.pages = Array.from({ length: this.pageCount }, (_, page) =>
      device.createBuffer({
        size: 4 * Math.max(1, Math.min(pageWords, words - page * pageWords)),
        usage: USAGE.storage | USAGE.copySource | USAGE.copyTarget,
      }));
  }

  /** The parts of a range of bytes, page by page. */
  *spans(start: number, length: number): Generator<Span> {
    const pageBytes = 4 * this.pageWords;
    for (let skipped = 0; skipped < length;) {
      const offset = (start + skipped) % pageBytes;
      const bytes = Math.min(length - skipped, pageBytes - offset);
      yield { buffer: this.pages[(start + skipped - offset) / pageBytes], offset, bytes, skipped };
      skipped += bytes;
    }
  }

  /** Gives its memory back. */
  dispose(): void {
    for (const page of this.pages) page.destroy();
  }
}

// Commands for the device, in order, with one readback at their end.

import { BackendError } from "../backend.ts";
import { type DeviceArray, USAGE } from "./device_array.ts";
import { FIRST_ARGUMENT, WORKGROUP_THREADS } from "./shader.ts";

/** A submission ends after so many launches, since a long one can lose the device. */
export const LAUNCHES_PER_SUBMISSION = 512;
/** Within every device's limit for a buffer. */
const MAX_STAGING_BYTES = 128 << 20;
const MAP_READ = 1;
const MAX_THREADS = 0x100000000 - WORKGROUP_THREADS * 0x10000;

/** A shader with its arrays. */
export interface BoundShader {
  readonly pipeline: GPUComputePipeline;
  readonly group: GPUBindGroup;
}

/** The threads of a launch. Each runs once for each layer. */
export interface Grid {
  readonly threads: number;
  readonly layers?: number;
  /** Whether each layer must end before the next begins. */
  readonly ordered?: boolean;
}

/** The uniform buffer that holds the launches of one submission, `stride` words apart. */
export interface LaunchTable {
  readonly stride: number;
  readonly words: Uint32Array<ArrayBuffer>;
  readonly buffer: GPUBuffer;
  readonly group: GPUBindGroup;
  /** Set by a shader whose loops the driver has cut short. */
  readonly cutLoops: DeviceArray;
}

/** Takes some of the bytes that were asked for. They are only lent. */
export type Receiver = (bytes: Uint8Array, skipped: number) => void;

interface Staging {
  readonly copies: { source: GPUBuffer; offset: number; at: number; bytes: number }[];
  readonly deliveries: ((mapped: ArrayBuffer) => void)[];
  size: number;
}

/** Records commands. It must be filled and finished without an await in between. */
export class Job {
  readonly #device: GPUDevice;
  readonly #table: LaunchTable;
  readonly #maxGroups: number;
  readonly #stagings: Staging[] = [];
  #encoder?: GPUCommandEncoder;
  #pass?: GPUComputePassEncoder;
  #launches = 0;

  constructor(device: GPUDevice, table: LaunchTable) {
    this.#device = device;
    this.#table = table;
    this.#maxGroups = device.limits.maxComputeWorkgroupsPerDimension!;
    this.write(table.cutLoops, 0, new Uint32Array(1));
  }

  /** Copies data to a byte offset, which is a multiple of 4. A last partial word is padded. */
  write(array: DeviceArray, start: number, data: ArrayBufferView): void {
    this.#submit();
    const all = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
    const whole = all.length - all.length % 4;
    for (const { buffer, offset, bytes, skipped } of array.spans(start, whole)) {
      this.#device.queue.writeBuffer(buffer, offset, all, skipped, bytes);
    }
    if (whole === all.length) return;
    const last = new Uint8Array(4);
    last.set(all.subarray(whole));
    this.write(array, start + whole, last);
  }

  /** Zeroes the first `length` bytes. */
  clear(array: DeviceArray, length: number): void {
    for (const { buffer, offset, bytes } of array.spans(0, length)) {
      this.#outsidePass().clearBuffer(buffer, offset, bytes);
    }
  }

  /** Runs a shader. `args` are the bits of its arguments. */
  launch(
    shader: BoundShader,
    { threads, layers = 1, ordered }: Grid,
    args: ArrayLike<number>,
  ): void {
    if (threads === 0) return;
    if (threads > MAX_THREADS) throw new BackendError(`A GPU cannot start ${threads} threads.`);
    const groups = Math.ceil(threads / WORKGROUP_THREADS);
    const depth = Math.ceil(groups / this.#maxGroups);
    const together = ordered ? 1 : this.#maxGroups;
    const { words, stride, group } = this.#table;
    for (let first = 0; first < layers; first += together) {
      if (this.#launches === LAUNCHES_PER_SUBMISSION) this.#submit();
      const at = this.#launches++ * stride;
      words.set([threads, first, 0, 2], at);
      words.set(args, at + FIRST_ARGUMENT);
      const pass = this.#pass ??= this.#outsidePass().beginComputePass();
      pass.setPipeline(shader.pipeline);
      pass.setBindGroup(0, shader.group);
      pass.setBindGroup(1, group, [4 * at]);
      pass.dispatchWorkgroups(Math.ceil(groups / depth), Math.min(together, layers - first), depth);
    }
  }

  /** Asks for whole words, as they are after all commands. They may arrive in several parts. */
  read(array: DeviceArray, start: number, length: number, receive: Receiver): void {
    for (const span of array.spans(start, length)) {
      for (let done = 0; done < span.bytes; done += MAX_STAGING_BYTES) {
        const bytes = Math.min(span.bytes - done, MAX_STAGING_BYTES);
        if ((this.#stagings.at(-1)?.size ?? Infinity) + bytes > MAX_STAGING_BYTES) {
          this.#stagings.push({ copies: [], deliveries: [], size: 0 });
        }
        const staging = this.#stagings.at(-1)!;
        const at = staging.size;
        staging.size += bytes;
        staging.copies.push({ source: span.buffer, offset: span.offset + done, at, bytes });
        staging.deliveries.push((all) =>
          receive(new Uint8Array(all, at, bytes), span.skipped + done)
        );
      }
    }
  }

  /** Submits what is left, and hands over the reads. None is handed over unless all are good. */
  async finish(what: string): Promise<void> {
    this.read(this.#table.cutLoops, 0, 4, ([wereCut]) => {
      if (!wereCut) return;
      throw new BackendError(
        `The GPU failed to ${what}: its driver ended a shader's loops early. Use a CPU backend.`,
      );
    });
    const buffers = this.#stagings.map(({ copies, size }) => {
      const buffer = this.#device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
      for (const { source, offset, at, bytes } of copies) {
        this.#outsidePass().copyBufferToBuffer(source, offset, buffer, at, bytes);
      }
      return buffer;
    });
    this.#submit();
    try {
      await Promise.all(buffers.map((buffer) => buffer.mapAsync(MAP_READ)));
      const mapped = buffers.map((buffer) => buffer.getMappedRange());
      this.#stagings.at(-1)!.deliveries.pop()!(mapped.at(-1)!);
      this.#stagings.forEach(({ deliveries }, k) => deliveries.forEach((give) => give(mapped[k])));
    } finally {
      for (const buffer of buffers) buffer.destroy();
    }
  }

  #outsidePass(): GPUCommandEncoder {
    this.#pass?.end();
    this.#pass = undefined;
    return this.#encoder ??= this.#device.createCommandEncoder();
  }

  #submit(): void {
    if (this.#encoder === undefined) return;
    const { buffer, words, stride } = this.#table;
    const { queue } = this.#device;
    if (this.#launches > 0) queue.writeBuffer(buffer, 0, words, 0, this.#launches * stride);
    queue.submit([this.#outsidePass().finish()]);
    this.#encoder = undefined;
    this.#launches = 0;
  }
}

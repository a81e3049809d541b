// A heap that outgrows its linear memory, and knows what the machine can hold.

import type { Backend, CpuBackend } from "./backend.ts";
import {
  type ArrayOf,
  ARRAYS,
  CACHE_LINE_BYTES,
  describeBytes,
  Heap,
  HEAP_LIMIT_BYTES,
  OutOfMemoryError,
  paddedBytes,
  type Region,
} from "./heap.ts";
import { advisePages } from "./huge_pages.ts";
import { bufferAt, type Element } from "./ir/mod.ts";
import { availableBytes, residentBytes } from "./machine_memory.ts";
import { isNative, nativeObstacle, platformObstacle } from "./native/backend.ts";

/** Kernels count elements in a u32. */
const MAX_ELEMENTS = 0xffffffff;
/** The system is asked what it has whenever the heap has grown by this much. */
const ASK_EVERY_BYTES = 64 << 20;
/** What is left to the runtime and the C compiler: a share of the memory, up to a size. */
const RESERVE = { share: 0.05, bytes: 512 << 20 };
/** So much of the sparse regions is worth having whole in memory, for the speed of huge pages. */
const SPARSE_ON_HUGE_PAGES_BYTES = 64 << 20;
/** Sparse regions grow, so they may start with only this share of what may be near. */
const SPARSE_NEAR_SHARE = 1 / 3;

/** How to need less memory, as far as this runtime allows. `where` says where ranks would run. */
function smaller(where = ""): string {
  const ranks = platformObstacle() ? "" : `, and MPI ranks share out the stored ones${where}`;
  return `Regenerated synapses take no memory${ranks}.`;
}

/** What each new heap goes by. Tests change it, to be large while they are small. */
export const HEAP_POLICY = {
  /** The rest of the linear memory is kept for what cannot lie anywhere else. */
  nearBytes: 3 * 2 ** 30,
  /** A smaller array is not worth a mapping of its own. */
  leastFarBytes: 4096,
  availableBytes,
};

/** Who works on a heap. */
export interface HeapUser {
  /** The name of the backend that was asked for. */
  readonly name: string;
  /** The backend that would run on far regions. Any but a native one rules them out. */
  readonly backend: Backend;
  /** The processes on this machine that each build such a heap at the same time. */
  readonly neighbours?: number;
}

/** Refuses an array that is too large for kernels to address its parts, which they do by a u32. */
export function requireAddressable(bytes: number, what: string): void {
  if (bytes <= HEAP_LIMIT_BYTES) return;
  throw new OutOfMemoryError(
    `${what} needs ${describeBytes(bytes)} in one piece, but the most is ` +
      `${describeBytes(HEAP_LIMIT_BYTES)} on any backend. Divide the population.`,
  );
}

/**
 * Once its linear memory is nearly full, large arrays become far regions: each is a buffer of its
 * own, whose pointer lies in a slot of the linear memory. Only native code can follow that.
 */
export class LargeHeap extends Heap {
  readonly #policy = { ...HEAP_POLICY };
  /** By the address of their slots. */
  readonly #far = new Map<number, { slot: Region; bytes: Uint8Array<ArrayBuffer> }>();
  #farBytes = 0;
  readonly #sparse = new Set<Region>();
  #sparseBytes = 0;
  #user?: HeapUser;
  /** This process's part of what the machine had before any of its neighbours began to build. */
  #share = Infinity;
  /** The size up to which the heap may grow without asking the system again. */
  #granted = ASK_EVERY_BYTES;

  /** Says who works on it. Until then it has no far regions. */
  serve(user: HeapUser): void {
    const { neighbours = 1 } = this.#user = user;
    if (neighbours > 1) this.#share = this.#policy.availableBytes() / neighbours;
  }

  /** The backend that must run its kernels, because it has far regions. */
  get requiredBackend(): CpuBackend | undefined {
    return this.#far.size > 0 ? this.#user!.backend as CpuBackend : undefined;
  }

  override get usedBytes(): number {
    return super.usedBytes + this.#farBytes;
  }

  /** Why it cannot have far regions, as the end of a refusal. Asking may look for a compiler. */
  #obstacle(): string | undefined {
    const limit = describeBytes(HEAP_LIMIT_BYTES);
    if (this.#user === undefined) return `one memory holds ${limit}.`;
    const { name, backend } = this.#user;
    const obstacle = isNative(backend) ? nativeObstacle(backend) : platformObstacle();
    const why = obstacle && `${obstacle.reason}. ${obstacle.remedy} ${smaller()}`;
    if (isNative(backend)) {
      return why &&
        `only ${limit} can be held without the native backend, which cannot run: ${why}`;
    }
    return `the ${name} backend holds ${limit}. The native backend holds as much as the machine ` +
      (why ? `has, but ${why}` : `has. ${smaller()}`);
  }

  #refuse(bytes: number, what: string, reason: string): never {
    const used = this.usedBytes;
    const besides = used < bytes / 1000 ? "" : ` on top of the ${describeBytes(used)} in use`;
    throw new OutOfMemoryError(`${what} needs ${describeBytes(bytes)}${besides}, but ${reason}`);
  }

  /** Refuses at once, naming `what` and its size, if the machine lacks `bytes` more. */
  requireOfMachine(bytes: number, what: string): void {
    const used = this.usedBytes;
    if (used + bytes <= this.#granted) return;
    // The system counts an array only once it has been written to.
    const whole = this.#policy.availableBytes() + Math.min(used, residentBytes());
    const own = Math.min(whole, this.#share);
    const capacity = own - Math.min(RESERVE.share * own, RESERVE.bytes);
    this.#granted = Math.min(capacity, used + ASK_EVERY_BYTES);
    if (used + bytes <= capacity) return;
    const left = describeBytes(Math.max(0, capacity - used));
    const whose = this.#share < whole ? ` for each of its ${this.#user!.neighbours} ranks` : "";
    const reason = `this machine has ${left} left${whose}. ${smaller(" among several machines")}`;
    this.#refuse(bytes, what, reason);
  }

  /** Refuses what the backend or the machine cannot hold. `passingBytes` lie outside the heap. */
  override require(bytes: number, what: string, passingBytes = 0): void {
    const obstacle = this.usedBytes + bytes > HEAP_LIMIT_BYTES && this.#obstacle();
    if (obstacle) this.#refuse(bytes, what, obstacle);
    this.requireOfMachine(bytes + passingBytes, what);
  }

  /** Like `require`, for what has to lie in the linear memory. `advice` says how to need less. */
  requireNear(bytes: number, what: string, advice?: string): void {
    const left = HEAP_LIMIT_BYTES - super.usedBytes;
    if (bytes <= left) return this.requireOfMachine(bytes, what);
    throw new OutOfMemoryError(
      `${what} needs ${describeBytes(bytes)} of the linear memory, which has ` +
        `${describeBytes(left)} of its ${describeBytes(HEAP_LIMIT_BYTES)} left on any backend.` +
        (advice ? ` ${advice}` : ""),
    );
  }

  override allocate<Kind extends Element>(element: Kind, length: number): Region<Kind> {
    this.requireNear(paddedBytes(element, length), `An array of ${length} numbers`);
    return super.allocate(element, length);
  }

  /** Like `allocate`, but the region may be far. Its `offset` is then that of its slot. */
  allocateAnywhere<Kind extends Element>(element: Kind, length: number): Region<Kind> {
    const bytes = paddedBytes(element, length);
    if (this.#belongsFar(bytes)) return this.allocateFar(element, length);
    this.require(bytes, `An array of ${length} numbers`);
    return super.allocate(element, length);
  }

  #belongsFar(bytes: number, isCrowded = false): boolean {
    const { nearBytes, leastFarBytes } = this.#policy;
    const isFull = isCrowded || this.#far.size > 0 || super.usedBytes + bytes > nearBytes;
    return isFull && bytes >= leastFarBytes && this.#obstacle() === undefined;
  }

  /** Whether sparse regions that grow by `bytes` should now be far ones. */
  sparseBelongsFar(bytes: number): boolean {
    const isCrowded = this.#sparseBytes + bytes > SPARSE_NEAR_SHARE * this.#policy.nearBytes;
    return this.#belongsFar(bytes, isCrowded);
  }

  /**
   * An array of which only scattered parts will be written, so that huge pages would multiply the
   * memory that it takes. It may hold anything at first.
   */
  allocateSparse<Kind extends Element>(
    element: Kind,
    length: number,
    isFar: boolean,
  ): Region<Kind> {
    const bytes = paddedBytes(element, length);
    const pages = this.#sparseBytes + bytes > SPARSE_ON_HUGE_PAGES_BYTES ? "small" : "huge";
    const region = isFar
      ? this.allocateFar(element, length, pages)
      : pages === "small"
      ? this.reserve(element, length)
      : super.allocate(element, length);
    this.#sparse.add(region);
    this.#sparseBytes += bytes;
    return region;
  }

  /** A far region of zeros, whatever its size. Only for a heap that may have far regions. */
  allocateFar<Kind extends Element>(
    element: Kind,
    length: number,
    pages: "huge" | "small" = "huge",
  ): Region<Kind> {
    const [size, what] = [paddedBytes(element, length), `An array of ${length} numbers`];
    this.requireOfMachine(size, what);
    if (length > MAX_ELEMENTS) throw new OutOfMemoryError(`${what} exceeds ${MAX_ELEMENTS}.`);
    let buffer: ArrayBuffer;
    try {
      buffer = new ArrayBuffer(size + CACHE_LINE_BYTES);
    } catch {
      this.#refuse(size, what, "the system has no more to give.");
    }
    advisePages(pages, buffer);
    const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(new Uint8Array(buffer, 0, 1)));
    const skipped = -start & BigInt(CACHE_LINE_BYTES - 1);
    const slot = super.allocate("u32", 2);
    new BigUint64Array(this.memory.buffer, slot.offset, 1)[0] = start + skipped;
    this.#far.set(slot.offset, { slot, bytes: new Uint8Array(buffer, Number(skipped), size) });
    this.#farBytes += size;
    return { ...bufferAt(element, 0), far: slot.address, element, offset: slot.offset, length };
  }

  override free(region: Region): void {
    if (this.#sparse.delete(region)) {
      this.#sparseBytes -= paddedBytes(region.element, region.length);
    }
    if (region.far === undefined) return super.free(region);
    const { slot, bytes } = this.#far.get(region.offset)!;
    this.#far.delete(region.offset);
    this.#farBytes -= bytes.length;
    // Unlike a collection, this gives the memory back at once.
    (bytes.buffer as ArrayBuffer & { transfer(length: number): unknown }).transfer(0);
    super.free(slot);
  }

  /** Copies a far region's pointer into a slot of the caller's, which can outlive the region. */
  pointAt(region: Region, slot: Region<"u32">): void {
    this.view(slot).set(this.view(this.#far.get(region.offset)!.slot));
  }

  override view<Kind extends Element>(region: Region<Kind>): ArrayOf[Kind] {
    if (region.far === undefined) return super.view(region);
    const { bytes } = this.#far.get(region.offset) ?? {};
    if (bytes === undefined) throw new Error("This memory has been disposed.");
    return new ARRAYS[region.element](bytes.buffer, bytes.byteOffset, region.length);
  }

  override dispose(): void {
    for (const { slot } of this.#far.values()) this.free({ ...slot, far: slot.address });
    super.dispose();
  }
}

import { type Constant, type Element, ELEMENT_BYTES, type IrBuffer } from "./ir/mod.ts";
import { advisePages, type Span } from "./huge_pages.ts";
import { returnSharedMemory, takeSharedMemory } from "./shared_memory.ts";

/** The unit in which a memory grows. */
export const PAGE_BYTES = 65536;
/** What a processor fetches at once, and what two threads should not both write to. */
export const CACHE_LINE_BYTES = 64;
/** The same in 32-bit words. */
export const WORDS_PER_CACHE_LINE: number = CACHE_LINE_BYTES / 4;
/** Regions start on a cache line, so that threads and the widest vectors never straddle two. */
const ALIGNMENT = CACHE_LINE_BYTES;

/** One page short of 4 GiB, so that the end of every region is still a u32. */
export const HEAP_LIMIT_PAGES = 65535;
/** The same in bytes. */
export const HEAP_LIMIT_BYTES: number = HEAP_LIMIT_PAGES * PAGE_BYTES;

/** The typed array that shows each kind of element. */
export interface ArrayOf {
  /** Single precision. */
  f32: Float32Array;
  /** Double precision. */
  f64: Float64Array;
  /** Signed, 32 bits. */
  i32: Int32Array;
  /** Unsigned, 32 bits. */
  u32: Uint32Array;
  /** Signed, 16 bits. */
  i16: Int16Array;
  /** Unsigned, 16 bits. */
  u16: Uint16Array;
  /** Signed, 8 bits. */
  i8: Int8Array;
  /** Unsigned, 8 bits. */
  u8: Uint8Array;
}

/** The constructors of {@link ArrayOf}. */
export const ARRAYS: {
  [Kind in Element]: new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayOf[Kind];
} = {
  f32: Float32Array,
  f64: Float64Array,
  i32: Int32Array,
  u32: Uint32Array,
  i16: Int16Array,
  u16: Uint16Array,
  i8: Int8Array,
  u8: Uint8Array,
};

/** An allocated array. Kernels can load and store through it as it is. */
export interface Region<Kind extends Element = Element> extends IrBuffer {
  /** What it holds. */
  readonly element: Kind;
  /** Its address in bytes. */
  readonly offset: number;
  /** The number of elements. */
  readonly length: number;
}

/** The address of the region that starts at `offset`. Code can tell it from any other number. */
export function addressOf(offset: number): Constant {
  return { kind: "constant", type: "u32", value: offset, base: offset };
}

/** Something does not fit into linear memory, or into the machine. */
export class OutOfMemoryError extends RangeError {
  /** The name of the class, which survives minifying. */
  override name = "OutOfMemoryError";
}

/** A size in the binary unit that suits it. */
export function describeBytes(bytes: number): string {
  if (bytes >= 1 << 30) return `${(bytes / (1 << 30)).toFixed(2)} GiB`;
  return bytes >= 1 << 20 ? `${(bytes / (1 << 20)).toFixed(1)} MiB` : `${Math.ceil(bytes)} bytes`;
}

/** So many 32-bit words, rounded up to whole cache lines. */
export function inWholeLines(words: number): number {
  return Math.ceil(words / WORDS_PER_CACHE_LINE) * WORDS_PER_CACHE_LINE;
}

/** The memory that an array takes. */
export function paddedBytes(element: Element, length: number): number {
  return Math.ceil(Math.max(1, length) * ELEMENT_BYTES[element] / ALIGNMENT) * ALIGNMENT;
}

function growMemory(memory: WebAssembly.Memory, bytes: number, onSmallPages: Iterable<Span>): void {
  const size = memory.buffer.byteLength;
  if (bytes <= size) return;
  const refusal = `Cannot grow the memory to ${describeBytes(bytes)}`;
  if (bytes > HEAP_LIMIT_BYTES) {
    throw new OutOfMemoryError(
      `${refusal}: one memory holds ${describeBytes(HEAP_LIMIT_BYTES)}.`,
    );
  }
  // Growing in strides keeps many small allocations from remapping the memory each time.
  const wanted = Math.min(Math.max(bytes, size * 1.25), HEAP_LIMIT_BYTES);
  try {
    memory.grow(Math.ceil((wanted - size) / PAGE_BYTES));
  } catch (cause) {
    throw new OutOfMemoryError(`${refusal}: the system has no more to give.`, { cause });
  }
  advisePages("huge", memory.buffer);
  advisePages("small", memory.buffer, onSmallPages);
}

/** One linear memory, which every CPU backend works on, and the arrays in it. */
export class Heap {
  #memory: WebAssembly.Memory | undefined = new WebAssembly.Memory({ initial: 1 });
  /** Gaps below `#top`, in order of address. */
  #gaps: { start: number; end: number }[] = [];
  #top = ALIGNMENT;
  readonly #regions = new Map<number, Region>();
  /** Memory above this has never been used. It is zero, and takes no RAM until it is written. */
  #untouched = 0;
  #shareBeyond = Infinity;
  /** The regions that are kept from huge pages, by address. */
  readonly #onSmallPages = new Map<number, Span>();

  /** The memory itself. */
  get memory(): WebAssembly.Memory {
    if (this.#memory === undefined) throw new Error("This memory has been disposed.");
    return this.#memory;
  }

  /** Whether other threads can work on the memory. */
  get shared(): boolean {
    return !(this.memory.buffer instanceof ArrayBuffer);
  }

  /** The bytes that are allocated. */
  get usedBytes(): number {
    return this.#gaps.reduce((used, { start, end }) => used - (end - start), this.#top);
  }

  /** Refuses at once, naming `what` and its size, if `bytes` more cannot fit. */
  require(bytes: number, what: string): void {
    if (this.usedBytes + bytes <= HEAP_LIMIT_BYTES) return;
    throw new OutOfMemoryError(
      `${what} needs ${describeBytes(bytes)} on top of the ${describeBytes(this.usedBytes)} in ` +
        `use, but one memory holds ${describeBytes(HEAP_LIMIT_BYTES)}.`,
    );
  }

  /** A new array of zeros. It may grow the memory, which makes earlier views stale. */
  allocate<Kind extends Element>(element: Kind, length: number): Region<Kind> {
    const [region, staleBytes] = this.#place(element, length);
    if (staleBytes > 0) new Uint8Array(this.memory.buffer, region.offset, staleBytes).fill(0);
    return region;
  }

  /** An array that is not zeroed, and takes memory only in the small pages that are written to. */
  protected reserve<Kind extends Element>(element: Kind, length: number): Region<Kind> {
    const [region] = this.#place(element, length);
    const span = { start: region.offset, end: region.offset + paddedBytes(element, length) };
    this.#onSmallPages.set(region.offset, span);
    advisePages("small", this.memory.buffer, [span]);
    return region;
  }

  /** A new region, and how many of its first bytes have been used before. */
  #place<Kind extends Element>(element: Kind, length: number): [Region<Kind>, number] {
    const bytes = paddedBytes(element, length);
    const gap = this.#gaps.find(({ start, end }) => end - start >= bytes);
    const offset = gap?.start ?? this.#top;
    if (gap) {
      gap.start += bytes;
      if (gap.start === gap.end) this.#gaps.splice(this.#gaps.indexOf(gap), 1);
    } else {
      if (offset + bytes > this.#shareBeyond) this.share();
      growMemory(this.memory, offset + bytes, this.#onSmallPages.values());
      this.#top += bytes;
    }
    const stale = Math.min(bytes, this.#untouched - offset);
    this.#untouched = Math.max(this.#untouched, offset + bytes);
    const region = { element, address: addressOf(offset), offset, length };
    this.#regions.set(offset, region);
    return [region, stale];
  }

  /** The region that starts at an address, if one does. */
  regionAt(offset: number): Region | undefined {
    return this.#regions.get(offset);
  }

  /** A new array that starts as a copy of `values`, which must not lie in this heap. */
  copyIn<Kind extends Element>(element: Kind, values: ArrayLike<number>): Region<Kind> {
    const region = this.allocate(element, values.length);
    this.view(region).set(values);
    return region;
  }

  /** Gives a region back. */
  free({ element, offset, length }: Region): void {
    this.#regions.delete(offset);
    const freed = { start: offset, end: offset + paddedBytes(element, length) };
    if (this.#onSmallPages.delete(offset)) advisePages("huge", this.memory.buffer, [freed]);
    const below = this.#gaps.filter(({ start }) => start < offset);
    const above = this.#gaps.slice(below.length);
    if (below.at(-1)?.end === freed.start) freed.start = below.pop()!.start;
    if (above[0]?.start === freed.end) freed.end = above.shift()!.end;
    const atTop = freed.end === this.#top;
    if (atTop) this.#top = freed.start;
    this.#gaps = atTop ? below : [...below, freed, ...above];
  }

  /** The region's elements, without a copy. The view is good until the next allocation. */
  view<Kind extends Element>({ element, offset, length }: Region<Kind>): ArrayOf[Kind] {
    return new ARRAYS[element](this.memory.buffer, offset, length);
  }

  /**
   * Moves the contents to a memory that threads can share, which makes earlier views stale. Given a
   * size, it does so only on growing beyond that, which saves copying a large heap later.
   */
  share(beyondBytes = 0): void {
    this.#shareBeyond = beyondBytes;
    const old = this.memory;
    if (this.shared || old.buffer.byteLength <= beyondBytes) return;
    const { memory, dirtyBytes } = takeSharedMemory(HEAP_LIMIT_PAGES);
    growMemory(memory, this.#top, this.#onSmallPages.values());
    new Uint8Array(memory.buffer).set(new Uint8Array(old.buffer, 0, this.#top));
    // This empties the old views, which would otherwise show outdated values.
    old.grow(0);
    this.#memory = memory;
    this.#untouched = Math.max(this.#top, dirtyBytes);
  }

  /** Lets go of the memory. Its views must not be used afterwards. */
  dispose(): void {
    if (this.#memory && this.shared) {
      advisePages("huge", this.#memory.buffer, this.#onSmallPages.values());
      returnSharedMemory({ memory: this.#memory, dirtyBytes: this.#untouched });
    }
    this.#memory = undefined;
  }
}

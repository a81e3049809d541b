// Spikes reach all over a large network's memory. With pages of 4 KiB most of those accesses would
// first have to look up their page, so Linux is asked for pages of 2 MiB. It changes no result.

/** Less memory than this would gain little, and might double in size. */
const WORTHWHILE_BYTES = 8 << 20;
const SMALL_PAGE = 4096n;
const ADVICE = { huge: 14, small: 15 };

const SYMBOLS = { madvise: { parameters: ["u64", "usize", "i32"], result: "i32" } } as const;

function mayAdvise(): boolean {
  return typeof globalThis.Deno?.dlopen === "function" && Deno.build.os === "linux" &&
    Deno.permissions.querySync({ name: "ffi" }).state === "granted";
}

/** Some bytes of a buffer. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Asks for a size of page for what is yet to be touched, where that needs no permission. */
export function advisePages(
  size: keyof typeof ADVICE,
  buffer: ArrayBufferLike,
  spans: Iterable<Span> = [{ start: 0, end: buffer.byteLength }],
): void {
  if (buffer.byteLength < WORTHWHILE_BYTES || !mayAdvise()) return;
  const base = Deno.UnsafePointer.value(Deno.UnsafePointer.of(new Uint8Array(buffer, 0, 1)));
  const pageFrom = (offset: number) => (base + BigInt(offset) + SMALL_PAGE - 1n) & -SMALL_PAGE;
  try {
    const system = Deno.dlopen("libc.so.6", SYMBOLS);
    for (const { start, end } of spans) {
      system.symbols.madvise(pageFrom(start), pageFrom(end) - pageFrom(start), ADVICE[size]);
    }
    system.close();
  } catch {
    // Another C library: the pages stay as they are.
  }
}

// Spikes reach all over a large network's memory. With pages of 4 KiB most of those accesses would
// first have to look up their page, so Linux is asked for pages of 2 MiB. It changes no result.

/** Less memory than this would gain little, and might double in size. */
const WORTHWHILE_BYTES = 8 << 20;
const SMALL_PAGE_BYTES = 4096n;
const MADV_HUGEPAGE = 14;

const SYMBOLS = { madvise: { parameters: ["u64", "usize", "i32"], result: "i32" } } as const;

function mayAdvise(): boolean {
  return typeof globalThis.Deno?.dlopen === "function" && Deno.build.os === "linux" &&
    Deno.permissions.querySync({ name: "ffi" }).state === "granted";
}

/** Asks for huge pages for the parts of a buffer that are yet to be touched, where that needs no permission. */
export function adviseHugePages(buffer: ArrayBufferLike): void {
  if (buffer.byteLength < WORTHWHILE_BYTES || !mayAdvise()) return;
  const start = Deno.UnsafePointer.value(Deno.UnsafePointer.of(new Uint8Array(buffer, 0, 1)));
  const skipped = (SMALL_PAGE_BYTES - start % SMALL_PAGE_BYTES) % SMALL_PAGE_BYTES;
  try {
    const system = Deno.dlopen("libc.so.6", SYMBOLS);
    system.symbols.madvise(start + skipped, BigInt(buffer.byteLength) - skipped, MADV_HUGEPAGE);
    system.close();
  } catch {
    // Another C library: the pages stay small.
  }
}

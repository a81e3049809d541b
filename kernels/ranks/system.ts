// What a rank asks of the C library. Deno's own calls would need more than --allow-ffi for it.

const RTLD_NOW = 2;
const F_GETFD = 1;
const O_RDONLY = 0;
const PATH_BYTES = 4096;
/** On macOS, asks for 64 bytes about a process. Their second word is its parent. */
const PROC_PIDT_SHORTBSDINFO = 13;

const isDarwin = (): boolean => Deno.build.os === "darwin";
const cString = (text: string) => new TextEncoder().encode(`${text}\0`);

/** The C string at the start of some bytes. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split("\0", 1)[0];
}

/** Calls `use` with some functions of the system. Older systems keep the loader's apart. */
function withSystem<const Symbols extends Deno.ForeignLibraryInterface, Result>(
  part: "libc.so.6" | "libdl.so.2",
  symbols: Symbols,
  use: (calls: Deno.DynamicLibrary<Symbols>["symbols"]) => Result,
): Result {
  const library = Deno.dlopen(isDarwin() ? "libSystem.B.dylib" : part, symbols);
  try {
    return use(library.symbols);
  } finally {
    library.close();
  }
}

/** Opens a library once more, so that it stays when Deno unloads its own as it ends. */
export function keepLoaded(file: string): void {
  const symbols = { dlopen: { parameters: ["buffer", "i32"], result: "pointer" } } as const;
  withSystem("libdl.so.2", symbols, ({ dlopen }) => dlopen(cString(file), RTLD_NOW));
}

/** The file that a function was loaded from. */
export function fileOf(address: Deno.PointerValue): string | undefined {
  const symbols = { dladdr: { parameters: ["pointer", "buffer"], result: "i32" } } as const;
  const info = new BigUint64Array(4);
  withSystem("libdl.so.2", symbols, ({ dladdr }) => dladdr(address, info));
  const name = Deno.UnsafePointer.create(info[0]);
  return name ? Deno.UnsafePointerView.getCString(name) : undefined;
}

/** Whether a descriptor came from the parent process. Those of Deno's own are marked close-on-exec. */
export function isInherited(descriptor: number): boolean {
  if (isDarwin()) return true;
  const symbols = { fcntl: { parameters: ["i32", "i32"], result: "i32" } } as const;
  return withSystem("libc.so.6", symbols, ({ fcntl }) => fcntl(descriptor, F_GETFD) === 0);
}

/** A path without links, if there is such a file. */
export function realPath(path: string): string | undefined {
  const symbols = { realpath: { parameters: ["buffer", "buffer"], result: "pointer" } } as const;
  const real = new Uint8Array(PATH_BYTES);
  const found = withSystem("libc.so.6", symbols, ({ realpath }) => realpath(cString(path), real));
  return found ? textOf(real) : undefined;
}

/** What can be learnt of a process. Little can of another user's. */
interface ProcessInfo {
  readonly program?: string;
  readonly parent: number;
}

function onLinux(pid: number): ProcessInfo {
  const status = new Uint8Array(PATH_BYTES);
  withSystem("libc.so.6", {
    open: { parameters: ["buffer", "i32"], result: "i32" },
    read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
    close: { parameters: ["i32"], result: "i32" },
  }, ({ open, read, close }) => {
    const descriptor = open(cString(`/proc/${pid}/status`), O_RDONLY);
    if (descriptor < 0) return;
    read(descriptor, status, BigInt(status.length));
    close(descriptor);
  });
  const parent = Number(/^PPid:\s*(\d+)/m.exec(textOf(status))?.[1] ?? 0);
  return { program: realPath(`/proc/${pid}/exe`), parent };
}

function onDarwin(pid: number): ProcessInfo {
  const [path, info] = [new Uint8Array(PATH_BYTES), new Uint32Array(16)];
  withSystem("libc.so.6", {
    proc_pidpath: { parameters: ["i32", "buffer", "u32"], result: "i32" },
    proc_pidinfo: { parameters: ["i32", "i32", "u64", "buffer", "i32"], result: "i32" },
  }, ({ proc_pidpath, proc_pidinfo }) => {
    proc_pidpath(pid, path, path.length);
    proc_pidinfo(pid, PROC_PIDT_SHORTBSDINFO, 0n, info, info.byteLength);
  });
  return { program: textOf(path) || undefined, parent: info[1] };
}

/** The programs that started this one, the nearest first. */
export function* ancestors(): Generator<string> {
  for (let pid = Deno.ppid; pid > 0;) {
    const { program, parent } = isDarwin() ? onDarwin(pid) : onLinux(pid);
    if (program) yield program;
    pid = parent;
  }
}

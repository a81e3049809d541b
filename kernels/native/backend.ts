import {
  type Availability,
  type Backend,
  BackendError,
  type CpuBackend,
  type HostFunction,
  type Kernel,
} from "../backend.ts";
import { checkOptions, describeValue } from "../checks.ts";
import type { Heap } from "../heap.ts";
import type { Routine } from "../ir/mod.ts";
import { Builds } from "./builds.ts";
import { defaultFolder, hashOf, LibraryCache } from "./cache.ts";
import { setting } from "../environment.ts";
import { findCompiler } from "./compiler.ts";
import { loadKernel } from "./library.ts";
import { printC } from "./print.ts";

/** How the native backend compiles. */
export interface NativeOptions {
  /** The program to run: GCC or Clang. The default is `$SALTATORY_CC`, or else `cc`. */
  readonly compiler?: string;
  /** The flags that choose the CPU. The default is this one, as with `-march=native`. */
  readonly cpuFlags?: readonly string[];
  /** Where libraries are kept. The default is `$SALTATORY_CACHE`, or else the user's caches. */
  readonly cache?: string;
}

/** A backend that a run can move to once its kernel is ready. */
export interface Upgrade extends CpuBackend {
  /**
   * Compiles a kernel that the caller can do without, so the process does not wait for it. It gives
   * nothing if it would have to start a compiler beside another.
   */
  compileIfIdle(
    routine: Routine,
    heap: Heap,
    options: BuildOptions,
  ): Promise<Kernel | undefined>;
}

type BuildOptions = { readonly host?: HostFunction; readonly signal?: AbortSignal };

/** Why native code cannot run. The `advice` may be to do without it, and the `remedy` is not. */
type Refusal = Extract<Availability, { available: false }> & { readonly remedy: string };

const refusal = (reason: string, remedy: string, advice = remedy): Refusal => ({
  available: false,
  reason,
  advice,
  remedy,
});

/** Why no native code can run in this runtime, neither kernels nor MPI. */
export function platformObstacle(): Refusal | undefined {
  if (typeof globalThis.Deno?.dlopen !== "function") {
    const reason = "it needs Deno's foreign function interface";
    return refusal(reason, "Use Deno on Linux or macOS.", 'Use Deno, or choose "wasm".');
  }
  if (Deno.build.os !== "windows") return undefined;
  return refusal("it does not run on Windows", "Use Linux, as under WSL.", 'Choose "wasm".');
}

function findToolchain(options: NativeOptions): Builds | Refusal {
  const obstacle = platformObstacle();
  if (obstacle) return obstacle;
  const command = options.compiler ?? setting("SALTATORY_CC") ?? "cc";
  const needed = [{ name: "ffi" }, { name: "run", command }, { name: "read" }, { name: "write" }];
  const missing = (needed as Deno.PermissionDescriptor[])
    .filter((permission) => Deno.permissions.querySync(permission).state !== "granted")
    .map(({ name }) => `--allow-${name}`);
  if (missing.length > 0) return refusal("it lacks permission", `Pass ${missing.join(" ")}.`);
  try {
    const compiler = findCompiler(command, options.cpuFlags);
    return new Builds(compiler, new LibraryCache(options.cache ?? defaultFolder()));
  } catch (error) {
    const absent = error instanceof Deno.errors.NotFound;
    return refusal(
      absent ? `there is no C compiler "${command}"` : (error as Error).message,
      "Install GCC or Clang, or name one in SALTATORY_CC.",
      'Install GCC or Clang, name one in SALTATORY_CC, or choose "wasm".',
    );
  }
}

function checkNativeOptions(options: NativeOptions): void {
  checkOptions("nativeBackend", options, ["compiler", "cpuFlags", "cache"]);
  const { compiler = "", cache = "", cpuFlags = [] } = options;
  if (!Array.isArray(cpuFlags)) {
    throw new TypeError(`cpuFlags must be an array, found ${describeValue(cpuFlags)}.`);
  }
  for (const value of [compiler, cache, ...cpuFlags]) {
    if (typeof value === "string") continue;
    throw new TypeError(`nativeBackend's options are strings, found ${describeValue(value)}.`);
  }
}

function failure(cause: unknown): BackendError {
  const message = `The native backend could not build a kernel: ${(cause as Error).message}`;
  return new BackendError(message, { cause });
}

/** The toolchain of each native backend, by its `compile`, which a renamed copy has too. */
const toolchains = new WeakMap<object, () => Builds | Refusal>();

/** Whether a backend is `native`, or one from {@link nativeBackend}. */
export function isNative({ compile }: Backend): boolean {
  return compile !== undefined && toolchains.has(compile);
}

/** Why a native backend cannot run. Unlike `probe`, it answers at once. */
export function nativeObstacle({ compile }: Backend): Refusal | undefined {
  const found = toolchains.get(compile!)!();
  return "reason" in found ? found : undefined;
}

function createBackend(options: NativeOptions): Upgrade {
  let found: Builds | Refusal | undefined;

  function lookUp(routine: Routine, heap: Heap, host: HostFunction = () => 0) {
    found ??= findToolchain(options);
    if ("reason" in found) {
      throw new BackendError(`The native backend cannot run: ${found.reason}. ${found.advice}`);
    }
    const { source, callsHost } = printC(routine, found.compiler.target);
    const key = hashOf(found.compiler.identity + source);
    const load = (path: string): Kernel =>
      loadKernel(path, routine.parameters.length, heap, callsHost ? host : undefined);
    return { builds: found, order: { key, source, load }, kernel: found.cache.find(key, load) };
  }

  async function build(
    { builds, order, kernel }: ReturnType<typeof lookUp>,
    wait: { readonly signal?: AbortSignal; readonly keepsAlive: boolean },
  ): Promise<Kernel> {
    try {
      return kernel ?? await builds.build(order, wait);
    } catch (error) {
      throw wait.signal?.aborted ? wait.signal.reason : failure(error);
    }
  }

  const backend: Upgrade = {
    name: "native",
    precisions: ["f32", "f64"],
    probe() {
      found ??= findToolchain(options);
      if ("reason" in found) {
        return Promise.resolve({ available: false, reason: found.reason, advice: found.advice });
      }
      const detail = `${found.compiler.description}; ${found.cache.description}`;
      return Promise.resolve({ available: true, detail });
    },
    compile(routine, heap, host) {
      const { builds, order, kernel } = lookUp(routine, heap, host);
      try {
        return kernel ?? builds.buildSync(order);
      } catch (error) {
        throw failure(error);
      }
    },
    async compileInBackground(routine, heap, { host, signal } = {}) {
      return await build(lookUp(routine, heap, host), { signal, keepsAlive: true });
    },
    async compileIfIdle(routine, heap, { host, signal }) {
      const wanted = lookUp(routine, heap, host);
      if (!wanted.kernel && wanted.builds.wouldCompete(wanted.order.key)) return undefined;
      return await build(wanted, { signal, keepsAlive: false });
    },
  };
  toolchains.set(backend.compile, () => found ??= findToolchain(options));
  return backend;
}

/** A native backend with a compiler, CPU or cache of its own. */
export function nativeBackend(options: NativeOptions = {}): CpuBackend {
  checkNativeOptions(options);
  return createBackend(options);
}

/** The backend `native`, as `auto` uses it. */
export const nativeUpgrade: Upgrade = createBackend({});

/** Runs kernels as machine code, built by the system's C compiler for this CPU. It needs Deno. */
export const native: CpuBackend = nativeUpgrade;

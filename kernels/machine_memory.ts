// How much memory the system would still give this process. It never asks for a permission.

/** Where a version of Linux's control groups keeps a group's memory, and what it calls things. */
const HIERARCHIES = [
  {
    line: /^0::(.*)$/m,
    root: "/sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cache: ["active_file", "inactive_file"],
  },
  {
    line: /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)$/m,
    root: "/sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
  },
];

/** Gives a file's text, or nothing if it is absent or forbidden. */
export type ReadText = (path: string) => string | undefined;

interface NodeProcess {
  readonly platform?: string;
  getBuiltinModule?(name: "node:fs"): { readFileSync(path: string, encoding: "utf8"): string };
  getBuiltinModule?(name: "node:os"): { totalmem(): number; freemem(): number };
  constrainedMemory?(): number | undefined;
  readonly memoryUsage?: () => { rss: number };
}

const runtime = () => (globalThis as { process?: NodeProcess }).process;

function isGranted(permission: Deno.PermissionDescriptor): boolean {
  return (globalThis.Deno?.permissions.querySync(permission).state ?? "granted") === "granted";
}

/** Deno opens these files only under `--allow-all`, and otherwise throws without asking. */
const readSystemFile: ReadText = (path) => {
  if (!isGranted({ name: "read" })) return undefined;
  try {
    return globalThis.Deno?.readTextFileSync(path) ??
      runtime()?.getBuiltinModule?.("node:fs").readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
};

function field(text: string | undefined, name: string): number {
  return Number(new RegExp(`^${name}:? +(\\d+)`, "m").exec(text ?? "")?.[1]);
}

/** What Linux has available, within the limits of the process's control group and those above. */
export function availableOnLinux(read: ReadText): number | undefined {
  let available = 1024 * field(read("/proc/meminfo"), "MemAvailable");
  if (Number.isNaN(available)) return undefined;
  const membership = read("/proc/self/cgroup") ?? "";
  for (const { line, root, limit, usage, cache } of HIERARCHIES) {
    const names = line.exec(membership)?.[1].split("/").filter((name) => name !== "");
    for (let depth = names?.length ?? -1; depth >= 0; depth--) {
      const file = (name: string) => read([root, ...names!.slice(0, depth), name].join("/"));
      const free = Number(file(limit)) - Number(file(usage));
      if (!(free < available)) continue;
      // Cached files count as used, but make way.
      const statistics = file("memory.stat");
      const cached = cache.reduce((sum, name) => sum + (field(statistics, name) || 0), 0);
      available = Math.min(available, free + cached);
    }
  }
  return available;
}

/** The memory that this process has written to. */
export function residentBytes(): number {
  return (globalThis.Deno ?? runtime())?.memoryUsage?.().rss ?? 0;
}

function availableByRuntime(): number {
  if (!isGranted({ name: "sys", kind: "systemMemoryInfo" })) return Infinity;
  const process = runtime();
  const system = process?.getBuiltinModule?.("node:os");
  if (system === undefined) return Infinity;
  const whole = Math.min(system.totalmem(), process!.constrainedMemory?.() || Infinity);
  // Other systems call little of their memory free, and make room when it is asked for.
  const free = process!.platform === "linux" ? system.freemem() : Infinity;
  return Math.min(free, whole - residentBytes());
}

/** The bytes that the process can still take without swapping, or infinity if that is not known. */
export function availableBytes(): number {
  return availableOnLinux(readSystemFile) ?? availableByRuntime();
}

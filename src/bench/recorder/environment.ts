// What a benchmark ran on.

import { VERSION } from "../../../kernels/version.ts";

/** The columns that describe the software and the machine. */
export type Environment = Readonly<
  & Record<"version" | "runtime" | "os" | "cpu" | "gpu", string>
  & Record<"cores" | "memory_gib", number>
>;

interface Adapter {
  info?: Record<string, unknown>;
  isFallbackAdapter?: boolean;
}

interface Host {
  Deno?: { version: { deno: string } };
  process?: { versions: { node?: string } };
  navigator?: { gpu?: { requestAdapter(options: object): Promise<Adapter | null> } };
}

async function describeAdapter(host: Host): Promise<string> {
  const request = host.navigator?.gpu?.requestAdapter({ powerPreference: "high-performance" });
  const adapter = await request?.catch(() => null);
  if (!adapter) return "none";
  const { description, vendor, architecture, isFallbackAdapter } = adapter.info ?? {};
  const name = `${description || [vendor, architecture].filter(Boolean).join(" ") || "unknown"}`;
  const isSoftware = isFallbackAdapter || adapter.isFallbackAdapter ||
    /llvmpipe|lavapipe|swiftshader|basic render/i.test(name);
  return isSoftware ? `${name} (software)` : name;
}

/** The product's version, the runtime and the hardware. `gpu` saves asking for an adapter. */
export async function describeEnvironment(gpu?: string): Promise<Environment> {
  const host = globalThis as Host;
  const os = await import("node:os");
  const cpus = os.cpus();
  return {
    version: VERSION,
    runtime: host.Deno ? `deno ${host.Deno.version.deno}` : `node ${host.process?.versions.node}`,
    os: `${os.platform()} ${os.arch()}`,
    cpu: cpus[0]?.model.trim() || "unknown",
    cores: os.availableParallelism(),
    memory_gib: Math.round(os.totalmem() / 2 ** 30 * 10) / 10,
    gpu: gpu ?? await describeAdapter(host),
  };
}

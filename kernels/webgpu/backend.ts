// The WebGPU backend as a value. Everything that it runs is loaded on first use.

import type { Availability, Backend } from "../backend.ts";
import { type AdapterDescription, adapterName } from "../profile.ts";

const SOFTWARE_NAMES = /llvmpipe|lavapipe|swiftshader|basic render|software/i;

function gpuOfHost(): GPU | undefined {
  return (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
}

/** The fastest adapter that the host offers, if any. */
export async function requestAdapter(): Promise<GPUAdapter | undefined> {
  return await gpuOfHost()?.requestAdapter({ powerPreference: "high-performance" }) ?? undefined;
}

/** What a profile and dispatch need to know of an adapter. */
export function descriptionOf({ info }: GPUAdapter): AdapterDescription {
  const { vendor, architecture, description } = info;
  const named = SOFTWARE_NAMES.test(`${architecture} ${description}`);
  return { vendor, architecture, description, software: named || Boolean(info.isFallbackAdapter) };
}

// Asking takes a tenth of a second or more, and the answer is a fact of the machine.
let described: Promise<AdapterDescription | undefined> | undefined;

/** This machine's adapter, if it has one. */
export function describeAdapter(): Promise<AdapterDescription | undefined> {
  return described ??= requestAdapter().then(
    (adapter) => adapter && descriptionOf(adapter),
    () => undefined,
  );
}

async function probe(): Promise<Availability> {
  if (gpuOfHost() === undefined) {
    return {
      available: false,
      reason: "this runtime has no WebGPU (navigator.gpu)",
      advice: "Use Deno, or a browser with WebGPU on a page from https or localhost.",
    };
  }
  const adapter = await describeAdapter();
  if (adapter === undefined) {
    return {
      available: false,
      reason: "WebGPU found no adapter",
      advice: "Install the GPU's Vulkan, Metal or Direct3D 12 driver. On Debian and Ubuntu, " +
        "mesa-vulkan-drivers covers AMD and Intel, and adds a software adapter.",
    };
  }
  const note = adapter.software ? ', a software adapter, which "auto" never picks' : "";
  return { available: true, detail: `${adapterName(adapter)}${note}` };
}

/** Runs event products and networks on a GPU, in f32. */
export const webgpu: Backend = {
  name: "webgpu",
  precisions: ["f32"],
  probe,
};

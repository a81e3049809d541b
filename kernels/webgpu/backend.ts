// The WebGPU backend as a value. Everything that it runs is loaded on first use.

import { type Availability, type Backend, BackendError } from "../backend.ts";
import { checkOptions, describeValue } from "../checks.ts";
import { type AdapterDescription, adapterName } from "../profile.ts";

const SOFTWARE_NAMES = /llvmpipe|lavapipe|swiftshader|basic render|software/i;

function gpuOfHost(): GPU | undefined {
  return (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
}

/** The fastest adapter that the host offers, if any. */
async function requestAdapter(): Promise<GPUAdapter | undefined> {
  return await gpuOfHost()?.requestAdapter({ powerPreference: "high-performance" }) ?? undefined;
}

/** What a profile and dispatch need to know of an adapter. */
function descriptionOf({ info }: GPUAdapter): AdapterDescription {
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

/** The limits whose defaults are far below what most adapters offer. */
const RAISED_LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
] as const;

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  if (adapter === undefined) throw new BackendError("WebGPU found no adapter.");
  const limits = RAISED_LIMITS.map((name) => [name, adapter.limits[name]]);
  return await adapter.requestDevice({ requiredLimits: Object.fromEntries(limits) });
}

/** A function that gives one device, and another once that is lost. */
function deviceSource(): () => Promise<GPUDevice> {
  let current: Promise<GPUDevice> | undefined;
  const forget = () => void (current = undefined);
  return () => {
    if (current === undefined) {
      current = requestDevice();
      current.then((device) => device.lost).then(forget, forget);
    }
    return current;
  };
}

/** Where a WebGPU backend computes. */
export interface WebGpuOptions {
  /** A `GPUDevice` of the caller's. By default the backend asks the fastest adapter for one. */
  readonly device?: object;
}

/** A WebGPU backend with a device of its own. */
export function webgpuBackend(options: WebGpuOptions = {}): Backend {
  checkOptions("webgpuBackend", options, ["device"]);
  const given = options.device as GPUDevice | undefined;
  if (given !== undefined && typeof given?.createComputePipeline !== "function") {
    throw new TypeError(`device must be a GPUDevice, found ${describeValue(given)}.`);
  }
  const gpuDevice = given ? () => Promise.resolve(given) : deviceSource();
  return {
    name: "webgpu",
    precisions: ["f32"],
    probe: given ? () => Promise.resolve({ available: true, detail: "the given device" }) : probe,
    gpuDevice,
    events: {
      async load(matrix) {
        const { loadOnGpu } = await import("./gpu_matrix.ts");
        return await loadOnGpu(await gpuDevice(), matrix);
      },
    },
  };
}

/** Runs event products and networks on a GPU, in f32. */
export const webgpu: Backend = webgpuBackend();

// WebGPU devices for tests.

import { webgpu } from "saltatory/kernels";
import { needs } from "./requirements.ts";

/** The options of a test that needs an adapter. */
export const needsGpu = needs("A WebGPU adapter", (await webgpu.probe()).available);

/** A device of its own, with as many bindings as the adapter has. */
export async function newDevice(): Promise<GPUDevice> {
  const adapter = (await navigator.gpu.requestAdapter())!;
  const { maxStorageBuffersPerShaderStage } = adapter.limits;
  return await adapter.requestDevice({ requiredLimits: { maxStorageBuffersPerShaderStage } });
}

/** `device` with some of its members replaced. */
export function altered(device: GPUDevice, changes: object): GPUDevice {
  return new Proxy(device, {
    get(target, name) {
      const value = Reflect.get(name in changes ? changes : target, name);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

/** A device that states tiny limits, so that small data must be split. */
export async function tinyDevice(bindingBytes: number): Promise<GPUDevice> {
  const device = await newDevice();
  const { maxBufferSize, maxStorageBuffersPerShaderStage, minUniformBufferOffsetAlignment } =
    device.limits;
  const kept = { maxBufferSize, maxStorageBuffersPerShaderStage, minUniformBufferOffsetAlignment };
  return altered(device, {
    limits: {
      ...kept,
      maxStorageBufferBindingSize: bindingBytes,
      maxComputeWorkgroupsPerDimension: 16,
    },
  });
}

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as events from "saltatory/events";
import { BackendError, ir, webgpu, webgpuBackend } from "saltatory/kernels";
import { Tensor } from "saltatory/tensor";
import { Gpu, shaderSource } from "../../kernels/webgpu/internal.ts";
import { deviceBuffer } from "../../kernels/webgpu/storage.ts";
import { altered, needsGpu, newDevice, tinyDevice } from "../gpu_devices.ts";
import { makeCase } from "./cases.ts";

const call = { weights: 2, indices: [[0, 1]], shape: [1, 2], spikes: [1], transpose: true };
const MAKERS = {
  fixed: events.fixedNumberMatrix,
  csr: events.csrMatrix,
  dense: events.denseMatrix,
};

describe("event products on a GPU", needsGpu, () => {
  it("split rows, vectors and results that are past the limits of bindings and workgroups", async () => {
    const backend = webgpuBackend({ device: await tinyDevice(1024) });
    for (const format of ["fixed", "csr", "dense"] as const) {
      const { input } = makeCase(format, "each", {
        name: "",
        rows: 300,
        columns: 700,
        connections: 11,
      });
      using matrix = MAKERS[format]({ ...input, dtype: "f32" } as never) as events.EventMatrix;
      for (const transpose of [true, false]) {
        const size = matrix.shape[transpose ? 0 : 1];
        const spikes = new Tensor(Uint8Array.from({ length: 2 * size }, (_, k) => k % 3), [
          size,
          2,
        ]);
        const expected = matrix.matmatSync(spikes, { transpose });
        for (const variant of ["tpr", "wpr"] as const) {
          assert.deepEqual(await matrix.matmat(spikes, { transpose, backend, variant }), expected);
        }
      }
    }
  });

  it("start more workgroups than one dimension holds", async () => {
    const rows = 140_000;
    const indices = Uint8Array.from({ length: rows }, (_, row) => row % 2);
    const input = { ...call, indices, shape: [rows, 2], spikes: new Uint8Array(rows).fill(1) };
    const product = await events.binaryFcnmv(input, { backend: "webgpu", variant: "wpr" });
    assert.deepEqual(product, Float32Array.of(rows, rows));
  });

  it("upload a matrix once, and give its buffers back", async () => {
    const device = await newDevice();
    const large = new Set<GPUBuffer>();
    let made = 0;
    const createBuffer = (descriptor: GPUBufferDescriptor) => {
      const buffer = device.createBuffer(descriptor);
      if (descriptor.size !== 40_000) return buffer;
      made++;
      large.add(buffer);
      return Object.assign(buffer, { destroy: () => large.delete(buffer) });
    };
    const backend = webgpuBackend({ device: altered(device, { createBuffer }) });
    const matrix = events.denseMatrix({
      weights: new Float32Array(1e4).fill(1),
      shape: [100, 100],
    });
    for (const transpose of [true, false, true]) {
      const product = await matrix.matvec({ active: [1, 2], size: 100 }, { backend, transpose });
      assert.deepEqual(product, new Float32Array(100).fill(2));
    }
    matrix.dispose();
    assert.deepEqual([made, large.size], [1, 0]);
  });

  it("run where auto sends them", async () => {
    const adapter = { vendor: "a", architecture: "b", description: "c", software: false };
    const always = { gpuFrom: 0, warpAbove: null };
    const head = { format: "saltatory-dispatch-profile", version: 1 } as const;
    const options = { adapter, profile: { ...head, adapter, scatter: always, gather: always } };
    assert.equal((await events.binaryFcnmv.explain(call, options)).backend, "webgpu");
    assert.deepEqual(await events.binaryFcnmv(call, options), Float32Array.of(2, 2));
  });

  it("name a lost device, and go on with a new one", async () => {
    const backend = webgpuBackend();
    const { spikes, transpose, ...input } = call;
    using matrix = events.fixedNumberMatrix(input, { backend });
    await matrix.matvec(spikes, { transpose });
    (await backend.gpuDevice!() as GPUDevice).destroy();
    await assert.rejects(matrix.matvec(spikes, { transpose }), /device was lost/);
    assert.deepEqual(await matrix.matvec(spikes, { transpose }), Float32Array.of(2, 2));
  });

  it("name a shader that the driver refuses", async () => {
    const device = await newDevice();
    const createShaderModule = ({ code }: GPUShaderModuleDescriptor) =>
      device.createShaderModule({ code: code.replace("atomicAdd", "atomicAbsent") });
    const backend = webgpuBackend({ device: altered(device, { createShaderModule }) });
    await assert.rejects(
      events.binaryFcnmv(call, { backend, variant: "tpr" }),
      (error) =>
        error instanceof BackendError && /tpr scatter shader[^]*atomicAbsent/.test(error.message),
    );
  });

  it("never pass off a loop that the driver cut short as a result", async () => {
    const gpu = Gpu.of(await webgpu.gpuDevice!() as GPUDevice);
    const out = gpu.allocate(1);
    const work = ir.routine(
      "count",
      { thread: "u32", layer: "u32", turns: "u32" },
      (code, { turns }) => {
        code.for(0, turns, () => code.accumulate("add", deviceBuffer(out, "u32"), 0, 1));
      },
    );
    const shader = gpu.bind(await gpu.compile("a long loop", shaderSource({ work })), () => out);
    let counted: number | undefined;
    const failure = await gpu.run("count", (job) => {
      job.launch(shader, { threads: 1 }, [70_000]);
      job.read(out, 0, 4, (bytes) => counted = new Uint32Array(bytes.slice().buffer)[0]);
    }).catch((error: Error) => error);
    if (failure) assert.match(failure.message, /ended a shader's loops early/);
    assert.equal(counted, failure ? undefined : 70_000);
  });

  it("are calibrated into a profile that dispatch takes back", async () => {
    const timings: events.Timing[] = [];
    const measured = await events.calibrate({
      maxConnections: 1 << 14,
      onTiming: (own) => timings.push(own),
    });
    const ways = new Set(
      timings.map(({ transpose, seconds }) => `${transpose} ${Object.keys(seconds)}`),
    );
    assert.deepEqual([...ways], ["true tpr,wpr", "true cpu,gpu", "false tpr,wpr", "false cpu,gpu"]);
    const profile = JSON.parse(JSON.stringify(measured));
    assert.deepEqual(profile, measured);
    assert.match((await events.binaryFcnmv.explain(call, { profile })).variantReason, /profile/);
  });
});

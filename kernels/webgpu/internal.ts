// What running networks on a GPU needs. It is loaded only then, and so is not in ../internal.ts.

export type { DeviceArray } from "./device_array.ts";
export { Gpu } from "./gpu.ts";
export { HeapMirror } from "./heap_mirror.ts";
export type { BoundShader, Grid, Job } from "./job.ts";
export { RowWalk, type Stretch } from "./row_walk.ts";
export { shaderSource } from "./shader.ts";

// What the library's other folders need of the compute layer, beyond its public API.

export * from "./checks.ts";
export * from "./dispatch.ts";
export { ARRAYS, describeBytes } from "./heap.ts";

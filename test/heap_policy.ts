// Lets a small network meet what otherwise only a very large one does.

import { HEAP_POLICY } from "../kernels/large_heap.ts";

/** Runs `work`, in which every new heap goes by these settings. */
export async function withHeapPolicy<Result>(
  changes: Partial<typeof HEAP_POLICY>,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const usual = { ...HEAP_POLICY };
  Object.assign(HEAP_POLICY, changes);
  try {
    return await work();
  } finally {
    Object.assign(HEAP_POLICY, usual);
  }
}

/** Runs `work`, in which every array that can be far is so, from a size on. */
export function withFarRegions<Result>(work: () => Result | Promise<Result>, leastFarBytes = 0) {
  return withHeapPolicy({ nearBytes: 0, leastFarBytes }, work);
}

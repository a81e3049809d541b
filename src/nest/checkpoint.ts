// What a kernel adds to the engine's checkpoints.

import type { Extras, Stateful } from "../network/internal.ts";
import type { Kernel } from "./kernel.ts";
import { DevicePool } from "./nodes/device_pool.ts";
import { openFiles } from "./recording/ascii.ts";

/** Builds all that has been asked for, as a run would, and lists the parts. */
export function kernelParts(kernel: Kernel, action: string): Extras {
  kernel.circuit.requireIdle(action);
  openFiles(kernel);
  kernel.flush();
  kernel.connections.refresh();
  const parts: Record<string, Stateful> = { "the kernel": kernel.checkpoint() };
  for (const pool of kernel.models.pools.filter(({ ids }) => ids.length > 0)) {
    parts[`model ${pool.name}`] = pool.checkpoint();
    if (!(pool instanceof DevicePool)) continue;
    pool.recordings.forEach((recording, at) =>
      parts[`recorder ${pool.ids[at]}`] = recording.checkpoint()
    );
  }
  kernel.connections.bundles.forEach((bundle, at) => parts[`bundle ${at}`] = bundle.checkpoint());
  return { kind: "Nest", parts };
}

// What a kernel adds to the engine's checkpoints.

import { detailedBy, type Extras, type Stateful, together } from "../../engine/internal.ts";
import type { Kernel } from "./kernel.ts";
import { originOf } from "./models.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import type { NeuronPool } from "../nodes/neuron_pool.ts";
import { openFiles } from "../recording/ascii.ts";

/** Which nodes a pool has, and where the engine keeps them. */
function poolDetails({ context, model, ids, group }: NeuronPool | DevicePool): Stateful {
  return detailedBy({
    "original model": originOf(model),
    "list of nodes": ids.join(),
    population: context.circuit.groups.indexOf(group!),
  });
}

/** Builds all that has been asked for, as a run would, and lists the parts. */
export function kernelParts(kernel: Kernel, action: string): Extras {
  kernel.circuit.requireIdle(action);
  openFiles(kernel.models.pools);
  kernel.flush();
  kernel.connections.refresh();
  const parts: Record<string, Stateful> = { "the kernel": kernel.checkpoint() };
  for (const pool of kernel.models.pools.filter(({ ids }) => ids.length > 0)) {
    parts[`model ${pool.name}`] = together(
      pool.checkpoint(),
      poolDetails(pool as NeuronPool | DevicePool),
    );
    if (!(pool instanceof DevicePool)) continue;
    pool.recordings.forEach((recording, at) =>
      parts[`recorder ${pool.ids[at]}`] = recording.checkpoint()
    );
  }
  kernel.connections.bundles.forEach((bundle, at) => {
    const origin = detailedBy({ "original model": originOf(bundle.type.model) });
    parts[`bundle ${at}`] = together(bundle.checkpoint(), origin);
  });
  return { kind: "Nest", parts };
}

// Theta sweeps of direction cells and grid cells along a path: the input file's, or a synthetic run.

import { readTrajectory, ThetaSweepPipeline, type Trajectory } from "../../src/cann/mod.ts";
import { arange, max, min, minimum, stack } from "../../src/tensor/mod.ts";
import type { Example } from "./example.ts";

/** 800 samples of a run that turns once and then goes straight. */
function syntheticRun(): Trajectory {
  const times = arange(800).mul(0.002);
  const [along, sideways] = [times.mul(0.8).add(0.25), minimum(times, 0.1).mul(0.4)];
  return { positions: stack([along.add(sideways), along.sub(sideways)], { axis: 1 }), times };
}

/** Runs the pipeline, in the least square arena that holds the path with a margin. */
export const main: Example = async ({ out, input }) => {
  const start = performance.now();
  const { positions, times } = input === undefined ? syntheticRun() : await readTrajectory(input);
  // An arena starts at (0, 0). Gaps count as 0 here, and the pipeline then names their rows.
  const known = positions.data.map((value) => Number.isFinite(value) ? value : 0);
  const shift = minimum(min(known), 0).item();
  const envSize = 1.2 * (max(known).item() - shift) || 1;
  const pipeline = new ThetaSweepPipeline(positions.sub(shift), { times, envSize });
  const { data, files } = await pipeline.run({ outputDir: out });
  const away = data.internalPosition.sub(data.position).slice([1, null]);
  return {
    samples: data.times.size,
    arena_m: envSize,
    shifted_by_m: Math.abs(shift),
    mean_sweep_m: away.pow(2).sum({ axis: 1 }).pow(0.5).mean().item(),
    files: Object.values(files!),
    elapsed_s: (performance.now() - start) / 1000,
  };
};

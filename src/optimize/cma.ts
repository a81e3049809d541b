// CMA-ES behind ask and tell. When it has converged, it starts again from a random point.

import { checkNumber, checkOptions } from "../../kernels/checks.ts";
import { log } from "../../kernels/portable_math.ts";
import { AdaptiveGaussian } from "./gaussian.ts";
import { mirroredNoise } from "./mirrored_noise.ts";
import {
  foldSmoothly,
  populationSize,
  type Search,
  type SearchSetting,
  startingPoint,
} from "./search_method.ts";

/** The covariance takes the square of this in memory, and its cube in time. */
const MAX_DIMENSION = 2000;

function isSpent({ step, lengths }: AdaptiveGaussian): boolean {
  const [shortest, longest] = [lengths[0], lengths.at(-1)!];
  return step * longest < 1e-16 || step * longest > 100 || shortest < 1e-9 * longest;
}

/** Adapts a normal distribution. `scale` is its first width, as a share of each range. */
export function covarianceAdaptation(setting: SearchSetting): Search {
  const { dimension, random, params, numWorkers } = setting;
  checkOptions("CMA", params, ["popsize", "scale"]);
  if (dimension > MAX_DIMENSION) {
    throw new RangeError(`CMA searches at most ${MAX_DIMENSION} numbers, found ${dimension}.`);
  }
  const scale = checkNumber("scale", params.scale ?? 1 / 6, "positive", (each) => each > 0);
  // With whole batches to a generation, no point is told after its distribution has moved on.
  const usual = Math.ceil((4 + Math.floor(log(dimension))) / numWorkers) * numWorkers;
  const size = populationSize(setting, usual, 4);
  const centre = startingPoint(setting, 0);
  let gaussian = new AdaptiveGaussian(centre, scale, size);
  // The distribution lives in unbounded space, which is folded into the cube.
  const unfolded = new WeakMap<Float64Array, Float64Array>();
  let generation: { point: Float64Array; loss: number }[] = [];
  let best = { gaussian, loss: Infinity };
  let noise = mirroredNoise(random, dimension);
  let asked = 0;

  return {
    ask() {
      const drawn = asked++ === 0 ? centre : gaussian.pointAt(noise.next().value);
      const point = drawn.map(foldSmoothly);
      unfolded.set(point, drawn);
      return point;
    },
    tell(point, loss) {
      if (loss < best.loss) best = { gaussian, loss };
      if (generation.push({ point: unfolded.get(point)!, loss }) < size) return;
      generation.sort((left, right) => left.loss - right.loss || 0);
      gaussian.update(generation.map((each) => each.point));
      if (isSpent(gaussian)) {
        gaussian = new AdaptiveGaussian(startingPoint(setting, 1), scale, size);
      }
      generation = [];
      noise = mirroredNoise(random, dimension);
    },
    recommend: () => (best.gaussian.mean.data as Float64Array).map(foldSmoothly),
  };
}

// The (1+1) evolution strategy, with Rechenberg's rule of one success in five.

import { checkNumber, checkOptions } from "../../kernels/checks.ts";
import { exp } from "../../kernels/portable_math.ts";
import { foldSmoothly, type Search, type SearchSetting, startingPoint } from "./search_method.ts";

const SUCCESS_RATE = 0.2;

/** Mutates the best point so far. `scale` is the first step, as a share of each range. */
export function onePlusOne(setting: SearchSetting): Search {
  const { random, params, dimension, numWorkers } = setting;
  checkOptions("OnePlusOne", params, ["scale"]);
  let step = checkNumber("scale", params.scale ?? 1 / 6, "positive", (each) => each > 0);
  // A batch shares one step, so each of its results must count for less.
  const damping = Math.max(Math.sqrt(dimension + 1), numWorkers / 2);
  const origins = new WeakMap<Float64Array, { unfolded: Float64Array; parentLoss: number }>();
  let best = { unfolded: startingPoint(setting, 0), loss: Infinity };
  let asked = 0;
  return {
    ask() {
      const unfolded = best.loss === Infinity
        ? startingPoint(setting, asked++)
        : best.unfolded.map((x) => random.normal(x, step));
      const point = unfolded.map(foldSmoothly);
      origins.set(point, { unfolded, parentLoss: best.loss });
      return point;
    },
    tell(point, loss) {
      const { unfolded, parentLoss } = origins.get(point)!;
      if (loss <= best.loss) best = { unfolded, loss };
      if (parentLoss === Infinity) return;
      const surprise = (Number(loss <= parentLoss) - SUCCESS_RATE) / (1 - SUCCESS_RATE);
      step = Math.min(0.5, step * exp(surprise / damping));
    },
  };
}

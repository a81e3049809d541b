// Differential evolution (Storn and Price 1997), mutating from each member towards the best.

import { checkNumber, checkOptions } from "../../kernels/checks.ts";
import type { RandomStream } from "../random/mod.ts";
import {
  populationSize,
  reflect,
  type Search,
  type SearchSetting,
  startingPoint,
} from "./search_method.ts";

/** Draws which coordinates a trial takes from its mutant. There is at least one. */
type Crossover = (random: RandomStream, dimension: number) => (coordinate: number) => boolean;

function evolve(setting: SearchSetting, crossover: Crossover): Search {
  const { dimension, random, params } = setting;
  const size = populationSize(setting, 30, 3);
  const [spread, pull] = ["F1", "F2"].map((name) => checkNumber(name, params[name] ?? 0.7));
  const members: { point: Float64Array; loss: number }[] = [];
  const parents = new WeakMap<Float64Array, number>();
  let [asked, best] = [0, 0];

  function trialFor(parent: Float64Array): Float64Array {
    const first = random.integer(size);
    const [a, b] = [first, (first + 1 + random.integer(size - 1)) % size].map((at) =>
      members[at].point
    );
    const leader = members[best].point;
    const mutates = crossover(random, dimension);
    return parent.map((x, at) =>
      mutates(at) ? reflect(x + spread * (a[at] - b[at]) + pull * (leader[at] - x)) : x
    );
  }

  return {
    ask() {
      const index = asked++ % size;
      const point = asked > size ? trialFor(members[index].point) : startingPoint(setting, index);
      members[index] ??= { point, loss: Infinity };
      parents.set(point, index);
      return point;
    },
    tell(point, loss) {
      const index = parents.get(point)!;
      if (loss <= members[index].loss) members[index] = { point, loss };
      if (loss < members[best].loss) best = index;
    },
  };
}

/** Each coordinate mutates with the probability `crossover`. */
export function differentialEvolution(setting: SearchSetting): Search {
  checkOptions("DE", setting.params, ["popsize", "F1", "F2", "crossover"]);
  const { crossover = 0.5 } = setting.params;
  const rate = checkNumber("crossover", crossover, "from 0 to 1", (each) => each >= 0 && each <= 1);
  return evolve(setting, (random, dimension) => {
    const certain = random.integer(dimension);
    return (at) => at === certain || random.uniform() < rate;
  });
}

/** The coordinates between two cuts of a ring mutate, which keeps neighbours together. */
export function twoPointsEvolution(setting: SearchSetting): Search {
  checkOptions("TwoPointsDE", setting.params, ["popsize", "F1", "F2"]);
  return evolve(setting, (random, dimension) => {
    // In few dimensions, a valley that is not along an axis needs all of them to move at once.
    const longest = dimension < 4 ? dimension : dimension - 1;
    const [shift, length] = [random.integer(dimension), 1 + random.integer(longest)];
    return (at) => (at + shift) % dimension < length;
  });
}

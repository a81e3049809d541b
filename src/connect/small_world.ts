import { checkInteger } from "../../kernels/checks.ts";
import { RandomStream } from "../random/mod.ts";
import { checkProbability } from "./arguments.ts";
import { checkEqualSizes, type RowPlan, type Sides } from "./plan.ts";
import { checkRuleOptions, makeRule, type Rule, type RuleOptions } from "./rule.ts";

function ringPlan(sides: Sides, neighbours: number, rewiring: number): RowPlan {
  const { targets: size, start, end } = sides;
  const random = new RandomStream(sides.key);
  // Marks the targets of the row at hand, and is clear between rows.
  const taken = new Uint8Array(size);
  const chosen = new Uint32Array(neighbours);
  return {
    kind: "rows",
    count: end - start === size ? () => neighbours : undefined,
    write(source, row) {
      random.reseed(source);
      const half = neighbours / 2;
      taken[source] = 1;
      for (let index = 0; index < neighbours; index++) {
        const target = source + index - half + Number(index >= half);
        chosen[index] = target < 0 ? target + size : target >= size ? target - size : target;
        taken[chosen[index]] = 1;
      }
      // In a complete graph an edge has nowhere to go.
      const moved = neighbours === size - 1 ? 0 : random.binomial(neighbours, rewiring);
      for (let index = 0; index < moved; index++) {
        const edge = index + random.integer(neighbours - index);
        let target = random.integer(size);
        while (taken[target] === 1) target = random.integer(size);
        taken[target] = 1;
        taken[chosen[edge]] = 0;
        chosen[edge] = chosen[index];
        chosen[index] = target;
      }
      taken[source] = 0;
      for (let index = 0; index < neighbours; index++) taken[chosen[index]] = 0;
      row.append(chosen);
      row.keepWithin(start, end);
      row.sort();
    },
  };
}

/**
 * A directed small world after Watts and Strogatz (1998). Each neuron of a ring connects to its
 * nearest `neighbours`, half on each side. Each edge then moves, with probability `rewiring`, to a
 * random target that is neither its source nor already one of the source's targets.
 */
export function smallWorld(neighbours: number, rewiring: number, options: RuleOptions = {}): Rule {
  const name = "smallWorld";
  if (checkInteger(`The number of neighbours of ${name}`, neighbours) % 2 !== 0) {
    throw new RangeError(`The number of neighbours of ${name} must be even, found ${neighbours}.`);
  }
  checkProbability(`The rewiring probability of ${name}`, rewiring);
  checkRuleOptions(name, options);

  function check(sides: Sides): number {
    checkEqualSizes(name, sides);
    if (neighbours < sides.sources) return neighbours * sides.sources;
    throw new RangeError(
      `${name} cannot find ${neighbours} neighbours in a ring of ${sides.sources} neurons.`,
    );
  }

  return makeRule({ name, check, plan: (sides) => ringPlan(sides, neighbours, rewiring) }, options);
}

import { checkChoice } from "../../kernels/checks.ts";
import { exp } from "../../kernels/portable_math.ts";
import { RandomStream } from "../random/mod.ts";
import type { Operand, Unit } from "../units/internal.ts";
import { checkProbability } from "./arguments.ts";
import { buildGrid } from "./cell_grid.ts";
import type { Scalar } from "./distribution.ts";
import { type Falloff, Neighbourhood } from "./neighbourhood.ts";
import { estimateEdges, type RowPlan, selfTarget, type Sides } from "./plan.ts";
import { readLength, readSpace } from "./positions.ts";
import { Row } from "./row.ts";
import { allowsSelf, checkRuleOptions, makeRule, type PairOptions, type Rule } from "./rule.ts";

/**
 * How the probability falls with x, the distance divided by the scale: `"gaussian"` is
 * exp(−x²/2), `"exponential"` is exp(−x), and `"disk"` is 1 up to x = 1. A function of x must give
 * a number from 0 to 1.
 */
export type Profile = "gaussian" | "exponential" | "disk" | ((x: number) => number);

/** Options of {@linkcode distanceDependent}. */
export interface DistanceOptions extends PairOptions {
  /** The probability where the profile is 1. By default 1. */
  peak?: number;
  /** No edge is longer. By default 6 scales if gaussian, 20 if exponential, and otherwise 1. */
  maxDistance?: Scalar;
  /** The targets' positions, if they differ from the sources'. */
  targetPositions?: Operand;
  /** The length after which space wraps round: one for all axes, or one or `null` for each. */
  period?: Scalar | readonly (Scalar | null)[];
}

// The default reaches leave out less than a millionth of the edges, in up to three dimensions.
const PROFILES = {
  gaussian: { reach: 6, at: (x: number) => exp(-x * x / 2) },
  exponential: { reach: 20, at: (x: number) => exp(-x) },
  disk: { reach: 1, at: (x: number) => Number(x <= 1) },
};
const NAME = "distanceDependent";
// Cells aim at this many edges each, but are no smaller than this share of the scale.
const EDGES_PER_CELL = 4;
const LEAST_CELL = 0.25;

function falloffOf(profile: Profile, scale: number, unit: Unit, options: DistanceOptions): Falloff {
  const peak = checkProbability(`The peak of ${NAME}`, options.peak ?? 1);
  const falling = typeof profile !== "function";
  const shape = falling
    ? PROFILES[checkChoice("profile", profile, ["gaussian", "exponential", "disk"])]
    : { reach: 1, at: (x: number) => checkProbability(`The profile of ${NAME}`, profile(x)) };
  const limit = options.maxDistance === undefined
    ? shape.reach * scale
    : readLength(`maxDistance of ${NAME}`, options.maxDistance, unit);
  // A neighbour on a lattice may lie a rounding error beyond the distance that was meant for it.
  const reach = limit * (1 + 1e-9);
  const at = (distance: number) =>
    distance > reach ? 0 : peak * shape.at(Math.min(distance, limit) / scale);
  return { reach, peak, falling, at };
}

/**
 * Connects each pair, at most once, with a probability that depends on its distance. `positions`
 * has a row of one to three coordinates for each neuron, and `scale` is a length like them.
 *
 * ```ts
 * import { distanceDependent } from "saltatory/connect";
 * import { quantity } from "saltatory/units";
 *
 * const sheet = Array.from({ length: 400 }, (_, i) => [i % 20 * 50, Math.floor(i / 20) * 50]);
 * const rule = distanceDependent(quantity(sheet, "um"), "gaussian", "100 um", {
 *   peak: 0.5,
 *   period: "1 mm",
 * });
 * ```
 */
export function distanceDependent(
  positions: Operand,
  profile: Profile,
  scale: Scalar,
  options: DistanceOptions = {},
): Rule {
  const own = ["peak", "maxDistance", "targetPositions", "period", "selfConnections"];
  checkRuleOptions(NAME, options, ...own);
  const self = allowsSelf(NAME, options);
  const space = readSpace(NAME, positions, options.targetPositions, options.period);
  const length = readLength(`The scale of ${NAME}`, scale, space.unit);
  const falloff = falloffOf(profile, length, space.unit, options);
  const leastSide = LEAST_CELL * Math.min(length, falloff.reach);
  const grid = buildGrid(space.box, space.targets, EDGES_PER_CELL / falloff.peak, leastSide);
  const near = new Neighbourhood(grid, falloff);

  function check(sides: Sides): number {
    for (const side of ["sources", "targets"] as const) {
      const given = space[side].length / 3;
      if (given === sides[side]) continue;
      throw new RangeError(`${NAME} has ${given} positions for ${sides[side]} ${side}.`);
    }
    return estimateEdges(sides.sources, plan({ ...sides, start: 0, end: sides.targets }).count);
  }

  function plan(sides: Sides): Required<RowPlan> {
    const random = new RandomStream(sides.key);
    const scratch = new Row();
    const isWhole = sides.end - sides.start === sides.targets;
    function draw(source: number, row: Row): number {
      near.draw(space.sources, source, random.reseed(source), row);
      const barred = self ? -1 : selfTarget(sides, source);
      if (barred >= 0 || !isWhole) row.keepWithin(sides.start, sides.end, barred);
      return row.length;
    }
    return {
      kind: "rows",
      count(source) {
        scratch.length = 0;
        return draw(source, scratch);
      },
      write(source, row) {
        draw(source, row);
        row.sort();
      },
    };
  }

  return makeRule({ name: NAME, check, plan }, options);
}

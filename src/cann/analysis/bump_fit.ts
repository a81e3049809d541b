// Bumps in the fluorescence of a ring of regions of interest, as in the fly's ellipsoid body.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { type Figure, lines, overlay, scatter } from "../../plot/mod.ts";
import { RandomStream } from "../../random/mod.ts";
import { arange, median, Tensor, type TensorLike } from "../../tensor/mod.ts";
import { matrixOf, notNegative, positive } from "../arguments.ts";
import { TURN, wrap } from "../circle.ts";
import { addBump, BumpChain, ringOf } from "./bump_chain.ts";
import { animateRows, figureOptions, type PlotConfig, PlotConfigs } from "./plot_config.ts";

/** Options of {@linkcode bumpFits}. */
export interface BumpFitOptions {
  /** The proposals for each frame: 20,000. */
  readonly sweeps?: number;
  /** The most bumps in a frame: 4. */
  readonly maxBumps?: number;
  /** What a bump costs: 0.4. */
  readonly penalty?: number;
  /** What a bump gains by staying in place from one frame to the next: 1.8. */
  readonly coupling?: number;
  /** The inverse temperature of the sampling: 5. */
  readonly beta?: number;
  /** Fainter bumps are left out: 0.5. */
  readonly minAmplitude?: number;
  /** The level without activity. By default the median of all the traces. */
  readonly baseline?: number;
  /** The seed: 0. */
  readonly seed?: number;
}

/** What {@linkcode bumpFits} finds. */
export interface BumpFits {
  /** A row for each bump: its frame, its centre from 0 up to 2π, its area b and its κ. */
  readonly bumps: Tensor;
  /** What was fitted: traces / baseline − 1, as frames by regions. */
  readonly signal: Tensor;
}

/** How much colder the chain ends than it samples. */
const COOLING = 400;

/**
 * Fits von Mises bumps b·exp(κ cos(x − c))/(2π I0(κ)) to frames by regions. Region j of n lies at
 * 2πj/n. After sampling, the chain is cooled to the nearest best fit.
 */
export function bumpFits(traces: TensorLike, options: BumpFitOptions = {}): BumpFits {
  const known = ["sweeps", "maxBumps", "penalty", "coupling", "beta", "minAmplitude", "baseline"];
  checkOptions("bumpFits", options, [...known, "seed"]);
  const matrix = matrixOf("The traces", traces, "frames by regions").astype("f64");
  checkInteger("The number of regions", matrix.shape[1], 4);
  const baseline = options.baseline === undefined
    ? positive("The median of the traces", median(matrix).item())
    : positive("baseline", options.baseline);
  const signal = matrix.div(baseline).sub(1);
  const sweeps = checkInteger("sweeps", options.sweeps ?? 20_000, 10);
  const beta = positive("beta", options.beta ?? 5);
  const minAmplitude = notNegative("minAmplitude", options.minAmplitude ?? 0.5);
  const chain = new BumpChain(signal, {
    maxBumps: checkInteger("maxBumps", options.maxBumps ?? 4, 1, 16),
    penalty: notNegative("penalty", options.penalty ?? 0.4),
    coupling: notNegative("coupling", options.coupling ?? 1.8),
  }, new RandomStream(options.seed ?? 0));
  const stage = Math.floor(sweeps / 5);
  for (let sweep = 2 * stage; sweep < sweeps; sweep++) chain.sweep(beta, true);
  for (let round = 0; round < 2; round++) {
    for (let sweep = 0; sweep < stage; sweep++) {
      chain.sweep(beta * COOLING ** (sweep / stage), false);
    }
    chain.tidy(minAmplitude);
  }
  const rows = chain.frames.flatMap((bumps, frame) =>
    bumps.map((
      { center, amplitude, kappa },
    ) => [frame, wrap(center - Math.PI) + Math.PI, amplitude, kappa])
      .sort((one, other) => one[1] - other[1])
  );
  return { bumps: new Tensor(Float64Array.from(rows.flat()), [rows.length, 4]), signal };
}

const CURVE_POINTS = 120;

/** Animates each frame's regions under the sum of its bumps. */
export function bumpAnimation({ bumps, signal }: BumpFits, config: PlotConfig = {}): Figure {
  const [count, regions] = signal.shape;
  const angles = (length: number) => arange(length).mul(TURN / length);
  const [ring, rows] = [ringOf(CURVE_POINTS), bumps.toArray() as number[][]];
  return animateRows(count, PlotConfigs.bumpAnimation(config), (row, _, settings) => {
    const fit = new Float64Array(CURVE_POINTS);
    for (const [frame, center, amplitude, kappa] of rows) {
      if (frame === row) addBump(fit, ring, { center, amplitude, kappa }, 1);
    }
    return overlay([
      lines(angles(CURVE_POINTS), { fit }, figureOptions(settings)),
      scatter(angles(regions), signal.slice(row), { name: "regions", radius: 3 }),
    ]);
  });
}

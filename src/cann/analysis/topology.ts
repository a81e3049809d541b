// The shape of population activity, by the method of Gardner et al. (2022).

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { RandomStream } from "../../random/mod.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import { matrixOf, rowsAt } from "../arguments.ts";
import {
  type Barcode,
  checkPrime,
  lifetime,
  MAX_POINTS,
  persistentCohomology,
} from "./cohomology.ts";
import { FuzzyGraph } from "./fuzzy_graph.ts";
import { pca, zScores } from "./projection.ts";

/** Options of {@linkcode analyzeTopology}. Counts are cut down to what the data have. */
export interface TopologyOptions {
  /** Takes every so many bins: 5. */
  readonly every?: number;
  /** Of those, the most active are kept: 15,000. */
  readonly activeBins?: number;
  /** The principal components that are kept: 6. */
  readonly components?: number;
  /** The points whose cohomology is computed: 1,200. */
  readonly landmarks?: number;
  /** The size of a neighbourhood while landmarks are chosen: 1,000. */
  readonly landmarkNeighbors?: number;
  /** The size of a neighbourhood among the landmarks: 800. */
  readonly neighbors?: number;
  /** The prime of the coefficients: 47. */
  readonly coeff?: number;
  /** How often all is done again on shuffled rates, as a control: 0. */
  readonly shuffles?: number;
  /** The seed of the shuffles: 0. */
  readonly seed?: number;
  /** Is told how many analyses are done, of the real one and the shuffled ones. */
  readonly onProgress?: (done: number, total: number) => void;
}

/** What {@linkcode analyzeTopology} finds. */
export interface Topology extends Barcode {
  /** The row of the rates that each landmark is. */
  readonly landmarks: Int32Array;
  /** The distances between the landmarks. */
  readonly distances: Tensor;
  /** The life of the longest loop in each shuffle. A real loop is well above them all. */
  readonly shuffledLifetimes: readonly number[];
}

const USUAL = {
  every: 5,
  activeBins: 15_000,
  components: 6,
  landmarks: 1200,
  landmarkNeighbors: 1000,
  neighbors: 800,
  coeff: 47,
};

/** Shifts each neuron in time by its own amount, around the end. Only their relations are lost. */
export function shuffleRates(rates: TensorLike, seed: number = 0): Tensor {
  const { data, shape } = matrixOf("The rates", rates, "bins by neurons");
  const [count, width] = shape;
  const random = new RandomStream(seed);
  const shifts = Array.from({ length: width }, () => random.integer(count) * width);
  const shuffled = new Float64Array(data.length);
  for (let at = 0; at < data.length; at++) {
    shuffled[(at + shifts[at % width]) % data.length] = data[at];
  }
  return new Tensor(shuffled, shape);
}

function analyzeOnce(rates: Tensor, settings: typeof USUAL): Omit<Topology, "shuffledLifetimes"> {
  const [count, width] = rates.shape;
  const activity = rates.sum({ axis: 1 }).data;
  const bins = Array.from(
    { length: Math.ceil(count / settings.every) },
    (_, at) => at * settings.every,
  )
    .sort((one, other) => activity[other] - activity[one])
    .slice(0, settings.activeBins)
    .sort((one, other) => one - other);
  if (bins.length < 4) {
    throw new RangeError(`The analysis needs 4 bins or more, found ${bins.length}.`);
  }
  const { points, explainedVariance } = pca(
    zScores(rowsAt(rates, bins)),
    Math.min(settings.components, width),
  );
  if (explainedVariance.data[0] === 0) throw new RangeError("No neuron's rate ever changes.");
  const size = Math.min(settings.landmarks, bins.length);
  const chosen = new FuzzyGraph(points, settings.landmarkNeighbors).landmarks(size);
  const graph = new FuzzyGraph(rowsAt(points, chosen), settings.neighbors);
  const distances = new Tensor(graph.distances(), [size, size]);
  const barcode = persistentCohomology(distances, { distanceMatrix: true, coeff: settings.coeff });
  return { ...barcode, distances, landmarks: chosen.map((point) => bins[point]) };
}

/**
 * The barcode of rates, as bins by neurons: the most active bins are z-scored, projected by PCA and
 * thinned to landmarks. A ring has one long bar in `h1`, and a torus two.
 */
export function analyzeTopology(rates: TensorLike, options: TopologyOptions = {}): Topology {
  checkOptions("analyzeTopology", options, [
    ...Object.keys(USUAL),
    "shuffles",
    "seed",
    "onProgress",
  ]);
  const matrix = matrixOf("The rates", rates, "bins by neurons");
  const count = (name: keyof typeof USUAL, least: number, most?: number) =>
    checkInteger(name, options[name] ?? USUAL[name], least, most);
  const settings = {
    every: count("every", 1),
    activeBins: count("activeBins", 4, 200_000),
    components: count("components", 2),
    landmarks: count("landmarks", 4, MAX_POINTS),
    landmarkNeighbors: count("landmarkNeighbors", 3),
    neighbors: count("neighbors", 3),
    coeff: checkPrime(options.coeff ?? USUAL.coeff),
  };
  const shuffles = checkInteger("shuffles", options.shuffles ?? 0, 0, 100_000);
  const random = new RandomStream(options.seed ?? 0);
  const real = analyzeOnce(matrix, settings);
  options.onProgress?.(1, shuffles + 1);
  const shuffledLifetimes = Array.from({ length: shuffles }, (_, done) => {
    const [longest] = analyzeOnce(shuffleRates(matrix, random.word()), settings).h1;
    options.onProgress?.(done + 2, shuffles + 1);
    return longest ? lifetime(longest) : 0;
  });
  return { ...real, shuffledLifetimes };
}

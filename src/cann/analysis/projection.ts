// Activity in a few dimensions.

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { eigh } from "../../linalg/mod.ts";
import { type Figure, panels, scatter } from "../../plot/mod.ts";
import { RandomStream } from "../../random/mod.ts";
import { ShapeError } from "../../tensor/internal.ts";
import { flip, matmul, Tensor, tensor, type TensorLike, transpose } from "../../tensor/mod.ts";
import { matrixOf, notNegative } from "../arguments.ts";
import { figureOptions, type PlotConfig, PlotConfigs } from "./plot_config.ts";

/** What {@linkcode pca} finds. */
export interface PrincipalComponents {
  /** Samples by components. */
  readonly points: Tensor;
  /** Features by components, each of length 1. */
  readonly axes: Tensor;
  /** Each component's share of the variance, falling. */
  readonly explainedVariance: Tensor;
}

/** Options of {@linkcode umap}. */
export interface UmapOptions {
  /** The dimensions of the result: 3. */
  readonly components?: number;
  /** The size of a neighbourhood: 15. */
  readonly neighbors?: number;
  /** How closely points may be packed: 0.1. */
  readonly minDistance?: number;
  /** The rounds of the layout. By default 200 to 500, by the number of samples. */
  readonly epochs?: number;
  /** The seed: 0. */
  readonly seed?: number;
}

/** Settings of {@linkcode plotProjection}. */
export interface ProjectionConfig extends PlotConfig {
  /** A value for each point, which gives it its colour. */
  readonly values?: TensorLike;
}

const MAX_FEATURES = 4096;

/** Each column less its mean, over its standard deviation. A constant column becomes 0. */
export function zScores({ data, shape }: Tensor): Tensor {
  const [count, width] = shape;
  const scores = Float64Array.from(data);
  const [means, squares] = [new Float64Array(width), new Float64Array(width)];
  const eachCell = (visit: (at: number, column: number) => void) => {
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < width; column++) visit(row * width + column, column);
    }
  };
  // Taking the first row off leaves a constant column at exactly 0.
  eachCell((at, column) => means[column] += (scores[at] -= data[column]) / count);
  eachCell((at, column) => squares[column] += (scores[at] -= means[column]) * scores[at]);
  const scales = squares.map((sum) => sum > 0 ? Math.sqrt(count / sum) : 0);
  eachCell((at, column) => scores[at] *= scales[column]);
  return new Tensor(scores, shape);
}

/** Samples by features on their first principal components. */
export function pca(samples: TensorLike, components: number = 3): PrincipalComponents {
  const matrix = matrixOf("The samples", samples, "samples by features").astype("f64");
  const width = checkInteger("The number of features", matrix.shape[1], 1, MAX_FEATURES);
  checkInteger("The number of components", components, 1, width);
  const centered = matrix.sub(matrix.mean({ axis: 0 }));
  const { values, vectors } = eigh(matmul(transpose(centered), centered));
  const leading = (all: Tensor) => flip(all, { axis: -1 }).slice("...", [0, components]);
  const axes = leading(vectors);
  const explainedVariance = leading(values).div(values.sum().item() || 1);
  return { points: matmul(centered, axes), axes, explainedVariance };
}

/** Samples by features, laid out by UMAP. It loads `umap-js` at its first use. */
export async function umap(samples: TensorLike, options: UmapOptions = {}): Promise<Tensor> {
  checkOptions("umap", options, ["components", "neighbors", "minDistance", "epochs", "seed"]);
  const matrix = matrixOf("The samples", samples, "samples by features");
  const count = checkInteger("The number of samples", matrix.shape[0], 3, 100_000);
  const random = new RandomStream(options.seed ?? 0);
  const settings = {
    nComponents: checkInteger("components", options.components ?? 3, 1, 100),
    nNeighbors: checkInteger(
      "neighbors",
      options.neighbors ?? Math.min(15, count - 1),
      2,
      count - 1,
    ),
    minDist: notNegative("minDistance", options.minDistance ?? 0.1),
    nEpochs: options.epochs === undefined ? 0 : checkInteger("epochs", options.epochs, 1),
    random: () => random.uniform(),
  };
  const loaded = await import("umap-js");
  // Node finds only the default export of this CommonJS package.
  const { UMAP } = loaded.UMAP ? loaded : (loaded as unknown as { default: typeof loaded }).default;
  return tensor(new UMAP(settings).fit(matrix.astype("f64").toArray() as number[][]));
}

/** Points of two dimensions; or, of more, the first three seen along each axis. */
export function plotProjection(points: TensorLike, config: ProjectionConfig = {}): Figure {
  const { values, ...rest } = config;
  const settings = PlotConfigs.plotProjection(rest);
  const matrix = matrixOf("The points", points, "points by components");
  if (matrix.shape[1] < 2) throw new ShapeError("A projection needs 2 components, found 1.");
  const scale = values === undefined
    ? undefined
    : { label: settings.clabel, scheme: settings.scheme };
  const labels = [settings.xlabel, settings.ylabel, "component 3"];
  const view = (across: number, up: number, title?: string) =>
    scatter(matrix.slice(":", across), matrix.slice(":", up), {
      ...figureOptions(settings),
      title,
      x: labels[across],
      y: labels[up],
      values,
      scale,
    });
  if (matrix.shape[1] === 2) return view(0, 1, settings.title);
  const { title } = settings;
  const size = { width: rest.width ?? 1140, height: rest.height ?? 340 };
  return panels([view(0, 1), view(0, 2), view(1, 2)], { columns: 3, title, ...size });
}

// The search distribution of CMA-ES and its update, as in Hansen's tutorial (2016, arXiv
// 1604.00772), with negative weights.

import { exp, log } from "../../kernels/portable_math.ts";
import { eigh, norm } from "../linalg/mod.ts";
import {
  eye,
  matmul,
  maximum,
  outer,
  sqrt,
  square,
  stack,
  Tensor,
  transpose,
  zeros,
} from "../tensor/mod.ts";

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const effectiveCount = (weights: number[]) =>
  total(weights) * total(weights) / total(weights.map((weight) => weight * weight));

/** The weights of the ranks and the learning rates, for `n` dimensions and `size` points. */
function ratesFor(n: number, size: number) {
  const raw = Array.from({ length: size }, (_, rank) => log((size + 1) / 2) - log(rank + 1));
  const [good, bad] = [raw.filter((weight) => weight > 0), raw.filter((weight) => weight < 0)];
  const mu = effectiveCount(good);
  const rankOne = 2 / ((n + 1.3) * (n + 1.3) + mu);
  const rankMu = Math.min(1 - rankOne, 2 * (0.25 + mu - 2 + 1 / mu) / ((n + 2) * (n + 2) + mu));
  const penalty = Math.min(
    1 + rankOne / rankMu,
    1 + 2 * effectiveCount(bad) / (mu + 2),
    (1 - rankOne - rankMu) / (n * rankMu),
  );
  const stepMemory = (mu + 2) / (n + mu + 5);
  return {
    weights: raw.map((weight) => weight / (weight > 0 ? total(good) : -total(bad) / penalty)),
    mu,
    rankOne,
    rankMu,
    stepMemory,
    pathMemory: (4 + mu / n) / (n + 4 + 2 * mu / n),
    // Half the tutorial's constant term: mirrored points make the path less noisy.
    damping: 0.5 + 2 * Math.max(0, Math.sqrt((mu - 1) / (n + 1)) - 1) + stepMemory,
    expectedLength: Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
  };
}

/** A normal distribution that learns its mean, step and covariance from ranked points. */
export class AdaptiveGaussian {
  mean: Tensor;
  step: number;
  /** The standard deviations along its axes, in steps, rising. */
  lengths: Float64Array;
  readonly size: number;
  readonly #rates: ReturnType<typeof ratesFor>;
  #covariance: Tensor;
  #root: Tensor;
  #inverseRoot: Tensor;
  #stepPath: Tensor;
  #path: Tensor;
  /** The variance that the step path would have by now without selection. */
  #warmth = 0;
  #staleness = 0;

  constructor(mean: Float64Array, step: number, size: number) {
    const n = mean.length;
    this.mean = new Tensor(mean);
    this.step = step;
    this.size = size;
    this.lengths = new Float64Array(n).fill(1);
    this.#rates = ratesFor(n, size);
    this.#covariance = this.#root = this.#inverseRoot = eye(n);
    this.#stepPath = this.#path = zeros([n]);
  }

  /** The point for a vector of standard normal numbers. */
  pointAt(noise: Float64Array): Float64Array {
    return this.mean.add(matmul(noise, this.#root).mul(this.step)).data as Float64Array;
  }

  /** Learns from `size` points, the best first. */
  update(ranked: readonly Float64Array[]): void {
    const { weights, mu, rankOne, rankMu, stepMemory, pathMemory } = this.#rates;
    const n = this.mean.size;
    const moves = stack(ranked).sub(this.mean).div(this.step);
    const whitened = matmul(moves, this.#inverseRoot);
    const good = weights.map((weight) => Math.max(0, weight));
    const move = matmul(good, moves);
    const extend = (path: Tensor, memory: number, by: Tensor) =>
      path.mul(1 - memory).add(by.mul(Math.sqrt(memory * (2 - memory) * mu)));

    this.#stepPath = extend(this.#stepPath, stepMemory, matmul(good, whitened));
    this.#warmth += stepMemory * (2 - stepMemory) * (1 - this.#warmth);
    const length = norm(this.#stepPath).item() / this.#rates.expectedLength;
    // While the step is far too small, the path would stretch the covariance in its place.
    const steady = Number(length / Math.sqrt(this.#warmth) < 1.4 + 2 / (n + 1));
    this.#path = extend(this.#path, pathMemory, move.mul(steady));

    const squares = square(whitened).sum({ axis: 1 }).data;
    const shares = weights.map((weight, at) =>
      weight > 0 ? weight : weight * n / (squares[at] || n)
    );
    const lost = (1 - steady) * pathMemory * (2 - pathMemory);
    this.#covariance = this.#covariance.mul(1 + rankOne * (lost - 1) - rankMu * total(weights))
      .add(outer(this.#path, this.#path).mul(rankOne))
      .add(matmul(transpose(moves).mul(shares), moves).mul(rankMu));
    this.mean = this.mean.add(move.mul(this.step));
    this.step *= exp(Math.min(1, stepMemory / this.#rates.damping * (length - 1)));
    this.#staleness += 10 * n * (rankOne + rankMu);
    if (this.#staleness >= 1) this.#decompose();
  }

  #decompose(): void {
    const { values, vectors } = eigh(this.#covariance);
    const lengths = sqrt(maximum(values, 1e-20 * values.get(-1)));
    this.lengths = lengths.data as Float64Array;
    this.#root = matmul(vectors.mul(lengths), transpose(vectors));
    this.#inverseRoot = matmul(vectors.div(lengths), transpose(vectors));
    this.#staleness = 0;
  }
}

// Gradients through a threshold, whose true slope is zero almost everywhere.

import { checkChoice, checkOptions } from "../../kernels/internal.ts";
import { checkFinite } from "./arguments.ts";
import { FixedPointLif, type LifDrive, type LifStep } from "./lif.ts";
import { LIF_OPTIONS, type LifOptions } from "./lif_rule.ts";

/**
 * The slope that stands in for a threshold's, at a distance x from it.
 *
 * | name              | slope                         | default k |
 * | ----------------- | ----------------------------- | --------- |
 * | `FastSigmoid`     | 1 / (2k·(1 + k·abs(x))²)      | 25        |
 * | `SuperSpike`      | 1 / (1 + k·abs(x))²           | 100       |
 * | `ArcTan`          | 1 / (1 + k²x²)                | 10        |
 * | `StraightThrough` | 1 if abs(x) < 0.5, and else 0 |           |
 */
export type SurrogateName = "FastSigmoid" | "SuperSpike" | "ArcTan" | "StraightThrough";

/** The choice of a surrogate. */
export interface SurrogateOptions {
  /** The default is "FastSigmoid". */
  surrogate?: SurrogateName;
  /** Its steepness, above 0. */
  k?: number;
}

const square = (x: number): number => x * x;

const SLOPES: Record<SurrogateName, (x: number, k?: number) => number> = {
  FastSigmoid: (x, k = 25) => 1 / (2 * k * square(1 + k * Math.abs(x))),
  SuperSpike: (x, k = 100) => 1 / square(1 + k * Math.abs(x)),
  ArcTan: (x, k = 10) => 1 / (1 + square(k * x)),
  StraightThrough: (x) => Number(Math.abs(x) < 0.5),
};

/** A surrogate's slope, as a function of the distance from the threshold. */
export function surrogateSlope(options: SurrogateOptions = {}): (x: number) => number {
  checkOptions("surrogateSlope", options, ["surrogate", "k"]);
  const { surrogate = "FastSigmoid", k } = options;
  const slope = SLOPES[checkChoice("surrogate", surrogate, Object.keys(SLOPES) as SurrogateName[])];
  if (k !== undefined) {
    if (surrogate === "StraightThrough") throw new TypeError("StraightThrough takes no k.");
    if (checkFinite("k", k) <= 0) throw new RangeError(`k must be above 0, found ${k}.`);
  }
  return (x) => slope(x, k);
}

/** A {@link FixedPointLif} that remembers its steps, so that gradients can go back through them. */
export class SurrogateLif {
  readonly #neuron: FixedPointLif;
  readonly #slope: (x: number) => number;
  #distances: number[] = [];

  /** Makes a neuron at rest. */
  constructor(options: LifOptions & SurrogateOptions = {}) {
    checkOptions("SurrogateLif", options, [...LIF_OPTIONS, "surrogate", "k"]);
    const { surrogate, k, ...parameters } = options;
    this.#neuron = new FixedPointLif(parameters);
    this.#slope = surrogateSlope({ surrogate, k });
  }

  /** The number of steps that `backward` has not yet gone through. */
  get traceLength(): number {
    return this.#distances.length;
  }

  /** Takes a step, and remembers how far from the threshold it ended, after any reset. */
  forward(drive: LifDrive): LifStep {
    const step = this.#neuron.step(drive);
    const { threshold, fraction } = this.#neuron.parameters;
    this.#distances.push((step.voltage - threshold) / (1 << fraction));
    return step;
  }

  /** `gradient` times the slope at the latest remembered step, which is then forgotten. */
  backward(gradient: number): number {
    checkFinite("The gradient", gradient);
    const distance = this.#distances.pop();
    if (distance === undefined) throw new Error("backward was called more often than forward.");
    return gradient * this.#slope(distance);
  }

  /** Forgets the steps, and keeps the voltage. */
  clearTrace(): void {
    this.#distances = [];
  }

  /** Forgets the steps, and returns to rest. */
  reset(): void {
    this.clearTrace();
    this.#neuron.reset();
  }
}

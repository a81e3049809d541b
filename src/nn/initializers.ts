// Ways to draw a parameter's first value.

import { checkChoice, checkNumber, checkOptions } from "../../kernels/checks.ts";
import { qr } from "../linalg/mod.ts";
import type { RandomStream } from "../random/mod.ts";
import { resolveAxis, ShapeError, showShape, sizeOf } from "../tensor/internal.ts";
import { full, moveaxis, type Shape, Tensor, transpose } from "../tensor/mod.ts";

/** Makes an array of a shape. A layer passes its own stream, and converts the result's dtype. */
export type Initializer = (shape: Shape, random: RandomStream) => Tensor;

/** Options of the initialisers that scale with a layer's size. */
export interface ScalingOptions {
  /** The variance is this over the fan. 2 for Kaiming and 1 for Xavier by default. */
  scale?: number;
  /** The fan that counts: `fanIn` for Kaiming and `fanAvg` for Xavier by default. */
  mode?: "fanIn" | "fanOut" | "fanAvg";
  /** The axis of the inputs, -2 by default. */
  inAxis?: number;
  /** The axis of the outputs, -1 by default. All other axes count towards both fans. */
  outAxis?: number;
}

/** The standard deviation of a unit normal that is cut off at ±2. */
const TRUNCATED_DEVIATION = 0.87962566103423978;

function drawEach(draw: (random: RandomStream) => number): Initializer {
  return (shape, random) =>
    new Tensor(new Float64Array(sizeOf(shape)).map(() => draw(random)), shape);
}

/** `value` everywhere. */
export function constant(value: number): Initializer {
  checkNumber("The value of constant", value);
  return (shape) => full(shape, value);
}

/** Uniform from `low` up to `high`. */
export function uniform(low: number = 0, high: number = 1): Initializer {
  checkNumber("The low end of uniform", low);
  checkNumber("The high end of uniform", high, `at least ${low}`, (each) => each >= low);
  return drawEach((random) => random.uniform(low, high));
}

/** Normally distributed. */
export function normal(mean: number = 0, sd: number = 1): Initializer {
  checkNumber("The mean of normal", mean);
  checkNumber("The standard deviation of normal", sd, "at least 0", (each) => each >= 0);
  return drawEach((random) => random.normal(mean, sd));
}

const unitUniform = drawEach((random) => random.uniform(-Math.sqrt(3), Math.sqrt(3)));
const unitTruncated = drawEach((random) => {
  for (;;) {
    const value = random.normal();
    if (Math.abs(value) < 2) return value / TRUNCATED_DEVIATION;
  }
});

function scaled(owner: string, unitVariance: Initializer, options: ScalingOptions): Initializer {
  checkOptions(owner, options, ["scale", "mode", "inAxis", "outAxis"]);
  const isKaiming = owner.startsWith("kaiming");
  const { scale = isKaiming ? 2 : 1, mode = isKaiming ? "fanIn" : "fanAvg" } = options;
  checkNumber(`The scale of ${owner}`, scale, "at least 0", (each) => each >= 0);
  checkChoice("mode", mode, ["fanIn", "fanOut", "fanAvg"]);
  return (shape, random) => {
    if (shape.length < 2) {
      throw new ShapeError(`${owner} needs two axes or more, found the shape ${showShape(shape)}.`);
    }
    const fanIn = sizeOf(shape) / shape[resolveAxis(options.outAxis ?? -1, shape)];
    const fanOut = sizeOf(shape) / shape[resolveAxis(options.inAxis ?? -2, shape)];
    const fan = { fanIn, fanOut, fanAvg: (fanIn + fanOut) / 2 }[mode];
    return unitVariance(shape, random).mul(Math.sqrt(scale / fan));
  };
}

/** Variance 2 / fan-in (He et al. 2015), from a normal that is cut off at two deviations. */
export function kaimingNormal(options: ScalingOptions = {}): Initializer {
  return scaled("kaimingNormal", unitTruncated, options);
}

/** Variance 2 / fan-in (He et al. 2015), uniformly. */
export function kaimingUniform(options: ScalingOptions = {}): Initializer {
  return scaled("kaimingUniform", unitUniform, options);
}

/** Variance 1 / mean fan (Glorot and Bengio 2010), from a normal cut off at two deviations. */
export function xavierNormal(options: ScalingOptions = {}): Initializer {
  return scaled("xavierNormal", unitTruncated, options);
}

/** Variance 1 / mean fan (Glorot and Bengio 2010), uniformly. */
export function xavierUniform(options: ScalingOptions = {}): Initializer {
  return scaled("xavierUniform", unitUniform, options);
}

/** Options of {@linkcode orthogonal}. */
export interface OrthogonalOptions {
  /** The length of each vector, 1 by default. */
  scale?: number;
  /** The axis of the columns, the last by default. All others together are the rows. */
  axis?: number;
}

/** Orthonormal columns, or rows if those are fewer, uniformly among all such (Mezzadri 2007). */
export function orthogonal(options: OrthogonalOptions = {}): Initializer {
  checkOptions("orthogonal", options, ["scale", "axis"]);
  const scale = checkNumber("The scale of orthogonal", options.scale ?? 1);
  return (shape, random) => {
    const axis = resolveAxis(options.axis ?? -1, shape);
    const others = shape.toSpliced(axis, 1);
    const [rows, columns] = [sizeOf(others), shape[axis]];
    const { q } = qr(normal()([Math.max(rows, columns), Math.min(rows, columns)], random));
    const matrix = rows < columns ? transpose(q) : q;
    return moveaxis(matrix.reshape([...others, columns]), -1, axis).mul(scale);
  };
}

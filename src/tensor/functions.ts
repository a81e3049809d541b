// Smooth elementwise functions. Integers give f64.

import { add, divide, multiply, subtract } from "./arithmetic.ts";
import { less } from "./compare.ts";
import { type Formula, mapFormula } from "./compiled.ts";
import { floatOf } from "./dtype.ts";
import { arithmeticType } from "./elements.ts";
import type { BinaryLoop } from "./binary_loop.ts";
import { mapBinary, operands } from "./elementwise.ts";
import { abs, where } from "./piecewise.ts";
import { asTensor, record, Tensor, type TensorLike } from "./tensor.ts";

/** Applies `formula`. `slope` gives its derivative from the input `x` and the output `y`. */
function smooth(
  formula: Formula,
  input: TensorLike,
  slope: (x: Tensor, y: Tensor) => Tensor,
): Tensor {
  const x = asTensor(input);
  const y = new Tensor(mapFormula(formula, x), x.shape);
  return record(y, [x], (gradient) => [multiply(gradient, slope(x, y))]);
}

/** `x * x`. */
export function square(x: TensorLike): Tensor {
  const source = asTensor(x);
  return multiply(source, source);
}

/** `1 / x`. */
export function reciprocal(x: TensorLike): Tensor {
  return divide(1, x);
}

/** The square root. */
export function sqrt(x: TensorLike): Tensor {
  return smooth("sqrt", x, (_, y) => divide(0.5, y));
}

/** eˣ. */
export function exp(x: TensorLike): Tensor {
  return smooth("exp", x, (_, y) => y);
}

/** eˣ − 1, accurate near 0. */
export function expm1(x: TensorLike): Tensor {
  return smooth("expm1", x, (_, y) => add(y, 1));
}

/** (eˣ − 1) / x, which is 1 at 0. Rate functions of ion channels are built on it. */
export function exprel(x: TensorLike): Tensor {
  return smooth("exprel", x, exprelSlope);
}

/** The natural logarithm. */
export function log(x: TensorLike): Tensor {
  return smooth("log", x, reciprocal);
}

/** log(1 + x), accurate near 0. */
export function log1p(x: TensorLike): Tensor {
  return smooth("log1p", x, (x) => reciprocal(add(x, 1)));
}

/** The logarithm to base 10. */
export function log10(x: TensorLike): Tensor {
  return smooth("log10", x, (x) => divide(Math.LOG10E, x));
}

/** The logarithm to base 2. */
export function log2(x: TensorLike): Tensor {
  return smooth("log2", x, (x) => divide(Math.LOG2E, x));
}

/** The sine. */
export function sin(x: TensorLike): Tensor {
  return smooth("sin", x, cos);
}

/** The cosine. */
export function cos(x: TensorLike): Tensor {
  return smooth("cos", x, (x) => sin(x).neg());
}

/** The tangent. */
export function tan(x: TensorLike): Tensor {
  return smooth("tan", x, (_, y) => add(square(y), 1));
}

/** The inverse sine. */
export function arcsin(x: TensorLike): Tensor {
  return smooth("arcsin", x, (x) => reciprocal(sqrt(subtract(1, square(x)))));
}

/** The inverse cosine. */
export function arccos(x: TensorLike): Tensor {
  return smooth("arccos", x, (x) => divide(-1, sqrt(subtract(1, square(x)))));
}

/** The inverse tangent. */
export function arctan(x: TensorLike): Tensor {
  return smooth("arctan", x, (x) => reciprocal(add(square(x), 1)));
}

/** The hyperbolic sine. */
export function sinh(x: TensorLike): Tensor {
  return smooth("sinh", x, cosh);
}

/** The hyperbolic cosine. */
export function cosh(x: TensorLike): Tensor {
  return smooth("cosh", x, sinh);
}

/** The hyperbolic tangent. */
export function tanh(x: TensorLike): Tensor {
  return smooth("tanh", x, (_, y) => subtract(1, square(y)));
}

/** The logistic function, 1 / (1 + e⁻ˣ). */
export function sigmoid(x: TensorLike): Tensor {
  return smooth("sigmoid", x, (_, y) => multiply(y, subtract(1, y)));
}

/** log(1 + eˣ), which does not overflow. */
export function softplus(x: TensorLike): Tensor {
  return smooth("softplus", x, sigmoid);
}

/** The Taylor coefficients of the slope of exprel, highest first: (n + 1) / (n + 2)!. */
const EXPREL_SLOPE_SERIES = [1 / 45360, 1 / 5760, 1 / 840, 1 / 144, 1 / 30, 1 / 8, 1 / 3, 1 / 2];

function exprelSlope(x: Tensor, y: Tensor): Tensor {
  // Near 0 the closed form cancels.
  const isNear = less(abs(x), 0.1);
  const near = where(isNear, x, 0);
  const series = EXPREL_SLOPE_SERIES.reduce(
    (total, term) => total.mul(near).add(term),
    near.mul(0),
  );
  return where(isNear, series, exp(x).sub(y).div(where(isNear, 1, x)));
}

const angleLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = Math.atan2(a[i], b[j]);
};

/** The angle of the point (x, y), from -π to π. */
export function arctan2(y: TensorLike, x: TensorLike): Tensor {
  const inputs = operands(y, x);
  const [rise, run] = inputs;
  const angle = mapBinary(angleLoop, rise, run, floatOf(arithmeticType(rise, run)));
  return record(angle, inputs, (gradient) => {
    const scaled = gradient.div(square(rise).add(square(run)));
    return [scaled.mul(run), scaled.mul(rise).neg()];
  });
}

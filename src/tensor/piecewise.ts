// Elementwise functions that choose or round.

import { multiply, negative } from "./arithmetic.ts";
import { equal, greater } from "./compare.ts";
import { accelerated } from "./compiled.ts";
import { allocate, promote } from "./dtype.ts";
import { arithmeticType, dataAs } from "./elements.ts";
import type { BinaryLoop } from "./binary_loop.ts";
import { mapBinary, mapUnary, operands, type UnaryLoop } from "./elementwise.ts";
import { broadcastShapes, sizeOf } from "./shape.ts";
import { asTensor, record, Tensor, type TensorLike } from "./tensor.ts";
import { astype, broadcastTo } from "./views.ts";

const absLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) out[at] = Math.abs(x[at]);
};
const signLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) out[at] = Math.sign(x[at]);
};
const floorLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) out[at] = Math.floor(x[at]);
};
const ceilLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) out[at] = Math.ceil(x[at]);
};
const truncLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) out[at] = Math.trunc(x[at]);
};
const roundLoop: UnaryLoop = (out, x) => {
  for (let at = 0; at < out.length; at++) {
    const up = Math.round(x[at]);
    out[at] = up - x[at] === 0.5 && up % 2 !== 0 ? up - 1 : up;
  }
};
const maximumLoop = accelerated("max", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = Math.max(a[i], b[j]);
});
const minimumLoop = accelerated("min", (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) out[at] = Math.min(a[i], b[j]);
});
const remainderLoop: BinaryLoop = (out, at, end, a, i, di, b, j, dj) => {
  for (; at < end; at++, i += di, j += dj) {
    const rest = a[i] % b[j];
    out[at] = rest !== 0 && (rest < 0) !== (b[j] < 0) ? rest + b[j] : rest;
  }
};

function stepwise(loop: UnaryLoop, x: TensorLike): Tensor {
  const source = asTensor(x);
  return mapUnary(loop, source, source.dtype);
}

/** -1, 0 or 1. */
export function sign(x: TensorLike): Tensor {
  return stepwise(signLoop, x);
}

/** Rounds down. */
export function floor(x: TensorLike): Tensor {
  return stepwise(floorLoop, x);
}

/** Rounds up. */
export function ceil(x: TensorLike): Tensor {
  return stepwise(ceilLoop, x);
}

/** Rounds towards zero. */
export function trunc(x: TensorLike): Tensor {
  return stepwise(truncLoop, x);
}

/** Rounds to the nearest whole number, and halves to the even one, as NumPy does. */
export function round(x: TensorLike): Tensor {
  return stepwise(roundLoop, x);
}

/** The absolute value. Its gradient at 0 is 0. */
export function abs(x: TensorLike): Tensor {
  const source = asTensor(x);
  return record(
    stepwise(absLoop, source),
    [source],
    (gradient) => [multiply(gradient, sign(source))],
  );
}

/** `ifTrue` where `condition` is other than 0, and `ifFalse` elsewhere. */
export function where(condition: TensorLike, ifTrue: TensorLike, ifFalse: TensorLike): Tensor {
  const mask = astype(condition, "bool");
  const inputs = operands(ifTrue, ifFalse);
  const shape = broadcastShapes(mask.shape, inputs[0].shape, inputs[1].shape);
  const dtype = promote(inputs[0].dtype, inputs[1].dtype);
  const chosen = broadcastTo(mask, shape).data;
  const [a, b] = inputs.map((each) =>
    dataAs(each.size === 1 ? each : broadcastTo(each, shape), dtype)
  );
  const [di, dj] = inputs.map((each) => each.size === 1 ? 0 : 1);
  const out = allocate(dtype, sizeOf(shape));
  for (let at = 0; at < out.length; at++) out[at] = chosen[at] !== 0 ? a[at * di] : b[at * dj];
  return record(new Tensor(out, shape, dtype), inputs, (gradient, needed) => [
    needed[0] && where(mask, gradient, 0),
    needed[1] && where(mask, 0, gradient),
  ]);
}

function extreme(loop: BinaryLoop, left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const result = mapBinary(loop, a, b, promote(a.dtype, b.dtype));
  return record(result, inputs, (gradient, needed) => {
    const share = where(equal(a, b), multiply(gradient, 0.5), gradient);
    return inputs.map((input, index) => needed[index] && where(equal(input, result), share, 0));
  });
}

/** The greater of the two. Where they tie, each gets half of the gradient. */
export function maximum(left: TensorLike, right: TensorLike): Tensor {
  return extreme(maximumLoop, left, right);
}

/** The lesser of the two. Where they tie, each gets half of the gradient. */
export function minimum(left: TensorLike, right: TensorLike): Tensor {
  return extreme(minimumLoop, left, right);
}

/** `x` limited to the range from `low` to `high`. `null` leaves a side open. */
export function clip(
  x: TensorLike,
  low: TensorLike | null,
  high: TensorLike | null = null,
): Tensor {
  if (low !== null && high !== null && greater(low, high).data.includes(1)) {
    throw new RangeError(
      `The bounds of clip are inverted: ${asTensor(low)} is above ${asTensor(high)}.`,
    );
  }
  const raised = low === null ? asTensor(x) : maximum(x, low);
  return high === null ? raised : minimum(raised, high);
}

/** `max(x, 0)`. Its gradient at 0 is 0. */
export function relu(x: TensorLike): Tensor {
  const [source, zero] = operands(x, 0);
  const result = mapBinary(maximumLoop, source, zero, source.dtype);
  return record(result, [source], (gradient) => [where(result, gradient, 0)]);
}

/** The remainder of a division that rounds down, so it has the sign of `right`, as in NumPy. */
export function remainder(left: TensorLike, right: TensorLike): Tensor {
  const inputs = operands(left, right);
  const [a, b] = inputs;
  const result = mapBinary(remainderLoop, a, b, arithmeticType(a, b));
  return record(result, inputs, (gradient, needed) => [
    gradient,
    needed[1] && negative(multiply(gradient, round(a.sub(result).div(b)))),
  ]);
}

// Sums of exponentials that do not overflow.

import { axisIn, type AxisOptions } from "./axes.ts";
import { isfinite } from "./compare.ts";
import { floatOf } from "./dtype.ts";
import { exp, log } from "./functions.ts";
import { where } from "./piecewise.ts";
import { max, sum } from "./reduce.ts";
import { planReduction, type ReduceOptions } from "./reduction.ts";
import { asTensor, type Tensor, type TensorLike, withoutRecording } from "./tensor.ts";
import { astype, reshape } from "./views.ts";

/** What to subtract before an exponential so that it cannot overflow. It cancels in gradients. */
function peakOf(source: Tensor, axis: ReduceOptions["axis"]): Tensor {
  return withoutRecording(() => {
    const peak = max(astype(source, floatOf(source.dtype)), { axis, keepdims: true });
    return where(isfinite(peak), peak, 0);
  });
}

/** `log(sum(exp(x)))`, which does not overflow. */
export function logsumexp(x: TensorLike, options: ReduceOptions = {}): Tensor {
  const source = asTensor(x);
  const { shape } = planReduction("logsumexp", source.shape, options);
  const peak = peakOf(source, options.axis);
  return log(sum(exp(source.sub(peak)), options)).add(reshape(peak, shape));
}

/** `exp(x)` scaled to sum to 1 along an axis, the last by default. */
export function softmax(x: TensorLike, options: AxisOptions = {}): Tensor {
  const source = asTensor(x);
  const axis = axisIn("softmax", options, source.shape, -1);
  const weights = exp(source.sub(peakOf(source, axis)));
  return weights.div(sum(weights, { axis, keepdims: true }));
}

/** The logarithm of {@linkcode softmax}, which stays finite where that rounds to 0. */
export function logSoftmax(x: TensorLike, options: AxisOptions = {}): Tensor {
  const source = asTensor(x);
  const axis = axisIn("logSoftmax", options, source.shape, -1);
  const shifted = source.sub(peakOf(source, axis));
  return shifted.sub(log(sum(exp(shifted), { axis, keepdims: true })));
}

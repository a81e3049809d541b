// The discrete Fourier transform of any length, in place on split real and imaginary parts.

import { mapFormula } from "./compiled.ts";
import { Tensor } from "./tensor.ts";

/** Replaces `re` and `im` by their forward transform. Swapping them gives the backward one. */
export type Transform = (re: Float64Array, im: Float64Array) => void;

const MAX_KEPT_PLANS = 8;
const plans = new Map<number, Transform>();

/** The cosines and sines of `count` angles, given in half turns. */
function phasors(count: number, halfTurns: (index: number) => number): Float64Array[] {
  const angles = new Tensor(new Float64Array(count).map((_, at) => -Math.PI * halfTurns(at)));
  return [mapFormula("cos", angles), mapFormula("sin", angles)] as Float64Array[];
}

/** Cooley and Tukey's algorithm, for a power of two. */
function planRadixTwo(length: number): Transform {
  const [cos, sin] = phasors(length >> 1, (at) => 2 * at / length);
  const reversed = new Int32Array(length);
  for (let at = 1; at < length; at++) {
    reversed[at] = (reversed[at >> 1] >> 1) | (at & 1) * (length >> 1);
  }
  return (re, im) => {
    for (let at = 0; at < length; at++) {
      const partner = reversed[at];
      if (partner <= at) continue;
      const real = re[at];
      const imaginary = im[at];
      re[at] = re[partner];
      im[at] = im[partner];
      re[partner] = real;
      im[partner] = imaginary;
    }
    for (let half = 1, step = length >> 1; half < length; half *= 2, step >>= 1) {
      for (let start = 0; start < length; start += 2 * half) {
        for (let low = start, turn = 0; low < start + half; low++, turn += step) {
          const high = low + half;
          const real = re[high] * cos[turn] - im[high] * sin[turn];
          const imaginary = re[high] * sin[turn] + im[high] * cos[turn];
          re[high] = re[low] - real;
          im[high] = im[low] - imaginary;
          re[low] += real;
          im[low] += imaginary;
        }
      }
    }
  };
}

/** Multiplies the first `count` complex numbers of one array by those of another. */
function rotate(
  re: Float64Array,
  im: Float64Array,
  byRe: Float64Array,
  byIm: Float64Array,
  count: number,
): void {
  for (let at = 0; at < count; at++) {
    const real = re[at] * byRe[at] - im[at] * byIm[at];
    im[at] = re[at] * byIm[at] + im[at] * byRe[at];
    re[at] = real;
  }
}

/** Bluestein's algorithm: any length, as a convolution with a chirp at a power of two. */
function planChirp(length: number): Transform {
  const padded = 1 << (32 - Math.clz32(2 * length - 2));
  const transform = planRadixTwo(padded);
  const [cos, sin] = phasors(length, (at) => at * at % (2 * length) / length);
  const [filterRe, filterIm, workRe, workIm] = [0, 1, 2, 3].map(() => new Float64Array(padded));
  for (let at = 0; at < length; at++) {
    filterRe[at] = filterRe[(padded - at) % padded] = cos[at] / padded;
    filterIm[at] = filterIm[(padded - at) % padded] = -sin[at] / padded;
  }
  transform(filterRe, filterIm);
  return (re, im) => {
    workRe.fill(0, length).set(re);
    workIm.fill(0, length).set(im);
    rotate(workRe, workIm, cos, sin, length);
    transform(workRe, workIm);
    rotate(workRe, workIm, filterRe, filterIm, padded);
    transform(workIm, workRe);
    rotate(workRe, workIm, cos, sin, length);
    re.set(workRe.subarray(0, length));
    im.set(workIm.subarray(0, length));
  };
}

/** The transform of `length` points. */
export function transformOf(length: number): Transform {
  if (!plans.has(length)) {
    if (plans.size === MAX_KEPT_PLANS) plans.delete(plans.keys().next().value!);
    plans.set(length, (length & (length - 1)) === 0 ? planRadixTwo(length) : planChirp(length));
  }
  return plans.get(length)!;
}

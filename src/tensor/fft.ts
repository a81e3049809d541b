// Fourier transforms with NumPy's conventions. A complex array is a pair of real tensors.

import { checkInteger, checkOptions } from "../../kernels/checks.ts";
import { around, type AxisOptions, flip } from "./axes.ts";
import { arange, zerosLike } from "./create.ts";
import { allocate, floatOf, promote } from "./dtype.ts";
import { transformOf } from "./fourier.ts";
import { concatenate, pad, roll, sliceAlong } from "./join.ts";
import { resolveAxes, resolveAxis, sameShape, type Shape, ShapeError, showShape } from "./shape.ts";
import { asTensor, recordMany, Tensor, type TensorLike } from "./tensor.ts";

/** A complex array, as its real and imaginary parts. */
export interface Complex<Part = Tensor> {
  /** The real part. */
  re: Part;
  /** The imaginary part. */
  im: Part;
}

/** Options of the transforms along one axis, which is the last by default. */
export interface FftOptions extends AxisOptions {
  /** The length of the signal. The input is cut, or padded with zeros, to fit. */
  n?: number;
}

/** Options of the transforms along several axes. */
export interface FftnOptions {
  /** All by default. */
  axes?: Shape;
}

function asComplex(x: TensorLike | Complex<TensorLike>): Complex {
  if (typeof x !== "object" || x === null || !("re" in x)) {
    return { re: asTensor(x), im: zerosLike(x) };
  }
  const [re, im] = [asTensor(x.re), asTensor(x.im)];
  if (sameShape(re.shape, im.shape)) return { re, im };
  throw new ShapeError(
    `The real and imaginary parts have the shapes ${showShape(re.shape)} and ${
      showShape(im.shape)
    }.`,
  );
}

function mapParts({ re, im }: Complex, change: (part: Tensor) => Tensor): Complex {
  return { re: change(re), im: change(im) };
}

/** Exchanging the parts before and after a forward transform makes it a backward one. */
function swapParts({ re, im }: Complex): Complex {
  return { re: im, im: re };
}

function forward({ re, im }: Complex, axis: number): Complex {
  const [before, length, after] = around(re.shape, axis);
  const transform = transformOf(checkInteger("The length of a Fourier transform", length, 1));
  const dtype = floatOf(promote(re.dtype, im.dtype));
  const [outRe, outIm] = [allocate(dtype, re.size), allocate(dtype, re.size)];
  const [laneRe, laneIm] = [new Float64Array(length), new Float64Array(length)];
  for (let lane = 0; lane < before * after; lane++) {
    const start = Math.floor(lane / after) * length * after + lane % after;
    for (let at = 0, from = start; at < length; at++, from += after) {
      laneRe[at] = re.data[from];
      laneIm[at] = im.data[from];
    }
    transform(laneRe, laneIm);
    for (let at = 0, to = start; at < length; at++, to += after) {
      outRe[to] = laneRe[at];
      outIm[to] = laneIm[at];
    }
  }
  const result = { re: new Tensor(outRe, re.shape), im: new Tensor(outIm, re.shape) };
  recordMany([result.re, result.im], [re, im], ([real, imaginary]) => {
    const gradient = { re: real ?? zerosLike(result.re), im: imaginary ?? zerosLike(result.im) };
    const pulled = swapParts(forward(swapParts(gradient), axis));
    return [pulled.re, pulled.im];
  });
  return result;
}

function backward(x: Complex, axis: number): Complex {
  return mapParts(swapParts(forward(swapParts(x), axis)), (part) => part.div(part.shape[axis]));
}

/** Cuts `x`, or pads it with zeros, to `length` along `axis`. */
function resize(x: Complex, axis: number, length = x.re.shape[axis]): Complex {
  const missing = length - x.re.shape[axis];
  if (missing === 0) return x;
  const widths = x.re.shape.map((_, each) => [0, each === axis ? missing : 0] as const);
  return mapParts(
    x,
    (part) => missing > 0 ? pad(part, widths) : sliceAlong(part, axis, [0, length]),
  );
}

function axisOf(owner: string, x: Complex, options: FftOptions): number {
  checkOptions(owner, options, ["axis", "n"]);
  if (options.n !== undefined) checkInteger(`The n of ${owner}`, options.n, 1);
  return resolveAxis(options.axis ?? -1, x.re.shape);
}

/**
 * The discrete Fourier transform of a real or complex signal of any length.
 *
 * ```ts
 * import { fft } from "saltatory/tensor";
 *
 * fft([1, 0, -1, 0]).re.toArray(); // [0, 2, 0, 2]
 * ```
 */
export function fft(x: TensorLike | Complex<TensorLike>, options: FftOptions = {}): Complex {
  const signal = asComplex(x);
  const axis = axisOf("fft", signal, options);
  return forward(resize(signal, axis, options.n), axis);
}

/** The inverse of {@linkcode fft}. */
export function ifft(x: TensorLike | Complex<TensorLike>, options: FftOptions = {}): Complex {
  const spectrum = asComplex(x);
  const axis = axisOf("ifft", spectrum, options);
  return backward(resize(spectrum, axis, options.n), axis);
}

/** The transform of a real signal, at the frequencies that are not negative. */
export function rfft(x: TensorLike, options: FftOptions = {}): Complex {
  const spectrum = fft(asTensor(x), options);
  const axis = axisOf("rfft", spectrum, options);
  return resize(spectrum, axis, (spectrum.re.shape[axis] >> 1) + 1);
}

/** The inverse of {@linkcode rfft}. Give `n` for a signal of odd length. */
export function irfft(x: TensorLike | Complex<TensorLike>, options: FftOptions = {}): Tensor {
  const given = asComplex(x);
  const axis = axisOf("irfft", given, options);
  const length = checkInteger(
    "The length of irfft",
    options.n ?? 2 * (given.re.shape[axis] - 1),
    1,
  );
  const half = resize(given, axis, (length >> 1) + 1);
  const mirror = mapParts(
    half,
    (part) => flip(sliceAlong(part, axis, [1, (length + 1) >> 1]), { axis }),
  );
  const re = concatenate([half.re, mirror.re], { axis });
  const im = concatenate([half.im, mirror.im.neg()], { axis });
  return backward({ re, im }, axis).re;
}

function axesOf(owner: string, shape: Shape, options: FftnOptions): number[] {
  checkOptions(owner, options, ["axes"]);
  return resolveAxes(options.axes, shape);
}

/** The Fourier transform along several axes. */
export function fftn(x: TensorLike | Complex<TensorLike>, options: FftnOptions = {}): Complex {
  const signal = asComplex(x);
  return axesOf("fftn", signal.re.shape, options).reduce(forward, signal);
}

/** The inverse of {@linkcode fftn}. */
export function ifftn(x: TensorLike | Complex<TensorLike>, options: FftnOptions = {}): Complex {
  const spectrum = asComplex(x);
  return axesOf("ifftn", spectrum.re.shape, options).reduce(backward, spectrum);
}

/** Moves frequency 0 to the middle of a spectrum. */
export function fftshift(x: TensorLike, options: FftnOptions = {}): Tensor {
  const source = asTensor(x);
  return axesOf("fftshift", source.shape, options)
    .reduce((shifted, axis) => roll(shifted, source.shape[axis] >> 1, { axis }), source);
}

/** The frequency of each element of {@linkcode fft}, for `n` samples that are `spacing` apart. */
export function fftfreq(n: number, spacing: number = 1): Tensor {
  const negatives = checkInteger("The n of fftfreq", n, 1) >> 1;
  return roll(arange(n).sub(negatives), -negatives).div(n * spacing);
}

/** The frequency of each element of {@linkcode rfft}, for `n` samples that are `spacing` apart. */
export function rfftfreq(n: number, spacing: number = 1): Tensor {
  return arange((checkInteger("The n of rfftfreq", n, 1) >> 1) + 1).div(n * spacing);
}

// Fourier transforms of quantities. A discrete transform is a weighted sum, so it keeps the unit.

import { isRecord } from "../tensor/internal.ts";
import * as bare from "../tensor/mod.ts";
import type { Complex, FftnOptions, FftOptions, Tensor, TensorLike } from "../tensor/mod.ts";
import { align } from "./lift.ts";
import { type Carried, putTogether, takeApart } from "./operand.ts";
import type { Operand } from "./quantity.ts";
import type { Unit } from "./unit.ts";

/** A transform of a real or complex array that may have a unit. */
export type Fourier<Options> = <Input extends Operand>(
  x: Input | Complex<Input>,
  options?: Options,
) => Complex<Carried<Input>>;

function takeComplexApart(
  x: Operand | Complex<Operand>,
): [TensorLike | Complex<TensorLike>, Unit | undefined] {
  if (!isRecord(x)) return takeApart(x as Operand);
  const [[re, im], unit] = align("A complex array", [x.re, x.im] as Operand[]);
  return [{ re, im }, unit];
}

function liftTransform<Options>(apply: (x: never, options?: Options) => Complex): Fourier<Options> {
  return (x, options) => {
    const [numbers, unit] = takeComplexApart(x);
    const { re, im } = apply(numbers as never, options);
    return { re: putTogether(re, unit), im: putTogether(im, unit) };
  };
}

/** The discrete Fourier transform. */
export const fft: Fourier<FftOptions> = liftTransform(bare.fft);
/** The inverse of {@linkcode fft}. */
export const ifft: Fourier<FftOptions> = liftTransform(bare.ifft);
/** The transform of a real signal, at the frequencies that are not negative. */
export const rfft: Fourier<FftOptions> = liftTransform(bare.rfft);
/** The Fourier transform along several axes. */
export const fftn: Fourier<FftnOptions> = liftTransform(bare.fftn);
/** The inverse of {@linkcode fftn}. */
export const ifftn: Fourier<FftnOptions> = liftTransform(bare.ifftn);

/** The inverse of {@linkcode rfft}. Give `n` for a signal of odd length. */
export function irfft<Input extends Operand>(
  x: Input | Complex<Input>,
  options?: FftOptions,
): Carried<Input> {
  const [numbers, unit] = takeComplexApart(x);
  return putTogether(bare.irfft(numbers, options), unit);
}

/** The frequencies of a transform of `n` samples that are `spacing` apart. */
export type Frequencies = <Spacing extends Operand>(
  n: number,
  spacing: Spacing,
) => Carried<Spacing>;

function liftFrequencies(apply: (n: number, spacing: number) => Tensor): Frequencies {
  return (n, spacing) => {
    const [numbers, unit] = takeApart(spacing);
    return putTogether(apply(n, numbers.item()), unit?.reverse());
  };
}

/** The frequency of each element of {@linkcode fft}. */
export const fftfreq: Frequencies = liftFrequencies(bare.fftfreq);
/** The frequency of each element of {@linkcode rfft}. */
export const rfftfreq: Frequencies = liftFrequencies(bare.rfftfreq);

import type { Shape } from "../tensor/mod.ts";
import { Convolution, type ConvOptions } from "./convolution.ts";

/** A convolution of samples of shape `[length, channels]`. */
export class Conv1d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(1, false, inSize, outChannels, kernelSize, options);
  }
}

/** A convolution of samples of shape `[height, width, channels]`. */
export class Conv2d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(2, false, inSize, outChannels, kernelSize, options);
  }
}

/** A convolution of samples of shape `[height, width, depth, channels]`. */
export class Conv3d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(3, false, inSize, outChannels, kernelSize, options);
  }
}

/** A transposed convolution of samples of shape `[length, channels]`. */
export class ConvTranspose1d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(1, true, inSize, outChannels, kernelSize, options);
  }
}

/** A transposed convolution of samples of shape `[height, width, channels]`. */
export class ConvTranspose2d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(2, true, inSize, outChannels, kernelSize, options);
  }
}

/** A transposed convolution of samples of shape `[height, width, depth, channels]`. */
export class ConvTranspose3d extends Convolution {
  /** A layer for samples of shape `inSize`. */
  constructor(
    inSize: Shape,
    outChannels: number,
    kernelSize: number | Shape,
    options?: ConvOptions,
  ) {
    super(3, true, inSize, outChannels, kernelSize, options);
  }
}

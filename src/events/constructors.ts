// The ways to make a matrix object.

import { DISPATCH_OPTIONS, type DispatchOptions } from "../../kernels/event_dispatch.ts";
import { checkOptions } from "../../kernels/internal.ts";
import {
  CSR,
  type CsrInput,
  DENSE,
  type DenseInput,
  FIXED_NUMBER,
  type FixedNumberInput,
  type Format,
  RANDOM,
  type RandomInput,
  type RandomWeights,
} from "./formats.ts";
import { createMatrix, type EventMatrix, type HasUnit } from "./matrix.ts";
import type { WeightsLike } from "./weights.ts";

function make<Input, WithUnit extends boolean>(
  owner: string,
  format: Format<Input>,
  input: Input,
  options: DispatchOptions,
): EventMatrix<WithUnit> {
  checkOptions(owner, input, format.fields);
  checkOptions(owner, options, DISPATCH_OPTIONS);
  return createMatrix(format.describe(input), options, false);
}

/** A matrix with the same number of connections in each row. */
export function fixedNumberMatrix<Weight extends WeightsLike>(
  input: FixedNumberInput<Weight>,
  options: DispatchOptions = {},
): EventMatrix<HasUnit<Weight>> {
  return make("fixedNumberMatrix", FIXED_NUMBER, input, options);
}

/** A matrix in compressed sparse rows. */
export function csrMatrix<Weight extends WeightsLike>(
  input: CsrInput<Weight>,
  options: DispatchOptions = {},
): EventMatrix<HasUnit<Weight>> {
  return make("csrMatrix", CSR, input, options);
}

/** A matrix with a weight in every place. */
export function denseMatrix<Weight extends WeightsLike>(
  input: DenseInput<Weight>,
  options: DispatchOptions = {},
): EventMatrix<HasUnit<Weight>> {
  return make("denseMatrix", DENSE, input, options);
}

/** A random matrix that is regenerated from its seed in each product, and takes no memory. */
export function randomMatrix<Weight extends RandomWeights>(
  input: RandomInput<Weight>,
  options: DispatchOptions = {},
): EventMatrix<HasUnit<Weight>> {
  return make("randomMatrix", RANDOM, input, options);
}

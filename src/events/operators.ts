// Products in one call. Each checks and copies its matrix, so a loop should keep a matrix object.

import { DISPATCH_OPTIONS, type DispatchOptions } from "../../kernels/event_dispatch.ts";
import { checkOptions } from "../../kernels/internal.ts";
import type { Tensor } from "../tensor/internal.ts";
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
import {
  createMatrix,
  type EventMatrix,
  type Explanation,
  type HasUnit,
  type Product,
} from "./matrix.ts";
import type { FloatArray } from "./multiplier.ts";
import type { SpikeMatrix, Spikes } from "./spikes.ts";
import type { WeightsLike } from "./weights.ts";

/** The spikes of a product, and its direction. */
export interface Operands<Given> {
  /** nPre of them for a scatter, and nPost for a gather. */
  readonly spikes: Given;
  /** True to scatter (Wᵀ·s). False, the default, to gather (W·s). */
  readonly transpose?: boolean;
}

/** A product in one call, of a matrix described by `Input` and spikes of the form `Given`. */
export interface EventOperator<Input extends { readonly weights: unknown }, Given, Plain> {
  /** Computes the product. */
  <Weight extends Input["weights"]>(
    input: Omit<Input, "weights"> & { readonly weights: Weight } & Operands<Given>,
    options?: DispatchOptions,
  ): Promise<Product<HasUnit<Weight>, Plain>>;
  /** What the same call would run on, and why. Nothing is computed. */
  explain(input: Input & Operands<Given>, options?: DispatchOptions): Promise<Explanation>;
}

type Method<Given, Result> = (
  this: EventMatrix<boolean>,
  spikes: Given,
  options: { transpose?: boolean },
) => Promise<Result>;

function operator<Input extends { readonly weights: unknown }, Given, Plain>(
  name: string,
  format: Format<Input>,
  product: "matvec" | "matmat",
): EventOperator<Input, Given, Plain> {
  const through =
    <Result>(method: keyof EventMatrix) =>
    async (input: Input & Operands<Given>, options: DispatchOptions = {}): Promise<Result> => {
      checkOptions(name, input, [...format.fields, "spikes", "transpose"]);
      checkOptions(name, options, DISPATCH_OPTIONS);
      if (input.spikes === undefined) throw new TypeError(`${name} needs "spikes".`);
      // Starting workers does not pay for a single product.
      const threads = (options.threads ?? "auto") === "auto" ? 1 : options.threads;
      const matrix = createMatrix(format.describe(input), { ...options, threads }, threads === 1);
      try {
        const run = matrix[method] as Method<Given, Result>;
        return await run.call(matrix, input.spikes, { transpose: input.transpose });
      } finally {
        matrix.dispose();
      }
    };
  const explain = through<Explanation>(product === "matvec" ? "explainMatvec" : "explainMatmat");
  return Object.assign(through(product), { explain }) as EventOperator<Input, Given, Plain>;
}

/** A fixed-number matrix times a vector of spikes. */
export const binaryFcnmv: EventOperator<FixedNumberInput<WeightsLike>, Spikes, FloatArray> =
  operator("binaryFcnmv", FIXED_NUMBER, "matvec");

/** A fixed-number matrix times a matrix of spikes. */
export const binaryFcnmm: EventOperator<FixedNumberInput<WeightsLike>, SpikeMatrix, Tensor> =
  operator("binaryFcnmm", FIXED_NUMBER, "matmat");

/** A CSR matrix times a vector of spikes. */
export const binaryCsrmv: EventOperator<CsrInput<WeightsLike>, Spikes, FloatArray> = operator(
  "binaryCsrmv",
  CSR,
  "matvec",
);

/** A CSR matrix times a matrix of spikes. */
export const binaryCsrmm: EventOperator<CsrInput<WeightsLike>, SpikeMatrix, Tensor> = operator(
  "binaryCsrmm",
  CSR,
  "matmat",
);

/** A dense matrix times a vector of spikes. */
export const binaryDensemv: EventOperator<DenseInput<WeightsLike>, Spikes, FloatArray> = operator(
  "binaryDensemv",
  DENSE,
  "matvec",
);

/** A dense matrix times a matrix of spikes. */
export const binaryDensemm: EventOperator<DenseInput<WeightsLike>, SpikeMatrix, Tensor> = operator(
  "binaryDensemm",
  DENSE,
  "matmat",
);

/** A random matrix, regenerated just in time from its seed, times a vector of spikes. */
export const binaryJitmv: EventOperator<RandomInput<RandomWeights>, Spikes, FloatArray> = operator(
  "binaryJitmv",
  RANDOM,
  "matvec",
);

/** A random matrix, regenerated just in time from its seed, times a matrix of spikes. */
export const binaryJitmm: EventOperator<RandomInput<RandomWeights>, SpikeMatrix, Tensor> = operator(
  "binaryJitmm",
  RANDOM,
  "matmat",
);

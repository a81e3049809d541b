// The four kinds of matrix as users describe them, checked and copied for the backends.

import type { ColumnIndices, MatrixData, WeightType } from "../../kernels/event_contract.ts";
import { checkInteger, checkOptions, describeValue } from "../../kernels/internal.ts";
import { LEAST_PROBABILITY } from "../../kernels/ops/sparse/random_rows.ts";
import { seedKey } from "../random/internal.ts";
import {
  asTensor,
  sameShape,
  ShapeError,
  showShape,
  type TensorLike,
  type TypedArray,
} from "../tensor/internal.ts";
import { asQuantity, type QuantityLike, type Unit } from "../units/internal.ts";
import {
  checkWeightType,
  hasUnit,
  readWeights,
  roundedWeight,
  type StoredWeights,
  storeWeights,
  type WeightsLike,
} from "./weights.ts";

/** The most rows or columns of a matrix. */
const MAX_SIDE = 1 << 30;

/** What describes every kind of matrix. */
export interface MatrixInput<Weight> {
  /** One number for all connections, or one for each. With a unit, products have it too. */
  readonly weights: Weight;
  /** `[nPre, nPost]`: the rows and the columns. */
  readonly shape: readonly number[];
  /** How the weights are stored. The default is a typed array's or tensor's own, and else f32. */
  readonly dtype?: WeightType;
}

/** A matrix with the same number of connections in each row. */
export interface FixedNumberInput<Weight = WeightsLike> extends MatrixInput<Weight> {
  /** The column of each connection, in the shape `[nPre, nConn]` or flat. */
  readonly indices: TensorLike;
}

/** A matrix in compressed sparse rows. */
export interface CsrInput<Weight = WeightsLike> extends MatrixInput<Weight> {
  /** The column of each connection, row after row. */
  readonly indices: TensorLike;
  /** Row `i` has the connections from `indptr[i]` up to `indptr[i + 1]`. */
  readonly indptr: TensorLike;
}

/** A matrix with a weight in every place. */
export interface DenseInput<Weight = WeightsLike> extends Omit<MatrixInput<Weight>, "shape"> {
  /** `[nPre, nPost]`. It is needed only if the weights are flat. */
  readonly shape?: readonly number[];
}

/** One weight, or a uniform or normal distribution of them. */
export type RandomWeights<Value = number | QuantityLike> =
  | Value
  | { readonly low: Value; readonly high: Value }
  | { readonly mean: Value; readonly std: Value };

/** A matrix whose connections are regenerated from a seed, and never stored. */
export interface RandomInput<Weight = RandomWeights> extends MatrixInput<Weight> {
  /** The chance of each connection. */
  readonly probability: number;
  /** The same seed gives the same matrix, on every backend and in both directions. */
  readonly seed: number;
}

/** A checked matrix, and the unit of its weights. */
export interface Described {
  readonly data: MatrixData;
  readonly unit: Unit | undefined;
}

/** A kind of matrix: the fields of its input, and how to read them. */
export interface Format<Input> {
  readonly fields: readonly string[];
  describe(input: Input): Described;
}

function sidesOf(shape: unknown): [number, number] {
  if (!Array.isArray(shape) || shape.length !== 2) {
    throw new ShapeError(`shape must be [nPre, nPost], found ${describeValue(shape)}.`);
  }
  return [
    checkInteger("nPre", shape[0], 0, MAX_SIDE),
    checkInteger("nPost", shape[1], 0, MAX_SIDE),
  ];
}

function required<Value>(name: string, value: Value | undefined): Value {
  if (value !== undefined) return value;
  throw new TypeError(`The matrix needs "${name}".`);
}

function columnIndices(given: TypedArray, columns: number): ColumnIndices {
  const indices = columns <= 0x10000 ? new Uint16Array(given) : new Uint32Array(given);
  for (let position = 0; position < indices.length; position++) {
    if (indices[position] === given[position] && indices[position] < columns) continue;
    throw new RangeError(
      `The index ${given[position]} at position ${position} of indices is out of range: it must ` +
        `be a whole number from 0 to ${columns - 1}, since nPost is ${columns}.`,
    );
  }
  return indices;
}

function described(
  [rows, columns]: readonly number[],
  connectivity: MatrixData["connectivity"],
  { weights, dtype, unit }: StoredWeights,
): Described {
  return { data: { rows, columns, dtype, connectivity, weights }, unit };
}

/** The same number of connections in each row. */
export const FIXED_NUMBER: Format<FixedNumberInput> = {
  fields: ["weights", "indices", "shape", "dtype"],
  describe({ weights, indices, shape, dtype }) {
    const [rows, columns] = sidesOf(shape);
    const given = asTensor(required("indices", indices));
    const connections = given.ndim === 2 ? given.shape[1] : Math.floor(given.size / (rows || 1));
    if (![[rows, connections], [rows * connections]].some((own) => sameShape(own, given.shape))) {
      throw new ShapeError(
        `indices must have the shape [nPre, nConn], or be flat with nPre · nConn entries. nPre is ` +
          `${rows}, and indices has the shape ${showShape(given.shape)}.`,
      );
    }
    return described(
      shape,
      { format: "fixed", connections, indices: columnIndices(given.data, columns) },
      storeWeights(required("weights", weights), [rows, connections], dtype),
    );
  },
};

function rowPointers(given: TypedArray, rows: number, total: number): Uint32Array {
  if (given.length !== rows + 1) {
    throw new ShapeError(`indptr needs nPre + 1 = ${rows + 1} entries, found ${given.length}.`);
  }
  const indptr = new Uint32Array(given);
  if (given[0] !== 0 || given[rows] !== total) {
    throw new RangeError(
      `indptr must run from 0 to the number of indices, ${total}, found ${given[0]} to ` +
        `${given[rows]}.`,
    );
  }
  for (let row = 1; row <= rows; row++) {
    if (indptr[row] === given[row] && indptr[row] >= indptr[row - 1]) continue;
    throw new RangeError(
      `indptr must be whole numbers that never fall, found ${given[row]} after ` +
        `${given[row - 1]} at position ${row}.`,
    );
  }
  return indptr;
}

/** Compressed sparse rows. */
export const CSR: Format<CsrInput> = {
  fields: ["weights", "indices", "indptr", "shape", "dtype"],
  describe({ weights, indices, indptr, shape, dtype }) {
    const [rows, columns] = sidesOf(shape);
    const given = asTensor(required("indices", indices));
    if (given.ndim !== 1) {
      throw new ShapeError(`indices must be flat, found the shape ${showShape(given.shape)}.`);
    }
    const connectivity = {
      format: "csr",
      indptr: rowPointers(asTensor(required("indptr", indptr)).data, rows, given.size),
      indices: columnIndices(given.data, columns),
    } as const;
    const stored = storeWeights(required("weights", weights), given.shape, dtype);
    return described(shape, connectivity, stored);
  },
};

/** A weight in every place. */
export const DENSE: Format<DenseInput> = {
  fields: ["weights", "shape", "dtype"],
  describe({ weights, shape, dtype }) {
    const own = shape ?? readWeights(required("weights", weights)).values.shape;
    if (shape === undefined && own.length !== 2) {
      throw new ShapeError(
        `Dense weights must be a matrix, or come with a shape, found the shape ${showShape(own)}.`,
      );
    }
    const stored = storeWeights(required("weights", weights), sidesOf(own), dtype);
    if (stored.weights.kind === "each") return described(own, { format: "dense" }, stored);
    throw new ShapeError(`A dense matrix of the shape ${showShape(own)} needs all its weights.`);
  },
};

function randomWeights(given: RandomWeights, asked: unknown): StoredWeights {
  const dtype = checkWeightType(asked ?? "f32");
  const single = typeof given !== "object" || given === null || hasUnit(given);
  const names = single
    ? ["weights"]
    : "mean" in given || "std" in given
    ? ["mean", "std"]
    : ["low", "high"];
  if (!single) checkOptions("random weights", given, names);
  const values = names.map((name) => required(name, single ? given : Reflect.get(given, name)));
  const unit = values.some(hasUnit) ? asQuantity(values.find(hasUnit)!).unit : undefined;
  const [first, second] = values.map((value, index) => {
    const number = unit ? asQuantity(value).toDecimal(unit) : value;
    if (Number.isFinite(number)) return roundedWeight(dtype, number);
    throw new TypeError(
      `${names[index]} must be one finite number, found ${describeValue(value)}.`,
    );
  });
  if (single) return { weights: { kind: "shared", value: first }, dtype, unit };
  const normal = names[0] === "mean";
  const scale = normal ? second : second - first;
  if (scale < 0) throw new RangeError(normal ? "std is negative." : "low is above high.");
  return { weights: { kind: normal ? "normal" : "uniform", offset: first, scale }, dtype, unit };
}

/** Connections that are regenerated from a seed. */
export const RANDOM: Format<RandomInput> = {
  fields: ["weights", "probability", "seed", "shape", "dtype"],
  describe({ weights, probability, seed, shape, dtype }) {
    const inRange = probability >= LEAST_PROBABILITY && probability <= 1;
    if (typeof probability !== "number" || !(inRange || probability === 0)) {
      throw new RangeError(
        `probability must be 0, or from ${LEAST_PROBABILITY.toPrecision(1)} to 1, found ` +
          `${describeValue(probability)}.`,
      );
    }
    return described(
      sidesOf(shape),
      { format: "random", probability, key: seedKey(seed) },
      randomWeights(required("weights", weights), dtype),
    );
  },
};

// The one array type. Its methods are the operations from which every gradient is built, so each
// states its own gradient here. Their loops are in arithmetic_loops.ts and strides.ts.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import { differences, powers, products, quotients, sums } from "./arithmetic_loops.ts";
import {
  allocate,
  checkDType,
  convert,
  type DType,
  dtypeOf,
  floatOf,
  holds,
  isFloat,
  type TypedArray,
} from "./dtype.ts";
import type { Elements } from "./elements.ts";
import { formatTensor } from "./format.ts";
import { flattenNested, nest, type NestedArray, type NestedValues } from "./nested.ts";
import { planReduction, type ReduceOptions } from "./reduction.ts";
import {
  resolveIndex,
  resolveShape,
  sameShape,
  type Shape,
  ShapeError,
  showShape,
  sizeOf,
} from "./shape.ts";
import { type Index, sliceView } from "./slice.ts";
import { readElements, spreadElements, type View } from "./strides.ts";
import { createRecorder } from "./tape.ts";

/** A tensor, or anything that {@linkcode tensor} makes one from. */
export type TensorLike = Tensor | NestedArray;

/** Options of {@linkcode tensor}. */
export interface TensorOptions {
  /** Arranges the values in this shape. One length may be -1, and is then worked out. */
  shape?: Shape;
  /** By default f64 for numbers, `bool` for booleans, and a typed array's or tensor's own. */
  dtype?: DType;
}

/** A tensor's serial number on the gradient tapes, or 0 if it was never on one. */
export let serialOf: (tensor: Tensor) => number;
/** Sets what {@linkcode serialOf} reads. */
let setSerial: (tensor: Tensor, serial: number) => void;

/**
 * An n-dimensional array. Operations return new tensors and broadcast as NumPy's do.
 *
 * ```ts
 * import { tensor } from "saltatory/tensor";
 *
 * const x = tensor([[1, 2], [3, 4]]);
 * x.mul(10).add([1, 2]).toArray(); // [[11, 22], [31, 42]]
 * x.get(1, 0); // 3
 * ```
 */
export class Tensor {
  /** The elements in row-major order. */
  readonly data: TypedArray;
  /** The length of each axis. */
  readonly shape: Shape;
  /** The type of the elements. */
  readonly dtype: DType;
  #serial = 0;

  static {
    serialOf = (tensor) => tensor.#serial;
    setSerial = (tensor, serial) => void (tensor.#serial = serial);
  }

  /** Wraps `data` without copying it. Pass `dtype` to take a `Uint8Array` of 0 and 1 as `bool`. */
  constructor(data: TypedArray, shape?: Shape, dtype?: DType) {
    const stored = dtypeOf(data);
    if (stored === undefined) {
      throw new TypeError(
        `new Tensor() wraps a typed array of floats or of integers up to 32 bits, found ` +
          `${describeValue(data)}. tensor() takes plain arrays.`,
      );
    }
    if (dtype !== undefined && dtype !== stored && !(dtype === "bool" && stored === "u8")) {
      throw new TypeError(`A ${data.constructor.name} cannot hold the dtype ${checkDType(dtype)}.`);
    }
    if (shape !== undefined && sizeOf(shape) !== data.length) {
      throw new ShapeError(
        `Cannot arrange ${data.length} elements in the shape ${showShape(shape)}.`,
      );
    }
    this.data = data;
    this.shape = shape === undefined ? [data.length] : shape.slice();
    this.dtype = dtype ?? stored;
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** The number of elements. */
  get size(): number {
    return this.data.length;
  }

  /** One element, given an index for each axis. Negative indices count from the end. */
  get(...indices: number[]): number {
    if (indices.length !== this.ndim) {
      throw new ShapeError(
        `An element of shape ${showShape(this.shape)} needs ${this.ndim} indices, found ` +
          `${showShape(indices)}. slice() takes fewer.`,
      );
    }
    let offset = 0;
    for (let axis = 0; axis < indices.length; axis++) {
      offset = offset * this.shape[axis] + resolveIndex(indices[axis], this.shape, axis);
    }
    return this.data[offset];
  }

  /** The only element, as a number. */
  item(): number {
    if (this.size === 1) return this.data[0];
    throw new ShapeError(`Expected a single number, found the shape ${showShape(this.shape)}.`);
  }

  /** A copy of a part: `x.slice(0, [1, 5])` is NumPy's `x[0, 1:5]`. */
  slice(...indices: Index[]): Tensor {
    return readView(this, sliceView(this.shape, indices));
  }

  /** The same data in another shape. One length may be -1. */
  reshape(shape: Shape): Tensor {
    const resolved = resolveShape(this.shape, shape);
    if (sameShape(resolved, this.shape)) return this;
    const result = new Tensor(this.data, resolved, this.dtype);
    return record(result, [this], (gradient) => [gradient.reshape(this.shape)]);
  }

  /** The values as another dtype. */
  astype(dtype: DType): Tensor {
    return this.dtype === dtype ? this : copyAs(this, checkDType(dtype));
  }

  /** `this + other`, by element. */
  add(other: TensorLike): Tensor {
    const right = operandFor(this, other);
    return record(wrap(sums(this, right)), [this, right], (gradient) => [gradient, gradient]);
  }

  /** `this - other`, by element. */
  sub(other: TensorLike): Tensor {
    const right = operandFor(this, other);
    return record(wrap(differences(this, right)), [this, right], (gradient, needed) => [
      gradient,
      needed[1] && gradient.neg(),
    ]);
  }

  /** `this * other`, by element. */
  mul(other: TensorLike): Tensor {
    const right = operandFor(this, other);
    return record(wrap(products(this, right)), [this, right], (gradient, needed) => [
      needed[0] && gradient.mul(right),
      needed[1] && gradient.mul(this),
    ]);
  }

  /** `this / other`, by element. */
  div(other: TensorLike): Tensor {
    const right = operandFor(this, other);
    const result = wrap(quotients(this, right));
    return record(result, [this, right], (gradient, needed) => {
      const scaled = gradient.div(right);
      return [scaled, needed[1] && scaled.mul(result).neg()];
    });
  }

  /** `this ** exponent`, by element. */
  pow(exponent: TensorLike): Tensor {
    if (exponent === 2 && isFloat(this.dtype)) return this.mul(this);
    return powerWithLogs(this, operandFor(this, exponent), 0);
  }

  /** `-this`. */
  neg(): Tensor {
    return this.mul(-1);
  }

  /** The sum of all elements, or along axes. */
  sum(options?: ReduceOptions): Tensor {
    const { view, shape } = planReduction("sum", this.shape, options);
    return spreadView(this.astype(floatOf(this.dtype)), view, shape);
  }

  /** The mean of all elements, or along axes. */
  mean(options?: ReduceOptions): Tensor {
    const { count } = planReduction("mean", this.shape, options);
    return this.sum(options).div(count);
  }

  /** Nested plain arrays, or a plain value for a scalar. */
  toArray(): NestedValues {
    return nest(this.data, this.shape, this.dtype);
  }

  /** What `JSON.stringify` writes: nested arrays. */
  toJSON(): NestedValues {
    return this.toArray();
  }

  /** The values in brackets, to `digits` significant digits. A large tensor is abridged. */
  toString(digits?: number): string {
    return formatTensor(this, digits);
  }

  /** Lets `Number(x)` and `x < 1` read a single element, and refuses them for more. */
  [Symbol.toPrimitive](hint: string): number | string {
    return hint === "string" ? this.toString() : this.item();
  }
}

// Deno and Node both look for this symbol when they print a value.
Object.defineProperty(Tensor.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value(this: Tensor): string {
    return `Tensor(${this}, shape ${showShape(this.shape)}, ${this.dtype})`;
  },
});

/** What records operations on tensors while a gradient is being taken. */
export const { isRecording, isTracked, record, recordMany, withTape, withoutRecording } =
  createRecorder<Tensor>(serialOf, setSerial);

/** Copies the elements that `view` selects. */
export function readView(source: Tensor, view: View): Tensor {
  return record(wrap(readElements(source, view)), [source], (values) => [{ view, values }]);
}

/** Zeros of `shape`, with `values` added to the elements that `view` selects. */
export function spreadView(values: Tensor, view: View, shape: Shape): Tensor {
  const result = wrap(spreadElements(values, view, shape));
  return record(result, [values], (gradient) => [readView(gradient, view).reshape(values.shape)]);
}

/** A copy of `source` in `dtype`. */
export function copyAs(source: Tensor, dtype: DType): Tensor {
  const result = new Tensor(convert(source.data, dtype), source.shape, dtype);
  return record(result, [source], (gradient) => [gradient]);
}

/** `base ** exponent × log(base) ** logs`, a family that is closed under differentiation. */
function powerWithLogs(base: Tensor, exponent: Tensor, logs: number): Tensor {
  function slopeInBase(): Tensor {
    // x⁰ has slope 0 even at x = 0, where 0 × x⁻¹ would be NaN.
    const isZero = scalar(1, "i32").sub(exponent.astype("bool")).astype(exponent.dtype);
    const lowered = exponent.add(logs === 0 ? isZero : 0).sub(1);
    const slope = exponent.mul(powerWithLogs(base, lowered, logs));
    return logs === 0 ? slope : slope.add(powerWithLogs(base, lowered, logs - 1).mul(logs));
  }

  return record(wrap(powers(base, exponent, logs)), [base, exponent], (gradient, needed) => [
    needed[0] && gradient.mul(slopeInBase()),
    needed[1] && gradient.mul(powerWithLogs(base, exponent, logs + 1)),
  ]);
}

/** A tensor around `elements`, which are not copied. */
export function wrap({ data, shape, dtype }: Elements): Tensor {
  return new Tensor(data, shape, dtype);
}

/** `value` as a tensor. A plain number takes the dtype of `partner`, if that can hold it. */
export function operandFor({ dtype }: Tensor, value: TensorLike): Tensor {
  if (typeof value !== "number") return asTensor(value);
  const fits = isFloat(dtype) || (dtype !== "bool" && holds(dtype, value));
  return scalar(value, fits ? dtype : "f64");
}

/** `value` as a tensor, without a copy if it is one or a typed array. */
export function asTensor(value: TensorLike): Tensor {
  if (value instanceof Tensor) return value;
  if (typeof value === "number") return scalar(value, "f64");
  if (ArrayBuffer.isView(value)) return new Tensor(value);
  return wrap(flattenNested(value));
}

/** A tensor without axes. */
export function scalar(value: number, dtype: DType): Tensor {
  const data = allocate(dtype, 1);
  data[0] = dtype === "bool" ? Number(value !== 0) : value;
  return new Tensor(data, [], dtype);
}

/**
 * Makes a tensor from a copy of a number, nested arrays, a typed array or another tensor.
 *
 * ```ts
 * import { tensor } from "saltatory/tensor";
 *
 * tensor([1, 2, 3, 4], { shape: [2, 2], dtype: "f32" }).shape; // [2, 2]
 * ```
 */
export function tensor(values: TensorLike, options: TensorOptions = {}): Tensor {
  checkOptions("tensor", options, ["shape", "dtype"]);
  const source = asTensor(values);
  const dtype = checkDType(options.dtype ?? source.dtype);
  const borrowed = values instanceof Tensor || ArrayBuffer.isView(values);
  const made = borrowed || dtype !== source.dtype ? copyAs(source, dtype) : source;
  return options.shape === undefined ? made : made.reshape(options.shape);
}

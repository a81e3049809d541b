// Between nested JavaScript arrays and flat row-major storage.

import { describeValue } from "../../kernels/checks.ts";
import { allocate, type DType, dtypeOf, type TypedArray } from "./dtype.ts";
import type { Elements } from "./elements.ts";
import { MAX_RANK, type Shape, ShapeError, showShape, sizeOf, stridesOf } from "./shape.ts";

/** A number, a boolean, or arrays of them to any depth. The innermost may be typed arrays. */
export type NestedArray = number | boolean | TypedArray | readonly NestedArray[];

/** What {@linkcode Tensor.toArray} returns. */
export type NestedValues = number | boolean | NestedValues[];

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || dtypeOf(value) !== undefined;
}

/** Flattens rectangular nested arrays. They are `bool` if all are booleans, and else f64. */
export function flattenNested(nested: unknown): Elements {
  const shape: number[] = [];
  for (let first = nested; isList(first); first = first[0]) {
    if (shape.push(first.length) > MAX_RANK) {
      throw new ShapeError(`A tensor has at most ${MAX_RANK} axes, and the arrays nest deeper.`);
    }
  }
  const data = new Float64Array(sizeOf(shape));
  const path: number[] = [];
  const rowTypes = new Set<DType | undefined>();
  let filled = 0;
  let booleans = 0;

  function visit(value: unknown, depth: number): void {
    if (depth === shape.length && !isList(value)) {
      if (typeof value === "boolean") booleans++;
      else if (typeof value !== "number") {
        const where = depth === 0 ? "" : ` at ${showShape(path)}`;
        const hint = "unit" in Object(value)
          ? " Use saltatory/units, a quantity's toDecimal(unit) or a parameter's value."
          : "";
        throw new TypeError(
          `Expected a number or an array${where}, found ${describeValue(value)}.${hint}`,
        );
      }
      data[filled++] = Number(value);
      return;
    }
    if (!isList(value) || value.length !== shape[depth]) {
      const expected = depth === shape.length ? "a number" : `an array of ${shape[depth]}`;
      throw new ShapeError(
        `The arrays are ragged: the shape ${showShape(shape)} needs ${expected} at ` +
          `${showShape(path.slice(0, depth))}, found ${describeValue(value)}.`,
      );
    }
    if (depth === shape.length - 1) rowTypes.add(dtypeOf(value));
    for (let index = 0; index < value.length; index++) {
      path[depth] = index;
      visit(value[index], depth + 1);
    }
  }

  visit(nested, 0);
  const [rowType] = rowTypes.size === 1 ? rowTypes : [];
  const dtype = booleans > 0 && booleans === data.length ? "bool" : rowType ?? "f64";
  if (dtype === "f64") return { data, shape, dtype };
  const narrowed = allocate(dtype, data.length);
  narrowed.set(data);
  return { data: narrowed, shape, dtype };
}

/** The inverse of {@linkcode flattenNested}. */
export function nest(data: TypedArray, shape: Shape, dtype: DType): NestedValues {
  const strides = stridesOf(shape);
  const build = (axis: number, offset: number): NestedValues => {
    if (axis === shape.length) return dtype === "bool" ? data[offset] !== 0 : data[offset];
    return Array.from(
      { length: shape[axis] },
      (_, at) => build(axis + 1, offset + at * strides[axis]),
    );
  };
  return build(0, 0);
}

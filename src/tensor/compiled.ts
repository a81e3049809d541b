// The operations that dominate running time, on the kernel backends.

import type { BackendChoice } from "../../kernels/dispatch.ts";
import {
  type Formula,
  formulaMapper,
  pairMapper,
  type PairOperator,
} from "../../kernels/ops/elementwise.ts";
import {
  dotProducts,
  PANEL_COLUMNS,
  rowSumProduct,
  TILE_ROWS,
  tiledProduct,
} from "../../kernels/ops/matmul.ts";
import type { BinaryLoop } from "./binary_loop.ts";
import { allocate, floatOf, type TypedArray } from "./dtype.ts";
import type { Elements } from "./elements.ts";
import { workspaceOf } from "./workspace.ts";

export type { Formula };

/** Elements that pass through the scratch memory at once. They stay in the cache. */
const CHUNK = 4096;

/** Making a subarray costs more than copying a small array does. */
function part(data: TypedArray, start: number, length: number): TypedArray {
  return length === data.length ? data : data.subarray(start, start + length);
}

/** Applies a function to every element. */
export function mapFormula(formula: Formula, x: Elements): TypedArray {
  const type = floatOf(x.dtype);
  const workspace = workspaceOf("auto", type);
  const scratch = workspace.scratch(type, CHUNK);
  const kernel = workspace.kernel({
    name: formula + type,
    build: () => formulaMapper(formula, type),
  });
  const out = allocate(type, x.data.length);
  for (let start = 0; start < out.length; start += CHUNK) {
    const count = Math.min(CHUNK, out.length - start);
    scratch.set(part(x.data, start, count));
    kernel.run(scratch.byteOffset, count);
    out.set(scratch.subarray(0, count), start);
  }
  return out;
}

/** Below this many elements, a loop in JavaScript is faster than the copies to a kernel. */
const MIN_KERNEL_RUN = 256;

/** A loop that gives the bits of `plain`, and hands its long runs to a kernel. */
export function accelerated(operator: PairOperator, plain: BinaryLoop): BinaryLoop {
  return (out, at, end, a, i, di, b, j, dj) => {
    if (end - at < MIN_KERNEL_RUN) return plain(out, at, end, a, i, di, b, j, dj);
    const type = out instanceof Float32Array ? "f32" : "f64";
    const workspace = workspaceOf("auto", type);
    const scratch = workspace.scratch(type, 2 * CHUNK);
    const kernel = workspace.kernel({
      name: operator + type,
      build: () => pairMapper(operator, type),
    });
    const { byteOffset, BYTES_PER_ELEMENT } = scratch;
    for (let done = 0; at + done < end; done += CHUNK) {
      const count = Math.min(CHUNK, end - at - done);
      // Along a run, an operand is either contiguous or one repeated value.
      if (di === 0) scratch.fill(a[i], 0, count);
      else scratch.set(part(a, i + done, count));
      if (dj !== 0) scratch.set(part(b, j + done, count), CHUNK);
      else if (done === 0) scratch.fill(b[j], CHUNK, CHUNK + count);
      kernel.run(byteOffset, byteOffset + CHUNK * BYTES_PER_ELEMENT, count);
      out.set(scratch.subarray(0, count), at + done);
    }
  };
}

/** The sizes of a batch of matrix products, and whether each factor is stored transposed. */
export interface ProductLayout {
  batches: number;
  rows: number;
  inner: number;
  columns: number;
  transposeLeft: boolean;
  transposeRight: boolean;
}

const PRODUCTS = { tiled: tiledProduct, rowSum: rowSumProduct, dots: dotProducts };
const roundUp = (count: number, multiple: number) => Math.ceil(count / multiple) * multiple;

/** Multiplies each matrix of `left` by the one of `right`. It fills `out` if that is given. */
export function multiplyMatrices(
  type: "f32" | "f64",
  left: TypedArray,
  right: TypedArray,
  layout: ProductLayout,
  backend: BackendChoice = "auto",
  out: TypedArray = allocate(type, layout.batches * layout.rows * layout.columns),
): TypedArray {
  const { batches, rows, inner, columns, transposeLeft, transposeRight } = layout;
  if (columns === 1 && rows > 1) {
    // A column is stored as its transpose is, and there are kernels for a single row.
    const flipped = { ...layout, rows: 1, columns: rows, transposeRight: !transposeLeft };
    return multiplyMatrices(type, right, left, flipped, backend, out);
  }
  const method = rows > 1 ? "tiled" : transposeRight || columns === 1 ? "dots" : "rowSum";
  const [leftSize, rightSize, size] = [rows * inner, inner * columns, rows * columns];
  const padded = roundUp(rows, rows > 1 ? TILE_ROWS : 1) * roundUp(columns, PANEL_COLUMNS);
  const leftAt = padded;
  const rightAt = leftAt + roundUp(leftSize, PANEL_COLUMNS);
  const workspace = workspaceOf(backend, type);
  const scratch = workspace.scratch(type, rightAt + rightSize);
  const kernel = workspace.kernel({
    name: method + type,
    build: () => PRODUCTS[method](type, workspace.packing),
  });
  const address = (at: number) => scratch.byteOffset + at * scratch.BYTES_PER_ELEMENT;
  for (let batch = 0; batch < batches; batch++) {
    scratch.fill(0, 0, padded);
    scratch.set(part(left, batch * leftSize, leftSize), leftAt);
    scratch.set(part(right, batch * rightSize, rightSize), rightAt);
    kernel.run(
      address(0),
      address(leftAt),
      address(rightAt),
      rows,
      inner,
      columns,
      transposeLeft ? 1 : inner,
      transposeLeft ? rows : 1,
      transposeRight ? inner : 1,
      transposeRight ? 1 : columns,
    );
    out.set(scratch.subarray(0, size), batch * size);
  }
  workspace.release(scratch);
  return out;
}

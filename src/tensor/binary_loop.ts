// Drives the loops of operations on two arrays.
//
// Each operation brings a loop of its own. A shared loop that called the operation would be
// several times slower, because the engine could not inline the call. For the same reason loops
// only ever see floats: integers pass through f64, which holds them exactly.

import { allocate, convert, type DType, floatOf, promote, type TypedArray } from "./dtype.ts";
import { dataAs, type Elements } from "./elements.ts";
import { broadcastShapes, broadcastStrides, sameShape, sizeOf } from "./shape.ts";
import { walk } from "./walk.ts";

/** Fills `out` from `at` to `end`, reading `a` from `i` in steps of `di`, and `b` likewise. */
export type BinaryLoop = (
  out: TypedArray,
  at: number,
  end: number,
  a: TypedArray,
  i: number,
  di: number,
  b: TypedArray,
  j: number,
  dj: number,
) => void;

/** Runs `loop` over `a` and `b`, broadcast together. */
export function combine(loop: BinaryLoop, a: Elements, b: Elements, dtype: DType): Elements {
  const working = floatOf(promote(a.dtype, b.dtype));
  const left = dataAs(a, working);
  const right = dataAs(b, working);
  const oneLeft = a.shape.length === 0;
  const oneRight = b.shape.length === 0;
  const aligned = oneRight || sameShape(a.shape, b.shape);
  const shape = aligned ? a.shape : oneLeft ? b.shape : broadcastShapes(a.shape, b.shape);
  const stored = dtype === "bool" ? dtype : working;
  const out = allocate(stored, sizeOf(shape));
  if (aligned || oneLeft) {
    loop(out, 0, out.length, left, 0, oneLeft ? 0 : 1, right, 0, oneRight ? 0 : 1);
  } else {
    walk(
      shape,
      broadcastStrides(a.shape, shape),
      broadcastStrides(b.shape, shape),
      (at, count, i, di, j, dj) => loop(out, at, at + count, left, i, di, right, j, dj),
    );
  }
  return { data: stored === dtype ? out : convert(out, dtype), shape, dtype };
}

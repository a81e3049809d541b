// What the peers computed (see record_peers.py), and how to compare with it.

import assert from "node:assert/strict";
import { arange, type Shape, Tensor, tensor, type TensorLike } from "saltatory/tensor";

export { default as peers } from "./peers.json" with { type: "json" };

/** The inputs of the recorded cases. */
export function pattern(shape: Shape, salt = 0): Tensor {
  const { data } = arange(shape.reduce((size, length) => size * length, 1));
  return new Tensor(data.map((i) => ((7 * i * i + 13 * i + 29 * salt) % 101 - 50.5) / 25), shape);
}

/** Asserts equal shapes, and values within `tolerance` times the greater of 1 and their size. */
export function assertClose(actual: TensorLike, expected: TensorLike, tolerance = 1e-12): void {
  const [found, wanted] = [tensor(actual), tensor(expected)];
  assert.deepEqual(found.shape, wanted.shape);
  wanted.data.forEach((value, at) => {
    const gap = Math.abs(found.data[at] - value);
    const isClose = found.data[at] === value || gap < tolerance * Math.max(1, Math.abs(value));
    assert.ok(isClose, `element ${at} is ${found.data[at]}, and not ${value}`);
  });
}

/** Asserts a match with an array that was recorded to 12 digits. */
export function assertRecorded(actual: TensorLike, expected: { shape: Shape; data: string }): void {
  const { shape, data } = expected;
  assertClose(actual, tensor(data.split(" ").map(Number), { shape }), 1e-10);
}

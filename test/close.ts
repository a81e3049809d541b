import assert from "node:assert/strict";

/** Asserts that each number is within `tolerance` of the largest expected one, or of 1 if that is 0. */
export function assertClose(
  found: ArrayLike<number> | number,
  expected: ArrayLike<number> | number,
  tolerance = 1e-9,
  what = "value",
): void {
  const [got, wanted] = [found, expected].map((each) =>
    typeof each === "number" ? [each] : Array.from(each)
  );
  assert.equal(got.length, wanted.length, `${what}: lengths`);
  const scale = wanted.reduce((most, each) => Math.max(most, Math.abs(each)), 0) || 1;
  const at = wanted.findIndex((each, k) => !(Math.abs(got[k] - each) <= tolerance * scale));
  assert.equal(at, -1, `${what}[${at}] is ${got[at]}, expected ${wanted[at]}`);
}

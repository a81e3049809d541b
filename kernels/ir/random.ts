// Counter-based random numbers: each is a function of a key and a counter, and of nothing before it.
// The generator is Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw 2011), which needs
// only 32-bit additions, rotations and exclusive ors.

import { type Expr, type FloatType, type Operand, typed } from "./expression.ts";
import { apply, log } from "./functions.ts";
import { add, convert, mul, or, shiftLeft, shiftRight, sqrt, xor } from "./operators.ts";

/** 64 bits as two u32. */
export type Words = readonly [Expr, Expr];

const ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];
const KEY_PARITY = 0x1bd11bda;
const ROUNDS = 20;

/** 64 random bits for a key and a counter. */
export function randomWords(key: readonly Operand[], counter: readonly Operand[]): Words {
  const keys = key.map((word) => typed("u32", word));
  keys.push(xor(keys[0], keys[1], KEY_PARITY));
  let first = add(keys[0], counter[0]);
  let second = add(keys[1], counter[1]);
  for (let round = 1; round <= ROUNDS; round++) {
    const rotation = ROTATIONS[(round - 1) % ROTATIONS.length];
    first = add(first, second);
    second = xor(or(shiftLeft(second, rotation), shiftRight(second, 32 - rotation)), first);
    if (round % 4 !== 0) continue;
    const injection = round / 4;
    first = add(first, keys[injection % 3]);
    second = add(second, add(keys[(injection + 1) % 3], injection));
  }
  return [first, second];
}

/** The top `bits` of a word as a fraction below 1. */
function fraction(type: FloatType, word: Expr, bits: number): Expr {
  // Signed integers convert in one instruction.
  const whole = convert(type, convert("i32", shiftRight(word, 32 - bits)));
  return mul(whole, 1 / ((1 << bits) >>> 0));
}

/** Uniform on [0, 1). The f32 value is the f64 value cut short. */
export function uniformFrom(type: FloatType, [first, second]: Words): Expr {
  if (type === "f32") return fraction(type, first, 24);
  return add(fraction(type, first, 27), mul(fraction(type, second, 26), 1 / (1 << 27)));
}

/** Standard normal, by Box and Muller's transform. It reaches 6.7 standard deviations. */
export function normalFrom(type: FloatType, [first, second]: Words): Expr {
  const radius = sqrt(mul(log(add(fraction(type, first, 31), 1 / 4294967296)), -2));
  return mul(radius, apply("cos", mul(fraction(type, second, 31), 2 * Math.PI)));
}

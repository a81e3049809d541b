// Most Poisson counts need only 16 or 32 of a draw's 64 bits, so neurons share a draw. In a step, a
// key gives one long sequence of words, and neuron n takes its nth word, or its nth half word.

import { ir } from "../../../kernels/mod.ts";
import { deferredRandomWords, type LeadingBits } from "../../../kernels/internal.ts";

/**
 * The two words of a draw stand so far apart in the sequence, so that SIMD lanes store them as they
 * come.
 */
export const PAIR_DISTANCE = 32;

/** A backend's way to make each shared draw once. */
export interface DrawsAhead {
  /** The bits of the neuron that the present loop is about, if they can be drawn before it. */
  bitsOfLoop(key: readonly ir.Expr[], bits: 16 | 32): ir.Expr | undefined;
}

function wordAt(key: readonly ir.Expr[], position: ir.Expr, step: ir.Expr): ir.Expr {
  const [first, second] = deferredRandomWords(key, [
    ir.and(position, ~PAIR_DISTANCE),
    ir.convert("u32", step),
  ]);
  return ir.select(ir.equal(ir.and(position, PAIR_DISTANCE), 0), first, second);
}

/** A neuron's share of the draws of a key, which must serve nothing else. */
export function sharedBits(
  { step, ahead }: { step: ir.Expr; ahead?: DrawsAhead },
  key: readonly ir.Expr[],
  neuron: ir.Expr,
): LeadingBits {
  return (bits) => {
    const drawn = ahead?.bitsOfLoop(key, bits);
    if (drawn) return drawn;
    if (bits === 32) return wordAt(key, neuron, step);
    const word = wordAt(key, ir.shiftRight(neuron, 1), step);
    return ir.select(ir.equal(ir.and(neuron, 1), 0), ir.and(word, 0xffff), ir.shiftRight(word, 16));
  };
}

/**
 * The same for a `poisson()` in a neuron's model. It takes an attempt of the draw that no sampler
 * makes.
 */
export function sharedBitsOfDraw(
  target: Parameters<typeof sharedBits>[0],
  [first, second]: readonly ir.Operand[],
  neuron: ir.Expr,
): LeadingBits {
  return sharedBits(
    target,
    [ir.convert("u32", first), ir.sub(ir.convert("u32", second), 1)],
    neuron,
  );
}

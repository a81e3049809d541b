// Gradients of functions of tensors.

import { Differentiator, type GradientOptions } from "./differentiate.ts";
import { asTensor, type Tensor, type TensorLike } from "./tensor.ts";

/** What may be passed for `Value`: each tensor in it may be given as plain arrays. */
export type Loose<Value> = TensorLike extends Value ? Value
  : Value extends Tensor ? TensorLike
  : Value extends Map<infer Key, infer Item> ? Map<Key, Loose<Item>>
  : Value extends (...args: never) => unknown ? Value
  : Value | { [Key in keyof Value]: Loose<Value[Key]> };

/** The positions that `argnums` selects, as keys, or `Fallback` if there is no such option. */
export type Positions<Options, Fallback = "0"> = Options extends { argnums: infer Given }
  ? `${(Given extends readonly (infer Each)[] ? Each : Given) & number}`
  : Fallback;

/** The arguments of a call. Only those at `Chosen` are converted, so only they may be loose. */
export type LooseAt<Args, Chosen> = {
  [At in keyof Args]: At extends Chosen ? Loose<Args[At]> : Args[At];
};

/** The arguments that `argnums` selects, or `Fallback` if there is no such option. */
export type Selected<Args extends unknown[], Options, Fallback = Args[0]> = Options extends
  { argnums: infer Given } ? Given extends number ? Args[Given]
  : { -readonly [At in keyof Given]: Args[Given[At] & number] }
  : Fallback;

/** The differentiated part of a function's result. */
export type OutputOf<Result, Options> = Options extends { hasAux: true }
  ? Result extends readonly unknown[] ? Result[0] : never
  : Result;

/** `[aux]` if the options have `hasAux`, and otherwise `[]`. */
export type AuxOf<Result, Options> = Options extends { hasAux: true }
  ? Result extends readonly unknown[] ? [aux: Result[1]] : never
  : [];

/** `[value, aux]` if the options have `hasAux`, and otherwise the value. */
export type WithAux<Value, Result, Options> = Options extends { hasAux: true }
  ? [Value, ...AuxOf<Result, Options>]
  : Value;

/** The containers of `Output`, with `Block` in place of each `Leaf`. */
export type Jacobian<Output, Block, Leaf = Tensor> = Output extends Leaf ? Block
  : { [Key in keyof Output]: Jacobian<Output[Key], Block, Leaf> };

const numbers = (leaf: unknown) => asTensor(leaf as TensorLike);

const bare = new Differentiator({
  numbers,
  like: (_leaf, values) => values,
  slope: (_output, _input, values) => values,
  weigh: (_outputs, weights) => ({ numbers: weights.map(numbers), total: undefined }),
});

/**
 * The gradient of a function that returns a scalar tensor. An argument may be a tensor, or arrays,
 * objects and maps of tensors, and its gradient has the same layout. Gradients nest.
 *
 * ```ts
 * import { grad, square, type Tensor } from "saltatory/tensor";
 *
 * const slope = grad((x: Tensor) => square(x).sum());
 * slope([1, 2, 3]).toArray(); // [2, 4, 6]
 * ```
 */
export function grad<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  options?: Options,
): (
  ...args: LooseAt<Args, Positions<Options>>
) => WithAux<Selected<Args, Options>, Result, Options> {
  return bare.grad(fn as never, options) as never;
}

/** Like {@linkcode grad}, but gives `[value, gradient]`, or `[[value, aux], gradient]`. */
export function valueAndGrad<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  options?: Options,
): (...args: LooseAt<Args, Positions<Options>>) => [Result, Selected<Args, Options>] {
  return bare.valueAndGrad(fn as never, options) as never;
}

/**
 * Calls `fn` once, and gives `[result, pullback]`, and `aux` after them with `hasAux`. The pullback
 * takes weights laid out like the result to the gradients of the weighted sum, one per argument.
 *
 * ```ts
 * import { square, type Tensor, vjp } from "saltatory/tensor";
 *
 * const [squares, pullback] = vjp((x: Tensor) => square(x), [[1, 2]]);
 * pullback([1, 10])[0].toArray(); // [2, 40]
 * ```
 */
export function vjp<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  args: NoInfer<LooseAt<Args, Positions<Options, keyof Args>>>,
  options?: Options,
): [
  OutputOf<Result, Options>,
  (cotangent: Loose<OutputOf<Result, Options>>) => Selected<Args, Options, Args>,
  ...AuxOf<Result, Options>,
] {
  return bare.vjp(fn as never, args, options) as never;
}

/**
 * The Jacobian of a function, by one backward pass for each element of its result. It is laid out
 * like the result, with a copy of the argument's layout at each leaf. The shape of a block is that
 * of the output followed by that of the input.
 *
 * ```ts
 * import { jacrev, square, type Tensor } from "saltatory/tensor";
 *
 * jacrev((x: Tensor) => square(x))([1, 2]).toArray(); // [[2, 0], [0, 4]]
 * ```
 */
export function jacrev<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  options?: Options,
): (
  ...args: LooseAt<Args, Positions<Options>>
) => WithAux<Jacobian<OutputOf<Result, Options>, Selected<Args, Options>>, Result, Options> {
  return bare.jacrev(fn as never, options) as never;
}

// Gradients that carry the unit of the output over the unit of the input.

import { Differentiator, type GradientOptions } from "../tensor/internal.ts";
import type { AuxOf, Jacobian, OutputOf, Positions, Selected, WithAux } from "../tensor/mod.ts";
import type { Tensor } from "../tensor/internal.ts";
import { putTogether, takeApart } from "./operand.ts";
import { productUnit, quotientUnit } from "./best_unit.ts";
import { asQuantity, CustomArray, type Operand, Quantity } from "./quantity.ts";
import { type Unit, UNITLESS } from "./unit.ts";

/** What may be passed for `Value`: each quantity or tensor in it may be any operand. */
export type Given<Value> = Operand extends Value ? Value
  : Value extends CustomArray ? Value
  : Value extends Quantity | Tensor ? Operand
  : Value extends Map<infer Key, infer Item> ? Map<Key, Given<Item>>
  : Value extends (...args: never) => unknown ? Value
  : Value | { [Key in keyof Value]: Given<Value[Key]> };

/** The arguments of a call. Only those at `Chosen` are converted, so only they may be any operand. */
export type GivenAt<Args, Chosen> = {
  [At in keyof Args]: At extends Chosen ? Given<Args[At]> : Args[At];
};

/** The derivative by `Value`: its containers, with a quantity at each leaf. */
export type Slopes<Value> = Operand extends Value ? Quantity<Tensor>
  : Value extends Quantity | Tensor | CustomArray ? Quantity<Tensor>
  : Value extends Map<infer Key, infer Item> ? Map<Key, Slopes<Item>>
  : { [Key in keyof Value]: Slopes<Value[Key]> };

const unitOf = (leaf: unknown): Unit => asQuantity(leaf as Operand).unit;

const withUnits = new Differentiator({
  numbers: (leaf) => takeApart(leaf as Operand)[0],
  like(leaf, numbers) {
    const data = putTogether(numbers, takeApart(leaf as Operand)[1]);
    return leaf instanceof CustomArray ? leaf.withData(data) : data;
  },
  slope: (output, input, numbers) =>
    new Quantity(numbers, quotientUnit(unitOf(output), unitOf(input))),
  weigh(outputs, weights) {
    // The weighted outputs are added up, so they must share a unit.
    const terms = weights.map((weight, at) => {
      const [numbers, unit = UNITLESS] = takeApart(weight as Operand);
      return new Quantity(numbers, productUnit(unitOf(outputs[at]), unit));
    });
    const total = terms[0].unit;
    return { numbers: terms.map((term) => term.toDecimal(total)), total };
  },
});

/**
 * The gradient of a function of quantities, in the unit of the result over that of the argument.
 * It takes the options and containers of `grad` in `saltatory/tensor`.
 *
 * ```ts
 * import { grad, type Quantity } from "saltatory/units";
 *
 * const slope = grad((t: Quantity) => t.pow(2));
 * `${slope("3 ms")}`; // "6 ms"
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
  ...args: GivenAt<Args, Positions<Options>>
) => WithAux<Slopes<Selected<Args, Options>>, Result, Options> {
  return withUnits.grad(fn as never, options) as never;
}

/** Like {@linkcode grad}, but gives `[value, gradient]`, or `[[value, aux], gradient]`. */
export function valueAndGrad<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  options?: Options,
): (
  ...args: GivenAt<Args, Positions<Options>>
) => [Result, Slopes<Selected<Args, Options>>] {
  return withUnits.valueAndGrad(fn as never, options) as never;
}

/**
 * Calls `fn` once, and gives `[result, pullback]`, and `aux` after them with `hasAux`. A gradient
 * from the pullback has the unit of the weights times that of the result, over the argument's.
 */
export function vjp<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  args: NoInfer<GivenAt<Args, Positions<Options, keyof Args>>>,
  options?: Options,
): [
  OutputOf<Result, Options>,
  (cotangent: Given<OutputOf<Result, Options>>) => Slopes<Selected<Args, Options, Args>>,
  ...AuxOf<Result, Options>,
] {
  return withUnits.vjp(fn as never, args, options) as never;
}

/**
 * The Jacobian of a function of quantities. Each block has the unit of its output over that of its
 * input.
 *
 * ```ts
 * import { jacrev, type Quantity, quantity } from "saltatory/units";
 *
 * const voltage = (r: Quantity, i: Quantity) => r.mul(i);
 * const [byResistance] = jacrev(voltage, { argnums: [0, 1] })(quantity([3, 4], "ohm"), "5 mA");
 * `${byResistance}`; // "[[5, 0], [0, 5]] mA"
 * ```
 */
export function jacrev<
  Args extends unknown[],
  const Result,
  const Options extends GradientOptions = GradientOptions,
>(
  fn: (...args: Args) => Result,
  options?: Options,
): (...args: GivenAt<Args, Positions<Options>>) => WithAux<
  Jacobian<OutputOf<Result, Options>, Slopes<Selected<Args, Options>>, Tensor | Quantity>,
  Result,
  Options
> {
  return withUnits.jacrev(fn as never, options) as never;
}

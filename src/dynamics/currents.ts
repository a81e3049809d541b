// Sums a neuron's inputs. A current that depends on the potential becomes a straight line in it.

import { add, type Shape, type Tensor } from "../tensor/internal.ts";
import { onesLike, tensor, vjp } from "../tensor/mod.ts";
import { type Dimension, Quantity, SI, unitIn } from "../units/internal.ts";
import type { InputFunction, InputTable } from "./inputs.ts";
import { fitted } from "./shapes.ts";

/** offset + slope·V, in SI. What is left out is zero. */
interface Line {
  readonly offset?: Tensor;
  readonly slope?: Tensor;
}

/** The slopes of input functions that are straight lines, which spares taking their derivative. */
export const knownSlopes: WeakMap<InputFunction, () => Tensor | undefined> = new WeakMap();

/** What the inputs of one kind are summed for. */
interface Receiver {
  readonly dimension: Dimension;
  readonly shape: Shape;
  /** The potential at which currents are taken, if there is one. */
  readonly potential?: { readonly dimension: Dimension; value(): Tensor };
  /** Whether currents hold their first value for the whole step. */
  readonly isFrozen: boolean;
}

function lineOf(what: string, input: InputFunction, receiver: Receiver): Line {
  const { dimension, shape, potential, isFrozen } = receiver;
  const call = (...args: Quantity<Tensor>[]) => fitted(what, input(...args), dimension, shape);
  if (potential === undefined) return { offset: call() };
  const unit = unitIn(SI, potential.dimension);
  if (isFrozen) return { offset: call(new Quantity(potential.value(), unit)) };
  const known = knownSlopes.get(input);
  if (known) return { offset: call(new Quantity(tensor(0), unit)), slope: known() };
  const at = potential.value();
  // Adding zeros gives each neuron a value of its own, and so a slope of its own.
  const [current, pullback] = vjp(
    (v: Tensor) => call(new Quantity(v, unit)).add(at.mul(0)),
    [at],
  );
  const [slope] = pullback(onesLike(current)) as Tensor[];
  return { offset: current.sub(slope.mul(at)), slope };
}

/** `first` and the inputs of `table`, as one line. */
export function sumInputs(first: Tensor | undefined, table: InputTable, receiver: Receiver): Line {
  const { dimension, shape } = receiver;
  const plus = (total?: Tensor, term?: Tensor) => total && term ? add(total, term) : total ?? term;
  let total: Line = { offset: first };
  for (const [key, { input }] of table.entries) {
    const { offset, slope }: Line = typeof input === "function"
      ? lineOf(table.describe(key), input, receiver)
      : { offset: fitted(table.describe(key), input, dimension, shape) };
    total = { offset: plus(total.offset, offset), slope: plus(total.slope, slope) };
  }
  return total;
}

// A number of a model's equations, which may be learnt.

import { borrow, following } from "../../nn/internal.ts";
import { State } from "../../nn/mod.ts";
import { showShape } from "../../tensor/internal.ts";
import { exp, square, type Tensor, tensor, type TensorLike } from "../../tensor/mod.ts";
import {
  asQuantity,
  DIMENSIONLESS,
  magnitudeIn,
  type Operand,
  Quantity,
  SI,
  type TimeLike,
} from "../../units/internal.ts";
import { TIME } from "../../engine/internal.ts";
import { positiveSeconds } from "../arguments.ts";

/** One value, or a `Parameter` or `State` that holds one and is read in every step. */
export type Learnable<Value> = Value | State<Operand>;

/** Gives a value back as a number, or refuses it. */
type Check = (what: string, value: never) => number;

/** The option `name` of a model, as it is at each moment. */
export class Coefficient {
  readonly #given: unknown;
  readonly #now: () => Tensor;

  constructor(model: object, name: string, given: unknown, check: Check, isTime = false) {
    this.#given = given;
    this.#now = following(given, () => {
      if (!(given instanceof State)) return tensor(check(name, given as never));
      if (given.size !== 1) {
        throw new RangeError(`${name} must be one value, found ${showShape(given.shape)}.`);
      }
      const bare = magnitudeIn(SI, asQuantity(given), isTime ? TIME : DIMENSIONLESS, name);
      const value = tensor(bare, { dtype: "f64", shape: [] });
      check(name, (isTime ? new Quantity(value.item(), "s") : value.item()) as never);
      return value;
    });
    borrow(model, `learnt.${name}`, given);
  }

  /** A time of more than 0, in seconds. */
  static time(model: object, name: string, given: Learnable<TimeLike>): Coefficient {
    return new Coefficient(model, name, given, positiveSeconds, true);
  }

  /** Its value, through which gradients flow. */
  get tensor(): Tensor {
    return this.#now();
  }

  /** Its value. */
  get number(): number {
    return this.#now().item();
  }

  /** Whether it can change. */
  get isLearnt(): boolean {
    return this.#given instanceof State;
  }

  /** A function that gives `derive` of its value, worked out once for each value. */
  derived<Derived>(derive: (value: Tensor) => Derived): () => Derived {
    return following(this.#given, () => derive(this.#now()));
  }
}

/** exp(−d² / (`spread` a²)) for each of the `distances` d. */
export function bell(distances: TensorLike, a: Tensor, spread: number): Tensor {
  return exp(square(tensor(distances).div(a)).div(-spread));
}

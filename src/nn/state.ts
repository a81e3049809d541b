// The arrays that a module owns.

import type { Tensor } from "../tensor/mod.ts";
import {
  type Carried,
  CustomArray,
  type Operand,
  putTogether,
  type Quantity,
  takeApart,
} from "../units/internal.ts";

/** An array, with or without a unit. */
export type StateValue = Tensor | Quantity<Tensor>;

/** An array that a module owns and changes, but does not learn, such as a running mean. */
export class State<Input extends Operand = Tensor> extends CustomArray {
  /** The current array. Replace it; do not write into it. */
  value: Carried<Input>;

  /** Starts with `value`, which may have a unit. */
  constructor(value: Input) {
    super();
    this.value = putTogether(...takeApart(value));
  }

  /** The {@linkcode value}, under the name that unit-aware functions read. */
  get data(): Carried<Input> {
    return this.value;
  }

  /** A shallow copy with another value. */
  override withData(data: StateValue): this {
    return Object.assign(Object.create(Object.getPrototypeOf(this)), this, { value: data });
  }
}

/**
 * A state that is learnt.
 *
 * ```ts
 * import { Parameter } from "saltatory/nn";
 *
 * const tau = new Parameter("0.1 s");
 * `${tau.mul(2)}`; // "0.2 s"
 * ```
 */
export class Parameter<Input extends Operand = Tensor> extends State<Input> {
  /** Tells a parameter from other state. */
  readonly learnable = true;
}

/** Parameters by name. */
export type Parameters = Readonly<Record<string, Parameter<Operand>>>;

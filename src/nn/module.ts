// The base of everything that has parameters or state.

import { describeValue, suggestName } from "../../kernels/checks.ts";
import { isRecord, sameShape, ShapeError, showShape } from "../tensor/internal.ts";
import { type Tensor, tensor, type TensorLike } from "../tensor/mod.ts";
import {
  asQuantity,
  type Operand,
  putTogether,
  takeApart,
  UnitMismatchError,
} from "../units/internal.ts";
import { Parameter, State, type StateValue } from "./state.ts";

/** Anything that maps one array to another. */
export interface Layer {
  /** The output for an input. */
  forward(input: TensorLike): Tensor;
}

/** The modules and states under `root`, each once, by the first dotted path that reaches it. */
export function membersOf(root: Module): [path: string, member: Module | State<Operand>][] {
  const members: ReturnType<typeof membersOf> = [];
  const seen = new Set<unknown>();
  function visit(value: unknown, path: string[]): void {
    if (typeof value !== "object" || seen.has(value)) return;
    seen.add(value);
    if (value instanceof Module || value instanceof State) members.push([path.join("."), value]);
    const opens = value instanceof Module || Array.isArray(value) || isRecord(value);
    const entries = value instanceof Map ? value : opens ? Object.entries(value) : [];
    for (const [key, item] of entries) visit(item, [...path, String(key)]);
  }
  visit(root, []);
  return members;
}

/** `given` in the shape, dtype and unit of `state`. */
function fitTo(state: State<Operand>, given: Operand, name: string): StateValue {
  const [current, unit] = takeApart(state);
  const value = asQuantity(given);
  if (!sameShape(value.shape, current.shape)) {
    throw new ShapeError(
      `"${name}" has the shape ${showShape(current.shape)}, found ${showShape(value.shape)}.`,
    );
  }
  if (value.dim !== state.unit.dim) {
    throw new UnitMismatchError(`"${name}" has the unit ${state.unit}, found ${value.unit}.`);
  }
  return putTogether(tensor(value.toDecimal(state.unit), { dtype: current.dtype }), unit);
}

/**
 * Owns the {@linkcode Parameter}s, {@linkcode State}s and modules in its public fields, also those
 * inside arrays, object literals and maps.
 *
 * ```ts
 * import { Linear, Module, Parameter } from "saltatory/nn";
 * import { type Tensor, type TensorLike } from "saltatory/tensor";
 *
 * class Scaled extends Module {
 *   readonly linear = new Linear(3, 2, { seed: 1 });
 *   readonly gain = new Parameter(0.5);
 *   forward(input: TensorLike): Tensor {
 *     return this.linear.forward(input).mul(this.gain.value);
 *   }
 * }
 * Object.keys(new Scaled().parameters()); // ["linear.weight", "linear.bias", "gain"]
 * ```
 */
export abstract class Module {
  #training = true;

  /** Whether it is in training mode, as it is at first, and not in evaluation mode. */
  get training(): boolean {
    return this.#training;
  }

  /** Puts this module and all inside it in training mode. */
  train(): this {
    return this.#setMode(true);
  }

  /** Puts this module and all inside it in evaluation mode. */
  eval(): this {
    return this.#setMode(false);
  }

  #setMode(training: boolean): this {
    for (const [, member] of membersOf(this)) {
      if (member instanceof Module) member.#training = training;
    }
    return this;
  }

  /** Every state, parameters included, by its path. One that is shared is listed once. */
  states(): Record<string, State<Operand>> {
    const states = membersOf(this).filter(([, member]) => member instanceof State);
    return Object.fromEntries(states) as Record<string, State<Operand>>;
  }

  /** Every parameter, by its path. One that is shared is listed once. */
  parameters(): Record<string, Parameter<Operand>> {
    const parameters = membersOf(this).filter(([, member]) => member instanceof Parameter);
    return Object.fromEntries(parameters) as Record<string, Parameter<Operand>>;
  }

  /** The value of every state, by its path. */
  stateDict(): Record<string, StateValue> {
    return Object.fromEntries(
      Object.entries(this.states()).map(([name, { value }]) => [name, value]),
    );
  }

  /** Sets every state to a copy of its entry. If one does not fit, nothing is changed. */
  loadStateDict(values: Readonly<Record<string, Operand>>): this {
    if (!isRecord(values)) {
      throw new TypeError(`Expected arrays by name, found ${describeValue(values)}.`);
    }
    const states = this.states();
    for (const name of Object.keys(values)) {
      if (Object.hasOwn(states, name)) continue;
      const hint = suggestName(name, Object.keys(states));
      throw new RangeError(`The module has no state ${describeValue(name)}.${hint}`);
    }
    const fitted = Object.entries(states).map(([name, state]) => {
      if (Object.hasOwn(values, name)) return fitTo(state, values[name], name);
      throw new RangeError(`Found no value for "${name}".`);
    });
    Object.values(states).forEach((state, at) => state.value = fitted[at]);
    return this;
  }
}

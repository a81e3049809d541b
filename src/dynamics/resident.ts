// Results that stay in the kernels' memory until someone reads them. A step that only feeds the next
// one then copies nothing, and leaves no garbage.

import type { Heap, Region } from "../../kernels/mod.ts";
import type { State, StateValue } from "../nn/mod.ts";
import { type Shape, Tensor } from "../tensor/internal.ts";
import { type Operand, Quantity } from "../units/internal.ts";

/** What a kernel's arrays hold. */
export type Column = "f32" | "f64" | "i32" | "u32";

/** A kernel's result, in a region that is given back once it has been read or dropped. */
export class Resident {
  #region: Region<Column> | undefined;
  #tensor: Tensor | undefined;

  constructor(
    readonly heap: Heap,
    region: Region<Column>,
    readonly shape: Shape,
    readonly giveBack: (region: Region<Column>) => void,
  ) {
    this.#region = region;
  }

  /** Where it is, unless it has left. */
  get region(): Region<Column> | undefined {
    return this.#region;
  }

  get tensor(): Tensor {
    this.#tensor ??= new Tensor(this.heap.view(this.#region!).slice(), this.shape);
    this.drop();
    return this.#tensor;
  }

  drop(): void {
    if (this.#region) this.giveBack(this.#region);
    this.#region = undefined;
  }
}

/** The numbers of a kernel's input or result. */
export type Numbers = Tensor | Resident;

/** `numbers`, out of the kernels' memory. */
export function tensorOf(numbers: Numbers): Tensor {
  return numbers instanceof Resident ? numbers.tensor : numbers;
}

function withUnitOf(model: StateValue, numbers: Tensor): StateValue {
  return model instanceof Quantity ? new Quantity(numbers, model.unit) : numbers;
}

/** Lets states hold residents. To everyone else they hold tensors, as ever. */
export class ResidentStates {
  readonly #waiting = new Map<State<Operand>, Resident>();
  readonly #watched = new WeakSet<State<Operand>>();

  /** A state's numbers, left where they are. */
  peek(state: State<Operand>): Numbers {
    const resident = this.#waiting.get(state);
    if (resident) return resident;
    return state.value instanceof Quantity ? state.value.mantissa : state.value;
  }

  /** Gives a state new numbers, in the unit that it has. */
  put(state: State<Operand>, numbers: Numbers): void {
    if (numbers instanceof Tensor) return void (state.value = withUnitOf(state.value, numbers));
    if (!this.#watched.has(state)) this.#watch(state);
    this.#forget(state);
    this.#waiting.set(state, numbers);
  }

  /** Moves every state out of the kernels' memory. */
  settle(): void {
    for (const state of [...this.#waiting.keys()]) void state.value;
  }

  #forget(state: State<Operand>): void {
    const resident = this.#waiting.get(state);
    this.#waiting.delete(state);
    if (resident && ![...this.#waiting.values()].includes(resident)) resident.drop();
  }

  #watch(state: State<Operand>): void {
    let { value } = state;
    this.#watched.add(state);
    Object.defineProperty(state, "value", {
      enumerable: true,
      get: () => {
        const resident = this.#waiting.get(state);
        if (resident) value = withUnitOf(value, resident.tensor);
        this.#waiting.delete(state);
        return value;
      },
      set: (given: StateValue) => {
        this.#forget(state);
        value = given;
      },
    });
  }
}

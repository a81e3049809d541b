import { isRecord } from "../tensor/internal.ts";

function alike(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  const opens = Array.isArray(left) ? Array.isArray(right) : isRecord(left) && isRecord(right);
  if (!opens) return false;
  const [first, second] = [left, right] as Record<string, unknown>[];
  return Object.keys({ ...first, ...second }).every((key) => alike(first[key], second[key]));
}

/** A class with the arguments of its constructor, as `Expon.desc(10)` gives it. */
export class Description<Made> {
  readonly #type: new (...args: never) => Made;
  readonly #args: readonly unknown[];

  /** Describes `new type(...args)`. */
  constructor(type: new (...args: never) => Made, args: readonly unknown[]) {
    this.#type = type;
    this.#args = args;
  }

  /** A new instance. */
  make(): Made {
    return Reflect.construct(this.#type, this.#args);
  }

  /** Whether `other` has the same class and the same arguments. */
  equals(other: Description<unknown>): boolean {
    return this.#type === other.#type && alike(this.#args, other.#args);
  }
}

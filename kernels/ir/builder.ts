import {
  constant,
  type Expr,
  type IrSymbol,
  isFloat,
  type Operand,
  type ScalarType,
  symbol,
  typed,
} from "./expression.ts";
import { add, convert, less } from "./operators.ts";
import {
  type Access,
  type AtomicOperation,
  type Element,
  type IrBuffer,
  loadedType,
  type Routine,
  type Statement,
} from "./program.ts";

/** A local variable of the routine being built. */
export interface Local {
  /** The value that it has at this point of the program. */
  get(): Expr;
  /** Assigns it. */
  set(value: Operand): void;
  /** Adds to an integer from inside a `forEach`, which must not read it. */
  tally(value: Operand): void;
}

/** The array of `element` that starts at a byte address. */
export function bufferAt(element: Element, address: Operand): IrBuffer {
  return { element, address: typed("u32", address) };
}

function access(buffer: IrBuffer, index: Operand): Access {
  return { buffer, index: convert("u32", index) };
}

/** Collects statements in the order of its calls. Nothing checks that an index is in range. */
export class Builder {
  #block: Statement[] = [];
  #loopIndex?: Expr;

  /** The index of the `forEach` whose body is being built, except inside an `eachLane`. */
  get loopIndex(): Expr | undefined {
    return this.#loopIndex;
  }

  #captureUnder(loopIndex: Expr | undefined, build: () => void): Statement[] {
    const outer = this.#loopIndex;
    this.#loopIndex = loopIndex;
    try {
      return this.capture(build);
    } finally {
      this.#loopIndex = outer;
    }
  }

  /** The statements that `build` emits, which are not added to the current block. */
  capture(build: () => void): Statement[] {
    const outer = this.#block;
    const inner = this.#block = [];
    try {
      build();
    } finally {
      this.#block = outer;
    }
    return inner;
  }

  /** Adds statements as they are. */
  emit(...statements: Statement[]): void {
    this.#block.push(...statements);
  }

  /** The element as it is now. */
  load(buffer: IrBuffer, index: Operand): Expr {
    const result = symbol("loaded", loadedType(buffer.element));
    this.emit({ kind: "load", result, ...access(buffer, index) });
    return result;
  }

  /** A u32 with a bit for each of the 32 bytes from `index` on, set if the byte is not zero. */
  byteMask(buffer: IrBuffer, index: Operand): Expr {
    if (buffer.element !== "u8") throw new TypeError("byteMask reads a buffer of u8.");
    const result = symbol("mask", "u32");
    this.emit({ kind: "byteMask", result, ...access(buffer, index) });
    return result;
  }

  /**
   * Starts to bring an element into the cache. WebAssembly must load it for that, which may wait,
   * and with `onlyIfFree` it does nothing instead.
   */
  prefetch(
    buffer: IrBuffer,
    index: Operand,
    { onlyIfFree = false }: { onlyIfFree?: boolean } = {},
  ): void {
    this.emit({ kind: "prefetch", ...access(buffer, index), onlyIfFree });
  }

  /** Sets an element. */
  store(buffer: IrBuffer, index: Operand, value: Operand): void {
    const stored = typed(loadedType(buffer.element), value);
    this.emit({ kind: "store", ...access(buffer, index), value: stored });
  }

  /** Adds or ors into an element that other iterations may reach too. */
  accumulate(operator: "add" | "or", buffer: IrBuffer, index: Operand, value: Operand): void {
    const term = typed(loadedType(buffer.element), value);
    this.emit({ kind: "accumulate", operator, ...access(buffer, index), value: term });
  }

  /** An atomic operation on an i32 of shared memory. Only `load` and `add` give a value. */
  atomic(operation: AtomicOperation, buffer: IrBuffer, index: Operand, value: Operand = 0): Expr {
    const result = symbol(operation, "i32");
    const operands = { ...access(buffer, index), value: typed("i32", value) };
    this.emit({ kind: "atomic", operation, result, ...operands });
    return result;
  }

  /** A new variable. */
  local(type: ScalarType, initial: Operand): Local {
    const variable = { type };
    this.emit({ kind: "declare", variable, value: typed(type, initial) });
    return {
      get: () => {
        const result = symbol("local", type);
        this.emit({ kind: "read", variable, result });
        return result;
      },
      set: (value) => this.emit({ kind: "assign", variable, value: typed(type, value) }),
      tally: (value) => {
        if (isFloat(type)) throw new TypeError("A tally of floats would depend on the SIMD width.");
        this.emit({ kind: "tally", variable, value: typed(type, value) });
      },
    };
  }

  /** Runs `body` if the condition holds, and `otherwise` if not. */
  if(condition: Expr, body: () => void, otherwise: () => void = () => {}): void {
    if (condition.kind === "constant") return condition.value ? body() : otherwise();
    this.emit({
      kind: "if",
      condition: typed("bool", condition),
      body: this.capture(body),
      otherwise: this.capture(otherwise),
    });
  }

  /** Like `if`, for a condition that seldom holds. A compiler then keeps `body` out of the way. */
  rarely(condition: Expr, body: () => void): void {
    if (condition.kind === "constant") return this.if(condition, body);
    const statement = { condition: typed("bool", condition), body: this.capture(body) };
    this.emit({ kind: "if", ...statement, otherwise: [], rare: true });
  }

  /** Repeats `body` while `condition` holds. Inside a `forEach`, each lane stops on its own. */
  while(condition: () => Expr, body: () => void): void {
    const statements = this.capture(() => {
      this.emit({ kind: "exitUnless", condition: typed("bool", condition()) });
      body();
    });
    this.emit({ kind: "loop", body: statements });
  }

  /** Counts from `start` up to `end`, in order. The index has the type of `start`, or is a u32. */
  for(start: Operand, end: Operand, body: (index: Expr) => void, stride: Operand = 1): void {
    const counter = this.local(typeof start === "number" ? "u32" : start.type, start);
    let index: Expr;
    this.while(() => less(index = counter.get(), end), () => {
      body(index);
      counter.set(add(index, stride));
    });
  }

  /**
   * Runs independent iterations, in SIMD lanes where the body stores only at its own index plus a
   * shared offset and calls nothing. The result is the same either way.
   */
  forEach(start: Operand, end: Operand, body: (index: Expr) => void): void {
    const index = symbol("index", "u32");
    const bounds = { start: typed("u32", start), end: typed("u32", end) };
    const statements = this.#captureUnder(index, () => body(index));
    this.emit({ kind: "forEach", index, ...bounds, body: statements });
  }

  /**
   * Inside a `forEach`: runs `body` for the iterations where `condition` holds, one at a time. The
   * body gets the index anew, and may use no other value that differs between iterations.
   */
  eachLane(condition: Expr, body: (index: Expr) => void): void {
    if (condition.kind === "constant" && !condition.value) return;
    const index = symbol("lane", "u32");
    const statements = this.#captureUnder(undefined, () => body(index));
    this.emit({ kind: "eachLane", condition, index, body: statements });
  }

  /** Calls a routine, and gives its result if it has one. */
  call(routine: Routine, ...operands: Operand[]): Expr {
    const args = routine.parameters.map(({ type }, position) => typed(type, operands[position]));
    const result = symbol(routine.name, routine.result?.type ?? "u32");
    this.emit({ kind: "call", routine, args, result });
    return routine.result ? result : constant("u32", 0);
  }

  /** Calls the host function that the kernel was compiled with. */
  host(value: Operand): Expr {
    const result = symbol("host", "u32");
    this.emit({ kind: "host", value: typed("u32", value), result });
    return result;
  }
}

/**
 * Builds a routine. Its arguments are passed in the order of `parameters`.
 *
 * ```ts
 * import { ir } from "saltatory/kernels";
 *
 * const double = ir.routine("double", { address: "u32", count: "u32" }, (code, given) => {
 *   const values = ir.bufferAt("f32", given.address);
 *   code.forEach(0, given.count, (i) => code.store(values, i, ir.mul(code.load(values, i), 2)));
 * });
 * ```
 */
export function routine<Name extends string>(
  name: string,
  parameters: Readonly<Record<Name, ScalarType>>,
  build: (code: Builder, given: Record<Name, IrSymbol>) => Expr | void,
): Routine {
  const symbols = Object.entries<ScalarType>(parameters).map(([key, type]) => symbol(key, type));
  const given = Object.fromEntries(symbols.map((parameter) => [parameter.name, parameter]));
  const code = new Builder();
  let result: Expr | undefined;
  const body = code.capture(() => {
    result = build(code, given as Record<Name, IrSymbol>) ?? undefined;
  });
  return { name, parameters: symbols, body, result };
}

// Statements: everything whose order matters. A kernel is a routine, and the routines it calls.

import type { Expr, IrSymbol, Operator, ScalarType } from "./expression.ts";

/** What memory holds. The short integers widen to 32 bits when they are loaded. */
export type Element = "f32" | "f64" | "i32" | "u32" | "i16" | "u16" | "i8" | "u8";

/** The size of each kind of element. */
export const ELEMENT_BYTES: Readonly<Record<Element, number>> = {
  f64: 8,
  f32: 4,
  i32: 4,
  u32: 4,
  i16: 2,
  u16: 2,
  i8: 1,
  u8: 1,
};

/** The type that an element has once it is loaded. */
export function loadedType(element: Element): ScalarType {
  if (element === "f32" || element === "f64") return element;
  return element.startsWith("i") ? "i32" : "u32";
}

/** An array in linear memory. `address` is a u32 in bytes, aligned to the element. */
export interface IrBuffer {
  /** What it holds. */
  readonly element: Element;
  /** Where it starts. */
  readonly address: Expr;
  /**
   * Whether it lies in the array that a kernel's `runOn` is given. Under `run` it is in the heap.
   */
  readonly lent?: boolean;
  /**
   * For an array outside linear memory, which only native code reaches: a u32, the address at which
   * its 64-bit pointer lies. `address` then counts from that pointer.
   */
  readonly far?: Expr;
}

/** One element of a buffer. */
export interface Access {
  /** The array. */
  readonly buffer: IrBuffer;
  /** The position in it, in elements. */
  readonly index: Expr;
}

/** A local that can be assigned. Expressions see it only through `read`. */
export interface IrVariable {
  /** The type of its value. */
  readonly type: ScalarType;
  /** Whether it has a value for each SIMD lane. */
  readonly varying?: boolean;
}

/**
 * Sequentially consistent operations on an i32. `add` gives the old value. `wait` sleeps while the
 * element equals the value, for at most {@link WAIT_MILLISECONDS}, and may wake early. `notify`
 * wakes every waiter.
 */
export type AtomicOperation = "load" | "store" | "add" | "wait" | "notify";

/** The longest that one atomic `wait` sleeps. */
export const WAIT_MILLISECONDS = 20;

/** A choice between two blocks of `Inner` statements. */
export interface If<Inner> {
  /** What kind of node this is. */
  readonly kind: "if";
  /** A boolean. */
  readonly condition: Expr;
  /** What runs if the condition holds. */
  readonly body: readonly Inner[];
  /** What runs if it does not. */
  readonly otherwise: readonly Inner[];
  /** A hint that the condition seldom holds. */
  readonly rare?: boolean;
}

/** Repeats until an `exitUnless`, which stands directly in its body, ends it. */
export interface Loop<Inner> {
  /** What kind of node this is. */
  readonly kind: "loop";
  /** What is repeated. */
  readonly body: readonly Inner[];
}

/** The statements that hold no others. */
export type SimpleStatement =
  /** A varying result with a uniform index is a contiguous load; with a varying one, a gather. */
  | Access & { readonly kind: "load"; readonly result: IrSymbol }
  /** Reads 32 bytes, and gives a u32 with a bit for each that is not zero, the first one lowest. */
  | Access & { readonly kind: "byteMask"; readonly result: IrSymbol }
  /** A varying value is stored contiguously. */
  | Access & { readonly kind: "store"; readonly value: Expr }
  /** Hints that the element will be read soon. It must be in range all the same. */
  | Access & { readonly kind: "prefetch"; readonly onlyIfFree?: boolean }
  /** Combines a value into memory. A GPU does this atomically. */
  | Access & { readonly kind: "accumulate"; readonly operator: "add" | "or"; readonly value: Expr }
  | Access & {
    readonly kind: "atomic";
    readonly operation: AtomicOperation;
    readonly value: Expr;
    readonly result: IrSymbol;
  }
  | { readonly kind: "declare"; readonly variable: IrVariable; readonly value: Expr }
  | { readonly kind: "assign"; readonly variable: IrVariable; readonly value: Expr }
  | { readonly kind: "read"; readonly variable: IrVariable; readonly result: IrSymbol }
  | { readonly kind: "exitUnless"; readonly condition: Expr }
  /** `result` is unset if the routine has none. */
  | {
    readonly kind: "call";
    readonly routine: Routine;
    readonly args: readonly Expr[];
    readonly result: IrSymbol;
  }
  /** Calls the kernel's host function with a u32, and gives the u32 that it returns. */
  | { readonly kind: "host"; readonly value: Expr; readonly result: IrSymbol };

/** A loop whose iterations do not depend on each other, so that they may run side by side. */
export interface ForEach {
  /** What kind of node this is. */
  readonly kind: "forEach";
  /** The number of the iteration, a u32. */
  readonly index: IrSymbol;
  /** The first index. */
  readonly start: Expr;
  /** The index after the last. */
  readonly end: Expr;
  /** One iteration. */
  readonly body: readonly Statement[];
}

/** Inside a `forEach`: rare work, done one iteration at a time and in order. */
export interface EachLane {
  /** What kind of node this is. */
  readonly kind: "eachLane";
  /** Which iterations have this work. */
  readonly condition: Expr;
  /** The number of the one iteration. */
  readonly index: IrSymbol;
  /** The work. */
  readonly body: readonly Statement[];
}

/** Adds to an integer variable from outside a `forEach`, which must not read it. */
export interface Tally {
  /** What kind of node this is. */
  readonly kind: "tally";
  /** The total. */
  readonly variable: IrVariable;
  /** What this iteration adds. */
  readonly value: Expr;
}

/** A statement as kernels are written. */
export type Statement =
  | SimpleStatement
  | If<Statement>
  | Loop<Statement>
  | ForEach
  | EachLane
  | Tally;

/** One operator on symbols and constants. */
export interface Compute {
  /** What kind of node this is. */
  readonly kind: "compute";
  /** The symbol that takes the value. */
  readonly result: IrSymbol;
  /** What is computed. */
  readonly operator: Operator;
  /** The arguments, in order. */
  readonly args: readonly Expr[];
}

/** A statement as printers get it: every expression in it is a symbol or a constant. */
export type Instruction = SimpleStatement | If<Instruction> | Loop<Instruction> | Compute;

/** A function of scalars that works on linear memory. */
export interface Routine {
  /** For reading profiles. It is never printed as code. */
  readonly name: string;
  /** The symbols that stand for its arguments. */
  readonly parameters: readonly IrSymbol[];
  /** What it does. */
  readonly body: readonly Statement[];
  /** What it gives, if anything. */
  readonly result?: Expr;
}

/** `statement` with `map` applied to its own expressions, but not to those of nested statements. */
export function mapExpressions<Kind extends Statement | Instruction>(
  statement: Kind,
  map: (expr: Expr) => Expr,
): Kind {
  return {
    ...statement,
    ..."buffer" in statement && {
      buffer: {
        ...statement.buffer,
        address: map(statement.buffer.address),
        ...statement.buffer.far && { far: map(statement.buffer.far) },
      },
      index: map(statement.index),
    },
    ..."value" in statement && { value: map(statement.value) },
    ..."condition" in statement && { condition: map(statement.condition) },
    ..."args" in statement && { args: statement.args.map((argument) => map(argument)) },
    ..."start" in statement && { start: map(statement.start), end: map(statement.end) },
  };
}

/** Calls `visit` on each statement, and then on those inside it. */
export function walk<Kind extends Statement | Instruction>(
  statements: readonly Kind[],
  visit: (statement: Kind) => void,
): void {
  for (const statement of statements) {
    visit(statement);
    if ("body" in statement) walk(statement.body as Kind[], visit);
    if ("otherwise" in statement) walk(statement.otherwise as Kind[], visit);
  }
}

/** The statements with `map` applied to every expression in them, at any depth. */
export function mapBlock(statements: readonly Statement[], map: (expr: Expr) => Expr): Statement[] {
  return statements.map((statement) => ({
    ...mapExpressions(statement, map),
    ..."body" in statement && { body: mapBlock(statement.body, map) },
    ..."otherwise" in statement && { otherwise: mapBlock(statement.otherwise, map) },
  }));
}

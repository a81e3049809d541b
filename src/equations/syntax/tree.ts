// The syntax tree.

import type { Span } from "../errors.ts";

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "//" | "%" | "**";
export type ComparisonOperator = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "and" | "or";

/** A name where it is written. */
export interface Name extends Span {
  readonly name: string;
}

/** What a node is, apart from its place. */
export type Form =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly callee: Name }
  | { readonly kind: "unary"; readonly operator: "+" | "-" | "not" }
  | { readonly kind: "binary"; readonly operator: BinaryOperator };

/** An expression. A chain of comparisons is an `and` of pairs that share their middle nodes. */
export type Node = Form & Span & { readonly args: readonly Node[]; readonly depth: number };

/** What follows the colon of an equation. */
export interface Declaration extends Name {
  readonly unit: Node;
  readonly flags: readonly Name[];
}

/** `dx/dt = value : unit`, `x = value : unit` or `x : unit`. Its span is that of the name. */
export type Equation =
  | Declaration & { readonly kind: "differential" | "subexpression"; readonly value: Node }
  | Declaration & { readonly kind: "value" };

/** `target = value`, or with an operator before the `=`. */
export interface Statement extends Span {
  readonly target: Name;
  readonly operator?: ArithmeticOperator;
  readonly value: Node;
}

/** `send(value)`, or `send(value) if condition`. */
export interface SendStatement extends Span {
  readonly sent: Node;
  readonly condition?: Node;
}

/** Every name that `node` reads, in the order written. */
export function namesIn(node: Node): Name[] {
  const nodes = new Set([node]);
  for (const each of nodes) each.args.forEach((argument) => nodes.add(argument));
  return [...nodes].filter((each) => each.kind === "name").sort((a, b) => a.start - b.start);
}

// A routine taken apart into its numbers and everything else. Routines that differ only in their
// numbers can share their code.

import { identityOf } from "../identity.ts";
import type { Constant, Expr } from "./expression.ts";
import type { Routine } from "./program.ts";

/** A routine's numbers, in a fixed order, and a text that stands for all the rest. */
export interface Pattern {
  readonly shape: string;
  readonly constants: readonly Constant[];
}

/** A power is written out by its exponent, so that belongs to the shape. */
function isFixed(expr: Expr, position: number): boolean {
  return expr.kind === "operation" && expr.operator === "pow" && position === 1;
}

type Fields = Record<string, unknown>;

function isExpression(node: object): node is Expr {
  return "type" in node && "kind" in node;
}

/** The pattern of a routine. The routines that it calls count by their identity. */
export function patternOf(routine: Routine): Pattern {
  const tokens: unknown[] = [];
  const constants: Constant[] = [];
  const seen = new Map<object, number>();

  function isNew(node: object): boolean {
    const known = seen.get(node);
    if (known === undefined) seen.set(node, seen.size);
    else tokens.push(known);
    return known === undefined;
  }

  function expression(expr: Expr, isInShape = false): void {
    if (expr.kind === "constant") {
      if (isInShape || expr.type === "bool") tokens.push(`${expr.type}=${expr.value}`);
      else {
        tokens.push("#", expr.type);
        constants.push(expr);
      }
    } else if (!isNew(expr)) return;
    else if (expr.kind === "symbol") tokens.push("$", expr.type);
    else {
      tokens.push(expr.kind === "operation" ? expr.operator : expr.name, expr.type);
      for (let k = 0; k < expr.args.length; k++) expression(expr.args[k], isFixed(expr, k));
    }
  }

  // Statements are walked by their fields, so that none can be overlooked.
  function fields(node: Fields): void {
    for (const key in node) {
      // A buffer may be a region, whose place and length only the host reads.
      if (key === "offset" || key === "length") continue;
      const value = node[key];
      if (key !== "kind") tokens.push(key);
      if (typeof value !== "object" || value === null) tokens.push(value);
      else if (key === "routine") tokens.push(identityOf(value));
      else if (key === "variable") tokens.push(isNew(value) && (value as Fields).type);
      else part(value);
    }
  }

  function part(node: object): void {
    if (!Array.isArray(node)) return isExpression(node) ? expression(node) : fields(node as Fields);
    tokens.push(node.length);
    for (const item of node) part(item);
  }

  fields(routine as unknown as Fields);
  return { shape: tokens.join(), constants };
}

/** The routine with `replace` applied to each of its pattern's constants. Nothing is simplified. */
export function replaceConstants(
  routine: Routine,
  replace: (constant: Constant, position: number) => Expr,
): Routine {
  const copies = new Map<Expr, Expr>();
  let position = 0;

  function expression(expr: Expr, isInShape = false): Expr {
    if (expr.kind === "symbol") return expr;
    if (expr.kind === "constant") {
      return isInShape || expr.type === "bool" ? expr : replace(expr, position++);
    }
    if (!copies.has(expr)) {
      const args = expr.args.map((argument, k) => expression(argument, isFixed(expr, k)));
      copies.set(expr, { ...expr, args });
    }
    return copies.get(expr)!;
  }

  function field(key: string, value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    return key === "routine" || key === "variable" ? value : part(value);
  }

  function fields(node: Fields): Fields {
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, field(key, value)]));
  }

  function part(node: object): unknown {
    if (Array.isArray(node)) return node.map(part);
    return isExpression(node) ? expression(node) : fields(node as Fields);
  }

  return fields(routine as unknown as Fields) as unknown as Routine;
}

// All that a model names.

import { ir } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import { type ElementProgram, type Reference, referenceOf } from "../../equations/internal.ts";

/** The expressions anywhere in a program, whatever field holds them. */
function expressionsIn(part: unknown): ir.Expr[] {
  if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return [];
  if ("kind" in part && "type" in part) return [part as ir.Expr];
  return (part instanceof Map ? [...part.values()] : Object.values(part)).flatMap(expressionsIn);
}

/** The variables and builtins that a program names, on any side. */
export const referencesOf: (program: ElementProgram) => readonly Reference[] = onceFor((program) =>
  ir.symbolsOf(...expressionsIn(program)).flatMap((symbol) => referenceOf(symbol) ?? [])
);

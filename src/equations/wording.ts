// What a program's model says, by which a checkpoint knows it in any version of the product.

import type { ElementProgram } from "./program.ts";

const SAYING = ["equations", "threshold", "reset", "refractory", "onPre", "onPost", "method"];
const definitions = new WeakMap<ElementProgram, object>();

/** Remembers which definition `program` was built from. */
export function worded<Program extends ElementProgram>(
  program: Program,
  definition: object,
): Program {
  definitions.set(program, definition);
  return program;
}

/** The model's text, without comments, spaces and the values of its parameters. */
export function modelWording(program: ElementProgram): string {
  const definition = (definitions.get(program) ?? {}) as Record<string, unknown>;
  return SAYING.map((key) => {
    const text = (definition[key] as { atSpike?: string })?.atSpike ?? definition[key] ?? "";
    return `${text}`.replace(/#.*|[\s;]+/g, "");
  }).join("|");
}

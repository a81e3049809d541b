// A device keeps its shaders by their text. Where that holds no value, a new value compiles
// nothing.

import { ir } from "../../../kernels/mod.ts";
import { patternOf, replaceConstants } from "../../../kernels/internal.ts";
import type { Buffers } from "../lowering/buffers.ts";

/** The routine, reading each of its f32 numbers from a table. */
export function withLooseFloats(routine: ir.Routine, buffers: Buffers): ir.Routine {
  const floats = patternOf(routine).constants.filter(({ type }) => type === "f32");
  const table = buffers.allocate("f32", floats.length);
  buffers.heap.view(table).set(floats.map(({ value }) => value));
  const code = new ir.Builder();
  let loaded: ir.Expr[] = [];
  const loads = code.capture(() =>
    loaded = floats.map((_, position) => code.load(table, position))
  );
  let taken = 0;
  const loose = replaceConstants(
    routine,
    (constant) => constant.type === "f32" ? loaded[taken++] : constant,
  );
  return { ...loose, body: loads.concat(loose.body) };
}

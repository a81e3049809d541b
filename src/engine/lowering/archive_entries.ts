// The code that writes and reads the lists of an archive.

import { ir } from "../../../kernels/mod.ts";
import type { Archive, TimeConstant } from "../state/archive.ts";
import { neuronPlaces, symbolFor } from "./place.ts";
import { Scope } from "./scope.ts";
import type { StepTarget } from "./step_target.ts";

/** A synapse seldom looks further back. */
const PREFETCHED_ENTRIES = 3;

/** One step in which a neuron spiked. Each field is loaded when it is asked for. */
export interface ArchiveEntry {
  step(): ir.Expr;
  count(): ir.Expr;
  /** A trace just after the spikes, as an f64. */
  trace(index: number): ir.Expr;
}

/** The place of an entry's `index`th word or f64. */
function fieldOf(
  archive: Archive,
  position: ir.Expr,
  element: "i32" | "f64",
  index: number,
): [ir.IrBuffer, ir.Expr | number] {
  if (!archive.isFar) return [ir.bufferAt(element, position), index];
  const entries = { ...ir.bufferAt(element, 0), far: archive.pointer.address };
  return [entries, ir.add(element === "i32" ? ir.mul(position, 2) : position, index)];
}

/** The entry at a position. */
export function entryAt(code: ir.Builder, archive: Archive, position: ir.Expr): ArchiveEntry {
  return {
    step: () => code.load(...fieldOf(archive, position, "i32", 0)),
    count: () => code.load(...fieldOf(archive, position, "i32", 1)),
    trace: (index) => code.load(...fieldOf(archive, position, "f64", 1 + index)),
  };
}

/** A time constant as a model's expression, for code that sees the archive's neuron on `side`. */
export function timeConstantOn(side: "own" | "post", given: TimeConstant): ir.Expr {
  if (typeof given === "number") return ir.constant("f64", given);
  return symbolFor({ kind: "variable", side, name: given });
}

/** Starts to bring the latest entries of a neuron that has a list into the cache. */
export function prefetchEntries(code: ir.Builder, archive: Archive, neuron: ir.Expr): void {
  const latest = code.load(archive.latest, neuron);
  for (let back = 0; back < PREFETCHED_ENTRIES; back++) {
    const offset = back * archive.stride;
    code.prefetch(...fieldOf(archive, ir.sub(ir.max(latest, offset), offset), "i32", 0));
  }
}

/** The position of the last entry up to `step`, searching back from the position `from`. */
export function rewind(code: ir.Builder, archive: Archive, from: ir.Expr, step: ir.Expr): ir.Expr {
  const position = code.local("u32", from);
  code.while(
    () => ir.greater(entryAt(code, archive, position.get()).step(), step),
    () => position.set(ir.sub(position.get(), archive.stride)),
  );
  return position.get();
}

/** Emits the entry of a neuron that has fired in this step, if it has a list. */
export function emitArchiving(target: StepTarget, archive: Archive, neuron: ir.Expr): void {
  const { code, step } = target;
  const { group, on, latest } = archive;
  const position = code.load(latest, neuron);
  code.if(ir.notEqual(position, 0), () => {
    const previous = entryAt(code, archive, position);
    const next = ir.add(position, archive.stride);
    const counts = on.countsAt(step);
    const count = ir.convert("i32", counts ? code.load(counts, neuron) : 1);
    const steps = ir.sub(ir.convert("f64", previous.step()), ir.convert("f64", step));
    const elapsed = ir.mul(steps, group.circuit.settings.dt);
    const inF64 = { ...target, precision: "f64", hoister: undefined } as const;
    const scope = new Scope(inF64, neuronPlaces(group, neuron), group.key);
    archive.timeConstants.forEach((tau, index) => {
      const decay = ir.exp(ir.div(elapsed, scope.value(timeConstantOn("own", tau))));
      const trace = ir.add(ir.mul(previous.trace(index), decay), ir.convert("f64", count));
      code.store(...fieldOf(archive, next, "f64", 1 + index), trace);
    });
    code.store(...fieldOf(archive, next, "i32", 0), step);
    code.store(...fieldOf(archive, next, "i32", 1), count);
    code.store(latest, neuron, next);
  });
}

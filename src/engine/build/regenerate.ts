// Adds a projection whose synapses are not stored.

import { ir } from "../../../kernels/mod.ts";
import { LEAST_PROBABILITY } from "../../../kernels/internal.ts";
import { rowLawOf } from "../../connect/internal.ts";
import {
  decidesUnits,
  formulaWording,
  modelDetails,
  referenceOf,
  type Variable,
} from "../../equations/internal.ts";
import { deriveKey } from "../../random/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { onHost } from "../lowering/host_kernels.ts";
import { symbolFor } from "../lowering/place.ts";
import { ROW_SCRATCH_WORDS, walkRegenerated } from "../lowering/regenerated_rows.ts";
import { streamOf } from "../lowering/streams.ts";
import type { Circuit } from "../state/circuit.ts";
import { sizeOf } from "../state/range.ts";
import { RegeneratedSynapses } from "../state/regenerated.ts";
import { changingVariables, type Synapses } from "../state/synapses.ts";
import { assign, simplified } from "../values/assign.ts";
import { computeDelays } from "../values/delays.ts";
import type { Setting } from "../values/setting.ts";
import { type Blueprint, wiringOf } from "./wire.ts";

function refuse(reason: string): never {
  throw new TypeError(`Regenerated synapses ${reason}. Store them instead.`);
}

/** `formula` with random numbers that depend on the two neurons alone, and not on the step. */
function repeatable(synapses: RegeneratedSynapses, name: string, formula: ir.Expr): ir.Expr {
  const key = streamOf(synapses, "assignment", synapses.assignments++);
  const ends = (["pre", "post"] as const).map((side) =>
    ir.convert("u32", ir.convert("i32", symbolFor({ kind: "builtin", side, name: "i" })))
  );
  return ir.rewriter((expr) => {
    if (expr.kind === "external") refuse(`cannot take "${name}" from ${expr.name}()`);
    const reference = referenceOf(expr);
    if (reference === undefined) return undefined;
    if (reference.kind === "random") {
      const sample = reference.distribution === "uniform" ? ir.uniformFrom : ir.normalFrom;
      return sample("f64", ir.randomWords(deriveKey(key, reference.draw), ends));
    }
    const isFixed = reference.kind === "builtin"
      ? reference.name === "i"
      : reference.side !== "own" &&
        synapses[reference.side].group.variable(reference.name).role !== "state";
    return isFixed
      ? undefined
      : refuse(`cannot take "${name}" from "${reference.name}", which changes`);
  })(formula);
}

/** Gives variables their values: a number is shared, and a formula is written into `onPre`. */
function setValues(synapses: RegeneratedSynapses, settings: ReadonlyMap<Variable, Setting>): void {
  const selection = { store: synapses, range: synapses.range };
  const formulas = new Map<ir.Expr, ir.Expr>();
  for (const [variable, given] of settings) {
    if (given instanceof Tensor) refuse(`cannot take an array for "${variable.name}"`);
    const setting = typeof given === "number"
      ? given
      : simplified(selection, ir.substituter(formulas)(given));
    if (typeof setting === "number") assign(selection, new Map([[variable, setting]]));
    else if (decidesUnits(synapses.program, variable)) {
      refuse(`cannot vary the exponent "${variable.name}"`);
    } else formulas.set(variable.symbol, repeatable(synapses, variable.name, setting as ir.Expr));
  }
  const written = ir.substituter(formulas);
  const onPre = synapses.program.onPre.map(({ target, value, increment }) => ({
    target,
    value: written(value),
    increment: increment && written(increment),
  }));
  const wordings = [...formulas].map(([symbol, formula]) =>
    `${formulaWording(symbol)} = ${formulaWording(formula)}`
  );
  synapses.details = {
    ...modelDetails(synapses.program),
    "formulas of regenerated values": wordings.join("\n"),
  };
  synapses.program = { ...synapses.program, onPre };
}

/** Adds the projection. If anything fails, the circuit is as it was. */
export function addRegenerated(
  circuit: Circuit,
  { program, pre, post, rule }: Blueprint,
  settings: ReadonlyMap<Variable, Setting>,
  delay: Setting,
  check: (synapses: Synapses) => void,
): RegeneratedSynapses {
  const law = rowLawOf(rule, wiringOf(circuit, pre, post));
  if ("probability" in law && law.probability > 0 && law.probability < LEAST_PROBABILITY) {
    refuse(`need a probability of at least ${LEAST_PROBABILITY.toPrecision(2)}`);
  }
  if (program.dendritic) refuse("cannot have a dendritic delay");
  const [changing] = changingVariables(program);
  if (changing !== undefined) refuse(`have no state, so "${changing}" cannot change`);
  if ([program.onPost, program.summed, program.continuous].some(({ length }) => length > 0)) {
    refuse("can have only onPre");
  }
  const synapses = new RegeneratedSynapses(circuit, program, pre, post, law);
  synapses.orRelease(() => {
    synapses.delays = computeDelays(synapses, delay);
    setValues(synapses, settings);
    check(synapses);
  });
  circuit.projections.push(synapses);
  circuit.revision++;
  return synapses;
}

/** The targets of one source, in ascending order. */
export function regeneratedRow(synapses: RegeneratedSynapses, source: number): Uint32Array {
  const { law, post, circuit: { heap } } = synapses;
  if (synapses.size === 0) return new Uint32Array();
  const targets = sizeOf(post.range);
  const scratch = heap.allocate("u32", ROW_SCRATCH_WORDS);
  const list = heap.allocate("u32", "outdegree" in law ? law.outdegree : targets);
  const routine = ir.routine("list a row", { row: "u32" }, (code, { row }) => {
    const count = code.local("u32", 0);
    const [start, end] = [0, targets].map((bound) => ir.constant("u32", bound));
    walkRegenerated(code, synapses, { source: row, start, end, scratch }, ({ target }) => {
      code.store(list, count.get(), target);
      count.set(ir.add(count.get(), 1));
    });
    return count.get();
  });
  const length = onHost(heap, routine)(source);
  const row = heap.view(list).slice(0, length).sort();
  for (const region of [list, scratch]) heap.free(region);
  return row;
}

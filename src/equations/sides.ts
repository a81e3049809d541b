// What a synapse sees of its source and its target.

import { type Expr, rewriter } from "../../kernels/ir/mod.ts";
import { namespaces } from "./formula.ts";
import type { Namespace, Surroundings } from "./namespace.ts";
import { hasFlag } from "./outline.ts";
import type { BuiltinReference, NeuronProgram, Side } from "./program.ts";
import { seriesCallable } from "./series.ts";
import { referenceOf } from "./symbols.ts";

/** The kinds of neuron at the two ends of a synapse. */
export interface Sides {
  readonly pre: NeuronProgram;
  readonly post: NeuronProgram;
}

/** Thrown for a name that only the sides can tell, while they are not known. */
export const NEEDS_SIDES: Error = new Error("This needs the synapse's source and target.");

/** The side that a name is on, and its name there. A bare name is the target's. */
export function splitName(name: string): [keyof Sides, string] {
  const [, stem, side] = /^(.+)_(pre|post)$/.exec(name) ?? [name, name, "post"];
  return [side as keyof Sides, stem];
}

function builtinsOf({ outline }: Namespace): Map<string, [BuiltinReference["name"], Side]> {
  const builtins = new Map<string, [BuiltinReference["name"], Side]>([
    ["t", ["t", "own"]],
    ["dt", ["dt", "own"]],
    ["N", ["N", "own"]],
    ["delay", ["delay", "own"]],
    ["i", ["i", "pre"]],
    ["j", ["i", "post"]],
    ["N_pre", ["N", "pre"]],
    ["N_post", ["N", "post"]],
    ["N_incoming", ["N_incoming", "own"]],
    ["N_outgoing", ["N_outgoing", "own"]],
  ]);
  if ([...outline.equations.values()].some((equation) => hasFlag(equation, "event-driven"))) {
    builtins.set("lastupdate", ["lastupdate", "own"]);
  }
  return builtins;
}

/** The surroundings of a synapse. Without `sides`, what needs them throws {@link NEEDS_SIDES}. */
export function synapseSurroundings(synapse: Namespace, sides?: Sides): Surroundings {
  const builtins = builtinsOf(synapse);
  const neuron = (side: keyof Sides) => sides && namespaces.get(sides[side]);

  function borrowSeries(side: keyof Sides, name: string): string {
    synapse.series.set(`${name}_${side}`, sides![side].series.get(name)!);
    return `${name}_${side}`;
  }

  /** Turns a neuron's expression into the synapse's view of it. */
  const viewOf = (side: keyof Sides) =>
    rewriter((expr): Expr | undefined => {
      if (expr.kind === "external") return { ...expr, name: borrowSeries(side, expr.name) };
      const reference = referenceOf(expr);
      if (reference === undefined || reference.kind === "random") return undefined;
      const isClock = reference.kind === "builtin" && ["t", "dt"].includes(reference.name);
      return synapse.symbol({ ...reference, side: isClock ? "own" : side });
    });
  const views = { pre: viewOf("pre"), post: viewOf("post") };

  return {
    read(name) {
      if (builtins.has(name)) return synapse.builtin(...builtins.get(name)!);
      const [side, stem] = splitName(name);
      const term = neuron(side)?.find(stem);
      return term && { ...term, value: views[side](term.value) };
    },
    variable(name) {
      const [side, stem] = splitName(name);
      const variable = builtins.has(name) ? undefined : sides?.[side].variables.get(stem);
      return variable &&
        { ...variable, symbol: synapse.symbol({ kind: "variable", side, name: stem }) };
    },
    callable(name) {
      const [side, stem] = splitName(name);
      const series = neuron(side)?.outline.series.get(stem);
      return series && seriesCallable(borrowSeries(side, stem), series);
    },
    names() {
      const [pre, post] = (["pre", "post"] as const).map((side) => neuron(side)?.names() ?? []);
      const suffixed = [...post.map((name) => `${name}_post`), ...pre.map((name) => `${name}_pre`)];
      return [...post, ...suffixed, ...builtins.keys()];
    },
    missing() {
      if (sides === undefined) throw NEEDS_SIDES;
    },
  };
}

// What a synapse sees of its source and its target.

import { type Expr, rewriter } from "../../kernels/ir/mod.ts";
import { namespaces } from "./formula.ts";
import { BINOMIAL } from "./functions.ts";
import type { Namespace, Surroundings } from "./namespace.ts";
import { hasFlag } from "./outline.ts";
import type { BuiltinReference, NeuronProgram, Side, Sink } from "./program.ts";
import { seriesCallable } from "./series.ts";
import { settingRules } from "./setting_rules.ts";
import { referenceOf } from "./symbols.ts";

/** The kinds of neuron at the two ends of a synapse. */
export interface Sides {
  readonly pre: NeuronProgram;
  readonly post: NeuronProgram;
  /** Where the weights go that it sends. Without this they are lost. */
  readonly sink?: Sink;
}

type End = "pre" | "post";

/** Thrown for a name that only the sides can tell, while they are not known. */
export const NEEDS_SIDES: Error = new Error("This needs the synapse's source and target.");

/** The side that a name is on, and its name there. A bare name is the target's. */
export function splitName(name: string): [End, string] {
  const [, stem, side] = /^(.+)_(pre|post)$/.exec(name) ?? [name, name, "post"];
  return [side as End, stem];
}

function builtinsOf(
  { outline }: Namespace,
  isDendritic: boolean,
): Map<string, [BuiltinReference["name"], Side]> {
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
  const isEventDriven = [...outline.equations.values()].some((each) =>
    hasFlag(each, "event-driven")
  );
  if (isEventDriven && !isDendritic) builtins.set("lastupdate", ["lastupdate", "own"]);
  return builtins;
}

/** The surroundings of a synapse. Without `sides`, what needs them throws {@link NEEDS_SIDES}. */
export function synapseSurroundings(
  synapse: Namespace,
  isDendritic: boolean,
  sides?: Sides,
): Surroundings {
  const builtins = builtinsOf(synapse, isDendritic);
  // A dendritic rule meets many kinds of target, whose names must not capture its temporaries.
  const mayBeOfNeuron = (name: string): boolean => !isDendritic || splitName(name)[1] !== name;
  const neuron = (side: End) => sides && namespaces.get(sides[side]);

  function borrowSeries(side: End, name: string): string {
    synapse.series.set(`${name}_${side}`, sides![side].series.get(name)!);
    return `${name}_${side}`;
  }

  /** Turns a neuron's expression into the synapse's view of it. */
  const viewOf = (side: End) =>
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
      const term = mayBeOfNeuron(name) ? neuron(side)?.find(stem) : undefined;
      return term && { ...term, value: views[side](term.value) };
    },
    variable(name) {
      const [side, stem] = splitName(name);
      const variable = builtins.has(name) || !mayBeOfNeuron(name)
        ? undefined
        : sides?.[side].variables.get(stem);
      return variable &&
        { ...variable, symbol: synapse.symbol({ kind: "variable", side, name: stem }) };
    },
    holder(name) {
      const [side, stem] = splitName(name);
      const rules = sides && mayBeOfNeuron(name) ? settingRules.get(sides[side]) : undefined;
      const variable = rules?.settable.get(stem)?.variable;
      return variable && `${variable}_${side}`;
    },
    callable(name) {
      const [side, stem] = splitName(name);
      const series = neuron(side)?.outline.series.get(stem);
      if (series) return seriesCallable(borrowSeries(side, stem), series);
      return name === "binomial" ? BINOMIAL : undefined;
    },
    names() {
      const [pre, post] = (["pre", "post"] as const).map((side) => neuron(side)?.names() ?? []);
      const suffixed = [...post.map((name) => `${name}_post`), ...pre.map((name) => `${name}_pre`)];
      return [...isDendritic ? [] : post, ...suffixed, ...builtins.keys()];
    },
    missing({ name }) {
      if (sides === undefined && mayBeOfNeuron(name)) throw NEEDS_SIDES;
    },
  };
}

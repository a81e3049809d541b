// From the description of a NEST synapse to expressions of the IR.

import { ir } from "../../../kernels/mod.ts";
import {
  type Assignment,
  defineSynapse,
  referenceOf,
  type SynapseProgram,
  synapseProgram,
} from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import { inertProgram } from "../devices/inert.ts";
import { parametersOf } from "../neuron_program.ts";
import { CIRCUMSTANCES, type NestSynapse, type Stage } from "./synapse_model.ts";

/** A stage with its texts lowered. */
export type Step =
  | { readonly statements: readonly Assignment[] }
  | { readonly trials: ir.Expr; readonly chance: ir.Expr }
  | { readonly send: ir.Expr; readonly when: ir.Expr };

/** A model, lowered. */
export interface Rule {
  /** Its variables, without any statements. */
  readonly program: SynapseProgram;
  readonly onPre: readonly Step[];
  readonly onPost: readonly Step[];
  readonly between: readonly Step[];
  readonly onModulator: readonly Step[];
}

/** Values for the names in `CIRCUMSTANCES`, each made when it is first read. */
export type Circumstances = { readonly [Name in keyof typeof CIRCUMSTANCES]?: () => ir.Expr };

/** A function that puts circumstances into a rule's expressions. */
export function inCircumstances(given: Circumstances): (expr: ir.Expr) => ir.Expr {
  return ir.rewriter((expr) => {
    const reference = referenceOf(expr);
    if (reference?.kind !== "variable" || reference.side !== "own") return undefined;
    const value = given[reference.name as keyof Circumstances]?.();
    return value && ir.convert("f64", value);
  });
}

function lower(model: NestSynapse): Rule {
  const parameters = parametersOf({ ...CIRCUMSTANCES, ...model.parameters });
  const states = Object.keys(model.states).map((name) => `${name} : 1`);
  const sides = { pre: inertProgram(), post: inertProgram() };
  const build = (onPre: string, ...more: string[]): SynapseProgram => {
    const equations = [...states, ...more].join("\n");
    return synapseProgram(defineSynapse({ equations, parameters, onPre }), sides, NEST_UNITS);
  };
  const formula = (text: string): ir.Expr =>
    build("", `result = ${text} : 1`).subexpressions.get("result")!.value;
  const step = (stage: Stage): Step => {
    if (typeof stage === "string") return { statements: build(stage).onPre };
    if ("trials" in stage) return { trials: formula(stage.trials), chance: formula(stage.chance) };
    const when = stage.when === undefined ? ir.TRUE : ir.notEqual(formula(stage.when), 0);
    return { send: formula(stage.send), when };
  };
  const steps = (text?: string): Step[] => text === undefined ? [] : [step(text)];
  return {
    program: build(""),
    onPre: (model.onPre ?? [{ send: "weight" }]).map(step),
    onPost: steps(model.onPost),
    between: steps(model.modulation?.between),
    onModulator: steps(model.modulation?.onSpike),
  };
}

const rules = new WeakMap<NestSynapse, Rule>();

/** A model's rule, which is lowered on first use. */
export function ruleOf(model: NestSynapse): Rule {
  if (!rules.has(model)) rules.set(model, lower(model));
  return rules.get(model)!;
}

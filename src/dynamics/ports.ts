// Which variables of a model take its inputs, and which is its output.

import { describeValue, suggestName } from "../../kernels/checks.ts";
import { ir } from "../../kernels/mod.ts";
import {
  type Formula,
  formulaIn,
  type NeuronProgram,
  type Variable,
} from "../equations/internal.ts";
import { DIMENSIONLESS, standardUnit } from "../units/internal.ts";

/** The names through which a wrapped model meets the script. */
export interface PortOptions {
  /** The value or parameter that current inputs add to for one step. By default `I`. */
  readonly current?: string;
  /** The variable that delta inputs add to. By default `jump`, `arriving`, or the potential. */
  readonly delta?: string;
  /** What input functions are called with. By default `V`, `v`, or the first equation's variable. */
  readonly potential?: string;
  /** The variable or subexpression that `update` returns. By default the spikes, or the potential. */
  readonly output?: string;
  /** An expression for the distance from threshold that is 1 to the surrogate. By default 1 mV, or 1. */
  readonly spikeScale?: string;
}

/** The keys of {@linkcode PortOptions}. */
export const PORT_OPTIONS = ["current", "delta", "potential", "output", "spikeScale"];

/** {@linkcode PortOptions}, looked up. */
export interface Ports {
  readonly current?: Variable;
  readonly delta?: Variable;
  readonly potential?: Variable;
  /** Left out where the output is the spikes. */
  readonly output?: Formula;
  readonly spikeScale: ir.Expr;
}

/** Whether a statement of the model writes `variable`. */
export function isWritten({ order, reset }: NeuronProgram, variable: Variable): boolean {
  const runs = order.flatMap((phase) => phase.kind === "run" ? phase.statements : []);
  return [...runs, ...reset].some(({ target }) => target === variable.symbol);
}

/** Refuses a name that is not among the `known` ones of `owner`. */
export function unknownName(owner: string, name: unknown, known: Iterable<string>): never {
  throw new RangeError(
    `${owner} has no variable ${describeValue(name)}.${suggestName(String(name), known)}`,
  );
}

/** A variable or subexpression by its name. */
export function formulaNamed(owner: string, program: NeuronProgram, name: string): Formula {
  const { variables, subexpressions } = program;
  const variable = variables.get(name);
  if (variable) return { value: variable.symbol, dimension: variable.dimension };
  return subexpressions.get(name) ??
    unknownName(owner, name, [...variables.keys(), ...subexpressions.keys()]);
}

/** How far the potential is above threshold, in the unit of the surrogate. */
export function excessOf(owner: string, { threshold }: NeuronProgram, ports: Ports): ir.Expr {
  const conditions = (test: ir.Expr): ir.Expr[] =>
    test.kind === "operation" && test.operator === "and"
      ? ir.argumentsOf(test).flatMap(conditions)
      : [test];
  const [test, ...others] = (threshold ? conditions(threshold) : []).filter((each) =>
    ir.symbolsOf(each).some((symbol) => symbol === ports.potential?.symbol)
  );
  const compares = test?.kind === "operation" && ["less", "lessEqual"].includes(test.operator);
  if (!compares || others.length > 0) {
    throw new TypeError(`${owner} has no threshold that compares its potential with one level.`);
  }
  const [lower, upper] = ir.argumentsOf(test);
  return ir.div(ir.sub(upper, lower), ports.spikeScale);
}

/** Looks up the ports of `program`, and checks that each can do its job. */
export function portsOf(owner: string, program: NeuronProgram, options: PortOptions): Ports {
  const { variables, threshold } = program;
  const find = (given: string | undefined, usual: string[], fits: (each: Variable) => boolean) =>
    given === undefined
      ? usual.flatMap((name) => variables.get(name) ?? []).find(fits)
      : variables.get(given) ?? unknownName(owner, given, variables.keys());
  const isStored = ({ role }: Variable) => role !== "parameter";
  const isFree = (each: Variable) => each.role !== "state" && !isWritten(program, each);
  const states = [...variables.values()].filter(({ role }) => role === "state");
  const potential = find(options.potential, ["V", "v", states[0]?.name], isStored);
  const current = find(options.current, ["I"], isFree);
  const delta = find(options.delta, ["jump", "arriving"], isStored) ?? potential;
  if (current && !isFree(current)) {
    throw new RangeError(
      `The model itself changes "${current.name}", so it cannot be the current. Make it the delta.`,
    );
  }
  if (delta && !isStored(delta)) {
    throw new RangeError(`Delta inputs cannot change "${delta.name}": it is a parameter.`);
  }
  const output = options.output ?? (threshold ? undefined : potential?.name);
  if (output === undefined && !threshold) {
    throw new TypeError(`${owner} has no threshold and no equation. Name its "output".`);
  }
  const dimension = potential?.dimension ?? DIMENSIONLESS;
  return {
    current,
    delta,
    potential,
    output: output === undefined ? undefined : formulaNamed(owner, program, output),
    spikeScale: options.spikeScale === undefined
      ? ir.constant("f64", dimension === standardUnit("V").dim ? 1e-3 : 1)
      : formulaIn(program, options.spikeScale, { dimension, what: "spikeScale" }),
  };
}

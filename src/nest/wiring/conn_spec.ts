// NEST's connection rules, as rules of src/connect.

import {
  checkChoice,
  checkInteger,
  checkOptions,
  describeValue,
} from "../../../kernels/internal.ts";
import {
  allToAll,
  fixedIndegree,
  fixedOutdegree,
  fixedProbability,
  fixedTotalNumber,
  oneToOne,
  pairwisePoisson,
  type Rule,
} from "../../connect/mod.ts";
import { withEqualReverse } from "../../connect/internal.ts";
import { Drawn } from "../parameters/parameter.ts";

/** What every rule takes. Both are true by default. */
export interface ConnFlags {
  /** Whether a node may connect to itself. */
  readonly allow_autapses?: boolean;
  /** Whether one call may connect a pair more than once. */
  readonly allow_multapses?: boolean;
}

/** A connection rule: its name, or an object with its name and arguments. */
export type ConnSpec =
  | "all_to_all"
  | "one_to_one"
  | ConnFlags
    & (
      | { readonly rule: "all_to_all" }
      | { readonly rule: "one_to_one"; readonly make_symmetric?: boolean }
      | { readonly rule: "fixed_indegree"; readonly indegree: number }
      | { readonly rule: "fixed_outdegree"; readonly outdegree: number }
      | { readonly rule: "fixed_total_number"; readonly N: number }
      | { readonly rule: "pairwise_bernoulli"; readonly p: number }
      | { readonly rule: "pairwise_poisson"; readonly pairwise_avg_num_conns: number }
      | {
        readonly rule: "symmetric_pairwise_bernoulli";
        readonly p: number;
        readonly make_symmetric: true;
      }
    );

/** The name of each rule's one argument. */
const ARGUMENTS = {
  all_to_all: undefined,
  one_to_one: undefined,
  fixed_indegree: "indegree",
  fixed_outdegree: "outdegree",
  fixed_total_number: "N",
  pairwise_bernoulli: "p",
  pairwise_poisson: "pairwise_avg_num_conns",
  symmetric_pairwise_bernoulli: "p",
} as const;

/** The names of the rules. */
export const RULE_NAMES = Object.keys(ARGUMENTS) as readonly (keyof typeof ARGUMENTS)[];

const SPATIAL = ["mask", "use_on_source", "allow_oversized_mask"];

/** A connection rule, checked. */
export interface Wiring {
  readonly name: keyof typeof ARGUMENTS;
  readonly rule: Rule;
  readonly autapses: boolean;
  /** Whether each edge of `rule` is also made the other way round. */
  readonly isMirrored: boolean;
  /** The shape of an array with a value for each connection, if the rule takes one. */
  readonly shape?: readonly number[];
}

function flag(spec: Record<string, unknown>, name: string, initial: boolean): boolean {
  const value = spec[name] ?? initial;
  if (typeof value === "boolean") return value;
  throw new TypeError(`${name} must be true or false, found ${describeValue(value)}.`);
}

/** Checks a `conn_spec` for two lists of ids. */
export function readConnSpec(given: unknown, pre: Uint32Array, post: Uint32Array): Wiring {
  const [sources, targets] = [pre.length, post.length];
  const spec =
    (typeof given === "string" ? { rule: given } : given ?? { rule: "all_to_all" }) as Record<
      string,
      unknown
    >;
  const missing = [
    ...SPATIAL.filter((name) => spec[name] !== undefined),
    spec.rule === "conngen" && "conngen",
  ].find(Boolean);
  if (missing) throw new RangeError(`NEST's "${missing}" in a conn_spec is not implemented.`);
  if (spec.rule === undefined) {
    throw new TypeError(
      'A conn_spec needs a "rule". A syn_spec is the fourth argument of Connect.',
    );
  }
  const name = checkChoice("connection rule", spec.rule, RULE_NAMES);
  const argument = ARGUMENTS[name];
  const flags = ["allow_autapses", "allow_multapses", "make_symmetric"];
  checkOptions(name, spec, ["rule", ...flags, ...argument ? [argument] : []]);
  const [selfConnections, duplicates, symmetric] = flags.map((each, k) => flag(spec, each, k < 2));
  const value = (argument && spec[argument]) as number;
  if ((value as unknown) instanceof Drawn) {
    throw new RangeError(`A random parameter as the ${argument} of ${name} is not implemented.`);
  }
  if (argument && typeof value !== "number") {
    throw new TypeError(`${name} needs the number "${argument}", found ${describeValue(value)}.`);
  }
  if (name.startsWith("fixed")) checkInteger(`The ${argument} of ${name}`, value);
  if (symmetric && name !== "one_to_one" && name !== "symmetric_pairwise_bernoulli") {
    throw new RangeError(`${name} cannot make_symmetric.`);
  }
  const made = (rule: Rule, shape?: number[]): Wiring => ({
    name,
    rule,
    shape,
    autapses: selfConnections,
    isMirrored: symmetric,
  });
  const drawing = { selfConnections, duplicates };
  switch (name) {
    case "all_to_all":
      return made(allToAll({ selfConnections }), [targets, sources]);
    case "one_to_one":
      if (sources === targets) return made(oneToOne({ selfConnections }), [sources]);
      throw new RangeError(
        `one_to_one needs as many sources as targets, found ${sources} and ${targets}.`,
      );
    case "fixed_indegree":
      return made(fixedIndegree(value, drawing), [targets, value]);
    case "fixed_outdegree":
      return made(fixedOutdegree(value, drawing), [sources, value]);
    case "fixed_total_number":
      if (duplicates) return made(fixedTotalNumber(value, drawing), [value]);
      throw new RangeError("fixed_total_number needs allow_multapses, as it does in NEST.");
    case "pairwise_bernoulli":
      return made(fixedProbability(value, { selfConnections }));
    case "pairwise_poisson":
      if (duplicates) return made(pairwisePoisson(value, { selfConnections }));
      throw new RangeError("pairwise_poisson needs allow_multapses.");
    case "symmetric_pairwise_bernoulli":
      if (symmetric && duplicates && !selfConnections && value < 1) {
        const oneWay = fixedProbability(value, { selfConnections });
        const isRecurrent = sources === targets && pre.every((id, k) => id === post[k]);
        return isRecurrent
          ? { ...made(withEqualReverse(oneWay)), isMirrored: false }
          : made(oneWay);
      }
      throw new RangeError(
        `${name} needs p below 1, make_symmetric and allow_multapses true, and allow_autapses false.`,
      );
  }
}

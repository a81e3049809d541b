// What each operation asks of the types of its operands and results.

import type { OperationOf, ScOperation } from "./operation.ts";
import { type Layout, layoutOf, quantise } from "./types.ts";

/** What a type must be, in words and as a test. */
type Rule = readonly [expected: string, holds: (layout: Layout) => boolean];

const exactly = (type: string): Rule => [type, ({ text }) => text === type];
const ANY: Rule = ["", () => true];
const STREAM: Rule = ["a bitstream", ({ kind }) => kind === "bitstream"];
const NUMBER: Rule = [
  "a rate, an integer or a fixed-point number",
  ({ kind, count }) => count === undefined && kind !== "bool" && kind !== "bitstream",
];
const PROBABILITY: Rule = [
  "a rate or a fixed-point number",
  ({ kind, count }) => count === undefined && (kind === "rate" || kind === "fixed"),
];

function probabilities(size: number): Rule {
  return [
    `a vector of ${size} rates, fixed-point numbers or bools`,
    ({ kind, count }) => count === size && kind !== "integer",
  ];
}

function neuronNumber({ attributes }: OperationOf<"lif_step" | "dense_forward">): Rule {
  return exactly(`fixed<${attributes.width},${attributes.fraction}>`);
}

/** The rules for the operands and then the results, by the names that messages give them. */
function rulesOf(operation: ScOperation, first: Layout | undefined): Record<string, Rule> {
  switch (operation.kind) {
    case "input":
    case "output":
      return { value: ANY };
    case "constant":
      return { result: ["a number or a vector", ({ kind }) => kind !== "bitstream"] };
    case "encode":
      return { operand: PROBABILITY, result: exactly(`bitstream<${operation.attributes.length}>`) };
    case "and": {
      const alike = first?.kind === "bitstream" ? exactly(first.text) : STREAM;
      return { "first operand": STREAM, "second operand": alike, result: alike };
    }
    case "popcount":
      return { operand: STREAM, result: exactly("u64") };
    case "lif_step": {
      const fixed = neuronNumber(operation);
      const operands = { current: fixed, leak: fixed, gain: fixed, noise: fixed };
      return { ...operands, spike: exactly("bool"), voltage: fixed };
    }
    case "dense_forward": {
      const [{ inputs, neurons }, fixed] = [operation.attributes, neuronNumber(operation)];
      return {
        inputs: probabilities(inputs),
        weights: probabilities(inputs * neurons),
        leak: fixed,
        gain: fixed,
        result: exactly(`vec<bool,${neurons}>`),
      };
    }
    case "scale":
    case "offset":
    case "div_const":
      return { operand: NUMBER, result: NUMBER };
  }
}

/** What is wrong with an operation's types. Operands that are not defined are passed over. */
export function typeProblems(operation: ScOperation, operands: (Layout | undefined)[]): string[] {
  const layouts = [...operands, ...operation.types.map(layoutOf)];
  const rules = Object.entries(rulesOf(operation, operands[0]));
  const problems = rules.flatMap(([role, [expected, holds]], position) => {
    const layout = layouts[position];
    if (layout === undefined || holds(layout)) return [];
    return [`The ${role} of sc.${operation.kind} must be ${expected}, found ${layout.text}.`];
  });
  if (operation.kind !== "constant" || problems.length > 0) return problems;
  try {
    quantise("The constant", layouts[0]!, operation.attributes.value);
    return [];
  } catch (error) {
    return [(error as RangeError).message];
  }
}

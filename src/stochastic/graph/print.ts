import type { ScGraphData, ScOperation } from "./operation.ts";

/** The version of the text format. */
export const TEXT_VERSION = 1;

function printAttribute(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printAttribute).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (Object.is(value, -0)) return "-0";
  // Plain digits beyond 2^53 are read as a bigint.
  const large = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return large ? value.toExponential() : String(value);
}

function printOperation({ kind, operands, results, types, attributes }: ScOperation): string {
  const values = (ids: readonly number[]): string => ids.map((id) => `%${id}`).join(", ");
  const pairs = Object.entries(attributes).map(([key, own]) => `${key} = ${printAttribute(own)}`);
  return [
    results.length > 0 && `${values(results)} =`,
    `sc.${kind}`,
    values(operands),
    pairs.length > 0 && `{${pairs.join(", ")}}`,
    types.length > 0 && `: ${types.join(", ")}`,
  ].filter(Boolean).join(" ");
}

/** A graph as text, an operation to a line. */
export function printGraph({ name, operations }: ScGraphData): string {
  const lines = operations.map((operation) => `  ${printOperation(operation)}\n`);
  return `sc.graph ${JSON.stringify(name)} version ${TEXT_VERSION} {\n${lines.join("")}}\n`;
}

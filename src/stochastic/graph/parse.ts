// Reads what print.ts writes:
//   sc.graph "name" version 1 { [%results =] sc.kind [%operands] [{key = value, …}] [: types] … }

import { checkChoice, describeValue } from "../../../kernels/internal.ts";
import {
  checkName,
  checkOperation,
  operandCount,
  OPERATION_KINDS,
  type ScGraphData,
  type ScOperation,
} from "./operation.ts";
import { TEXT_VERSION } from "./print.ts";
import { ScParseError, Tokens } from "./tokens.ts";
import { layoutOf } from "./types.ts";

function separated<Item>(tokens: Tokens, read: (tokens: Tokens) => Item): Item[] {
  const items = [read(tokens)];
  while (tokens.accept(",")) items.push(read(tokens));
  return items;
}

function readValue(tokens: Tokens): number {
  return Number(tokens.expect(/^%\d/, "a value such as %0").slice(1));
}

function readString(tokens: Tokens): string {
  const { offset } = tokens;
  const quoted = tokens.expect(/^"/, "a name in double quotes");
  try {
    return JSON.parse(quoted);
  } catch {
    throw new ScParseError(tokens.text, offset, "This string has a bad escape or control code.");
  }
}

function readNumber(tokens: Tokens): number | bigint {
  const digits = tokens.expect(/^-?\d/, "a number");
  const large = /^(-?\d+|0x.*)$/i.test(digits) && !Number.isSafeInteger(Number(digits));
  return large ? BigInt(digits) : Number(digits);
}

function readAttribute(tokens: Tokens): unknown {
  if (tokens.current.startsWith('"')) return readString(tokens);
  if (!tokens.accept("[")) return readNumber(tokens);
  const items = tokens.current === "]" ? [] : separated(tokens, readNumber);
  tokens.expect("]", '"," or "]"');
  return items;
}

function readAttributes(tokens: Tokens): Record<string, unknown> {
  const attributes = new Map<string, unknown>();
  if (!tokens.accept("{") || tokens.accept("}")) return {};
  separated(tokens, () => {
    const { offset } = tokens;
    const key = tokens.expect(/^[A-Za-z_]/, "the name of an attribute");
    if (attributes.has(key)) throw new ScParseError(tokens.text, offset, `${key} is given twice.`);
    tokens.expect("=");
    attributes.set(key, readAttribute(tokens));
  });
  tokens.expect("}", '"," or "}"');
  return Object.fromEntries(attributes);
}

function readType(tokens: Tokens): string {
  const { offset } = tokens;
  let type = tokens.expect(/^[a-z]\w*$/, "a type");
  for (let depth = 0, last = ""; depth > 0 || tokens.current === "<"; type += last) {
    last = /^\w/.test(last) ? tokens.expect(/^[<>,]$/, '">"') : tokens.expect(/^[\w<>,]/, '">"');
    depth += Number(last === "<") - Number(last === ">");
  }
  return tokens.checkAt(offset, () => layoutOf(type).text);
}

function readOperation(tokens: Tokens): ScOperation {
  const results = tokens.current.startsWith("%") ? separated(tokens, readValue) : [];
  if (results.length > 0) tokens.expect("=");
  const { offset } = tokens;
  const name = tokens.expect(/^sc\./, 'an operation such as "sc.encode"').slice(3);
  const kind = tokens.checkAt(offset, () => checkChoice("operation", name, OPERATION_KINDS));
  const operands = operandCount(kind) > 0 ? separated(tokens, readValue) : [];
  const attributes = readAttributes(tokens);
  const types = tokens.accept(":") ? separated(tokens, readType) : [];
  const operation = { kind, operands, results, types, attributes };
  return tokens.checkAt(offset, () => checkOperation(operation));
}

/** The graph that a text describes. It is well formed, but not yet verified. */
export function parseGraph(text: string): ScGraphData {
  if (typeof text !== "string") {
    throw new TypeError(`ScGraph.parse expects text, found ${describeValue(text)}.`);
  }
  const tokens = new Tokens(text);
  tokens.expect("sc.graph");
  const { offset } = tokens;
  const name = readString(tokens);
  tokens.checkAt(offset, () => checkName("A graph's name", name));
  tokens.expect("version");
  tokens.expect(`${TEXT_VERSION}`, `version ${TEXT_VERSION} of the format`);
  tokens.expect("{");
  const operations = [];
  while (tokens.current !== "}" && tokens.current !== "") operations.push(readOperation(tokens));
  tokens.expect("}");
  tokens.expect("", "nothing after the graph");
  return { name, operations };
}

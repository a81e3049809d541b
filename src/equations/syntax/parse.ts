// Parses the three kinds of text in a model: equations, statements and a lone expression.

import { type Source, spanning, syntaxError } from "../errors.ts";
import { MAX_LINES } from "../limits.ts";
import { readExpression } from "./expression.ts";
import { Cursor } from "./tokens.ts";
import type {
  ArithmeticOperator,
  Declaration,
  Equation,
  Name,
  Node,
  SendStatement,
  Statement,
} from "./tree.ts";

const ASSIGNMENTS = ["=", "+=", "-=", "*=", "/=", "//=", "%=", "**="];

function readName(cursor: Cursor, expected: string): Name {
  if (cursor.peek().kind !== "name") cursor.fail(expected);
  const { text, source, start, end } = cursor.take();
  return { name: text, source, start, end };
}

/** A flag is words joined by spaces or hyphens. */
function readFlag(cursor: Cursor): Name {
  let flag = readName(cursor, "a flag");
  while (cursor.peek().kind === "name" || cursor.peek().text === "-") {
    const joint = cursor.accept("-") ? "-" : " ";
    const word = readName(cursor, "the rest of the flag");
    flag = { ...spanning(flag, word), name: flag.name + joint + word.name };
  }
  return flag;
}

function readDeclaration(cursor: Cursor, name: Name, expected: string): Declaration {
  cursor.expect(":", expected);
  if (cursor.peek().startsLine) cursor.fail(`the unit of "${name.name}", or 1, after ":"`);
  const unit = readExpression(cursor, { endsWithLine: true, hasCalls: false });
  const flags: Name[] = [];
  if (cursor.accept("(")) {
    do flags.push(readFlag(cursor)); while (cursor.accept(","));
    cursor.expect(")", '"," or ")"');
  }
  return { ...name, unit, flags };
}

function readEquation(cursor: Cursor): Equation {
  let name = readName(cursor, 'an equation such as "dv/dt = -v/tau : volt"');
  const isDifferential = /^d[A-Za-z_]/.test(name.name) && cursor.accept("/") !== undefined;
  if (isDifferential) {
    cursor.expect("dt");
    cursor.expect("=");
    name = { ...name, name: name.name.slice(1), start: name.start + 1 };
  } else if (!cursor.accept("=")) {
    return { ...readDeclaration(cursor, name, '"=" or ":"'), kind: "value" };
  }
  const value = readExpression(cursor, { endsWithLine: false, hasCalls: true });
  const declaration = readDeclaration(cursor, name, `":" and the unit of "${name.name}"`);
  return { ...declaration, kind: isDifferential ? "differential" : "subexpression", value };
}

function readStatement(cursor: Cursor): Statement {
  const target = readName(cursor, 'a statement such as "v = 0*mV"');
  if (!ASSIGNMENTS.includes(cursor.peek().text)) cursor.fail('"=", "+=", "-=", "*=" or "/="');
  const operator = (cursor.take().text.slice(0, -1) || undefined) as ArithmeticOperator | undefined;
  const value = readExpression(cursor, { endsWithLine: true, hasCalls: true });
  return { ...spanning(target, value), target, operator, value };
}

function readSend(cursor: Cursor): SendStatement {
  const start = cursor.take();
  cursor.expect("(");
  const sent = readExpression(cursor, { endsWithLine: false, hasCalls: true });
  const end = cursor.expect(")");
  const hasCondition = !cursor.peek().startsLine && cursor.accept("if");
  const condition = hasCondition
    ? readExpression(cursor, { endsWithLine: true, hasCalls: true })
    : undefined;
  return { ...spanning(start, condition ?? end), sent, condition };
}

function isAtSend(cursor: Cursor): boolean {
  return cursor.peek().text === "send" && cursor.peek(1).text === "(";
}

/** Reads items that are set apart by line breaks or semicolons. */
function readLines<Item>(source: Source, read: (cursor: Cursor) => Item): Item[] {
  const cursor = new Cursor(source);
  const items: Item[] = [];
  while (cursor.peek().kind !== "end") {
    if (cursor.accept(";")) continue;
    if (items.length === MAX_LINES) {
      throw syntaxError(cursor.peek(), `the limit is ${MAX_LINES} equations or statements.`);
    }
    items.push(read(cursor));
    if (!cursor.peek().startsLine) cursor.expect(";", "the end of the line");
  }
  return items;
}

/** The equations in a text. */
export function parseEquations(source: Source): Equation[] {
  return readLines(source, readEquation);
}

/** The statements in a text. */
export function parseStatements(source: Source): Statement[] {
  return readLines(source, (cursor) => {
    if (!isAtSend(cursor)) return readStatement(cursor);
    throw syntaxError(cursor.peek(), "only the onPre of a synapse can send.");
  });
}

/** The statements of a synapse's `onPre`, which may also send. */
export function parseOnPre(source: Source): (Statement | SendStatement)[] {
  return readLines(source, (cursor) => isAtSend(cursor) ? readSend(cursor) : readStatement(cursor));
}

/** The one expression that a text is. */
export function parseExpression(source: Source): Node {
  const cursor = new Cursor(source);
  const node = readExpression(cursor, { endsWithLine: false, hasCalls: true });
  if (cursor.peek().kind !== "end") cursor.fail("an operator or the end of the expression");
  return node;
}

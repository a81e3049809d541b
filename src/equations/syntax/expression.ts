// Parses expressions, with Python's operators and precedence.

import { type Span, spanning, syntaxError } from "../errors.ts";
import { MAX_DEPTH, MAX_NESTING } from "../limits.ts";
import type { Cursor, Token } from "./tokens.ts";
import type { BinaryOperator, Form, Node } from "./tree.ts";

const LEVEL = { or: 1, and: 2, not: 3, comparison: 4, sum: 5, product: 6, sign: 7, power: 8 };

const BINARY_LEVELS = new Map<string, number>([
  ["or", LEVEL.or],
  ["and", LEVEL.and],
  ...["<", "<=", ">", ">=", "==", "!="].map((text) => [text, LEVEL.comparison] as const),
  ...["+", "-"].map((text) => [text, LEVEL.sum] as const),
  ...["*", "/", "//", "%"].map((text) => [text, LEVEL.product] as const),
  ["**", LEVEL.power],
]);

/** Where an expression stands, which decides where it ends. */
export interface Setting {
  /** Whether a line break ends it, outside parentheses. */
  readonly endsWithLine: boolean;
  /** In a unit, a parenthesis after a name opens the flags. */
  readonly hasCalls: boolean;
}

function nodeOf(form: Form, { source, start, end }: Span, args: readonly Node[] = []): Node {
  const depth = 1 + args.reduce((deepest, argument) => Math.max(deepest, argument.depth), 0);
  const node = { ...form, source, start, end, args, depth };
  if (depth <= MAX_DEPTH) return node;
  throw syntaxError(node, `the expression is more than ${MAX_DEPTH} operations deep.`);
}

/** The node for `left operator right`. */
export function binaryNode(operator: BinaryOperator, left: Node, right: Node): Node {
  return nodeOf({ kind: "binary", operator }, spanning(left, right), [left, right]);
}

/** The node that reads `name`. */
export function nameNode(name: string, span: Span): Node {
  return nodeOf({ kind: "name", name }, span);
}

/** Reads one expression, and leaves `cursor` after it. */
export function readExpression(cursor: Cursor, { endsWithLine, hasCalls }: Setting): Node {
  let nesting = 0;
  let openParentheses = 0;

  const continues = (token: Token): boolean =>
    !(endsWithLine && token.startsLine && openParentheses === 0);

  function nested(level: number): Node {
    if (++nesting > MAX_NESTING) {
      throw syntaxError(cursor.peek(), `the expression nests more than ${MAX_NESTING} deep.`);
    }
    const node = readFrom(level);
    nesting--;
    return node;
  }

  function enclosed(): Node {
    openParentheses++;
    const node = nested(LEVEL.or);
    openParentheses--;
    return node;
  }

  function readCall(name: Token): Node {
    const args: Node[] = [];
    while (cursor.peek().text !== ")") {
      args.push(enclosed());
      if (!cursor.accept(",")) break;
    }
    const span = spanning(name, cursor.expect(")", '"," or ")"'));
    return nodeOf({ kind: "call", callee: { ...name, name: name.text } }, span, args);
  }

  function readOperand(level: number): Node {
    const token = cursor.peek();
    const { text } = token;
    if (text === "-" || text === "+" || (text === "not" && level <= LEVEL.not)) {
      cursor.take();
      const operand = nested(text === "not" ? LEVEL.not : LEVEL.sign);
      return nodeOf({ kind: "unary", operator: text }, spanning(token, operand), [operand]);
    }
    if (cursor.accept("(")) {
      const inner = enclosed();
      return { ...inner, ...spanning(token, cursor.expect(")")) };
    }
    if (token.kind !== "number" && token.kind !== "name") cursor.fail('a number, a name or "("');
    cursor.take();
    if (token.kind === "number") return nodeOf({ kind: "number", value: Number(text) }, token);
    const isCall = hasCalls && continues(cursor.peek()) && cursor.accept("(");
    return isCall ? readCall(token) : nameNode(text, token);
  }

  /** Reads operators that bind at least as tightly as `least`. */
  function readFrom(least: number): Node {
    let left = readOperand(least);
    let compared: Node | undefined;
    while (continues(cursor.peek())) {
      const level = BINARY_LEVELS.get(cursor.peek().text) ?? 0;
      if (level < least) break;
      const operator = cursor.take().text as BinaryOperator;
      const right = level === LEVEL.power ? nested(LEVEL.sign) : readFrom(level + 1);
      left = compared !== undefined && level === LEVEL.comparison
        ? binaryNode("and", left, binaryNode(operator, compared, right))
        : binaryNode(operator, left, right);
      compared = level === LEVEL.comparison ? right : undefined;
    }
    return left;
  }

  return readFrom(LEVEL.or);
}

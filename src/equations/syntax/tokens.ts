// Splits a text into tokens, and walks over them.

import { EquationSyntaxError, quote, type Source, type Span, syntaxError } from "../errors.ts";
import { MAX_CHARACTERS } from "../limits.ts";

/** A word of the language. Keywords count as symbols. */
export interface Token extends Span {
  readonly kind: "number" | "name" | "symbol" | "end";
  readonly text: string;
  /** Whether it is the first on its line. A line that ends in a backslash goes on. */
  readonly startsLine: boolean;
}

const BLANK = /[^\S\n]+|#[^\n]*|\\\r?\n/y;
const PATTERNS = [
  ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y],
  ["name", /[A-Za-z_]\w*/y],
  ["symbol", /(?:\*\*|\/\/|[-+*/%<>=])=?|!=|[(),:;]/y],
] as const;

/** Words that are never names. */
export const KEYWORDS: readonly string[] = ["and", "or", "not"];

const ADVICE: Record<string, string> = {
  "^": ' Write a power with "**".',
  "&": ' Write "and".',
  "|": ' Write "or".',
  "!": ' Write "not".',
  "−": ' Write the minus sign as "-".',
  "µ": ' Write the prefix micro as "u".',
  "μ": ' Write the prefix micro as "u".',
};

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function tokenAt(source: Source, start: number, startsLine: boolean): Token {
  for (const [kind, pattern] of PATTERNS) {
    const end = endOfMatch(pattern, source.text, start);
    if (end === start) continue;
    const text = source.text.slice(start, end);
    return {
      kind: KEYWORDS.includes(text) ? "symbol" : kind,
      text,
      startsLine,
      source,
      start,
      end,
    };
  }
  const character = String.fromCodePoint(source.text.codePointAt(start)!);
  throw syntaxError(
    { source, start, end: start + 1 },
    `unexpected character ${JSON.stringify(character)}.${ADVICE[character] ?? ""}`,
  );
}

function tokenize(source: Source): Token[] {
  const { text, label } = source;
  if (text.length > MAX_CHARACTERS) {
    throw new EquationSyntaxError(
      `${label}: the text has ${text.length} characters, and the limit is ${MAX_CHARACTERS}.`,
    );
  }
  const tokens: Token[] = [];
  let startsLine = true;
  for (let position = 0; position < text.length;) {
    const afterBlank = endOfMatch(BLANK, text, position);
    if (afterBlank > position) {
      position = afterBlank;
    } else if (text[position] === "\n") {
      startsLine = true;
      position++;
    } else {
      const token = tokenAt(source, position, startsLine);
      tokens.push(token);
      startsLine = false;
      position = token.end;
    }
  }
  const end = tokens.at(-1)?.end ?? 0;
  return [...tokens, { kind: "end", text: "", startsLine: true, source, start: end, end }];
}

/** A position in the tokens of a text. */
export class Cursor {
  readonly #tokens: Token[];
  #position = 0;

  constructor(source: Source) {
    this.#tokens = tokenize(source);
  }

  /** The next token, or one so many further on. */
  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#position + ahead, this.#tokens.length - 1)];
  }

  /** Moves past the next token. */
  take(): Token {
    return this.#tokens[this.#position++];
  }

  /** Moves past the next token if it is `text`. */
  accept(text: string): Token | undefined {
    return this.peek().text === text ? this.take() : undefined;
  }

  /** Moves past the next token, which must be `text`. */
  expect(text: string, expected = `"${text}"`): Token {
    return this.accept(text) ?? this.fail(expected);
  }

  /** Throws, saying what should have come next. */
  fail(expected: string): never {
    const token = this.peek();
    const found = token.kind === "end" ? "the end of the text" : quote(token);
    const previous = this.#tokens[this.#position - 1];
    const isProduct = previous?.kind === "number" && token.kind === "name" && !token.startsLine;
    const advice = isProduct ? ` A product needs a "*": ${previous.text}*${token.text}.` : "";
    throw syntaxError(token, `expected ${expected}, found ${found}.${advice}`);
  }
}

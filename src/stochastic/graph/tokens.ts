// The words of a graph's text, each with its place.

import { describeValue } from "../../../kernels/internal.ts";

/** A graph's text is malformed. */
export class ScParseError extends SyntaxError {
  /** The name of the class, which survives minifying. */
  override name = "ScParseError";
  /** The line, counted from 1. */
  readonly line: number;
  /** The column, counted from 1. */
  readonly column: number;

  /** Words a fault at an offset into `text`, and points at it. */
  constructor(text: string, offset: number, problem: string) {
    const before = text.slice(0, offset).split(/\r\n?|\n/);
    const [line, column] = [before.length, before.at(-1)!.length + 1];
    const lead = before.at(-1)!.slice(-60).replace(/\s/g, " ");
    const rest = text.slice(offset, offset + 40).split(/[\r\n]/)[0];
    super(
      `Line ${line}, column ${column}: ${problem}\n${lead}${rest}\n${" ".repeat(lead.length)}^`,
    );
    this.line = line;
    this.column = column;
  }
}

const BLANK = /\s+|\/\/.*/y;
const TOKEN = /%\d+|[A-Za-z_][\w.]*|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|[^]/y;
const HEXADECIMAL = /0x[\da-f]+/iy;

/** Reads a text a token at a time. Spaces, line ends and `//` comments only separate tokens. */
export class Tokens {
  /** The token at hand, or "" at the end. */
  current = "";
  /** Where it starts. */
  offset = 0;

  constructor(readonly text: string) {
    this.take();
  }

  /** Gives the token at hand, and moves on. */
  take(): string {
    const taken = this.current;
    this.offset += taken.length;
    for (let blank; (blank = this.#match(BLANK));) this.offset += blank.length;
    const quoted = this.text[this.offset] === '"';
    this.current = quoted ? this.#quoted() : this.#match(HEXADECIMAL) || this.#match(TOKEN);
    return taken;
  }

  /** Takes `token` if it is at hand. */
  accept(token: string): boolean {
    return this.current === token && this.take() === token;
  }

  /** Takes a token that must be `pattern`, or match it. */
  expect(pattern: string | RegExp, what: string = `"${pattern}"`): string {
    const { current } = this;
    if (typeof pattern === "string" ? current === pattern : pattern.test(current)) {
      return this.take();
    }
    const found = current === "" ? "the end of the text" : describeValue(current);
    throw new ScParseError(this.text, this.offset, `Expected ${what}, found ${found}.`);
  }

  /** Runs a check, and reports its error as a fault at `offset`. */
  checkAt<Result>(offset: number, check: () => Result): Result {
    try {
      return check();
    } catch (error) {
      throw new ScParseError(this.text, offset, (error as Error).message);
    }
  }

  #match(pattern: RegExp): string {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0] ?? "";
  }

  #quoted(): string {
    const { text, offset } = this;
    for (let at = offset + 1; at < text.length && text[at] !== "\n"; at++) {
      if (text[at] === '"') return text.slice(offset, at + 1);
      if (text[at] === "\\") at++;
    }
    throw new ScParseError(text, offset, "This string has no closing quote.");
  }
}

// Reads quantities and units as people type them.

import { describeValue, nearestName } from "../../kernels/checks.ts";
import { findUnit, unitNames } from "./catalogue.ts";
import { UnitSyntaxError } from "./errors.ts";
import { raise } from "./exponents.ts";
import { type Unit, UNITLESS } from "./unit.ts";

const MAX_LENGTH = 256;
const MAX_DEPTH = 16;
const REMEMBERED_TEXTS = 1024;

const SPACE = /\s*/y;
const SIGN = /[-+−–]/y;
const NUMBER = /(\d+\.?\d*|\.\d+)([eE][-+−]?\d+)?|(Infinity|inf)\b/y;
const WORD = /°?[\p{L}_][\p{L}\d_]*|[%°]/uy;
const POWER = /\*\*|\^/y;
const SUPERSCRIPT = /⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/y;
const TIMES = /[*·⋅×]/y;
/** A second number starts a factor only as the 1 of a reciprocal, in "3 1/ms". */
const FACTOR_START = /[\p{L}%°(]|1\s*\/\s*[\p{L}(]/uy;

/** A number times a unit. */
export interface Term {
  readonly value: number;
  readonly unit: Unit;
}

class Reader {
  readonly #text: string;
  readonly #extraUnits: readonly Unit[];
  #at = 0;

  constructor(text: string, extraUnits: readonly Unit[]) {
    this.#text = text;
    this.#extraUnits = extraUnits;
  }

  readAll(): Term {
    try {
      const term = this.#product(0);
      if (this.#at < this.#text.length) this.#fail('expected "*", "/" or the end.');
      if (Number.isNaN(term.value)) this.#fail("the value is not a number.", 0);
      return term;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.#fail("the unit is too large or too small to hold.", 0);
    }
  }

  #fail(reason: string, at = this.#at): never {
    const line = this.#text.replace(/\s/g, " ");
    throw new UnitSyntaxError(
      `Cannot read ${describeValue(this.#text)}: ${reason}\n  ${line}\n  ${" ".repeat(at)}^`,
    );
  }

  #peek(pattern: RegExp): string | undefined {
    SPACE.lastIndex = this.#at;
    pattern.lastIndex = this.#at += SPACE.exec(this.#text)![0].length;
    return pattern.exec(this.#text)?.[0];
  }

  #take(pattern: RegExp): string | undefined {
    const token = this.#peek(pattern);
    this.#at += token?.length ?? 0;
    return token;
  }

  #product(depth: number): Term {
    if (depth > MAX_DEPTH) this.#fail(`parentheses nest at most ${MAX_DEPTH} deep.`);
    const sign = (this.#take(SIGN) ?? "+") === "+" ? 1 : -1;
    let { value, unit } = this.#power(depth);
    for (let divided = false;;) {
      if (this.#take(/\//y)) divided = true;
      else if (this.#take(TIMES)) divided = false;
      else if (!this.#peek(FACTOR_START)) return { value: sign * value, unit };
      else if (divided) this.#fail('it is unclear what "/" divides by. Add parentheses or "*".');
      const next = this.#power(depth);
      value = divided ? value / next.value : value * next.value;
      unit = divided ? unit.div(next.unit) : unit.mul(next.unit);
    }
  }

  #power(depth: number): Term {
    const term = this.#factor(depth);
    const superscript = this.#take(SUPERSCRIPT)?.normalize("NFKC").replace("−", "-");
    if (superscript === undefined && !this.#take(POWER)) return term;
    const exponent = superscript === undefined ? this.#exponent(depth) : Number(superscript);
    const unit = term.unit.pow(exponent);
    return { value: raise(term.value, exponent), unit };
  }

  #exponent(depth: number): number {
    const sign = (this.#take(SIGN) ?? "+") === "+" ? 1 : -1;
    const start = this.#at;
    const { value, unit } = this.#factor(depth);
    if (unit.isUnitless && Number.isFinite(value)) return sign * value;
    this.#fail("an exponent must be a finite number.", start);
  }

  #factor(depth: number): Term {
    const number = this.#take(NUMBER);
    if (number !== undefined) {
      const value = number === "inf" ? Infinity : Number(number.replace("−", "-"));
      return { value, unit: UNITLESS };
    }
    if (this.#take(/\(/y)) {
      const inner = this.#product(depth + 1);
      return this.#take(/\)/y) ? inner : this.#fail('expected ")".');
    }
    const word = this.#take(WORD) ?? this.#fail("expected a number or a unit.");
    return { value: 1, unit: this.#unit(word) };
  }

  #unit(word: string): Unit {
    // The micro sign and the ohm sign each have a twin among the Greek letters.
    const spelling = word.normalize("NFKC").replace(/^μ/, "u");
    const unit =
      this.#extraUnits.find(({ name, dispname }) => word === name || word === dispname) ??
        findUnit(spelling);
    if (unit !== undefined) return unit;
    const start = this.#at - word.length;
    if (/^(°|deg)[CF]$|^celsius$/i.test(word)) {
      this.#fail(`${word} has an offset, so it is not a unit. Give kelvin.`, start);
    }
    const known = [...this.#extraUnits.map(({ dispname }) => dispname), ...unitNames()];
    const nearest = nearestName(spelling, known);
    this.#fail(`unknown unit "${word}".${nearest ? ` Did you mean "${nearest}"?` : ""}`, start);
  }
}

/** A model gives the same few texts, such as "1 ms", for each of thousands of projections. */
const remembered = new Map<string, Term>();

function readStandard(text: string): Term {
  let term = remembered.get(text);
  if (term !== undefined) return term;
  term = new Reader(text, []).readAll();
  if (remembered.size === REMEMBERED_TEXTS) remembered.clear();
  remembered.set(text, term);
  return term;
}

/** Reads a product of numbers and units. `extraUnits` are known beside the standard ones. */
export function readTerm(text: string, extraUnits: readonly Unit[] = []): Term {
  if (typeof text !== "string") {
    throw new TypeError(`Expected text such as "20 ms", found ${describeValue(text)}.`);
  }
  if (text.length > MAX_LENGTH) {
    throw new UnitSyntaxError(
      `Cannot read ${
        describeValue(text)
      }: it has ${text.length} characters, and the limit is ${MAX_LENGTH}.`,
    );
  }
  return extraUnits.length === 0 ? readStandard(text) : new Reader(text, extraUnits).readAll();
}

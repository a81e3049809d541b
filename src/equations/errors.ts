// Errors that point into the user's text.

import { UnitMismatchError } from "../units/internal.ts";

/** A text of a model, and what a message calls it: "equations", "threshold", "reset". */
export interface Source {
  readonly text: string;
  readonly label: string;
}

/** The characters from `start` up to `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Thrown for a model that makes no sense. A fault of units is a `UnitMismatchError` instead. */
export class EquationError extends Error {
  /** The name of the class. */
  override name = "EquationError";
}

/** Thrown for text that is not in the equation language, or is beyond its limits. */
export class EquationSyntaxError extends EquationError {
  /** The name of the class. */
  override name = "EquationSyntaxError";
}

/** Thrown for a name that nothing defines. The message offers the nearest one. */
export class UnknownNameError extends EquationError {
  /** The name of the class. */
  override name = "UnknownNameError";
}

/** Thrown when the chosen method cannot integrate the equations. */
export class IntegrationMethodError extends EquationError {
  /** The name of the class. */
  override name = "IntegrationMethodError";
}

const MAX_QUOTED_CHARACTERS = 60;
const EXCERPT_WIDTH = 120;

/** The text of `span` in quotes, on one short line. */
export function quote({ source, start, end }: Span): string {
  const text = source.text.slice(start, end).replace(/\s+/g, " ");
  const cut = text.length > MAX_QUOTED_CHARACTERS;
  return `"${cut ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}…` : text}"`;
}

/** The span from the start of `first` to the end of `last`. */
export function spanning(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

/** `message`, followed by the line that `span` starts on and carets under it. */
export function located(span: Span, message: string): string {
  const { text, label } = span.source;
  const before = text.slice(0, span.start);
  const lead = before.slice(before.lastIndexOf("\n") + 1).trimStart().slice(-EXCERPT_WIDTH / 2);
  const rest = text.slice(span.start, span.start + EXCERPT_WIDTH - lead.length).split("\n")[0];
  const carets = "^".repeat(Math.max(1, Math.min(span.end - span.start, rest.length)));
  const line = (lead + rest).replace(/\s/g, " ").trimEnd();
  return `${label}: ${message}\n  ${line}\n  ${" ".repeat(lead.length)}${carets}`;
}

/** An error for a fault of meaning at `span`. */
export function modelError(span: Span, message: string): EquationError {
  return new EquationError(located(span, message));
}

/** An error for a fault of syntax at `span`. */
export function syntaxError(span: Span, message: string): EquationSyntaxError {
  return new EquationSyntaxError(located(span, message));
}

/** An error for a fault of units at `span`. */
export function unitError(span: Span, message: string): UnitMismatchError {
  return new UnitMismatchError(located(span, message));
}

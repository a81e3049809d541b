// From text to rows of cells that know their lines.

import { parse } from "#csv";
import { FileFormatError } from "../errors.ts";

/** The separator that stands for any run of spaces and tabs. */
export const SPACES = " ";
const BATCH_ROWS = 256;

/** One row, which spans several lines if a quoted cell does. */
export interface Row {
  /** Its first line, counted from 1. */
  readonly line: number;
  /** Where it starts in the file's text. */
  readonly offset: number;
  readonly text: string;
  readonly isComment: boolean;
  /** Trimmed. A comment has none. */
  cells: string[];
  /** Where the line after it starts. */
  readonly next: { offset: number; line: number };
}

/** A place in the text, and how to split what follows. */
export interface Cursor {
  readonly offset: number;
  readonly line: number;
  readonly separator: string;
  readonly comment: string | false;
}

function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

/**
 * Follows the quotes of a row to its end. It also gives the row in the strict form that `#csv`
 * reads: every cell quoted, with no spaces around it.
 */
function scanQuoted(text: string, start: number, line: number, separator: string) {
  const isBlank = (at: number) =>
    text[at] === " " || text[at] === "\r" || (text[at] === "\t" && separator !== "\t");
  const endsCell = (at: number) =>
    at >= text.length || text[at] === "\n" ||
    (separator === SPACES ? isBlank(at) : text[at] === separator);
  const cells: string[] = [];
  for (let at = start;; at++) {
    while (isBlank(at)) at++;
    const from = at;
    if (text[at] === '"') {
      do at = text.indexOf('"', at + 1) + 1; while (at > 0 && text[at] === '"');
      if (at > 0) cells.push(text.slice(from, at));
      while (at > 0 && separator !== SPACES && isBlank(at)) at++;
      if (at === 0 || !endsCell(at)) {
        throw new FileFormatError(
          `Line ${line} opens a quote that does not close at the end of a cell. ` +
            `A quote within a quoted cell is written twice.`,
        );
      }
    } else {
      while (!endsCell(at)) at++;
      cells.push(`"${text.slice(from, at).replaceAll('"', '""')}"`);
    }
    if (at >= text.length || text[at] === "\n") {
      return { end: at, strict: cells.join(",").replaceAll("\r", "") };
    }
  }
}

function splitPlain(text: string, separator: string): string[] {
  if (separator === SPACES) return text.trim().split(/[ \t]+/);
  // On short lines this is faster than split(), which leaves compiled code.
  const cells: string[] = [];
  for (let start = 0, end = 0; end >= 0; start = end + 1) {
    end = text.indexOf(separator, start);
    cells.push(text.slice(start, end < 0 ? text.length : end).trim());
  }
  return cells;
}

/** The rows from `cursor` on, without blank ones. Only `batchRows` of them are held at a time. */
export function* readRows(text: string, cursor: Cursor, batchRows = BATCH_ROWS): Generator<Row> {
  const { separator, comment } = cursor;
  let { offset, line } = cursor;
  while (offset < text.length) {
    const batch: Row[] = [];
    const quoted: { row: Row; strict: string }[] = [];
    while (offset < text.length && batch.length < batchRows) {
      let end = lineEnd(text, offset);
      let last = end;
      while (text[last - 1] === "\r" && last > offset) last--;
      const first = text.slice(offset, last);
      const isComment = comment !== false && first.trimStart().startsWith(comment) &&
        !first.startsWith("#N/A");
      const row: Row = { line, offset, text: first, isComment, cells: [], next: { offset, line } };
      if (!isComment && first.includes('"')) {
        const scanned = scanQuoted(text, offset, row.line, separator);
        for (; end < scanned.end; end = lineEnd(text, end + 1)) line++;
        quoted.push({ row, strict: scanned.strict });
      } else if (!isComment) row.cells = splitPlain(first, separator);
      batch.push(row);
      row.next.offset = offset = end + 1;
      row.next.line = ++line;
    }
    if (quoted.length > 0) {
      // The cell in front keeps a row of one empty cell from being skipped as a blank line.
      const records = parse(quoted.map(({ strict }) => `0,${strict}`).join("\n"));
      quoted.forEach(({ row }, at) => row.cells = records[at].slice(1).map((cell) => cell.trim()));
    }
    for (const row of batch) if (row.isComment || filledWidth(row.cells) > 0) yield row;
  }
}

/** The cells of a single line, or none if its quotes do not close. */
export function splitLine(text: string, separator: string): string[] {
  try {
    const [row] = readRows(text, { offset: 0, line: 1, separator, comment: false });
    return row?.cells ?? [];
  } catch (error) {
    if (error instanceof FileFormatError) return [];
    throw error;
  }
}

/** The number of cells up to the last that holds something. */
export function filledWidth(cells: readonly string[]): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === "") width--;
  return width;
}

/** Whether `cells` make a row of `width` columns, but for separators left over at the end. */
export function fits(cells: readonly string[], width: number): boolean {
  return cells.length === width || (cells.length > width && filledWidth(cells) <= width);
}

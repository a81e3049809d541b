// Tells a table's title, header and first row of data apart.

import { describeValue } from "../../../kernels/checks.ts";
import { FileFormatError } from "../errors.ts";
import { MISSING, readFormatted, readNumber, unguardHeading } from "./cells.ts";
import { splitHeading, unitOrNothing } from "./heading.ts";
import type { ReadTableOptions } from "./options.ts";
import { type Cursor, filledWidth, fits, readRows, type Row, SPACES } from "./rows.ts";
import { headingCells, type Sample, sampleTable } from "./separator.ts";

const MAX_COLUMNS = 100_000;

/** How a table's text is arranged. */
export interface Layout {
  readonly width: number;
  /** The header's cells and line, if there is a header. */
  readonly header?: { cells: string[]; line: number };
  /** The first row of data. */
  readonly body: Cursor;
  /** The title and comment lines above it. */
  readonly preamble: string[];
}

type IsText = (cell: string) => boolean;

/** Passes over the lines to skip, and Excel's `sep=;`. */
function findStart(text: string, skip: number) {
  const skipped = text.split("\n", skip);
  const offset = skipped.reduce((sum, line) => sum + line.length + 1, 0);
  const [hint = "", separator] = /^"?sep=([;,|\t])"?[;,\r]*\n/i.exec(text.slice(offset)) ?? [];
  return { offset: offset + hint.length, line: skip + (hint ? 2 : 1), separator, skipped };
}

/** Whether `row` names the columns of the rows `below`. */
function isHeader(row: Row, below: Row[], isText: IsText): boolean {
  const numbers = row.cells.filter((cell) => readNumber(cell));
  const texts = row.cells.filter(isText);
  if (texts.length > 0 && texts.every((cell) => readFormatted(cell))) {
    throw new FileFormatError(
      `Line ${row.line} could be a header or data: ${describeValue(texts[0])} could be a ` +
        `formatted number. The option header settles it.`,
    );
  }
  if (numbers.length === 0) return row.cells.some(isText);
  // pandas names columns 0, 1, 2 and so on, after an index without a name.
  if (row.cells[0] === "" && row.cells.slice(1).every((cell, at) => cell === `${at}`)) return true;
  const odd = row.cells.findIndex((cell, at) =>
    isText(cell) && below.length > 0 && !below.some(({ cells }) => isText(cells[at] ?? "")) &&
    below.some(({ cells }) => readNumber(cells[at] ?? ""))
  );
  if (odd < 0) return false;
  if (odd === 0 && numbers.every((cell) => /^\d+$/.test(cell))) return true;
  throw new FileFormatError(
    `Line ${row.line} could be a header or data: it holds numbers, and ` +
      `${describeValue(row.cells[odd])} above numbers. The option header settles it.`,
  );
}

/** Whether `row` is a title that happens to have as many cells as the table. */
function isTitle([row, next, third]: Row[], { separator, width }: Sample, isText: IsText): boolean {
  if (next === undefined || !row.cells.some(isText)) return false;
  if (!next.cells.some(isText) || next.cells.some((cell) => readNumber(cell))) return false;
  if (width > 1 && filledWidth(row.cells) === 1) return filledWidth(next.cells) > 1;
  if (!third?.cells.some((cell) => readNumber(cell)) || unitsIn(next)) return false;
  if (width === 1) return splitHeading(row.text).name.includes(" ") || next.line > row.line + 1;
  const prose = `${separator} `;
  return separator === SPACES || next.line > row.line + 1 && third.line === next.line + 1 ||
    (row.text.includes(prose) && !next.text.includes(prose));
}

/** The cells of a row that holds only units, as some programs put under the header. */
function unitsIn(row: Row): string[] | undefined {
  const units = row.cells.map((cell) => cell.replace(/^[([](.*)[)\]]$|^-$/, "$1"));
  const telling = units.some((unit, at) => unit.length > 1 || unit !== row.cells[at]);
  return telling && units.every((unit) => unit === "" || unitOrNothing(unit)) ? units : undefined;
}

/** NumPy's `savetxt` writes the header as the last comment above the data. */
function commentedHeader(above: Row | undefined, first: Row, sample: Sample, comment: string) {
  if (!above?.isComment || above.line !== first.line - 1) return undefined;
  const text = above.text.trimStart().slice(comment.length);
  const cells = headingCells(text, sample.separator, sample.width);
  const isProse = cells.some((cell) => readNumber(cell) || /[:=]|\.$/.test(cell)) ||
    (sample.width === 1 && splitHeading(text).name.includes(" "));
  return cells.length === sample.width && !isProse ? cells : undefined;
}

/** Works out the layout, or says which option would settle it. */
export function findLayout(text: string, options: ReadTableOptions, notes: string[]): Layout {
  const { comment = "#", missing = MISSING } = options;
  const { offset, line, skipped, separator: hinted } = findStart(text, options.skip ?? 0);
  const start = { offset, line, comment };
  const sample = sampleTable(text, start, { ...options, separator: options.separator ?? hinted });
  const { separator } = sample;
  const rows = sample.rows.filter((row) => !row.isComment);
  if (rows.length === 0) {
    // The sample ends at a broken quote, and this reports it.
    Array.from(readRows(text, { ...start, separator }));
    throw new FileFormatError("It holds no table: there is no row but blank lines and comments.");
  }
  if (sample.width > MAX_COLUMNS) {
    throw new FileFormatError(`It has ${sample.width} columns, and the limit is ${MAX_COLUMNS}.`);
  }
  const isText = (cell: string) => cell !== "" && !missing.includes(cell) && !readNumber(cell);
  const cellsOf = (row: Row) =>
    separator === SPACES ? headingCells(row.text, separator, sample.width) : row.cells;
  const isAbove = (row: Row, at: number) =>
    !fits(cellsOf(row), sample.width) || isTitle(rows.slice(at, at + 3), sample, isText);
  const searches = options.skip === undefined && options.header !== false;
  const top = searches ? Math.max(0, rows.findIndex((row, at) => !isAbove(row, at))) : 0;
  const first = rows[top];

  let header: Layout["header"];
  let bodyAt = top;
  if (options.header ?? isHeader(first, rows.slice(top + 1), isText)) {
    const [next, third] = rows.slice(++bodyAt);
    const units = next && third && fits(next.cells, sample.width) ? unitsIn(next) : undefined;
    const hasUnits = units?.every((unit, at) => unit === "" || readNumber(third.cells[at] ?? ""));
    if (hasUnits) notes.push(`Line ${rows[bodyAt++].line} was read as the columns' units.`);
    const cells = cellsOf(first).map(unguardHeading)
      .map((cell, at) => hasUnits && units![at] ? `${cell} (${units![at]})` : cell);
    header = { cells, line: first.line };
  } else if (top > 0) {
    const above = rows[top - 1];
    throw new FileFormatError(
      `Line ${above.line} has ${filledWidth(cellsOf(above))} cells and line ${first.line} has ` +
        `${sample.width}. If it is a title above a table without a header, give the option ` +
        `skip: ${first.line - 1}. Otherwise the option separator or decimal settles it.`,
    );
  } else if (options.header === undefined && comment !== false) {
    const above = sample.rows[sample.rows.indexOf(first) - 1];
    const cells = commentedHeader(above, first, sample, comment);
    if (cells) header = { cells, line: above.line };
  }

  const width = Math.max(sample.width, header ? filledWidth(header.cells) : 0);
  const body = bodyAt === top ? first : rows[bodyAt - 1].next;
  const above = sample.rows.filter((row) => row.line < (header?.line ?? first.line));
  return {
    width,
    header: header && { ...header, cells: header.cells.slice(0, width) },
    body: { offset: body.offset, line: body.line, separator, comment },
    preamble: [...skipped.map((line) => line.trimEnd()), ...above.map((row) => row.text)],
  };
}

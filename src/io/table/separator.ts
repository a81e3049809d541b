// Finds what separates a table's cells, from its first rows.

import { FileFormatError } from "../errors.ts";
import { readNumber } from "./cells.ts";
import type { ReadTableOptions } from "./options.ts";
import { type Cursor, filledWidth, fits, readRows, type Row, SPACES, splitLine } from "./rows.ts";

const SAMPLE_ROWS = 200;
/** Earlier ones win a tie. */
const CANDIDATES = ["\t", ";", ",", "|", SPACES];

/** The top of a table, split by one separator. */
export interface Sample {
  readonly separator: string;
  /** The number of columns. */
  readonly width: number;
  /** With the comments between them. */
  readonly rows: Row[];
}

/** The cells of a heading line. Between spaces, `time (ms)` and `spike time` can each be one. */
export function headingCells(text: string, separator: string, width: number): string[] {
  const cells = splitLine(text, separator);
  if (separator !== SPACES || text.includes('"')) return cells;
  const joined = text.match(/\S+(?: +(?:\([^()]*\)|\[[^[\]]*\])(?!\S))?/g) ?? [];
  const aligned = text.trim().split(/[ \t]{2,}|\t/);
  return [aligned, joined].find(({ length }) => length === width) ?? joined;
}

function take(text: string, cursor: Cursor): Row[] {
  const rows: Row[] = [];
  let counted = 0;
  try {
    for (const row of readRows(text, cursor, 1)) {
      rows.push(row);
      if (!row.isComment && ++counted === SAMPLE_ROWS) break;
    }
  } catch (error) {
    // With the wrong separator quotes do not close. With the right one, reading reports the row.
    if (!(error instanceof FileFormatError)) throw error;
  }
  return rows;
}

/** The width above 1 that most rows have, and how well the rows bear it out. */
function assess(all: Row[], separator: string) {
  const rows = all.filter((row) => !row.isComment);
  const widths = new Set(rows.flatMap(({ cells }) => [filledWidth(cells), cells.length]));
  let best = { width: 1, fitting: 0, last: -1, numeric: 0 };
  for (const width of [...widths].filter((width) => width > 1).sort((a, b) => a - b)) {
    const fitted = rows.map(({ cells, text }, at) =>
      fits(cells, width) || (separator === SPACES && at < 20 && cells.length > width &&
        headingCells(text, separator, width).length === width)
    );
    const [fitting, last] = [fitted.filter(Boolean).length, fitted.lastIndexOf(true)];
    const holds = fitting >= Math.min(2, rows.length) &&
      2 * fitting >= rows.length - fitted.indexOf(true);
    if (!holds || fitting < best.fitting || (fitting === best.fitting && last <= best.last)) {
      continue;
    }
    const cells = rows.filter((_, at) => fitted[at]).flatMap((row) => row.cells).filter(Boolean);
    const numeric = cells.filter((cell) => readNumber(cell)).length / cells.length;
    best = { width, fitting, last, numeric };
  }
  return best;
}

/** The separator that splits the most rows alike, and among those gives the most numbers. */
export function sampleTable(
  text: string,
  start: Omit<Cursor, "separator">,
  { separator: given, decimal }: ReadTableOptions,
): Sample {
  let best: Sample | undefined;
  let bestScore = 0;
  for (const separator of given === undefined ? CANDIDATES : [given]) {
    const rows = take(text, { ...start, separator });
    if (!given && separator === decimal && !rows.some((row) => row.text.includes('"'))) continue;
    const { width, fitting, numeric } = assess(rows, separator);
    // Words in a column of text have spaces between them too.
    if (separator === SPACES && !given && numeric === 0) continue;
    // Rows of numbers count for more than titles that happen to split alike.
    const score = fitting * (1 + numeric);
    if (score > bestScore) [best, bestScore] = [{ separator, width, rows }, score];
  }
  if (best !== undefined) return best;
  // One column. A row with a separator in it is then refused, not kept whole.
  const top = text.slice(start.offset, start.offset + 4096);
  const seen = ["\t", ";"].find((separator) => top.includes(separator));
  const separator = given ?? seen ?? (decimal === "," ? ";" : ",");
  return { separator, width: 1, rows: take(text, { ...start, separator }) };
}

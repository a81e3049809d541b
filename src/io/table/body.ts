// The rows of data, each checked against the table's width.

import { FileFormatError } from "../errors.ts";
import type { Layout } from "./layout.ts";
import type { ReadTableOptions } from "./options.ts";
import { filledWidth, fits, readRows, type Row, splitLine } from "./rows.ts";

/** Calls `visit` with each row of data, and gives the comments between them. */
export function visitBody(
  text: string,
  { body, width }: Layout,
  options: ReadTableOptions,
  visit: (row: Row) => void,
): string[] {
  const comments: string[] = [];
  for (const row of readRows(text, body)) {
    if (row.isComment) {
      const doubtful = options.comment === undefined && /^#[^\s#]/.test(row.text) &&
        splitLine(row.text, body.separator).length === width;
      if (doubtful) {
        throw new FileFormatError(
          `Line ${row.line} could be a comment or a row. The option comment settles it: ` +
            `"#" or false.`,
        );
      }
      comments.push(row.text);
    } else if (fits(row.cells, width)) visit(row);
    else {
      const found = row.cells.length < width ? row.cells.length : filledWidth(row.cells);
      const advice = found > width && body.separator === ","
        ? `Quote a cell that holds a comma, or give the option separator or decimal.`
        : `Mend the row, or give the option separator, skip or comment.`;
      throw new FileFormatError(
        `Line ${row.line} has ${found} cells, and the table has ${width} columns. ${advice}`,
      );
    }
  }
  return comments;
}

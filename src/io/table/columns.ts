// Decides what each column holds, and reads it.

import { describeValue } from "../../../kernels/checks.ts";
import { FileFormatError } from "../errors.ts";
import { visitBody } from "./body.ts";
import { type DecimalMark, isIdentifier, MISSING, readNumber, unguardText } from "./cells.ts";
import type { Layout } from "./layout.ts";
import type { ColumnType, ReadTableOptions } from "./options.ts";
import type { Column } from "./table.ts";

interface Sighting {
  readonly line: number;
  readonly cell: string;
}

/** A column read as numbers, and the first cell of each kind that bears on that reading. */
class Tally {
  readonly values: number[] = [];
  numbers = 0;
  texts = 0;
  firstText?: Sighting;
  identifier?: Sighting;
  missing?: Sighting;
  readonly certain: { [Mark in DecimalMark]?: Sighting } = {};
  readonly doubtful: { [Mark in DecimalMark]?: Sighting } = {};

  add(cell: string, line: number, decimal: DecimalMark | undefined, missing: Set<string>): void {
    const isMissing = cell === "" || missing.has(cell);
    const read = isMissing ? undefined : readNumber(cell, decimal);
    this.values.push(read === undefined ? NaN : read.value);
    if (read !== undefined) {
      this.numbers++;
      if (read.mark) (read.doubtful ? this.doubtful : this.certain)[read.mark] ??= { line, cell };
      else if (isIdentifier(cell, read.value)) this.identifier ??= { line, cell };
    } else if (!isMissing) {
      this.texts++;
      this.firstText ??= { line, cell };
    } else if (cell !== "") this.missing ??= { line, cell };
  }

  /** A few words among numbers are more likely faults than a sign of a column of text. */
  type(name: string, wanted: ColumnType | undefined): ColumnType {
    if (wanted === "text") return wanted;
    if (this.firstText && (wanted === "number" || this.numbers >= this.texts)) {
      const { line, cell } = this.firstText;
      throw new FileFormatError(
        `Line ${line} has ${describeValue(cell)} among the numbers of the column ` +
          `${describeValue(name)}. The option missing takes it as a missing number, types reads ` +
          `the column as "text", and skip passes over lines at the top.`,
      );
    }
    const isText = this.firstText || this.identifier || (this.missing && this.numbers === 0);
    return wanted ?? (isText ? "text" : "number");
  }
}

/** Refuses a table whose numbers do not agree on one decimal mark. */
function checkMarks(tallies: Tally[], separator: string): void {
  const first = (kind: "certain" | "doubtful", mark: DecimalMark) =>
    tallies.find((tally) => tally[kind][mark])?.[kind][mark];
  const [point, comma] = [first("certain", "."), first("certain", ",")];
  const settle = `The option decimal settles it: "." or ",".`;
  if (point && comma) {
    throw new FileFormatError(
      `Line ${point.line} has ${point.cell} and line ${comma.line} has ${comma.cell}, with ` +
        `different decimal marks. ${settle}`,
    );
  }
  // Semicolons come from the places that write decimal commas.
  const usual = point ? "." : comma || separator === ";" ? "," : ".";
  const odd = first("doubtful", usual === "." ? "," : ".");
  if (odd === undefined) return;
  throw new FileFormatError(
    `Line ${odd.line} has ${odd.cell}, which could be a fraction or over a thousand. ${settle}`,
  );
}

/** Reads numbers in one pass, and any text in a second, so that no other cell is ever kept. */
export function readColumns(
  text: string,
  layout: Layout,
  columns: readonly { name: string; type?: ColumnType }[],
  options: ReadTableOptions,
): { values: Column[]; comments: string[] } {
  const missing = new Set(options.missing ?? MISSING);
  const tallies = columns.map(() => new Tally());
  const comments = visitBody(text, layout, options, ({ cells, line }) => {
    for (let at = 0; at < tallies.length; at++) {
      if (columns[at].type !== "text") tallies[at].add(cells[at], line, options.decimal, missing);
    }
  });
  const texts = columns.map(({ name, type }, at): string[] | undefined =>
    tallies[at].type(name, type) === "text" ? [] : undefined
  );
  if (!options.decimal) checkMarks(tallies.filter((_, at) => !texts[at]), layout.body.separator);
  if (texts.some(Boolean)) {
    visitBody(text, layout, options, ({ cells }) => {
      texts.forEach((column, at) => column?.push(unguardText(cells[at])));
    });
  }
  return { values: tallies.map((tally, at) => texts[at] ?? tally.values), comments };
}

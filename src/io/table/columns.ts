// Decides what each column holds, and reads it.

import { describeValue } from "../../../kernels/checks.ts";
import { FileFormatError } from "../errors.ts";
import { visitBody } from "./body.ts";
import {
  type DecimalMark,
  isIdentifier,
  MISSING,
  readFormatted,
  readNumber,
  unguardText,
} from "./cells.ts";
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
  words = 0;
  /** Numbers in a spreadsheet's format, which are read only on request. */
  formatted = 0;
  firstText?: Sighting;
  firstFormatted?: Sighting;
  identifier?: Sighting;
  missing?: Sighting;
  readonly certain: { [Mark in DecimalMark]?: Sighting } = {};
  readonly doubtful: { [Mark in DecimalMark]?: Sighting } = {};

  constructor(readonly wanted: ColumnType | undefined) {}

  add(cell: string, line: number, decimal: DecimalMark | undefined, missing: Set<string>): void {
    const isMissing = cell === "" || missing.has(cell);
    const plain = isMissing ? undefined : readNumber(cell, decimal);
    const formatted = isMissing || plain ? undefined : readFormatted(cell, decimal);
    const read = plain ?? (this.wanted === "number" ? formatted : undefined);
    this.values.push(read === undefined ? NaN : read.value);
    if (read !== undefined) {
      this.numbers++;
      if (read.mark) (read.doubtful ? this.doubtful : this.certain)[read.mark] ??= { line, cell };
      else if (isIdentifier(cell, read.value)) this.identifier ??= { line, cell };
    } else if (!isMissing) {
      if (formatted) {
        this.formatted++;
        this.firstFormatted ??= { line, cell };
      } else {
        this.words++;
        this.firstText ??= { line, cell };
      }
    } else if (cell !== "") this.missing ??= { line, cell };
  }

  /** A few words among numbers are more likely faults than a sign of a column of text. */
  type(name: string, notes: string[]): ColumnType {
    const { wanted } = this;
    if (wanted === "text") return wanted;
    const isNumeric = this.numbers + this.formatted >= this.words;
    if (this.firstFormatted && isNumeric) {
      const { line, cell } = this.firstFormatted;
      throw new FileFormatError(
        `Line ${line} has ${describeValue(cell)} in the column ${describeValue(name)}, which ` +
          `could be text or a formatted number. The option types settles it: "text", or ` +
          `"number", which reads (5) and 5- as -5, €5 as 5, and 5% as 0.05.`,
      );
    }
    if (this.firstText && (wanted === "number" || isNumeric)) {
      const { line, cell } = this.firstText;
      throw new FileFormatError(
        `Line ${line} has ${describeValue(cell)} among the numbers of the column ` +
          `${describeValue(name)}. The option missing takes it as a missing number, types reads ` +
          `the column as "text", and skip passes over lines at the top.`,
      );
    }
    if (wanted) return wanted;
    const cause = this.firstText ?? this.identifier;
    if (cause && this.numbers + this.formatted > 0) {
      notes.push(
        `The column ${describeValue(name)} was read as text, numbers included, because line ` +
          `${cause.line} has ${describeValue(cause.cell)}.`,
      );
    }
    return cause || (this.missing && this.numbers === 0) ? "text" : "number";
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
  notes: string[],
): { values: Column[]; comments: string[] } {
  const missing = new Set(options.missing ?? MISSING);
  const tallies = columns.map(({ type }) => new Tally(type));
  const comments = visitBody(text, layout, options, ({ cells, line }) => {
    for (let at = 0; at < tallies.length; at++) {
      if (columns[at].type !== "text") tallies[at].add(cells[at], line, options.decimal, missing);
    }
  });
  const texts = columns.map(({ name }, at): string[] | undefined =>
    tallies[at].type(name, notes) === "text" ? [] : undefined
  );
  if (!options.decimal) checkMarks(tallies.filter((_, at) => !texts[at]), layout.body.separator);
  if (texts.some(Boolean)) {
    visitBody(text, layout, options, ({ cells }) => {
      texts.forEach((column, at) => column?.push(unguardText(cells[at])));
    });
  }
  return { values: tallies.map((tally, at) => texts[at] ?? tally.values), comments };
}

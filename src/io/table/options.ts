// The options that settle how a table is read.

import { checkChoice, checkInteger, checkOptions, describeValue } from "../../../kernels/checks.ts";
import type { UnitLike } from "../../units/internal.ts";
import type { SizeLimit } from "../source.ts";

/** What a column holds. */
export type ColumnType = "number" | "text";

/** Options of {@linkcode readTable}. Each is worked out from the file when it is not given. */
export interface ReadTableOptions extends SizeLimit {
  /** The character between cells. A space stands for any run of spaces and tabs. */
  separator?: string;
  /** The decimal mark. The other one may then group thousands. */
  decimal?: "." | ",";
  /** A label that `TextDecoder` knows, such as `"windows-1250"`. */
  encoding?: string;
  /** The number of lines to pass over at the top. */
  skip?: number;
  /** Whether the first row names the columns. */
  header?: boolean;
  /** Headings to use, such as `["neuron", "time (ms)"]`, in place of any in the file. */
  names?: readonly string[];
  /** What starts a comment line: `"#"` by default, or `false` for nothing. */
  comment?: string | false;
  /** Cells that stand for a missing number, beside an empty one. By default `NA` and the like. */
  missing?: readonly string[];
  /** The type of every column, or of some by name. `"number"` also reads `(5)`, `€5` and `5%`. */
  types?: ColumnType | Readonly<Record<string, ColumnType>>;
  /** Units by column name, in place of any in the file. */
  units?: Readonly<Record<string, UnitLike>>;
}

/** The names of those options. */
export const TABLE_OPTIONS: readonly (keyof ReadTableOptions)[] = [
  "separator",
  "decimal",
  "encoding",
  "skip",
  "header",
  "names",
  "comment",
  "missing",
  "types",
  "units",
  "maxBytes",
];

/** Refuses anything but one character that can stand between cells. */
export function checkSeparator(separator: unknown): void {
  if (typeof separator === "string" && /^[^"\r\n\w.+-]$/.test(separator)) return;
  throw new RangeError(
    `separator must be one character, such as "," or "\\t", found ${describeValue(separator)}.`,
  );
}

/** Refuses unknown options and values of the wrong kind. */
export function checkTableOptions(owner: string, options: ReadTableOptions): void {
  checkOptions(owner, options, TABLE_OPTIONS);
  const expect = (name: keyof ReadTableOptions, kind: string, holds: boolean) => {
    if (holds || options[name] === undefined) return;
    throw new TypeError(`${name} must be ${kind}, found ${describeValue(options[name])}.`);
  };
  const isTexts = (list: unknown) =>
    Array.isArray(list) && list.every((item) => typeof item === "string");
  const { separator, decimal, skip, header, names, comment, missing, types, units } = options;
  if (separator !== undefined) checkSeparator(separator);
  if (decimal !== undefined) checkChoice("decimal mark", decimal, [".", ","]);
  checkInteger("skip", skip ?? 0);
  expect("header", "true or false", typeof header === "boolean");
  expect("names", "an array of strings", isTexts(names));
  expect("missing", "an array of strings", isTexts(missing));
  expect(
    "comment",
    "text or false",
    comment === false || (typeof comment === "string" && !!comment),
  );
  expect("units", "units by column name", describeValue(units) === "an object");
  for (const type of typeof types === "object" ? Object.values(types) : [types ?? "text"]) {
    checkChoice("column type", type, ["number", "text"]);
  }
}

// A CSV file that rows are added to, and whose columns can grow.

import {
  accessError,
  type Cell,
  extensionOf,
  FileFormatError,
  joinHeading,
  loadTableWriter,
  matchName,
  readNumber,
  splitHeading,
  type Table,
  writeAtomically,
} from "../../io/internal.ts";
import { readTable } from "../../io/mod.ts";

/** The version of the file's layout, which every row carries in its column `format`. */
export const BENCHMARK_FORMAT = 1;

/** A row's cells by column name. */
export type BenchmarkRow = Readonly<Record<string, Cell>>;

/** A heading as it reads back from a file. */
function plainHeading(heading: string): string {
  const { name, unit } = splitHeading(heading);
  return joinHeading(name, unit);
}

/** The decimal mark of a table of text. A cell such as 4,000 counts only where no other decides. */
export function decimalMarkOf(table: Table): "." | "," {
  let lead = 0;
  const cells = Object.values(table.columns).flat() as string[];
  for (const cell of cells) {
    const { mark, doubtful } = readNumber(cell) ?? {};
    if (mark) lead += (mark === "," ? 1 : -1) * (doubtful ? 1 : cells.length);
  }
  return lead > 0 ? "," : ".";
}

/** The rows of a table of text, with numbers as numbers. A column may mix both. */
function restoreRows(table: Table, headings: readonly string[]): BenchmarkRow[] {
  const decimal = decimalMarkOf(table);
  const restore = (text: string): Cell => {
    const read = readNumber(text, decimal);
    if (read === undefined) return text === "" ? undefined : text;
    // A spreadsheet writes 1E-05 and 0,5. The digits of 1.10 or 007 may be a name's.
    const isNumber = `${read.value}` === text || /^[-−]|E[+-]/.test(text) || read.mark === ",";
    return isNumber ? read.value : text;
  };
  return table.rows().map((row) =>
    Object.fromEntries(table.names.map((name, at) => [headings[at], restore(`${row[name]}`)]))
  );
}

/** The file's content, held in memory so that it can be written again under a wider header. */
export class ResultsFile {
  readonly path: string;
  columns: readonly string[] = [];
  rows: BenchmarkRow[] = [];
  #comments: readonly string[] = [];
  /** The file's size and time when it was last read or written. */
  #stamp: string | undefined;
  /** Whether this wrote the file, which then has the form that a further row can be added to. */
  #written = false;

  constructor(path: string) {
    this.path = path;
  }

  async #currentStamp(): Promise<string> {
    const status = await (await import("node:fs/promises")).stat(this.path).catch((error) => {
      if (error.code !== "ENOENT") throw accessError("read", this.path, error);
    });
    return status && status.size > 0 ? `${status.size} ${status.mtimeMs}` : "";
  }

  /** Takes in the file as it is now, in whatever form a spreadsheet has saved it. */
  async load(): Promise<void> {
    const stamp = await this.#currentStamp();
    if (stamp !== "") {
      const table = await readTable(this.path, { types: "text" });
      if (!table.hasHeader) throw new FileFormatError(`${this.path} has no header to add rows by.`);
      const newer = table.columns.format?.find((format) => Number(format) > BENCHMARK_FORMAT);
      if (newer !== undefined) {
        throw new FileFormatError(
          `${this.path} has rows of format ${newer}, and this version writes ` +
            `${BENCHMARK_FORMAT}. Use a newer Saltatory, or another file.`,
        );
      }
      const units = new Map(Object.entries(table.units));
      this.columns = table.names.map((name) => joinHeading(name, units.get(name)));
      this.rows = restoreRows(table, this.columns);
      this.#comments = table.comments;
    }
    [this.#stamp, this.#written] = [stamp, false];
  }

  /** Adds a row, which is on the disk when this resolves. */
  async add(given: BenchmarkRow): Promise<void> {
    // Someone may have edited the file, or added to it, since the last row.
    if (this.#stamp !== undefined && this.#stamp !== await this.#currentStamp()) await this.load();
    const others = this.columns.filter((column) => !Object.hasOwn(given, column));
    const row = Object.fromEntries(
      Object.entries(given).map(([key, cell]) => {
        const heading = plainHeading(key);
        return [
          this.columns.includes(heading) ? heading : matchName(heading, others) ?? heading,
          cell,
        ];
      }),
    );
    const columns = [...new Set([...this.columns, ...Object.keys(row)])];
    const names = columns.map((column) => splitHeading(column).name);
    const twice = names.find((name, at) => names.indexOf(name) !== at);
    if (twice !== undefined) throw new RangeError(`The column "${twice}" would have two units.`);

    const { formatRows } = await loadTableWriter();
    const separator = extensionOf(this.path) === "tsv" ? "\t" : ",";
    const cellsOf = (each: BenchmarkRow) =>
      columns.map((column) => Object.hasOwn(each, column) ? each[column] : undefined);
    if (this.#written && columns.length === this.columns.length) {
      await this.#append(formatRows([cellsOf(row)], separator));
    } else {
      // What stood above or between the rows stays, as comments.
      const comments = this.#comments.map((line) => `# ${line.replace(/^\s*#\s*/, "")}\r\n`);
      const lines = formatRows([columns, ...[...this.rows, row].map(cellsOf)], separator);
      await writeAtomically(this.path, [...comments, lines]);
    }
    this.columns = columns;
    this.rows.push(row);
    [this.#stamp, this.#written] = [await this.#currentStamp(), true];
  }

  async #append(line: string): Promise<void> {
    const fs = await import("node:fs/promises");
    try {
      const file = await fs.open(this.path, "a");
      const { size } = await file.stat();
      try {
        await file.writeFile(line);
        await file.sync();
      } catch (error) {
        await file.truncate(size).catch(() => {});
        throw error;
      } finally {
        await file.close();
      }
    } catch (error) {
      throw accessError("write", this.path, error);
    }
  }
}

// Records benchmark results as CSV, a row at a time.

import { checkInteger, checkOptions, describeValue } from "../../../kernels/checks.ts";
import { type Cell, type Path, resolvePath } from "../../io/internal.ts";
import { ConsoleTable, formatBanner } from "./console_table.ts";
import { describeEnvironment, type Environment } from "./environment.ts";
import { BENCHMARK_FORMAT, type BenchmarkRow, ResultsFile } from "./results_file.ts";

/** Options of {@linkcode BenchmarkRecorder.open}. */
export interface BenchmarkRecorderOptions {
  /** The seed of the runs, unless a row has its own. */
  seed: number;
  /** Whether an existing file keeps its columns and rows, as it does by default. */
  append?: boolean;
  /** Cells for every row, as {@linkcode BenchmarkRecorder.addTag} sets them. */
  tags?: BenchmarkRow;
  /** The GPU adapter in use. By default the one that WebGPU offers, or `none`. */
  gpu?: string;
  /** Takes the lines of the console table: `console.log` by default, or `false` for no table. */
  log?: ((text: string) => void) | false;
}

function checkRow(what: string, row: BenchmarkRow): BenchmarkRow {
  if (describeValue(row) !== "an object") {
    throw new TypeError(`${what} must be cells by column name, found ${describeValue(row)}.`);
  }
  for (const [name, cell] of Object.entries(row)) {
    if (name.trim() === "") throw new RangeError("A column needs a name.");
    if (cell === null || !["object", "function", "symbol"].includes(typeof cell)) continue;
    throw new TypeError(
      `The cell "${name}" must be a number, text or a boolean, found ${describeValue(cell)}.`,
    );
  }
  return row;
}

/**
 * Writes each result to a CSV file as soon as it is measured, and prints it as a row of a table.
 * Every row carries the tags, the seed, the kernel, the version, the runtime and the hardware.
 */
export class BenchmarkRecorder {
  readonly #file: ResultsFile;
  readonly #environment: Environment;
  readonly #tags: Map<string, Cell>;
  readonly #log: ((text: string) => void) | false;
  #table = new ConsoleTable();
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(
    file: ResultsFile,
    environment: Environment,
    options: BenchmarkRecorderOptions,
  ) {
    this.#file = file;
    this.#environment = environment;
    this.#tags = new Map(Object.entries({ ...options.tags, seed: options.seed }));
    this.#log = options.log ?? console.log;
  }

  /** Opens a file to add to. Nothing is written before the first row. */
  static async open(path: Path, options: BenchmarkRecorderOptions): Promise<BenchmarkRecorder> {
    checkOptions("BenchmarkRecorder.open", options, ["seed", "append", "tags", "gpu", "log"]);
    checkInteger("seed", options.seed);
    checkRow("tags", options.tags ?? {});
    const file = new ResultsFile(await resolvePath(path));
    if (options.append ?? true) await file.load();
    return new BenchmarkRecorder(file, await describeEnvironment(options.gpu), options);
  }

  /** The file's columns, in order. */
  get columns(): readonly string[] {
    return this.#file.columns;
  }

  /** The file's rows, with those that it had when it was opened, from which a sweep can resume. */
  get rows(): readonly BenchmarkRow[] {
    return this.#file.rows;
  }

  /** Puts a cell into every later row that has none of that name. */
  addTag(name: string, value: Cell): void {
    checkRow("A tag", { [name]: value });
    this.#tags.set(name, value);
  }

  /** Ends a tag. Its column stays. */
  removeTag(name: string): void {
    this.#tags.delete(name);
  }

  /** Prints a banner of `settings`, and starts a table of `columns`, or of each row's own cells. */
  printHeader(settings: BenchmarkRow, columns?: readonly string[]): void {
    if (this.#log) this.#log(formatBanner(checkRow("The settings", settings)));
    this.#table = new ConsoleTable(columns);
  }

  /**
   * Adds a row, which is on the disk when this resolves. A new name becomes a new column. The row
   * or a tag must have `kernel`: what really ran, which `auto` does not say.
   */
  async addRow(measured: BenchmarkRow): Promise<void> {
    const own = { ...Object.fromEntries(this.#tags), ...checkRow("A row", measured) };
    if (typeof own.kernel !== "string") {
      throw new TypeError(`A row needs a "kernel", in itself or as a tag: the name of what ran.`);
    }
    // Spread twice, so that the row's own cells come first and also win.
    const row = { ...own, ...this.#environment, ...own, format: BENCHMARK_FORMAT };
    const written = this.#writing.then(() => this.#file.add(row));
    this.#writing = written.catch(() => {});
    await written;
    if (this.#log) this.#log(this.#table.format(measured, row));
  }
}

// A table printed a row at a time, as results come in.

import type { Cell } from "../../io/internal.ts";
import type { BenchmarkRow } from "./results_file.ts";

const LEAST_WIDTH = 10;

function show(cell: Cell): string {
  if (typeof cell === "number") return `${Number.isInteger(cell) ? cell : +cell.toPrecision(4)}`;
  // Control characters in a cell could rewrite the terminal.
  return `${cell ?? ""}`.replace(/\p{Cc}+/gu, " ");
}

/** A banner of the settings that the rows below it share. */
export function formatBanner(settings: BenchmarkRow): string {
  const line = Object.entries(settings).map(([name, cell]) => `${name}=${show(cell)}`).join(" | ");
  const rule = "=".repeat(Math.min(100, line.length));
  return `\n${rule}\n${line}\n${rule}`;
}

/** Prints its heading before the first row, and again whenever it gains a column. */
export class ConsoleTable {
  readonly #widths = new Map<string, number>();
  readonly #chosen: readonly string[] | undefined;

  /** Without `columns`, it shows every cell that `measured` has. */
  constructor(columns?: readonly string[]) {
    this.#chosen = columns;
  }

  /** The text for one row. `whole` has its tags too. */
  format(measured: BenchmarkRow, whole: BenchmarkRow): string {
    const added = (this.#chosen ?? Object.keys(measured)).filter((name) => !this.#widths.has(name));
    for (const name of added) {
      this.#widths.set(
        name,
        Math.max(LEAST_WIDTH, name.length, Math.min(40, show(whole[name]).length)),
      );
    }
    const line = (cell: (name: string, width: number) => string) =>
      [...this.#widths].map(([name, width]) => cell(name, width).padStart(width)).join("  ");
    const row = line((name) => show(whole[name]));
    if (added.length === 0) return row;
    return [line(show), line((_, width) => "-".repeat(width)), row].join("\n");
  }
}

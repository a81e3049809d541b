// Gives a table's columns their names, units and types, from the file and the options.

import { describeValue, suggestName } from "../../../kernels/checks.ts";
import { asUnit, type Unit } from "../../units/internal.ts";
import { FileFormatError } from "../errors.ts";
import { matchName, splitHeading } from "./heading.ts";
import type { ColumnType, ReadTableOptions } from "./options.ts";

/** An option's values by the names that the columns really have. */
function byColumn<Value>(option: string, given: Readonly<Record<string, Value>>, names: string[]) {
  return new Map(
    Object.entries(given).map(([wanted, value]) => {
      const name = matchName(wanted, names);
      if (name !== undefined) return [name, value];
      throw new FileFormatError(
        `The option ${option} names ${describeValue(wanted)}, and there is no such column.` +
          suggestName(wanted, names),
      );
    }),
  );
}

/** `written` has a heading for each column, which is empty where the file gives none. */
export function nameColumns(
  written: readonly string[],
  where: string,
  options: ReadTableOptions,
  notes: string[],
): { name: string; unit?: Unit; type?: ColumnType }[] {
  const { names: given = written, types = {}, units = {} } = options;
  if (given.length !== written.length) {
    throw new FileFormatError(
      `The option names has ${given.length} names, and the table has ${written.length} columns.`,
    );
  }
  const headings = given.map((heading, at) => splitHeading(heading || `column${at + 1}`));
  const names = headings.map(({ name }) => name);
  const seen = new Set<string>();
  const twice = names.find((name) => seen.size === seen.add(name).size);
  if (twice !== undefined) {
    throw new FileFormatError(
      `${where} names two columns ${describeValue(twice)}. The option names gives them others.`,
    );
  }
  const unitOf = byColumn("units", units, names);
  const typeOf = byColumn("types", typeof types === "string" ? {} : types, names);
  return headings.map(({ name, unit, respelled }) => {
    if (respelled && !unitOf.has(name)) {
      notes.push(`The unit "${respelled}" of the column "${name}" was read as ${unit}.`);
    }
    return {
      name,
      unit: unitOf.has(name) ? asUnit(unitOf.get(name)!) : unit,
      type: typeof types === "string" ? types : typeOf.get(name),
    };
  });
}

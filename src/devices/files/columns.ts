// Finds the columns of a table that play given roles, under the names that people use for them.

import { checkOptions, describeValue, suggestName } from "../../../kernels/internal.ts";
import { TIME } from "../../engine/internal.ts";
import {
  FileFormatError,
  foldName,
  nameOf,
  namingFile,
  type ReadTableOptions,
  type Source,
  type Table,
  TABLE_OPTIONS,
} from "../../io/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import { asUnit, Quantity, type UnitLike } from "../../units/internal.ts";

/** For each role, in the order of a file without a header: the folded names that it goes by. */
export type Roles<Role extends string> = Readonly<Record<Role, RegExp>>;

/** Reads a table, and hands it to `use`. Errors get the file's name. */
export async function withTable<Result>(
  owner: string,
  source: Source,
  options: ReadTableOptions,
  own: readonly string[],
  use: (table: Table) => Result,
): Promise<Result> {
  checkOptions(owner, options, [...own, ...TABLE_OPTIONS]);
  const forTable = Object.fromEntries(
    Object.entries(options).filter(([key]) => !own.includes(key)),
  );
  const table = await (await import("../../io/mod.ts")).readTable(source, forTable);
  return await namingFile(nameOf(source), () => use(table));
}

/** The column that `name` means. */
export function requireColumn(table: Table, name: string): string {
  const found = table.find(name);
  if (found !== undefined) return found;
  throw new FileFormatError(
    `The table has no column ${describeValue(name)}.${suggestName(name, table.names)}`,
  );
}

/** The column of each role that has one. `needed` are the roles that must. */
export function castRoles<Role extends string>(
  table: Table,
  roles: Roles<Role>,
  needed: readonly NoInfer<Role>[],
  chosen: Partial<Record<Role, string>> = {},
): Partial<Record<Role, string>> {
  checkOptions("columns", chosen, Object.keys(roles));
  const byPosition = !table.hasHeader && Object.keys(chosen).length === 0;
  const cast: Partial<Record<Role, string>> = {};
  (Object.keys(roles) as Role[]).forEach((role, at) => {
    const fitting = chosen[role] !== undefined
      ? [requireColumn(table, chosen[role])]
      : byPosition
      ? table.names.slice(at, at + 1)
      : table.names.filter((name) =>
        roles[role].test(foldName(name)) && !Object.values(chosen).includes(name)
      );
    if (fitting.length > 1 || (fitting.length === 0 && needed.includes(role))) {
      throw new FileFormatError(
        `Cannot tell which column is the ${role} among ${table.names.slice(0, 12).join(", ")}. ` +
          `The option columns says so, as in { ${role}: ${
            describeValue(fitting[0] ?? table.names[0])
          } }.`,
      );
    }
    if (fitting.length === 1) cast[role] = fitting[0];
  });
  return cast;
}

/** A column in which no number is missing. */
function finiteColumn(table: Table, name: string): number[] {
  const values = table.numbers(name);
  const row = values.findIndex((value) => !Number.isFinite(value));
  if (row < 0) return values;
  throw new FileFormatError(
    `Row ${row + 1} of the data has no finite number in the column "${name}".`,
  );
}

/** A column of neurons, counted from 0. The file counts them from `first`. */
export function indexColumn(table: Table, name: string, first: number): Uint32Array {
  const values = finiteColumn(table, name);
  const row = values.findIndex((value) => (value - first) >>> 0 !== value - first);
  if (row < 0) return Uint32Array.from(values, (value) => value - first);
  throw new FileFormatError(
    `Row ${row + 1} of the data has ${
      values[row]
    } in the column "${name}", where a neuron is a whole ` +
      `number from ${first}. The option columns chooses another column, and firstIndex another start.`,
  );
}

/** A column with the unit in its heading, or else with `otherwise`. */
export function quantityColumn(table: Table, name: string, otherwise?: UnitLike): Quantity<Tensor> {
  const values = new Tensor(Float64Array.from(finiteColumn(table, name)));
  return new Quantity(values, Object.hasOwn(table.units, name) ? table.units[name] : otherwise);
}

/** A column of times. Its unit is in brackets, ends its name as in `time_ms`, or is `otherwise`. */
export function timeColumn(table: Table, name: string, otherwise?: UnitLike): Quantity<Tensor> {
  const suffix = /[_ ](s|ms|us)$/i.exec(name)?.[1].toLowerCase();
  const times = quantityColumn(table, name, suffix ?? (otherwise && asUnit(otherwise)));
  if (times.dim === TIME) return times;
  throw new FileFormatError(
    times.dim.isDimensionless
      ? `The column "${name}" has no unit. Head it "${name} (ms)", or give the option timeUnit.`
      : `The column "${name}" is in ${times.unit}, which is no time. The option units gives it another.`,
  );
}

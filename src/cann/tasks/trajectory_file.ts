import { checkOptions, describeValue } from "../../../kernels/checks.ts";
import { foldName, nameOf, namingFile, TABLE_OPTIONS } from "../../io/internal.ts";
import {
  FileFormatError,
  readTable,
  type ReadTableOptions,
  type Source,
  type Table,
} from "../../io/mod.ts";
import { stack, Tensor } from "../../tensor/mod.ts";
import { metresOf, secondsOf } from "../arguments.ts";

/** Options of {@linkcode readTrajectory}, which also takes those of `readTable`. */
export interface ReadTrajectoryOptions extends ReadTableOptions {
  /** The columns' names, where they are none of the usual ones. */
  columns?: { readonly time?: string; readonly x?: string; readonly y?: string };
}

/** Recorded positions. */
export interface Trajectory {
  /** Samples by (x, y), in metres. */
  readonly positions: Tensor;
  /** In seconds, if the file has them. */
  readonly times?: Tensor;
}

const coordinate = (axis: string, index: number) =>
  new RegExp(
    `^((pos|position)\\.?${axis}|${axis}(pos|position)?|(pos|positions?|xy|trajectory)\\[${index}\\])$`,
  );

const USUAL = {
  time: /^(t|times?|timestamps?)(\[0\])?$/,
  x: coordinate("x", 0),
  y: coordinate("y", 1),
};

function columnFor(table: Table, role: keyof typeof USUAL): string | undefined {
  const { names, hasHeader } = table;
  if (!hasHeader) {
    if (names.length === 2 || names.length === 3) return names.at({ time: -3, x: -2, y: -1 }[role]);
    throw new FileFormatError(
      `Without a header, the columns must be time, x, y or x, y. Found ${names.length} columns.`,
    );
  }
  const found = names.filter((name) => USUAL[role].test(foldName(name)));
  if (found.length === 1) return found[0];
  // With other columns about, one of them may be the time under a name that is not known.
  if (role === "time" && names.length === 2) return undefined;
  throw new FileFormatError(
    `Expected one column for ${role}, found ${found.length} among ` +
      `${names.slice(0, 12).map(describeValue).join(", ")}. The option columns names it.`,
  );
}

/**
 * Reads `time`, `x` and `y` from any table that `readTable` reads, or `times` and `positions` from
 * an `.npz` file. Columns without a unit are in seconds and metres.
 */
export async function readTrajectory(
  source: Source,
  options: ReadTrajectoryOptions = {},
): Promise<Trajectory> {
  checkOptions("readTrajectory", options, [...TABLE_OPTIONS, "columns"]);
  const { columns = {}, ...rest } = options;
  checkOptions("columns", columns, Object.keys(USUAL));
  const table = await readTable(source, rest);
  const values = (role: keyof typeof USUAL) => {
    const name = columns[role] ?? columnFor(table, role);
    if (name === undefined) return undefined;
    return table.units[name] ? table.quantity(name) : Float64Array.from(table.numbers(name));
  };
  return await namingFile(nameOf(source), () => {
    const axes = (["x", "y"] as const).map((axis) => metresOf(`The column ${axis}`, values(axis)!));
    const times = values("time");
    return {
      positions: stack(axes, { axis: 1 }),
      times: times && new Tensor(secondsOf("The time column", times)),
    };
  });
}

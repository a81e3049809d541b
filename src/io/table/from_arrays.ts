// NumPy's arrays as the columns of a table.

import { describeValue } from "../../../kernels/checks.ts";
import { showShape } from "../../tensor/internal.ts";
import { FileFormatError } from "../errors.ts";
import { toTensor } from "../numpy/convert.ts";
import { isComplex, type NumpyArray } from "../numpy/types.ts";
import { joinHeading, splitHeading } from "./heading.ts";
import { nameColumns } from "./naming.ts";
import type { ReadTableOptions } from "./options.ts";
import { type Column, Table } from "./table.ts";

const MAX_COLUMNS = 1_000_000;

/** A matrix `v` gives the columns `v[0]`, `v[1]` and so on. An array without a name has "". */
function columnsOf(
  key: string,
  array: NumpyArray,
  labels?: NumpyArray["data"],
): { heading: string; values: Column }[] {
  const { shape, dtype } = array;
  const [length, width = 1] = shape;
  if (shape.length > 2 || isComplex(dtype) || width > MAX_COLUMNS) {
    throw new FileFormatError(
      `A table is made of real vectors and matrices of up to ${MAX_COLUMNS} columns, found the ` +
        `shape ${showShape(shape)} of ${dtype}.`,
    );
  }
  const data = dtype === "str" ? array.data : toTensor(array).data;
  const { name, unit } = splitHeading(key);
  return Array.from({ length: width }, (_, column) => ({
    heading: key === "" || shape.length === 1
      ? key
      : joinHeading(`${name}[${labels?.[column] ?? column}]`, unit),
    values: Array.from({ length }, (_, row) => data[row * width + column]) as Column,
  }));
}

/** The table whose rows run along the first axis of each array. Scalars become comments. */
export function tableFromArrays(arrays: [string, NumpyArray][], options: ReadTableOptions): Table {
  const scalars = arrays.filter(([, { shape }]) => shape.length === 0);
  // A state recorder's archive says in `indices` whose each column is.
  const matrices = arrays.filter(([, { shape }]) => shape.length === 2);
  const labels = arrays.find(([key, { shape }]) =>
    key === "indices" && matrices.length > 0 &&
    matrices.every(([, matrix]) => `${shape}` === `${matrix.shape[1]}`)
  )?.[1];
  const lists = arrays.filter(([, array]) => array.shape.length > 0 && array !== labels)
    // np.savez calls the arrays that were given no name arr_0, arr_1 and so on.
    .map(([key, array]) => [/^arr_\d+$/.test(key) ? "" : key, array] as const);
  if (lists.length === 0) throw new FileFormatError("It holds no vector or matrix.");
  const [firstKey, { shape: [length] }] = lists[0];
  const odd = lists.find(([, { shape }]) => shape[0] !== length);
  if (odd !== undefined) {
    throw new FileFormatError(
      `The array ${describeValue(firstKey)} has ${length} rows and ${describeValue(odd[0])} has ` +
        `${odd[1].shape[0]}, so they make no table. readNpz reads them.`,
    );
  }
  const columns = lists.flatMap(([key, array]) => columnsOf(key, array, labels?.data));
  const notes: string[] = [];
  const named = nameColumns(columns.map(({ heading }) => heading), "The archive", options, notes);
  return new Table(named.map((column, at) => ({ ...column, values: columns[at].values })), {
    hasHeader: options.names !== undefined || lists.some(([key]) => key !== ""),
    comments: scalars.map(([key, { data }]) => `${key}: ${data[0]}`),
    notes,
  });
}

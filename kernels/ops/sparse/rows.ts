// The walk along one row of a matrix in linear memory, for each format.

import type { Connectivity, MatrixData, Weights, WeightType } from "../../event_contract.ts";
import * as ir from "../../ir/mod.ts";
import { widenHalf } from "./half.ts";
import { randomWeight, walkRandomRow } from "./random_rows.ts";

/** All that the code of a product depends on. Sizes and addresses are its arguments. */
export interface Layout {
  readonly format: Connectivity["format"];
  readonly index: "u16" | "u32";
  readonly weights: Weights["kind"];
  readonly dtype: WeightType;
}

/** The arguments that describe a matrix. Those that its layout lacks are zero. */
export const MATRIX_PARAMETERS = {
  columns: "u32",
  connections: "u32",
  indptr: "u32",
  indices: "u32",
  weights: "u32",
  key0: "u32",
  key1: "u32",
  segment: "u32",
  gapFraction: "u32",
  gapShift: "u32",
  offset: "f64",
  scale: "f64",
} as const;

/** A matrix as a kernel sees it. */
export interface MatrixSymbols extends Record<keyof typeof MATRIX_PARAMETERS, ir.Expr> {
  readonly layout: Layout;
  /** Room for `GAP_BLOCK` u32, which no other thread uses. */
  readonly scratch: ir.Expr;
}

/** Called for each connection. `weight` emits the code that fetches its weight. */
export type Visit = (column: ir.Expr, weight: () => ir.Expr) => void;

const UNROLL = 8;

/** The layout of a matrix. */
export function layoutOf({ connectivity, weights, dtype }: MatrixData): Layout {
  const narrow = "indices" in connectivity && connectivity.indices instanceof Uint16Array;
  const index = narrow ? "u16" : "u32";
  return { format: connectivity.format, index, weights: weights.kind, dtype };
}

/** The type that products of such weights have. */
export function productType(dtype: WeightType): ir.FloatType {
  return dtype === "f64" ? "f64" : "f32";
}

/** What memory holds for such weights. */
export function weightElement(dtype: WeightType): "f32" | "f64" | "u16" {
  return dtype === "f32" || dtype === "f64" ? dtype : "u16";
}

/** The array that starts `skipped` elements after `address`. */
export function bufferFrom(element: ir.Element, address: ir.Expr, skipped: ir.Expr): ir.IrBuffer {
  return ir.bufferAt(element, ir.add(address, ir.mul(skipped, ir.ELEMENT_BYTES[element])));
}

/** The stored weight at a position. */
export function loadWeight(code: ir.Builder, matrix: MatrixSymbols, position: ir.Expr): ir.Expr {
  const { dtype } = matrix.layout;
  const stored = code.load(ir.bufferAt(weightElement(dtype), matrix.weights), position);
  return dtype === "f16" || dtype === "bf16" ? widenHalf(dtype, stored) : stored;
}

/** The positions at which a row of a fixed-number or CSR matrix starts and ends. */
export function rowBounds(
  code: ir.Builder,
  matrix: MatrixSymbols,
  row: ir.Expr,
): [ir.Expr, ir.Expr] {
  if (matrix.layout.format === "csr") {
    const indptr = ir.bufferAt("u32", matrix.indptr);
    return [code.load(indptr, row), code.load(indptr, ir.add(row, 1))];
  }
  const start = ir.mul(row, matrix.connections);
  return [start, ir.add(start, matrix.connections)];
}

function walkStored(code: ir.Builder, matrix: MatrixSymbols, row: ir.Expr, visit: Visit): void {
  const [start, end] = rowBounds(code, matrix, row);
  const visitSeveral = (first: ir.Expr, count: number) => {
    const indices = bufferFrom(matrix.layout.index, matrix.indices, first);
    const { address } = bufferFrom(weightElement(matrix.layout.dtype), matrix.weights, first);
    for (let next = 0; next < count; next++) {
      const weight = () =>
        loadWeight(code, { ...matrix, weights: address }, ir.constant("u32", next));
      visit(code.load(indices, next), weight);
    }
  };
  const rest = ir.sub(end, ir.and(ir.sub(end, start), UNROLL - 1));
  code.for(start, rest, (position) => visitSeveral(position, UNROLL), UNROLL);
  code.for(rest, end, (position) => visitSeveral(position, 1));
}

function walkRandom(code: ir.Builder, matrix: MatrixSymbols, row: ir.Expr, visit: Visit): void {
  const { weights, dtype } = matrix.layout;
  const type = productType(dtype);
  const gaps = ir.bufferAt("u32", matrix.scratch);
  const weightAt = (column: ir.Expr) => {
    const drawn = randomWeight(weights as "uniform" | "normal", type, matrix, [row, column]);
    return ir.add(ir.convert(type, matrix.offset), ir.mul(ir.convert(type, matrix.scale), drawn));
  };
  const { columns } = matrix;
  const whole = { row, columns, start: ir.constant("u32", 0), end: columns, gaps };
  walkRandomRow(code, matrix, whole, (column) => visit(column, () => weightAt(column)));
}

/** Visits the connections of a row of a sparse matrix, in order. */
export function walkRow(code: ir.Builder, matrix: MatrixSymbols, row: ir.Expr, visit: Visit): void {
  (matrix.layout.format === "random" ? walkRandom : walkStored)(code, matrix, row, visit);
}

// The products of a matrix and spikes, in the IR.
//
// With one weight for all connections they count in integers and scale once, as the GPU does. That
// is exact, so every backend gives the same bits.

import * as ir from "../../ir/mod.ts";
import {
  type Layout,
  loadWeight,
  MATRIX_PARAMETERS,
  type MatrixSymbols,
  productType,
  rowBounds,
  walkRow,
  weightElement,
} from "./rows.ts";

/** The arguments of a product: the matrix, a list of spikes, a range of rows, and the result. */
export const PRODUCT_PARAMETERS = {
  ...MATRIX_PARAMETERS,
  scratch: "u32",
  list: "u32",
  count: "u32",
  /** For a gather: a byte for each column, 1 where it is active. */
  mask: "u32",
  firstRow: "u32",
  endRow: "u32",
  out: "u32",
} as const;

/** How many active rows ahead a scatter asks for memory. */
const LOOK_AHEAD = 4;
const CACHE_LINE_BYTES = 64;
/** Further into a row, the processor has seen the stream and fetches it unasked. */
const PREFETCHED_LINES = 8;

/** What a scatter adds up: counts if all weights are one number, and else the weights. */
export function sumElement({ weights, dtype }: Layout): "i32" | ir.FloatType {
  return weights === "shared" ? "i32" : productType(dtype);
}

function prefetchRow(code: ir.Builder, matrix: MatrixSymbols, row: ir.Expr): void {
  const { index, weights, dtype } = matrix.layout;
  const [start, end] = rowBounds(code, matrix, row);
  const streams = [ir.bufferAt(index, matrix.indices)];
  if (weights === "each") streams.push(ir.bufferAt(weightElement(dtype), matrix.weights));
  for (const stream of streams) {
    const stride = CACHE_LINE_BYTES / ir.ELEMENT_BYTES[stream.element];
    const last = ir.min(end, ir.add(start, PREFETCHED_LINES * stride));
    code.for(start, last, (position) => code.prefetch(stream, position), stride);
  }
}

/** Adds the rows in `list` to the sums at `out`, in order. */
export function scatterRoutine(layout: Layout): ir.Routine {
  return ir.routine("scatter", PRODUCT_PARAMETERS, (code, given) => {
    const matrix = { ...given, layout };
    const list = ir.bufferAt("u32", given.list);
    const sums = ir.bufferAt(sumElement(layout), given.out);
    code.for(0, given.count, (spike) => {
      const row = code.load(list, spike);
      if (layout.format === "dense") {
        const start = ir.mul(row, given.columns);
        return code.forEach(0, given.columns, (column) => {
          code.accumulate("add", sums, column, loadWeight(code, matrix, ir.add(start, column)));
        });
      }
      if (layout.format !== "random") {
        const ahead = ir.min(ir.add(spike, LOOK_AHEAD), ir.sub(given.count, 1));
        prefetchRow(code, matrix, code.load(list, ahead));
      }
      walkRow(code, matrix, row, (column, weight) => {
        code.accumulate("add", sums, column, layout.weights === "shared" ? 1 : weight());
      });
    });
  });
}

/** Sets `out` to the sum of the active connections of each row in the range. */
export function gatherRoutine(layout: Layout): ir.Routine {
  const type = productType(layout.dtype);
  return ir.routine("gather", PRODUCT_PARAMETERS, (code, given) => {
    const matrix = { ...given, layout };
    const mask = ir.bufferAt("u8", given.mask);
    const out = ir.bufferAt(type, given.out);
    code.for(given.firstRow, given.endRow, (row) => {
      if (layout.weights === "shared") {
        const count = code.local("u32", 0);
        walkRow(code, matrix, row, (column) => {
          count.set(ir.add(count.get(), code.load(mask, column)));
        });
        return code.store(out, row, scaled(type, count.get(), given.scale));
      }
      const sum = code.local(type, 0);
      if (layout.format === "dense") {
        code.for(0, given.count, (spike) => {
          const column = code.load(ir.bufferAt("u32", given.list), spike);
          const weight = loadWeight(code, matrix, ir.add(ir.mul(row, given.columns), column));
          sum.set(ir.add(sum.get(), weight));
        });
      } else {
        walkRow(code, matrix, row, (column, weight) => {
          const active = ir.notEqual(code.load(mask, column), 0);
          code.if(active, () => sum.set(ir.add(sum.get(), weight())));
        });
      }
      code.store(out, row, sum.get());
    });
  });
}

/** A count times the shared weight. No spike gives 0, also where the weight is infinite. */
function scaled(type: ir.FloatType, count: ir.Expr, weight: ir.Expr): ir.Expr {
  const product = ir.mul(ir.convert(type, count), ir.convert(type, weight));
  return ir.select(ir.equal(count, 0), 0, product);
}

/** Sets `out` to the counts times the shared weight, and clears the counts. */
export function scaleRoutine(type: ir.FloatType): ir.Routine {
  const parameters = { counts: "u32", out: "u32", length: "u32", weight: "f64" } as const;
  return ir.routine("scale counts", parameters, (code, { counts, out, length, weight }) => {
    code.forEach(0, length, (index) => {
      const count = code.load(ir.bufferAt("i32", counts), index);
      code.store(ir.bufferAt("i32", counts), index, 0);
      code.store(ir.bufferAt(type, out), index, scaled(type, count, weight));
    });
  });
}

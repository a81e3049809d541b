// The products of a matrix and spikes, in the IR.
//
// With one weight for all connections they count in integers and scale once, as the GPU does. That
// is exact, so every backend gives the same bits.

import * as ir from "../../ir/mod.ts";
import { CACHE_LINE_BYTES } from "../../heap.ts";
import { GAP_BLOCK } from "./random_rows.ts";
import {
  bufferFrom,
  type Layout,
  loadWeight,
  MATRIX_PARAMETERS,
  type MatrixSymbols,
  productType,
  rowBounds,
  walkRow,
  weightElement,
} from "./rows.ts";

/** The arguments of a product, which is cut into `parts` that `threads` threads take in turn. */
export const PRODUCT_PARAMETERS = {
  thread: "u32",
  threads: "u32",
  parts: "u32",
  ...MATRIX_PARAMETERS,
  /** Room for each part's `GAP_BLOCK` gaps. */
  scratch: "u32",
  list: "u32",
  count: "u32",
  /** For a gather: a byte for each column, 1 where it is active. */
  mask: "u32",
  rows: "u32",
  out: "u32",
} as const;
type Given = Record<keyof typeof PRODUCT_PARAMETERS, ir.Expr>;

/** A scatter asks for the memory of so many active rows at once, so that the waits overlap. */
const PREFETCHED_ROWS = 32;
/** Further into a row, the processor has seen the stream and fetches it unasked. */
const PREFETCHED_LINES = 8;

/** What a scatter adds up: counts if all weights are one number, and else the weights. */
export type SumElement = "u8" | "u16" | "i32" | ir.FloatType;

/** The first lines of all rows come first, since finding their pages takes longest. */
function prefetchRows(code: ir.Builder, matrix: MatrixSymbols, list: ir.IrBuffer, count: ir.Expr) {
  const { index, weights, dtype } = matrix.layout;
  const streams = [ir.bufferAt(index, matrix.indices)];
  if (weights === "each") streams.push(ir.bufferAt(weightElement(dtype), matrix.weights));
  for (const [firstLine, endLine] of [[0, 1], [1, PREFETCHED_LINES]]) {
    code.for(0, count, (spike) => {
      const [start, end] = rowBounds(code, matrix, code.load(list, spike));
      for (const stream of streams) {
        const perLine = CACHE_LINE_BYTES / ir.ELEMENT_BYTES[stream.element];
        const last = ir.sub(ir.max(end, 1), 1);
        const touch = (line: number) =>
          code.prefetch(stream, ir.min(ir.add(start, line * perLine), last));
        for (let line = firstLine; line < endLine; line++) touch(line);
      }
    });
  }
}

/** Emits a loop over the positions up to `total` that lie in this thread's parts. */
function eachOwned(
  code: ir.Builder,
  given: Given,
  total: ir.Expr,
  body: (position: ir.Expr, part: ir.Expr) => void,
): void {
  const share = ir.div(ir.add(total, ir.sub(given.parts, 1)), given.parts);
  code.for(given.thread, given.parts, (part) => {
    const start = ir.mul(part, share);
    code.for(start, ir.min(ir.add(start, share), total), (position) => body(position, part));
  }, given.threads);
}

function matrixFor(layout: Layout, given: Given, part: ir.Expr): MatrixSymbols {
  const scratch = bufferFrom("u32", given.scratch, ir.mul(part, GAP_BLOCK)).address;
  return { ...given, layout, scratch };
}

/** Adds the rows in `list` to `out`, in order. There, each part has sums of its own. */
export function scatterRoutine(layout: Layout, element: SumElement): ir.Routine {
  return ir.routine("scatter", PRODUCT_PARAMETERS, (code, given) => {
    const list = ir.bufferAt("u32", given.list);
    eachOwned(code, given, given.count, (spike, part) => {
      const matrix = matrixFor(layout, given, part);
      const sums = bufferFrom(element, given.out, ir.mul(part, given.columns));
      const row = code.load(list, spike);
      if (layout.format === "dense") {
        const start = ir.mul(row, given.columns);
        return code.forEach(0, given.columns, (column) => {
          code.accumulate("add", sums, column, loadWeight(code, matrix, ir.add(start, column)));
        });
      }
      if (layout.format !== "random") {
        code.if(ir.equal(ir.and(spike, PREFETCHED_ROWS - 1), 0), () => {
          const count = ir.min(ir.sub(given.count, spike), PREFETCHED_ROWS);
          prefetchRows(code, matrix, bufferFrom("u32", given.list, spike), count);
        });
      }
      walkRow(code, matrix, row, (column, weight) => {
        code.accumulate("add", sums, column, layout.weights === "shared" ? 1 : weight());
      });
    });
  });
}

/** Sets `out` to the sum of the active connections of each row. */
export function gatherRoutine(layout: Layout): ir.Routine {
  const type = productType(layout.dtype);
  return ir.routine("gather", PRODUCT_PARAMETERS, (code, given) => {
    const mask = ir.bufferAt("u8", given.mask);
    const out = ir.bufferAt(type, given.out);
    eachOwned(code, given, given.rows, (row, part) => {
      const matrix = matrixFor(layout, given, part);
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

/** Sets `out` to the total of a scatter's parts, scaled if they are counts. */
export function totalRoutine(layout: Layout, element: SumElement): ir.Routine {
  const parameters = {
    sums: "u32",
    parts: "u32",
    length: "u32",
    out: "u32",
    weight: "f64",
  } as const;
  const type = productType(layout.dtype);
  const totalType = layout.weights === "shared" ? "i32" : type;
  return ir.routine("total", parameters, (code, { sums, parts, length, out, weight }) => {
    code.forEach(0, length, (index) => {
      const partAt = (part: ir.Expr) =>
        ir.convert(totalType, code.load(bufferFrom(element, sums, ir.mul(part, length)), index));
      const total = code.local(totalType, partAt(ir.constant("u32", 0)));
      code.for(1, parts, (part) => total.set(ir.add(total.get(), partAt(part))));
      const value = totalType === "i32" ? scaled(type, total.get(), weight) : total.get();
      code.store(ir.bufferAt(type, out), index, value);
    });
  });
}

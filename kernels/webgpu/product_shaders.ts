// The scatter and gather shaders of the event products.
//
// With one weight they count with integer atomics, and the host scales. With a weight for each
// connection, a scatter adds by compare-and-swap.

import type { Variant } from "../event_contract.ts";
import * as ir from "../ir/mod.ts";
import { widenHalf } from "../ops/sparse/half.ts";
import { randomGap, randomWeight } from "../ops/sparse/random_rows.ts";
import { type Layout, type Visit, weightElement } from "../ops/sparse/rows.ts";
import { RowWalk, type Stretch } from "./row_walk.ts";
import type { ShaderProgram } from "./shader.ts";
import { deviceBuffer, type Paged } from "./storage.ts";

/** The arguments of a launch, which works on one block of the stored connections. */
export const PRODUCT_ARGUMENTS = {
  rows: "u32",
  columns: "u32",
  connections: "u32",
  blockStart: "u32",
  blockEnd: "u32",
  /** The first row that the block has a part of. */
  firstRow: "u32",
  pieces: "u32",
  key0: "u32",
  key1: "u32",
  segment: "u32",
  gapFraction: "u32",
  gapShift: "u32",
  offset: "f32",
  scale: "f32",
} as const;
const PARAMETERS = { thread: "u32", layer: "u32", ...PRODUCT_ARGUMENTS } as const;
type Given = Record<keyof typeof PARAMETERS, ir.Expr>;

/**
 * The arrays of a product. For a scatter `spikes` holds pairs of a row and its vector. For a gather
 * it holds each vector's bits, or for a dense one the starts of the vectors' lists and the lists.
 */
export type ProductArrays<Array = Paged> = Record<
  "indptr" | "indices" | "weights" | "spikes" | "out",
  Array
>;

/** How a product walks its rows. The bounds leave room for compare-and-swap to try again. */
export function productWalk({ format }: Layout, transpose: boolean, variant: Variant): RowWalk {
  return new RowWalk(variant, format === "random" ? 4 : transpose ? 256 : 8192);
}

/** One thread's share of the connections of a row. */
class RowReader {
  constructor(
    readonly code: ir.Builder,
    readonly given: Given,
    readonly layout: Layout,
    readonly arrays: ProductArrays,
    readonly walker: RowWalk,
  ) {}

  walk(piece: ir.Expr, stretch: Stretch, visit: (position: ir.Expr) => void): void {
    this.walker.walk(this.code, { thread: this.given.thread, piece }, stretch, visit);
  }

  weightAt(position: ir.Expr): ir.Expr {
    const { dtype } = this.layout;
    const weights = deviceBuffer(this.arrays.weights, weightElement(dtype));
    const stored = this.code.load(weights, ir.sub(position, this.given.blockStart));
    return dtype === "f16" || dtype === "bf16" ? widenHalf(dtype, stored) : stored;
  }

  visit(row: ir.Expr, piece: ir.Expr, visit: Visit): void {
    const { code, given, layout, arrays } = this;
    if (layout.format === "random") return this.#visitRandom(row, piece, visit);
    const [start, end] = [row, ir.add(row, 1)].map((own) =>
      layout.format === "csr"
        ? code.load(deviceBuffer(arrays.indptr, "u32"), own)
        : ir.mul(own, given.connections)
    );
    const inBlock = { start: ir.max(start, given.blockStart), end: ir.min(end, given.blockEnd) };
    this.walk(piece, inBlock, (position) => {
      const column = layout.format === "dense"
        ? ir.sub(position, start)
        : code.load(deviceBuffer(arrays.indices, layout.index), ir.sub(position, given.blockStart));
      visit(column, () => this.weightAt(position));
    });
  }

  #visitRandom(row: ir.Expr, piece: ir.Expr, visit: Visit): void {
    const { code, given, layout } = this;
    const kind = layout.weights as "uniform" | "normal";
    const segments = ir.div(ir.add(given.columns, ir.sub(given.segment, 1)), given.segment);
    this.walk(piece, { start: ir.constant("u32", 0), end: segments }, (segment) => {
      const start = ir.mul(segment, given.segment);
      const end = ir.min(ir.add(start, given.segment), given.columns);
      const next = code.local("u32", start);
      const drawn = code.local("u32", start);
      let column: ir.Expr;
      code.while(() => {
        column = ir.add(next.get(), randomGap(given, row, drawn.get()));
        return ir.less(column, end);
      }, () => {
        next.set(ir.add(column, 1));
        drawn.set(ir.add(drawn.get(), 1));
        const standard = () => randomWeight(kind, "f32", given, [row, column]);
        visit(column, () => ir.add(given.offset, ir.mul(given.scale, standard())));
      });
    });
  }
}

const sumType = ({ weights }: Layout) => weights === "shared" ? "u32" : "f32";

/** A launch has a row of threads for each spike, and a layer for each piece. */
function scatterProgram(layout: Layout, walker: RowWalk, arrays: ProductArrays): ShaderProgram {
  const work = ir.routine("scatter", PARAMETERS, (code, given) => {
    const pair = ir.mul(walker.rowOf(given.thread), 2);
    const spikes = deviceBuffer(arrays.spikes, "u32");
    const row = code.load(spikes, pair);
    const first = ir.mul(code.load(spikes, ir.add(pair, 1)), given.columns);
    new RowReader(code, given, layout, arrays, walker).visit(row, given.layer, (column, weight) => {
      const term = layout.weights === "shared" ? 1 : weight();
      code.accumulate(
        "add",
        deviceBuffer(arrays.out, sumType(layout)),
        ir.add(first, column),
        term,
      );
    });
  });
  return { work };
}

function gatherSum(reader: RowReader, row: ir.Expr, vector: ir.Expr, piece: ir.Expr): ir.Expr {
  const { code, given, layout, arrays } = reader;
  const spikes = deviceBuffer(arrays.spikes, "u32");
  const sum = code.local(sumType(layout), 0);
  if (layout.format === "dense") {
    const list = { start: code.load(spikes, vector), end: code.load(spikes, ir.add(vector, 1)) };
    reader.walk(piece, list, (spike) => {
      const position = ir.add(ir.mul(row, given.columns), code.load(spikes, spike));
      const { blockStart, blockEnd } = given;
      const inBlock = ir.less(ir.sub(position, blockStart), ir.sub(blockEnd, blockStart));
      code.if(inBlock, () => sum.set(ir.add(sum.get(), reader.weightAt(position))));
    });
    return sum.get();
  }
  const firstWord = ir.mul(vector, ir.shiftRight(ir.add(given.columns, 31), 5));
  reader.visit(row, piece, (column, weight) => {
    const word = code.load(spikes, ir.add(firstWord, ir.shiftRight(column, 5)));
    const bit = ir.and(ir.shiftRight(word, column), 1);
    if (layout.weights === "shared") sum.set(ir.add(sum.get(), bit));
    else code.if(ir.notEqual(bit, 0), () => sum.set(ir.add(sum.get(), weight())));
  });
  return sum.get();
}

/** A launch has a row of threads for each row of the block, and a layer for each vector and piece. */
function gatherProgram(layout: Layout, walker: RowWalk, arrays: ProductArrays): ShaderProgram {
  const type = sumType(layout);
  const rowOf = (given: Given) => ir.add(given.firstRow, walker.rowOf(given.thread));
  const vectorOf = (given: Given) => ir.div(given.layer, given.pieces);
  const keep = (code: ir.Builder, given: Given, sum: ir.Expr): void => {
    const position = ir.add(ir.mul(vectorOf(given), given.rows), rowOf(given));
    const bits = type === "f32" ? ir.bitcast(sum) : sum;
    code.if(
      ir.notEqual(bits, 0),
      () => code.accumulate("add", deviceBuffer(arrays.out, type), position, sum),
    );
  };
  const work = ir.routine("gather", PARAMETERS, (code, given) => {
    const reader = new RowReader(code, given, layout, arrays, walker);
    const sum = gatherSum(reader, rowOf(given), vectorOf(given), ir.rem(given.layer, given.pieces));
    return walker.variant === "wpr" ? sum : keep(code, given, sum);
  });
  if (walker.variant === "tpr") return { work };
  const afterWarpSum = ir.routine("keep sum", { ...PARAMETERS, sum: type }, (code, given) => {
    keep(code, given, given.sum);
  });
  return { work, afterWarpSum };
}

/** The program of a product. */
export function productProgram(
  layout: Layout,
  transpose: boolean,
  walker: RowWalk,
  arrays: ProductArrays,
): ShaderProgram {
  return (transpose ? scatterProgram : gatherProgram)(layout, walker, arrays);
}

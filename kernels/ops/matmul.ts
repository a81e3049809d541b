// Dense matrix products. The order of every sum is fixed, so all backends give the same bits.

import * as ir from "../ir/mod.ts";
import type { Builder, Expr, FloatType, Operand, Routine } from "../ir/mod.ts";

/** A tile of the result is held in registers. With six rows, V8 runs out of them. */
export const TILE_ROWS = 4;
/** The columns of the right factor that are packed together. */
export const PANEL_COLUMNS = 16;
/** A panel this deep stays in the first-level cache, and a block this high in the second. */
const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 64 * TILE_ROWS;
const UNROLLED_STEPS = 4;
/** The elements of working memory that a product needs at the address `packing`. */
export const PACKING_ELEMENTS = BLOCK_DEPTH * (BLOCK_ROWS + PANEL_COLUMNS);

const U32 = "u32";

/**
 * What every product takes: addresses, sizes, and each factor's steps in elements from one row or
 * column to the next, and along the inner axis. `out` starts as zeros.
 */
const PRODUCT = {
  out: U32,
  left: U32,
  right: U32,
  rows: U32,
  inner: U32,
  columns: U32,
  rowStep: U32,
  leftStep: U32,
  columnStep: U32,
  rightStep: U32,
} as const;

const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

function advance(type: FloatType, address: Expr, elements: Operand): Expr {
  return ir.add(address, ir.mul(ir.typed(U32, elements), ir.ELEMENT_BYTES[type]));
}

/** `count` rounded up to a multiple of a power of two. */
const roundUp = (count: Expr, multiple: number): Expr =>
  ir.and(ir.add(count, multiple - 1), ~(multiple - 1));

/** Interleaves `width` lines, so that they are read in order. The last stands in for absent ones. */
function packer(type: FloatType, width: number): Routine {
  const parameters = {
    to: U32,
    from: U32,
    lines: U32,
    lineStep: U32,
    depth: U32,
    step: U32,
  } as const;
  return ir.routine("pack", parameters, (code, { to, from, lines, lineStep, depth, step }) => {
    const eachStep = (copy: (target: ir.IrBuffer, source: ir.IrBuffer) => void) =>
      code.for(0, depth, (k) =>
        copy(
          ir.bufferAt(type, advance(type, to, ir.mul(k, width))),
          ir.bufferAt(type, advance(type, from, ir.mul(k, step))),
        ));
    code.if(ir.and(ir.equal(lineStep, 1), ir.greaterEqual(lines, width)), () => {
      eachStep((target, source) =>
        code.forEach(0, width, (line) => code.store(target, line, code.load(source, line)))
      );
    }, () => {
      eachStep((target, source) => {
        for (const line of range(width)) {
          const start = ir.mul(ir.min(ir.sub(lines, 1), line), lineStep);
          code.store(target, line, code.load(source, start));
        }
      });
    });
  });
}

/**
 * Adds the product of the packed rows from element `start` on and the packed panel to one tile of
 * the result. Their addresses are constants, which makes WebAssembly's bounds checks cheaper.
 */
function tileProduct(type: FloatType, packedRows: Expr, panel: Expr): Routine {
  const parameters = { out: U32, width: U32, start: U32, depth: U32 } as const;
  const from = (address: Expr, elements: Operand) =>
    ir.bufferAt(type, advance(type, address, elements));
  return ir.routine("tile", parameters, (code, { out, width, start, depth }) => {
    code.forEach(0, PANEL_COLUMNS, (lane) => {
      const cells = range(TILE_ROWS).map((row) => from(out, ir.mul(width, row)));
      const sums = cells.map((cell) => code.local(type, code.load(cell, lane)));
      const steps = (count: number) => (k: Expr) => {
        const left = ir.add(start, ir.mul(k, TILE_ROWS));
        const right = ir.add(lane, ir.mul(k, PANEL_COLUMNS));
        for (const step of range(count)) {
          const vector = code.load(from(panel, step * PANEL_COLUMNS), right);
          sums.forEach((sum, row) => {
            const factor = code.load(from(packedRows, step * TILE_ROWS + row), left);
            sum.set(ir.add(sum.get(), ir.mul(factor, vector)));
          });
        }
      };
      const whole = ir.and(depth, ~(UNROLLED_STEPS - 1));
      code.for(0, whole, steps(UNROLLED_STEPS), UNROLLED_STEPS);
      code.for(whole, depth, steps(1));
      cells.forEach((cell, row) => code.store(cell, lane, sums[row].get()));
    });
  });
}

/** Runs `body` on each piece of at most `size` of the range from 0 to `total`. */
function inPieces(
  code: Builder,
  total: Expr,
  size: number,
  body: (start: Expr, length: Expr) => void,
): void {
  code.for(0, total, (start) => body(start, ir.min(ir.sub(total, start), size)), size);
}

/** Any product. `out` needs room for whole tiles, and ends as `rows × columns` without gaps. */
export function tiledProduct(type: FloatType, packing: Expr): Routine {
  const [packRows, packPanel] = [packer(type, TILE_ROWS), packer(type, PANEL_COLUMNS)];
  const panel = advance(type, packing, BLOCK_ROWS * BLOCK_DEPTH);
  const tile = tileProduct(type, packing, panel);
  return ir.routine("matmul", PRODUCT, (code, given) => {
    const { rowStep, leftStep, columnStep, rightStep } = given;
    const width = roundUp(given.columns, PANEL_COLUMNS);
    inPieces(code, given.rows, BLOCK_ROWS, (top, height) => {
      inPieces(code, given.inner, BLOCK_DEPTH, (k, depth) => {
        const packed = (row: Expr) => advance(type, packing, ir.mul(row, depth));
        inPieces(code, height, TILE_ROWS, (row, lines) => {
          const start = ir.add(ir.mul(ir.add(top, row), rowStep), ir.mul(k, leftStep));
          const from = advance(type, given.left, start);
          code.call(packRows, packed(row), from, lines, rowStep, depth, leftStep);
        });
        inPieces(code, given.columns, PANEL_COLUMNS, (column, lines) => {
          const start = ir.add(ir.mul(column, columnStep), ir.mul(k, rightStep));
          const from = advance(type, given.right, start);
          code.call(packPanel, panel, from, lines, columnStep, depth, rightStep);
          inPieces(code, height, TILE_ROWS, (row) => {
            const corner = advance(
              type,
              given.out,
              ir.add(ir.mul(ir.add(top, row), width), column),
            );
            code.call(tile, corner, width, ir.mul(row, depth), depth);
          });
        });
      });
    });
    const out = ir.bufferAt(type, given.out);
    code.if(ir.notEqual(width, given.columns), () => {
      code.for(1, given.rows, (row) => {
        code.for(0, given.columns, (column) => {
          const value = code.load(out, ir.add(ir.mul(row, width), column));
          code.store(out, ir.add(ir.mul(row, given.columns), column), value);
        });
      });
    });
  });
}

/** A vector times a matrix whose rows are contiguous: a weighted sum of those rows. */
export function rowSumProduct(type: FloatType): Routine {
  return ir.routine("rowSum", PRODUCT, (code, given) => {
    const [out, left, right] = [given.out, given.left, given.right].map((address) =>
      ir.bufferAt(type, address)
    );
    const steps = (count: number) => (first: Expr) => {
      const rows = range(count).map((step) => ir.add(first, step));
      const factors = rows.map((k) => code.load(left, k));
      code.forEach(0, given.columns, (column) => {
        const terms = rows.map((k, at) =>
          ir.mul(factors[at], code.load(right, ir.add(column, ir.mul(k, given.rightStep))))
        );
        code.store(out, column, ir.add(code.load(out, column), ...terms));
      });
    };
    const whole = ir.and(given.inner, ~(UNROLLED_STEPS - 1));
    code.for(0, whole, steps(UNROLLED_STEPS), UNROLLED_STEPS);
    code.for(whole, given.inner, steps(1));
  });
}

/** A vector times a matrix whose columns are contiguous: a dot product with each column. */
export function dotProducts(type: FloatType, packing: Expr): Routine {
  const [lanes, sums] = [8, 4];
  return ir.routine("dots", PRODUCT, (code, given) => {
    const [out, left, partial] = [given.out, given.left, packing].map((address) =>
      ir.bufferAt(type, address)
    );
    const whole = ir.and(given.inner, ~(lanes * sums - 1));
    code.for(0, given.columns, (column) => {
      const right = ir.bufferAt(type, advance(type, given.right, ir.mul(column, given.columnStep)));
      const term = (k: Expr) => ir.mul(code.load(left, k), code.load(right, k));
      code.forEach(0, lanes, (lane) => {
        const totals = range(sums).map(() => code.local(type, 0));
        code.for(0, whole, (k) => {
          totals.forEach((total, at) =>
            total.set(ir.add(total.get(), term(ir.add(lane, ir.add(k, at * lanes)))))
          );
        }, lanes * sums);
        code.store(partial, lane, ir.add(...totals.map((total) => total.get())));
      });
      const total = code.local(type, ir.add(...range(lanes).map((at) => code.load(partial, at))));
      code.for(whole, given.inner, (k) => total.set(ir.add(total.get(), term(k))));
      code.store(out, column, total.get());
    });
  });
}

// A matrix's stored connections, cut into blocks that each fit into one binding.

import type { MatrixData } from "../event_contract.ts";
import { randomLaw } from "../ops/sparse/random_rows.ts";

/** Keeps the threads of a gather's launch countable in 32 bits. */
const MAX_BLOCK_ROWS = 1 << 26;

/** The connections from `blockStart` up to `blockEnd`. A row may lie in several blocks. */
export interface Block {
  readonly blockStart: number;
  readonly blockEnd: number;
  readonly firstRow: number;
  readonly rowCount: number;
  /** The most positions that one row has in it. Those of a random row are its segments. */
  readonly longestRow: number;
}

/** The blocks of a matrix, each of at most `capacity` connections. */
export function blocksOf({ rows, columns, connectivity }: MatrixData, capacity: number): Block[] {
  const blocks: Block[] = [];
  if (connectivity.format === "random") {
    const longestRow = Math.ceil(columns / randomLaw(connectivity, columns).segment);
    for (let firstRow = 0; firstRow < rows; firstRow += MAX_BLOCK_ROWS) {
      const rowCount = Math.min(MAX_BLOCK_ROWS, rows - firstRow);
      blocks.push({ blockStart: 0, blockEnd: 0, firstRow, rowCount, longestRow });
    }
    return blocks;
  }
  const length = connectivity.format === "fixed" ? connectivity.connections : columns;
  const startOf = (row: number): number =>
    connectivity.format === "csr" ? connectivity.indptr[row] : row * length;
  for (let blockStart = 0, firstRow = 0; blockStart < startOf(rows);) {
    while (startOf(firstRow + 1) <= blockStart) firstRow++;
    const lastRow = Math.min(firstRow + MAX_BLOCK_ROWS, rows);
    const blockEnd = Math.min(blockStart + capacity, startOf(lastRow));
    let [row, longestRow] = [firstRow, 0];
    for (; row < rows && startOf(row) < blockEnd; row++) {
      const within = Math.min(startOf(row + 1), blockEnd) - Math.max(startOf(row), blockStart);
      longestRow = Math.max(longestRow, within);
    }
    blocks.push({ blockStart, blockEnd, firstRow, rowCount: row - firstRow, longestRow });
    blockStart = blockEnd;
  }
  return blocks;
}

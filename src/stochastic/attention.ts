import { checkInteger, checkOptions } from "../../kernels/internal.ts";
import { ShapeError, type Tensor, type TensorLike } from "../tensor/internal.ts";
import { type Matrix, matrixOf } from "./arguments.ts";
import {
  divideRows,
  MODE_OPTIONS,
  type ModeOptions,
  multiplierFor,
  tabulate,
  tensorOf,
  transposed,
} from "./mode.ts";

/** Options of {@link attention}. */
export interface AttentionOptions extends ModeOptions {
  /** Each head takes an equal block of the columns. The default is 1. */
  heads?: number;
}

function blockOf({ data, rows, columns }: Matrix, head: number, heads: number): Matrix {
  const width = columns / heads;
  return tabulate(rows, width, (row, column) => data[row * columns + head * width + column]);
}

/**
 * Attention as stochastic hardware can do it: each row of Q·Kᵀ is divided by its sum, and the
 * result weights V. There is no softmax. Queries are n × d, keys m × d and values m × e; the result
 * is n × e, with the heads side by side.
 */
export function attention(
  queries: TensorLike,
  keys: TensorLike,
  values: TensorLike,
  options: AttentionOptions = {},
): Tensor {
  checkOptions("attention", options, [...MODE_OPTIONS, "heads"]);
  const heads = checkInteger("heads", options.heads ?? 1, 1);
  const multiply = multiplierFor(options);
  const q = matrixOf("The queries", queries, "finite");
  const k = matrixOf("The keys", keys, "finite", { columns: q.columns });
  const v = matrixOf("The values", values, "finite", { rows: k.rows });
  if (q.columns === 0 || q.columns % heads !== 0 || v.columns % heads !== 0) {
    throw new ShapeError(
      `${heads} heads cannot share ${q.columns} columns of queries and ${v.columns} of values.`,
    );
  }
  const results = Array.from({ length: heads }, (_, head) => {
    const scores = multiply(blockOf(q, head, heads), transposed(blockOf(k, head, heads)));
    return multiply(divideRows(scores, scores), blockOf(v, head, heads)).data;
  });
  const width = v.columns / heads;
  return tensorOf(tabulate(
    q.rows,
    v.columns,
    (row, column) => results[Math.floor(column / width)][row * width + column % width],
  ));
}

// Matrix products of bitstreams: each result counts the bits that a sample shares with a row of
// weights. The results are numbered sample by sample, and a call computes a range of them.

import * as ir from "../ir/mod.ts";
import {
  ENCODER_STAGE_BYTES,
  type Encoding,
  STREAM_PARAMETERS,
  streamArguments,
  streamLayout,
  TILE_BLOCKS,
  TILE_BYTES,
  tileEncoder,
} from "./bernoulli.ts";

/** The working memory of {@link fusedProduct}. */
export const PRODUCT_STAGE_BYTES = ENCODER_STAGE_BYTES + TILE_BYTES;

const PRODUCT_PARAMETERS = {
  first: "u32",
  last: "u32",
  stage: "u32",
  counts: "u32",
  weights: "u32",
  rows: "u32",
  inputs: "u32",
} as const;

type Product = Record<keyof typeof PRODUCT_PARAMETERS | "length", ir.Expr>;

/** Adds to each of `rows` counts the bits that `words` words of a sample share with that row. */
function rowCounter(): ir.Routine {
  const parameters = {
    counts: "u32",
    rows: "u32",
    weights: "u32",
    rowBytes: "u32",
    sample: "u32",
    words: "u32",
  } as const;
  return ir.routine("count shared bits", parameters, (code, given) => {
    const countRows = (size: number) => (first: ir.Expr): void => {
      const rows = Array.from({ length: size }, (_, k) => ir.add(first, k));
      const counts = rows.map(() => code.local("u32", 0));
      code.forEach(0, given.words, (index) => {
        const sample = code.load(ir.bufferAt("u32", given.sample), index);
        rows.forEach((row, k) => {
          const weights = ir.bufferAt("u32", ir.add(given.weights, ir.mul(row, given.rowBytes)));
          counts[k].tally(ir.popcount(ir.and(sample, code.load(weights, index))));
        });
      });
      rows.forEach((row, k) =>
        code.accumulate("add", ir.bufferAt("u32", given.counts), row, counts[k].get())
      );
    };
    // Four rows share each load of the sample.
    const grouped = ir.and(given.rows, ~3);
    code.for(0, grouped, countRows(4), 4);
    code.for(grouped, given.rows, countRows(1));
  });
}

/** Counts `words` words at `address`, which are the sample's from byte `offset` on. */
type CountPart = (address: ir.Expr, offset: ir.Operand, words: ir.Expr) => void;

function forEachSample(
  code: ir.Builder,
  given: Product,
  body: (sample: ir.Expr, countPart: CountPart) => void,
): void {
  const { first, last, rows } = given;
  const rowBytes = ir.mul(streamLayout(given.length).words, given.inputs, 4);
  code.forEach(first, last, (index) => code.store(ir.bufferAt("u32", given.counts), index, 0));
  code.for(ir.div(first, rows), ir.div(ir.add(last, ir.sub(rows, 1)), rows), (sample) => {
    const start = ir.mul(sample, rows);
    const [from, to] = [ir.max(first, start), ir.min(last, ir.add(start, rows))];
    const counts = ir.add(given.counts, ir.mul(from, 4));
    body(sample, (address, offset, words) => {
      const weights = ir.add(given.weights, ir.mul(ir.sub(from, start), rowBytes), offset);
      code.call(rowCounter(), counts, ir.sub(to, from), weights, rowBytes, address, words);
    });
  });
}

/** The product of samples that are encoded already. */
export function packedProduct(): ir.Routine {
  const parameters = { ...PRODUCT_PARAMETERS, samples: "u32", length: "u32" } as const;
  return ir.routine("packed product", parameters, (code, given) => {
    const words = ir.mul(streamLayout(given.length).words, given.inputs);
    forEachSample(code, given, (sample, countPart) => {
      countPart(ir.add(given.samples, ir.mul(sample, words, 4)), 0, words);
    });
  });
}

/** The product of samples of probabilities. Each tile of their bits is used as it is generated. */
export function fusedProduct(encoding: Encoding): ir.Routine {
  const encoder = tileEncoder(encoding);
  const parameters = { ...PRODUCT_PARAMETERS, ...STREAM_PARAMETERS };
  return ir.routine("fused product", parameters, (code, given) => {
    const blocks = ir.mul(streamLayout(given.length).blocks, given.inputs);
    const tile = ir.add(given.stage, ENCODER_STAGE_BYTES);
    forEachSample(code, given, (sample, countPart) => {
      const before = ir.mul(sample, given.inputs);
      const streams = streamArguments({
        ...given,
        probabilities: ir.add(given.probabilities, ir.mul(before, 8)),
        stream: ir.add(given.stream, before),
      });
      const offset = code.local("u32", 0);
      code.for(0, blocks, (block) => {
        const count = ir.min(ir.sub(blocks, block), TILE_BLOCKS);
        const words = code.call(encoder, block, count, tile, given.stage, ...streams);
        countPart(tile, offset.get(), words);
        offset.set(ir.add(offset.get(), ir.mul(words, 4)));
      }, TILE_BLOCKS);
    });
  });
}

// A projection as the matrix of an event product, in the forms that a plugin may know.

import type {
  Connectivity,
  EventWork,
  ir,
  MatrixData,
  Weights,
} from "../../../../../kernels/mod.ts";
import { sizeOf } from "../../../state/range.ts";
import type { Synapses } from "../../../state/synapses.ts";

/** The synapses of each source, or of each target. */
interface Lines {
  readonly indptr: Uint32Array;
  readonly indices: Uint16Array | Uint32Array;
  /** The number of the synapse at each position, if that is not the position itself. */
  readonly order?: Uint32Array;
}

function bySource({ circuit: { heap }, rowStarts, targets }: Synapses): Lines {
  return { indptr: heap.view(rowStarts), indices: heap.view(targets) };
}

/** Unlike `Synapses.incoming`, this leaves nothing in the network's memory. */
function byTarget(synapses: Synapses): Lines {
  const { indices: targets } = bySource(synapses);
  const indptr = new Uint32Array(sizeOf(synapses.post.range) + 1);
  for (const target of targets) indptr[target + 1]++;
  for (let target = 1; target < indptr.length; target++) indptr[target] += indptr[target - 1];
  const [next, order] = [indptr.slice(), new Uint32Array(targets.length)];
  targets.forEach((target, synapse) => order[next[target]++] = synapse);
  const sources = synapses.sources();
  return { indptr, indices: order.map((synapse) => sources[synapse]), order };
}

function formatsOf({ indptr, indices }: Lines, columns: number): Connectivity["format"][] {
  const length = indptr[1];
  if (!indptr.every((start, row) => start === row * length)) return ["csr"];
  const isFull = length === columns && indices.every((column, at) => column === at % columns);
  return isFull ? ["dense", "fixed", "csr"] : ["fixed", "csr"];
}

/** The products of one spike that a projection can be: scatters first, and special formats first. */
export function* formsOf(
  synapses: Synapses,
  weight: string,
  dtype: ir.FloatType,
): Generator<EventWork> {
  const [sources, targets] = [sizeOf(synapses.pre.range), sizeOf(synapses.post.range)];
  const isShared = typeof synapses.stored(weight) === "number";
  for (const transpose of [true, false]) {
    const [rows, columns] = transpose ? [sources, targets] : [targets, sources];
    const shape = { rows, columns, connections: synapses.size / rows, dtype, transpose };
    for (const format of formatsOf((transpose ? bySource : byTarget)(synapses), columns)) {
      const weights = isShared && format !== "dense" ? "shared" : "each";
      yield { ...shape, format, weights, vectors: 1, active: 1 };
    }
  }
}

/** A copy of a projection in one of its forms. `stored` has its weights. */
export function matrixOf(
  synapses: Synapses,
  stored: number | ArrayLike<number>,
  { format, rows, columns, connections, transpose, dtype, weights: kind }: EventWork,
): MatrixData {
  const { indptr, indices, order } = (transpose ? bySource : byTarget)(synapses);
  const weightAt = (_: number, position: number): number =>
    typeof stored === "number" ? stored : stored[order?.[position] ?? position];
  const Values = dtype === "f64" ? Float64Array : Float32Array;
  const weights: Weights = kind === "shared"
    ? { kind, value: stored as number }
    : { kind: "each", values: new Values(indices.length).map(weightAt) };
  const connectivity: Connectivity = format === "dense"
    ? { format }
    : format === "fixed"
    ? { format, connections, indices: indices.slice() }
    : { format: "csr", indptr: indptr.slice(), indices: indices.slice() };
  return { rows, columns, dtype, connectivity, weights };
}

/** For each target, the sum of `term` over its synapses from some sources. */
export function sumOverSpikes(
  synapses: Synapses,
  sources: Uint32Array,
  term: (synapse: number) => number,
): Float64Array {
  const { indptr, indices } = bySource(synapses);
  const sums = new Float64Array(sizeOf(synapses.post.range));
  for (const source of sources) {
    for (let synapse = indptr[source]; synapse < indptr[source + 1]; synapse++) {
      sums[indices[synapse]] += term(synapse);
    }
  }
  return sums;
}

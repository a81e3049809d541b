// Sparse products with spikes, and their gradients. All three come from one form,
// Σ source[b, i]·weight[e]·target[b, j] over the edges e from i to j: each is its derivative by one
// factor, so the gradient of each is made of the other two.

import { checkOptions, describeValue, immediateBackend } from "../../kernels/internal.ts";
import { Heap, ir, type Kernel, type Region } from "../../kernels/mod.ts";
import type { Edges } from "../connect/mod.ts";
import { matrixData } from "../events/internal.ts";
import { EventMatrix } from "../events/mod.ts";
import {
  asTensor,
  record,
  type Shape,
  ShapeError,
  showShape,
  Tensor,
  type TensorLike,
} from "../tensor/internal.ts";
import { broadcastTo } from "../tensor/mod.ts";
import { cached } from "./elementwise.ts";

/** A rule's edges, or a matrix in compressed rows or with a fixed number in each row. */
export type Connections = Edges | EventMatrix<unknown>;

/** What {@linkcode eventProduct} takes. */
export interface EventProductInput {
  /** Which sources reach which targets. Their own weights are not used. */
  readonly connections: Connections;
  /** One weight for all connections, or one for each, row after row. */
  readonly weights: TensorLike;
  /** The spikes along the last axis. A value other than 1 scales its spike, and 0 costs nothing. */
  readonly spikes: TensorLike;
  /** True to scatter (Wᵀ·s, with nPre spikes). False, the default, to gather (W·s, with nPost). */
  readonly transpose?: boolean;
}

type Factor = "source" | "weight" | "target";
type Factors = Partial<Record<Factor, Tensor>>;

/** One sparse structure, in the memory of its kernels. */
class SparseForm {
  readonly #heap = new Heap();
  readonly #starts: Region<"u32">;
  readonly #targets: Region<"u32">;
  readonly #kernels = new Map<string, Kernel>();

  constructor(readonly shape: Shape, starts: ArrayLike<number>, targets: ArrayLike<number>) {
    this.#starts = this.#heap.copyIn("u32", starts);
    this.#targets = this.#heap.copyIn("u32", targets);
  }

  get count(): number {
    return this.#targets.length;
  }

  /** The derivative by the factor `wanted`, from the two others. `lead` are the batch axes. */
  contract(wanted: Factor, given: Factors, lead: Shape, type: ir.FloatType): Tensor {
    const heap = this.#heap;
    const [rows, columns] = this.shape;
    const batch = lead.reduce((product, length) => product * length, 1);
    const shapes = { source: [...lead, rows], weight: [this.count], target: [...lead, columns] };
    const lengths = { source: batch * rows, weight: this.count, target: batch * columns };
    const factors = ["source", "weight", "target"] as const;
    const regions = factors.map((factor) =>
      given[factor] ? heap.copyIn(type, given[factor].data) : heap.allocate(type, lengths[factor])
    );
    const kernel = cached(this.#kernels, wanted + type, () => this.#compile(wanted, type));
    kernel.run(...regions.map(({ offset }) => offset), batch);
    const result = new Tensor(heap.view(regions[factors.indexOf(wanted)]).slice(), shapes[wanted]);
    for (const region of regions) heap.free(region);
    const others = factors.filter((factor) => factor !== wanted);
    return record(
      result,
      others.map((factor) => given[factor]!),
      (gradient, needed) =>
        others.map((factor, at) =>
          needed[at] &&
          this.contract(factor, { ...given, [wanted]: gradient, [factor]: undefined }, lead, type)
        ),
    );
  }

  #compile(wanted: Factor, type: ir.FloatType): Kernel {
    const [rows, columns] = this.shape;
    const parameters = { source: "u32", weight: "u32", target: "u32", batch: "u32" } as const;
    const routine = ir.routine("contract", parameters, (code, given) => {
      const [sources, weights, targets] = [given.source, given.weight, given.target]
        .map((address) => ir.bufferAt(type, address));
      code.for(0, given.batch, (sample) =>
        code.for(0, rows, (row) => {
          const place = ir.add(ir.mul(sample, rows), row);
          const eachEdge = (body: (edge: ir.Expr, target: ir.Expr) => void) =>
            code.for(
              code.load(this.#starts, row),
              code.load(this.#starts, ir.add(row, 1)),
              (edge) => body(edge, ir.add(ir.mul(sample, columns), code.load(this.#targets, edge))),
            );
          if (wanted === "source") {
            const sum = code.local(type, 0);
            eachEdge((edge, target) =>
              sum.set(
                ir.add(sum.get(), ir.mul(code.load(weights, edge), code.load(targets, target))),
              )
            );
            return code.store(sources, place, sum.get());
          }
          const spike = code.load(sources, place);
          code.if(ir.notEqual(spike, 0), () =>
            eachEdge((edge, target) =>
              wanted === "target"
                ? code.accumulate("add", targets, target, ir.mul(spike, code.load(weights, edge)))
                : code.accumulate("add", weights, edge, ir.mul(spike, code.load(targets, target)))
            ));
        }));
    });
    return immediateBackend().compile(routine, this.#heap);
  }
}

const forms = new WeakMap<Connections, SparseForm>();

function formOf(connections: Connections): SparseForm {
  if (connections instanceof EventMatrix) {
    const { rows, connectivity } = matrixData(connections);
    if (connectivity.format !== "csr" && connectivity.format !== "fixed") {
      throw new TypeError(
        `A ${connectivity.format} matrix stores no connections. Use matmul for it.`,
      );
    }
    const starts = connectivity.format === "csr"
      ? connectivity.indptr
      : Array.from({ length: rows + 1 }, (_, row) => row * connectivity.connections);
    return new SparseForm(connections.shape, starts, connectivity.indices);
  }
  const { shape, rowStarts, targets } = connections ?? {};
  const isValid = rowStarts instanceof Uint32Array && targets instanceof Uint32Array &&
    rowStarts.length === shape?.[0] + 1 && rowStarts.every((start) => start <= targets.length) &&
    targets.every((target) => target < shape[1]);
  if (isValid) return new SparseForm(shape, rowStarts, targets);
  throw new TypeError(
    `Expected a rule's edges or a sparse matrix, found ${describeValue(connections)}.`,
  );
}

/**
 * The product of a sparse matrix and spikes, with gradients for the weights and for the spikes,
 * also those that are 0.
 *
 * ```ts
 * import { fromLists } from "saltatory/connect";
 * import { eventProduct } from "saltatory/dynamics";
 * import { grad, type Tensor } from "saltatory/tensor";
 *
 * const connections = fromLists([0, 0, 1], [0, 1, 1]).generate(2, 2);
 * const total = (weights: Tensor) =>
 *   eventProduct({ connections, weights, spikes: [1, 0], transpose: true }).sum();
 * grad(total)([0.5, 0.5, 0.5]).toArray(); // [1, 1, 0]
 * ```
 */
export function eventProduct(input: EventProductInput): Tensor {
  checkOptions("eventProduct", input, ["connections", "weights", "spikes", "transpose"]);
  const { connections, transpose = false } = input;
  const form = forms.get(connections) ?? formOf(connections);
  forms.set(connections, form);
  const [weights, spikes] = [asTensor(input.weights), asTensor(input.spikes)];
  const length = form.shape[transpose ? 0 : 1];
  if (spikes.shape.at(-1) !== length) {
    throw new ShapeError(
      `With transpose: ${transpose}, connections of the shape ${showShape(form.shape)} need ` +
        `${length} spikes along the last axis, found the shape ${showShape(spikes.shape)}.`,
    );
  }
  if (weights.size !== 1 && weights.size !== form.count) {
    throw new ShapeError(`Expected 1 or ${form.count} weights, found ${weights.size}.`);
  }
  const isShared = weights.size === 1;
  const isSingle = weights.dtype === "f32" || (isShared && spikes.dtype === "f32");
  const weight = broadcastTo(weights.reshape([weights.size]), [form.count]);
  return form.contract(
    transpose ? "target" : "source",
    { weight, [transpose ? "source" : "target"]: spikes },
    spikes.shape.slice(0, -1),
    isSingle ? "f32" : "f64",
  );
}

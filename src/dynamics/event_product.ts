// Products of a matrix and spikes that can be differentiated.

import { checkOptions, describeValue } from "../../kernels/checks.ts";
import type { Edges } from "../connect/mod.ts";
import { matrixData } from "../events/internal.ts";
import { EventMatrix } from "../events/mod.ts";
import {
  asTensor,
  ShapeError,
  showShape,
  type Tensor,
  type TensorLike,
} from "../tensor/internal.ts";
import { broadcastTo } from "../tensor/mod.ts";
import { EventForm } from "./event_form.ts";

/** A rule's edges, or a matrix in compressed rows or with a fixed number in each row. */
export type Connections = Edges | EventMatrix<boolean>;

/** What {@linkcode eventProduct} takes. */
export interface EventProductInput {
  /** Which sources reach which targets. Their own weights are not used. By default all do. */
  readonly connections?: Connections;
  /** One weight for all connections, or one for each. Without `connections`, a matrix. */
  readonly weights: TensorLike;
  /** The spikes along the last axis. A value other than 1 scales its spike, and 0 costs nothing. */
  readonly spikes: TensorLike;
  /** True to scatter (Wᵀ·s, with nPre spikes). False, the default, to gather (W·s, with nPost). */
  readonly transpose?: boolean;
}

const forms = new WeakMap<Connections, EventForm>();
let denseForm: EventForm | undefined;

function formOf(connections: Connections): EventForm {
  if (connections instanceof EventMatrix) {
    const { rows, connectivity } = matrixData(connections);
    if (connectivity.format !== "csr" && connectivity.format !== "fixed") {
      throw new TypeError(
        `A ${connectivity.format} matrix stores no connections. Pass its weights alone.`,
      );
    }
    const starts = connectivity.format === "csr"
      ? connectivity.indptr
      : Array.from({ length: rows + 1 }, (_, row) => row * connectivity.connections);
    return new EventForm({ starts, targets: connectivity.indices });
  }
  const { shape, rowStarts, targets } = connections ?? {};
  const isValid = rowStarts instanceof Uint32Array && targets instanceof Uint32Array &&
    rowStarts.length === shape?.[0] + 1 && rowStarts.every((start) => start <= targets.length) &&
    targets.every((target) => target < shape[1]);
  if (isValid) return new EventForm({ starts: rowStarts, targets });
  throw new TypeError(
    `Expected a rule's edges or a sparse matrix, found ${describeValue(connections)}.`,
  );
}

/**
 * The product of a sparse or dense matrix and spikes, with gradients for the weights and for the spikes,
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
  const [weights, spikes] = [asTensor(input.weights), asTensor(input.spikes)];
  const form = connections === undefined
    ? denseForm ??= new EventForm()
    : forms.get(connections) ?? formOf(connections);
  if (connections !== undefined) forms.set(connections, form);
  const shape = connections?.shape ?? weights.shape;
  if (shape.length !== 2) {
    throw new ShapeError(
      `Without connections, the weights must be a matrix, found ${showShape(shape)}.`,
    );
  }
  const length = shape[transpose ? 0 : 1];
  if (spikes.shape.at(-1) !== length) {
    throw new ShapeError(
      `With transpose: ${transpose}, connections of the shape ${showShape(shape)} need ` +
        `${length} spikes along the last axis, found the shape ${showShape(spikes.shape)}.`,
    );
  }
  const { count = weights.size } = form;
  if (weights.size !== 1 && weights.size !== count) {
    throw new ShapeError(`Expected 1 or ${count} weights, found ${weights.size}.`);
  }
  const isSingle = weights.dtype === "f32" || (weights.size === 1 && spikes.dtype === "f32");
  const weight = connections ? broadcastTo(weights.reshape([weights.size]), [count]) : weights;
  return form.contract(
    transpose ? "target" : "source",
    { weight, [transpose ? "source" : "target"]: spikes },
    { batch: spikes.shape.slice(0, -1), shape, type: isSingle ? "f32" : "f64" },
  );
}

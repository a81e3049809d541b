// Arrays of values for synapses, brought into the order in which the synapses are stored.

import { Tensor } from "../../tensor/internal.ts";
import { sizeOf } from "../state/range.ts";
import type { Synapses } from "../state/synapses.ts";
import { oneForEach } from "./setting.ts";

function fromMatrix(synapses: Synapses, { data, shape }: Tensor): Tensor {
  const { heap } = synapses.circuit;
  const starts = synapses.wholeRowStarts();
  const targets = synapses.whole(heap.view(synapses.targets));
  const values = new Float64Array(synapses.total);
  for (let source = 0; source < shape[0]; source++) {
    for (let synapse = starts[source]; synapse < starts[source + 1]; synapse++) {
      values[synapse] = data[source * shape[1] + targets[synapse]];
    }
  }
  return new Tensor(values);
}

/**
 * A value for each synapse, from a matrix of sources by targets or from a list. `order` gives each
 * synapse's position in the list, if that is not the order of storage.
 */
export function byEdge(
  synapses: Synapses,
  given: Tensor,
  what: string,
  order?: Uint32Array,
): Tensor {
  const [rows, columns] = given.shape;
  const { pre, post } = synapses;
  if (given.ndim === 2 && rows === sizeOf(pre.range) && columns === sizeOf(post.range)) {
    return fromMatrix(synapses, given);
  }
  const list = oneForEach(given, synapses.total, what, synapses.noun);
  if (order === undefined) return given;
  const values = new Float64Array(order.length);
  for (let synapse = 0; synapse < order.length; synapse++) values[synapse] = list[order[synapse]];
  return new Tensor(values);
}

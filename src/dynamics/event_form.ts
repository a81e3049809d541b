// A product with spikes and both its gradients come from one form,
// Σ source[b, i]·weight[e]·target[b, j] over the edges e from i to j. Each is its derivative by one
// factor, so the gradient of each is made of the other two.

import { Arena, immediateBackend } from "../../kernels/internal.ts";
import { ir, type Region } from "../../kernels/mod.ts";
import { record, type Shape, sizeOf, Tensor } from "../tensor/internal.ts";
import { matmul, transpose } from "../tensor/mod.ts";

const FACTORS = ["source", "weight", "target"] as const;
type Factor = typeof FACTORS[number];

/** The leading axes of the spikes, `[sources, targets]`, and what is computed in. */
interface Layout {
  readonly batch: Shape;
  readonly shape: Shape;
  readonly type: ir.FloatType;
}

// deno-fmt-ignore
const PARAMETERS = {
  source: "u32", weight: "u32", target: "u32", samples: "u32", rows: "u32", columns: "u32",
} as const;

/** Edges in compressed rows, or else all pairs, in the memory of their kernels. */
export class EventForm {
  readonly #arena = new Arena(immediateBackend());
  readonly #edges: { starts: Region<"u32">; targets: Region<"u32"> } | undefined;

  constructor(edges?: { starts: ArrayLike<number>; targets: ArrayLike<number> }) {
    this.#edges = edges && {
      starts: this.#arena.heap.copyIn("u32", edges.starts),
      targets: this.#arena.heap.copyIn("u32", edges.targets),
    };
  }

  /** The number of edges, if they are stored. */
  get count(): number | undefined {
    return this.#edges?.targets.length;
  }

  /** The derivative by the factor `wanted`, from the two others. */
  contract(wanted: Factor, given: Partial<Record<Factor, Tensor>>, layout: Layout): Tensor {
    const { batch, shape: [rows, columns], type } = layout;
    // No spike is there to skip, and a full product is faster in tiles.
    if (!this.#edges && wanted === "source") {
      return matmul(given.target!.astype(type), transpose(given.weight!));
    }
    const { heap } = this.#arena;
    const weight = this.count === undefined ? layout.shape : [this.count];
    const shape = { source: [...batch, rows], weight, target: [...batch, columns] }[wanted];
    const regions = FACTORS.map((factor) =>
      factor === wanted
        ? heap.allocate(type, sizeOf(shape))
        : heap.copyIn(type, given[factor]!.data)
    );
    const kernel = this.#arena.kernel({
      name: wanted + type,
      build: () => this.#routine(wanted, type),
    });
    kernel.run(...regions.map(({ offset }) => offset), sizeOf(batch), rows, columns);
    const result = new Tensor(heap.view(regions[FACTORS.indexOf(wanted)]).slice(), shape);
    for (const region of regions) heap.free(region);
    const others = FACTORS.filter((factor) => factor !== wanted);
    return record(
      result,
      others.map((factor) => given[factor]!),
      (gradient, needed) =>
        others.map((factor, at) =>
          needed[at] && this.contract(factor, { ...given, [wanted]: gradient }, layout)
        ),
    );
  }

  /** Emits `body` for each edge of a row, with the place of its weight and of its target. */
  #eachEdge(
    code: ir.Builder,
    { row, first, columns }: Record<"row" | "first" | "columns", ir.Expr>,
    body: (edge: ir.Expr, target: ir.Expr) => void,
  ): void {
    if (this.#edges === undefined) {
      return code.forEach(
        0,
        columns,
        (column) => body(ir.add(column, ir.mul(row, columns)), ir.add(column, first)),
      );
    }
    const { starts, targets } = this.#edges;
    const [start, end] = [code.load(starts, row), code.load(starts, ir.add(row, 1))];
    code.for(start, end, (edge) => body(edge, ir.add(first, code.load(targets, edge))));
  }

  #routine(wanted: Factor, type: ir.FloatType): ir.Routine {
    return ir.routine(
      "contract",
      PARAMETERS,
      (code, { samples, rows, columns, ...given }) => {
        const [sources, weights, targets] = FACTORS.map((factor) =>
          ir.bufferAt(type, given[factor])
        );
        const addTo = (buffer: ir.IrBuffer, index: ir.Expr, term: ir.Expr) =>
          code.store(buffer, index, ir.add(code.load(buffer, index), term));
        const emitRow = (row: ir.Expr, sample: ir.Expr) => {
          const source = ir.add(ir.mul(sample, rows), row);
          const place = { row, first: ir.mul(sample, columns), columns };
          if (wanted === "source") {
            return this.#eachEdge(
              code,
              place,
              (edge, target) =>
                addTo(
                  sources,
                  source,
                  ir.mul(code.load(weights, edge), code.load(targets, target)),
                ),
            );
          }
          const spike = code.load(sources, source);
          code.if(
            ir.notEqual(spike, 0),
            () =>
              this.#eachEdge(
                code,
                place,
                (edge, target) =>
                  wanted === "target"
                    ? addTo(targets, target, ir.mul(spike, code.load(weights, edge)))
                    : addTo(weights, edge, ir.mul(spike, code.load(targets, target))),
              ),
          );
        };
        // A row of weights stays in the cache for all the samples.
        code.for(0, rows, (row) => code.for(0, samples, (sample) => emitRow(row, sample)));
      },
    );
  }
}

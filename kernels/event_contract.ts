// The part of the backend contract that multiplies a matrix by spikes. All data in it is checked.

/** How weights are stored. Products are f64 for f64, and f32 for the others. */
export type WeightType = "f32" | "f64" | "f16" | "bf16";

/** How a GPU shares out a row: one thread per row, or a warp of 32 threads per row. */
export type Variant = "tpr" | "wpr";

/** Column numbers, in 16 bits where they fit. */
export type ColumnIndices = Uint16Array | Uint32Array;

/** Where a matrix has its connections. A column may stand in a row more than once. */
export type Connectivity =
  | { readonly format: "fixed"; readonly connections: number; readonly indices: ColumnIndices }
  | { readonly format: "csr"; readonly indptr: Uint32Array; readonly indices: ColumnIndices }
  | { readonly format: "dense" }
  | {
    readonly format: "random";
    readonly probability: number;
    readonly key: readonly [number, number];
  };

/** The weights of a matrix. Those of f16 and bf16 are held as their bits. */
export type Weights =
  | { readonly kind: "shared"; readonly value: number }
  | { readonly kind: "each"; readonly values: Float32Array | Float64Array | Uint16Array }
  /** Of random connectivity: `offset + scale · x`, with x uniform on [0, 1) or standard normal. */
  | { readonly kind: "uniform" | "normal"; readonly offset: number; readonly scale: number };

/** A matrix as backends get it. Its arrays never change. */
export interface MatrixData {
  /** The number of rows. */
  readonly rows: number;
  /** The number of columns. */
  readonly columns: number;
  /** How the weights are stored. */
  readonly dtype: WeightType;
  /** Where the connections are. */
  readonly connectivity: Connectivity;
  /** What they weigh. */
  readonly weights: Weights;
}

/** One or more vectors of spikes, as lists of their active positions. */
export interface SpikeLists {
  /** Vector `v` has the entries of `active` from `starts[v]` up to `starts[v + 1]`. */
  readonly starts: Uint32Array;
  /** The active positions, rising within each vector. */
  readonly active: Uint32Array;
}

/** One product with a loaded matrix. */
export interface ProductRequest {
  /** Active rows for a scatter, active columns for a gather. At least one is active. */
  readonly spikes: SpikeLists;
  /** True to scatter (Wᵀ·s), false to gather (W·s). */
  readonly transpose: boolean;
  /** The variant that dispatch chose. A backend with one kernel ignores it. */
  readonly variant: Variant;
  /** How many threads a CPU may use. */
  readonly threads: number | "auto";
  /** Takes the result of each vector, one after the other. Every element must be written. */
  readonly out: Float32Array | Float64Array;
}

/** A matrix that a backend holds, between products. */
export interface LoadedMatrix {
  /** Fills `request.out`. If it fails, the matrix is disposed, and loaded anew for the next one. */
  multiply(request: ProductRequest): void | Promise<void>;
  /** Gives back what it holds. */
  dispose(): void;
}

/** What dispatch knows of a product. */
export interface EventWork {
  /** The layout of the matrix. */
  readonly format: Connectivity["format"];
  /** The number of rows, nPre. */
  readonly rows: number;
  /** The number of columns, nPost. */
  readonly columns: number;
  /** The mean number of connections in a row, nConn. */
  readonly connections: number;
  /** The kind of weights. */
  readonly weights: Weights["kind"];
  /** How they are stored. */
  readonly dtype: WeightType;
  /** True for a scatter. */
  readonly transpose: boolean;
  /** The number of spike vectors. */
  readonly vectors: number;
  /** The number of spikes in all vectors together. */
  readonly active: number;
}

/** A backend's own products. A backend that compiles IR gets the library's without this. */
export interface EventKernels {
  /** Why it cannot do this work, if it cannot. */
  refuses?(work: EventWork): string | undefined;
  /** Why "auto" should give it this work, if it should. Asked of the backends in `plugins`. */
  claims?(work: EventWork): string | undefined;
  /** Takes up a matrix. It is called once for a matrix object, before its first product. */
  load(matrix: MatrixData): LoadedMatrix | Promise<LoadedMatrix>;
}

/** The number of connections that a product visits. */
export function visitedConnections(work: EventWork): number {
  if (work.transpose) return work.active * work.connections;
  return work.rows * (work.format === "dense" ? work.active : work.vectors * work.connections);
}

/** The mean number of connections in a row. */
export function meanConnections({ rows, columns, connectivity }: MatrixData): number {
  if (connectivity.format === "dense") return columns;
  if (connectivity.format === "random") return columns * connectivity.probability;
  return connectivity.indices.length / (rows || 1);
}

import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import * as events from "saltatory/events";
import { type Backend, builtinBackends } from "saltatory/kernels";
import { RandomStream } from "saltatory/random";
import { Tensor } from "saltatory/tensor";
import { needs } from "../requirements.ts";
import { type Case, denseProduct, type Format, LONG_ROWS, makeCase, SHAPES } from "./cases.ts";

type Operator<Result> = (input: object, options: events.DispatchOptions) => Promise<Result>;

const OPERATORS = {
  fixed: [events.binaryFcnmv, events.binaryFcnmm],
  csr: [events.binaryCsrmv, events.binaryCsrmm],
  dense: [events.binaryDensemv, events.binaryDensemm],
  random: [events.binaryJitmv, events.binaryJitmm],
} as unknown as Record<Format, [Operator<events.FloatArray>, Operator<Tensor>]>;

/** No spikes, all spikes, and some among zeros and negative numbers. */
function spikeVectors(size: number): Float32Array[] {
  const random = new RandomStream(size);
  const mixed = Float32Array.from({ length: size }, () => Math.floor(random.uniform() * 3) - 1);
  return [new Float32Array(size), new Float32Array(size).fill(1), mixed];
}

const cases = new Map<string, Case & { expected: number[][][] }>();

function caseOf(...given: Parameters<typeof makeCase>) {
  const key = JSON.stringify(given);
  if (!cases.has(key)) {
    const made = makeCase(...given);
    const shape = made.input.shape as number[];
    const expected = [false, true].map((transpose) =>
      spikeVectors(shape[transpose ? 0 : 1]).map((spikes) =>
        denseProduct(made.dense, shape, spikes, transpose)
      )
    );
    cases.set(key, { ...made, expected });
  }
  return cases.get(key)!;
}

function assertClose(
  actual: (index: number) => number,
  expected: number[],
  tolerance: number,
  label: string,
): void {
  expected.forEach((value, index) => {
    if (Math.abs(actual(index) - value) <= tolerance * (1 + Math.abs(value))) return;
    assert.fail(`${label}: element ${index} is ${actual(index)}, expected ${value}`);
  });
}

async function checkRow(
  format: Format,
  kind: "one" | "each",
  dtype: events.WeightType,
  options: events.DispatchOptions,
): Promise<void> {
  const [matvec, matmat] = OPERATORS[format];
  // Only drawn weights round. All other sums are exact.
  const tolerance = format === "random" && kind === "each" ? (dtype === "f64" ? 1e-12 : 2e-5) : 0;
  for (const shape of [...SHAPES, LONG_ROWS]) {
    const { input, expected } = caseOf(format, kind, shape);
    await Promise.all([false, true].map(async (transpose) => {
      const size = (input.shape as number[])[transpose ? 0 : 1];
      const vectors = spikeVectors(size);
      const wanted = expected[Number(transpose)];
      const label = `${shape.name}, transpose ${transpose}`;
      const columns = new Float32Array(size * 3).map((_, at) => vectors[at % 3][(at / 3) | 0]);
      const [one, all] = await Promise.all([
        matvec({ ...input, dtype, spikes: vectors[2], transpose }, options),
        matmat({ ...input, dtype, spikes: new Tensor(columns, [size, 3]), transpose }, options),
      ]);
      assert.ok(one instanceof (dtype === "f64" ? Float64Array : Float32Array));
      assert.equal(one.length, wanted[2].length);
      assertClose((index) => one[index], wanted[2], tolerance, label);
      assert.deepEqual(all.shape, [one.length, 3]);
      wanted.forEach((column, vector) => {
        assertClose((index) => all.data[index * 3 + vector], column, tolerance, label);
      });
    }));
  }
}

/** 134 MiB of weights, and their products with every tenth spike. */
function largeMatrix() {
  const [rows, connections, columns] = [35_001, 1001, 70_000];
  const indices = new Uint32Array(rows * connections);
  const weights = new Float32Array(indices.length);
  const scattered = new Float32Array(columns);
  const gathered = new Float32Array(rows);
  for (let row = 0, position = 0; row < rows; row++) {
    for (let next = 0; next < connections; next++, position++) {
      const column = indices[position] = (row * 7 + next * 69) % columns;
      const weight = weights[position] = (position & 15) / 4;
      if (row % 10 === 0) scattered[column] += weight;
      if (column % 10 === 0) gathered[row] += weight;
    }
  }
  return { rows, columns, indices, weights, scattered, gathered };
}

let large: ReturnType<typeof largeMatrix> | undefined;

async function checkLargeMatrix(backend: Backend): Promise<void> {
  const { rows, columns, indices, weights, scattered, gathered } = large ??= largeMatrix();
  assert.ok(weights.byteLength > 128 << 20);
  const matrix = events.fixedNumberMatrix({ weights, indices, shape: [rows, columns] }, {
    backend,
  });
  const everyTenth = (length: number) => Uint8Array.from({ length }, (_, at) => +(at % 10 === 0));
  for (const variant of backend.compile ? ["auto"] as const : ["tpr", "wpr"] as const) {
    assert.deepEqual(
      await matrix.matvec(everyTenth(rows), { transpose: true, variant }),
      scattered,
    );
    assert.deepEqual(await matrix.matvec(everyTenth(columns), { variant }), gathered);
  }
  matrix.dispose();
}

for (const backend of builtinBackends) {
  const { available } = await backend.probe();
  describe(`event products on ${backend.name}`, needs(backend.name, available), () => {
    for (const format of Object.keys(OPERATORS) as Format[]) {
      for (const kind of format === "dense" ? ["each"] as const : ["one", "each"] as const) {
        for (const dtype of ["f32", "f64", "f16", "bf16"] as const) {
          if (dtype === "f64" && !backend.precisions.includes("f64")) continue;
          // Each dtype would take a C compiler seconds, for code that other backends print too.
          if (dtype !== "f32" && backend.compileInBackground && format !== "fixed") continue;
          for (const variant of ["tpr", "wpr"] as const) {
            it(`equal the dense product: ${format}, ${kind} weight, ${dtype}, ${variant}`, () =>
              checkRow(format, kind, dtype, { backend, variant }));
          }
        }
      }
    }
    it("equal the dense product for a matrix above 128 MiB", () => checkLargeMatrix(backend));
  });
}

import { checkInteger, checkOptions } from "../../kernels/internal.ts";
import { deriveKey, type RandomKey, seedKey } from "../random/internal.ts";
import { RandomStream } from "../random/mod.ts";
import { Tensor, type TensorLike } from "../tensor/internal.ts";
import { checkLength, DEFAULT_SEED, type Matrix, matrixOf, vectorOf } from "./arguments.ts";
import { checkWords, wordsFor } from "./bitstream.ts";
import {
  allocateStreams,
  checkEncoding,
  encodeInto,
  type Encoding,
  type PackedStreams,
} from "./encode.ts";
import { type BitstreamEngine, type OnEngine, workspaceOf } from "./engine.ts";
import { checkRowBits, multiplyEncoding, multiplyPacked, type PackedMatrix } from "./product.ts";

/** Options of {@link DenseLayer}. */
export interface DenseOptions extends OnEngine {
  /** The bits in a stream. The default is 1024. */
  length?: number;
  /** Seeds the weights and their streams. The default is 24301. */
  seed?: number;
  /** Neurons × inputs, clamped to 0..1. By default they are uniform on 0..1. */
  weights?: TensorLike;
  /** How the weights are encoded. The default is "fast", which rounds them down to 1/256. */
  weightEncoding?: Encoding;
}

/** Options of a forward pass. */
export interface ForwardOptions {
  /** Seeds the streams of the inputs. The default is 44257. */
  seed?: number;
}

/** The names in {@link DenseOptions}. */
export const DENSE_OPTIONS = ["length", "seed", "weights", "weightEncoding", "engine"];

/**
 * Estimates W·x with bitstreams: output j is Σᵢ popcount(wⱼᵢ AND xᵢ) / length. There is no bias
 * and no activation. Inputs and weights are clamped to 0..1.
 */
export class DenseLayer {
  /** The number of inputs. */
  readonly inputs: number;
  /** The number of outputs. */
  readonly neurons: number;
  /** The bits in a stream. */
  readonly length: number;
  readonly #engine: BitstreamEngine | undefined;
  readonly #key: RandomKey;
  readonly #encoding: Encoding;
  readonly #packed: PackedMatrix;
  #weights: Float64Array = new Float64Array(0);

  /** Makes a layer, and encodes its weights. */
  constructor(inputs: number, neurons: number, options: DenseOptions = {}) {
    checkOptions("DenseLayer", options, DENSE_OPTIONS);
    const { seed = 24301, weights, weightEncoding = "fast" } = options;
    this.inputs = checkInteger("The number of inputs", inputs, 1);
    this.neurons = checkInteger("The number of neurons", neurons, 1);
    const length = this.length = checkLength(options.length);
    checkRowBits(inputs, length);
    this.#engine = options.engine;
    this.#encoding = checkEncoding(weightEncoding);
    // A key of their own keeps the weights' streams independent of inputs with the same seed.
    this.#key = deriveKey(seedKey(seed), 1);
    const words = allocateStreams(neurons * inputs, length);
    this.#packed = { words, rows: neurons, inputs, length };
    this.setWeights(
      weights ?? new RandomStream(seed).fillUniform(new Float64Array(neurons * inputs)),
    );
  }

  /** A copy of the weights, as neurons × inputs. */
  get weights(): Tensor {
    return new Tensor(this.#weights.slice(), [this.neurons, this.inputs]);
  }

  /** A copy of the weights' streams, as [neuron][input][word]. */
  get packedWeights(): BigUint64Array {
    return this.#packed.words.slice();
  }

  /** A copy of one weight's stream. */
  weightSlice(neuron: number, input: number): BigUint64Array {
    checkInteger("The neuron", neuron, 0, this.neurons - 1);
    checkInteger("The input", input, 0, this.inputs - 1);
    const words = wordsFor(this.length);
    const start = (neuron * this.inputs + input) * words;
    return this.#packed.words.slice(start, start + words);
  }

  /** Replaces the weights, clamped to 0..1, and encodes them anew. */
  setWeights(weights: TensorLike): void {
    const shape = { rows: this.neurons, columns: this.inputs };
    const { data } = matrixOf("The weights", weights, "probabilities", shape);
    const workspace = workspaceOf(this.#engine);
    this.#weights = data.map((weight) => Math.min(Math.max(weight, 0), 1));
    const drawing = { length: this.length, key: this.#key, encoding: this.#encoding };
    workspace.forget(this.#packed.words);
    encodeInto(workspace, this.#weights, drawing, this.#packed.words);
  }

  /** The outputs for one sample, which is encoded exactly. */
  forward(values: TensorLike, options: ForwardOptions = {}): Float64Array {
    return this.#multiply(this.#sample(values), "exact", options);
  }

  /** The outputs for one sample, with fast encoding. */
  forwardFast(values: TensorLike, options: ForwardOptions = {}): Float64Array {
    return this.#multiply(this.#sample(values), "fast", options);
  }

  /** The outputs for one sample that is encoded already, with a stream for each input. */
  forwardPrepacked(streams: PackedStreams | BigUint64Array): Float64Array {
    const bare = streams instanceof BigUint64Array;
    const data = bare ? streams : streams?.data;
    checkWords("The streams of forwardPrepacked", data);
    const words = this.inputs * wordsFor(this.length);
    if (data.length !== words || (!bare && streams.length !== this.length)) {
      const found = bare ? `${data.length} words` : `${streams.shape?.[0]} of ${streams.length}`;
      throw new RangeError(
        `The layer expects ${this.inputs} streams of ${this.length} bits (${words} words), ` +
          `found ${found}.`,
      );
    }
    return multiplyPacked(workspaceOf(this.#engine), this.#packed, data);
  }

  /**
   * The outputs for samples × inputs, as samples × neurons, with fast encoding. Every sample has
   * streams of its own; the first has those of {@link forwardFast}.
   */
  forwardBatch(samples: TensorLike, options: ForwardOptions = {}): Tensor {
    const batch = matrixOf("The samples", samples, "probabilities", { columns: this.inputs });
    return new Tensor(this.#multiply(batch, "fast", options), [batch.rows, this.neurons]);
  }

  #sample(values: TensorLike): Matrix {
    const data = vectorOf("The inputs", values, "probabilities", this.inputs);
    return { data, rows: 1, columns: this.inputs };
  }

  #multiply(samples: Matrix, encoding: Encoding, options: ForwardOptions): Float64Array {
    checkOptions("a forward pass", options, ["seed"]);
    const drawing = { length: this.length, key: seedKey(options.seed ?? DEFAULT_SEED), encoding };
    return multiplyEncoding(workspaceOf(this.#engine), this.#packed, samples, drawing);
  }
}

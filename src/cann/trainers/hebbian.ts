import { checkInteger, checkOptions, describeValue } from "../../../kernels/checks.ts";
import { State } from "../../nn/mod.ts";
import { asTensor, sameShape, ShapeError, showShape, sizeOf } from "../../tensor/internal.ts";
import {
  abs,
  matmul,
  max,
  stack,
  type Tensor,
  type TensorLike,
  transpose,
} from "../../tensor/mod.ts";
import { checkFinite, notNegative } from "../arguments.ts";
import { BrainInspiredModel } from "../models/brain_inspired_model.ts";
import {
  listPatterns,
  type Patterns,
  PROGRESS_OPTIONS,
  type ProgressOptions,
  Trainer,
} from "./trainer.ts";

/** When a prediction ends. */
export interface SettlingOptions {
  /** The most updates: 20. */
  readonly maxIterations?: number;
  /** The state has settled once an update changes no neuron by more than this: 10⁻⁶. */
  readonly tolerance?: number;
}

/** Options of {@linkcode HebbianTrainer}. */
export interface HebbianOptions extends ProgressOptions, SettlingOptions {}

const SETTLING_OPTIONS = ["maxIterations", "tolerance"];

function settling(options: SettlingOptions, usual: Required<SettlingOptions>) {
  return {
    maxIterations: checkInteger("maxIterations", options.maxIterations ?? usual.maxIterations, 1),
    tolerance: notNegative("tolerance", options.tolerance ?? usual.tolerance),
  };
}

/** Stores patterns by Hebb's rule, and recalls them by letting the model settle. */
export class HebbianTrainer extends Trainer<BrainInspiredModel> {
  readonly #settling: Required<SettlingOptions>;
  #last: { iterations: number; settled: boolean } | undefined;

  /** A trainer of `model`. */
  constructor(model: BrainInspiredModel, options: HebbianOptions = {}) {
    checkOptions("HebbianTrainer", options, [...PROGRESS_OPTIONS, ...SETTLING_OPTIONS]);
    if (!(model instanceof BrainInspiredModel)) {
      throw new TypeError(`Expected a BrainInspiredModel, found ${describeValue(model)}.`);
    }
    const { maxIterations, tolerance, ...progress } = options;
    super(model, progress);
    this.#settling = settling({ maxIterations, tolerance }, { maxIterations: 20, tolerance: 1e-6 });
  }

  /** How the last prediction ended. */
  get lastPrediction(): { readonly iterations: number; readonly settled: boolean } | undefined {
    return this.#last;
  }

  #flattened(what: string, pattern: Tensor): Tensor {
    const { name, varshape } = this.model;
    if (pattern.size !== sizeOf(varshape)) {
      throw new ShapeError(
        `${what} has ${pattern.size} values, but ${name} has ${sizeOf(varshape)} neurons.`,
      );
    }
    return checkFinite(what, pattern.astype("f64").reshape([-1]));
  }

  /** W += the mean of (ξ − ρ)(ξ − ρ)ᵀ with a zero diagonal, where ρ is the mean of all entries. */
  train(patterns: Patterns): void {
    const rows = listPatterns(patterns).map((each, at) => this.#flattened(`Pattern ${at}`, each));
    if (rows.length === 0) throw new RangeError("Training needs at least one pattern.");
    if (this.model.applyHebbianLearning) this.model.applyHebbianLearning(stack(rows));
    else this.#learn(stack(rows));
    this.report({ stage: "train", done: rows.length, total: rows.length });
  }

  #learn(patterns: Tensor): void {
    const { name, weightAttr } = this.model;
    const [count, length] = patterns.shape;
    const weights = Reflect.get(this.model, weightAttr) as State | undefined;
    if (!(weights instanceof State) || !sameShape(weights.value.shape, [length, length])) {
      throw new TypeError(
        `${name} needs a Parameter of the shape ${showShape([length, length])} in its field ` +
          `"${weightAttr}", or its own applyHebbianLearning.`,
      );
    }
    const centered = patterns.sub(patterns.mean());
    const sum = weights.value.add(matmul(transpose(centered), centered).div(count));
    for (let at = 0; at < length; at++) sum.data[at * (length + 1)] = 0;
    weights.value = sum.astype(weights.value.dtype);
  }

  /** Starts the model at `pattern`, and gives its state in the same shape once it has settled. */
  predict(pattern: TensorLike, options: SettlingOptions = {}): Tensor {
    checkOptions("predict", options, SETTLING_OPTIONS);
    const { maxIterations: total, tolerance } = settling(options, this.#settling);
    const { model } = this;
    const given = asTensor(pattern);
    let state = this.#flattened("The pattern", given).reshape(model.varshape);
    model.initState().set({ [model.stateAttr]: state });
    let [done, settled] = [0, false];
    while (done < total && !settled) {
      const before = state;
      model.update();
      state = model.get(model.stateAttr).toDecimal();
      settled = max(abs(state.sub(before))).item() <= tolerance;
      done++;
      if (this.reports("iteration")) {
        this.report({ stage: "iteration", done, total, energy: model.energy });
      }
    }
    this.#last = { iterations: done, settled };
    return state.reshape(given.shape);
  }

  /** The answer to each pattern. All are checked before the first is run. */
  override predictBatch(patterns: Patterns, options: ProgressOptions = {}): Tensor[] {
    const list = listPatterns(patterns);
    list.forEach((pattern, at) => this.#flattened(`Pattern ${at}`, pattern));
    return super.predictBatch(list, options);
  }
}

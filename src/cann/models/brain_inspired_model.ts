import { Dynamics } from "../../dynamics/mod.ts";
import type { Tensor } from "../../tensor/mod.ts";

/**
 * A network that learns patterns, and that a `HebbianTrainer` can train and run. A model of your
 * own has a state variable `s`, and either an N × N `Parameter` in the field `W` or its own
 * `applyHebbianLearning`. Its constructor passes a `dt`, which is the time of one update.
 */
export abstract class BrainInspiredModel extends Dynamics {
  /** The field that holds the weights. */
  get weightAttr(): string {
    return "W";
  }

  /** The variable that holds the pattern. */
  get stateAttr(): string {
    return "s";
  }

  /** The energy of the present state. */
  abstract get energy(): number;

  /** Learns the rows of `patterns` by a rule of its own, in place of the trainer's. */
  applyHebbianLearning?(patterns: Tensor): void;

  /** Changes the number of neurons, if the model can. */
  resize?(numNeurons: number, options?: { readonly preserveSubmatrix?: boolean }): this;
}

import type { Tensor } from "../../tensor/mod.ts";

/** A sum this far below its terms is what rounding left of an exact tie. */
const TIE = 1e-13;

/** W s for a changing state s, from its overlap with each learnt pattern. */
export class HopfieldField {
  readonly #overlaps: Float64Array;

  constructor(
    private readonly memories: Tensor,
    private readonly shares: Tensor,
    private readonly given: Tensor,
    readonly state: Float64Array,
  ) {
    this.#overlaps = new Float64Array(shares.size).map((_, pattern) =>
      this.#timesState(memories, pattern)
    );
  }

  #timesState({ data }: Tensor, row: number): number {
    const { state } = this;
    let sum = 0;
    for (let at = 0; at < state.length; at++) sum += data[row * state.length + at] * state[at];
    return sum;
  }

  /** The recurrent input of one neuron. */
  at(neuron: number): number {
    let sum = this.given.size > 0 ? this.#timesState(this.given, neuron) : 0;
    let scale = Math.abs(sum);
    for (let pattern = 0; pattern < this.#overlaps.length; pattern++) {
      const own = this.memories.data[pattern * this.state.length + neuron];
      const others = this.#overlaps[pattern] - own * this.state[neuron];
      const term = this.shares.data[pattern] * own * others;
      sum += term;
      scale += Math.abs(term);
    }
    return Math.abs(sum) <= TIE * scale ? 0 : sum;
  }

  set(neuron: number, value: number): void {
    const change = value - this.state[neuron];
    this.state[neuron] = value;
    for (let pattern = 0; pattern < this.#overlaps.length; pattern++) {
      this.#overlaps[pattern] += change * this.memories.data[pattern * this.state.length + neuron];
    }
  }
}

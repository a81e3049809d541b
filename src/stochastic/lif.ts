import { checkOptions } from "../../kernels/internal.ts";
import {
  advanceLif,
  checkSigned,
  LIF_OPTIONS,
  type LifInput,
  type LifOptions,
  type LifParameters,
  lifParameters,
  type LifState,
} from "./lif_rule.ts";

/** What drives one step. All are whole numbers: in Q8.8, 256 stands for 1. */
export interface LifDrive {
  /** The share of the distance to rest that leaks away. */
  leakK: number;
  /** The factor of the current. */
  gainK: number;
  /** The input. */
  current: number;
  /** Added to the voltage. The default is 0. */
  noise?: number;
}

/** The outcome of one step. */
export interface LifStep {
  /** Whether the neuron fired. */
  readonly spike: 0 | 1;
  /** The voltage after any reset. */
  readonly voltage: number;
}

/**
 * A leaky integrate-and-fire neuron in fixed point, Q8.8 by default, which equals the hardware bit
 * for bit: v ← v + ⌊(rest − v)·leakK / 256⌋ + ⌊current·gainK / 256⌋ + noise. Overflow wraps.
 */
export class FixedPointLif {
  /** Its parameters, with the defaults filled in. */
  readonly parameters: Readonly<Required<LifOptions>>;
  #state: LifState;
  readonly #input: LifInput = constantInput();
  readonly #spikes = new Uint8Array(1);
  readonly #voltages = new Int16Array(1);

  /** Makes a neuron at rest. */
  constructor(options: LifOptions = {}) {
    checkOptions("FixedPointLif", options, LIF_OPTIONS);
    this.parameters = Object.freeze(lifParameters(options));
    this.#state = restingState(this.parameters);
  }

  /** The voltage now. */
  get voltage(): number {
    return this.#state.voltage;
  }

  /** Takes one step. */
  step(drive: LifDrive): LifStep {
    checkOptions("A neuron's step", drive, ["leakK", "gainK", "current", "noise"]);
    const [{ width }, input] = [this.parameters, this.#input];
    input.leak = checkSigned("leakK", drive.leakK, width);
    input.gain = checkSigned("gainK", drive.gainK, width);
    input.currents[0] = checkSigned("current", drive.current, width);
    input.noises[0] = checkSigned("noise", drive.noise ?? 0, width);
    this.#spikes[0] = 0;
    advanceLif(this.parameters, this.#state, input, this.#spikes, this.#voltages, 0, 1);
    return { spike: this.#spikes[0] as 0 | 1, voltage: this.#state.voltage };
  }

  /** Returns to rest. */
  reset(): void {
    this.#state = restingState(this.parameters);
  }
}

/** Where a neuron starts. */
export function restingState({ rest }: LifParameters): LifState {
  return { voltage: rest, waiting: 0 };
}

/** Room for one current and one noise. */
export function constantInput(leak: number = 0, gain: number = 0): LifInput {
  const [currents, noises] = [new Int16Array(1), new Int16Array(1)];
  return { leak, gain, currents, noises, currentStride: 0, noiseStride: 0 };
}

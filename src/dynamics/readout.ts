// The last layer of a spiking network.

import { checkOptions } from "../../kernels/checks.ts";
import { MEMORY_STEPS, TIME } from "../engine/internal.ts";
import { borrow, following, LAYER_OPTIONS, LayerArrays } from "../nn/internal.ts";
import { type InitialValue, kaimingNormal, type LayerOptions, type State } from "../nn/mod.ts";
import { sizeOf } from "../tensor/internal.ts";
import {
  broadcastTo,
  divide,
  type DType,
  exp,
  matmul,
  maximum,
  type Shape,
  type Tensor,
  zeros,
} from "../tensor/mod.ts";
import { DIMENSIONLESS, type Operand, type Quantity } from "../units/internal.ts";
import { Dynamics, DYNAMICS_OPTIONS, type DynamicsOptions } from "./dynamics.ts";
import { fitted, shapeOf, type Size } from "./shapes.ts";

/** A time constant, in seconds, with which nothing outlasts a step. */
const INSTANT = 1e-15;

/** Options of {@linkcode LeakyRateReadout}. */
export interface ReadoutOptions extends DynamicsOptions, LayerOptions {
  /** The time constant, one for each output, or a `Parameter`. By default 5 ms. */
  readonly tau?: Operand;
  /** The first weights. By default `kaimingNormal()`, with the variance 2/inSize. */
  readonly wInit?: InitialValue;
}

/**
 * A leaky sum of weighted inputs: r ← e^(−dt/tau)·r + x·weight. `update` takes x and gives r.
 *
 * ```ts
 * import { LeakyRateReadout } from "saltatory/dynamics";
 *
 * const readout = new LeakyRateReadout(3, 2, { wInit: 1 }).initState();
 * readout.update([1, 0, 1], { dt: "1 ms" }).toArray(); // [2, 2]
 * ```
 */
export class LeakyRateReadout extends Dynamics {
  /** Of shape `[inSize, outSize]`. */
  readonly weight: State;
  readonly #inShape: Shape;
  readonly #tau: () => Tensor;
  readonly #isDtypeGiven: boolean;
  #hasWarned = false;

  /** A layer from `inSize` inputs to `outSize` rates. */
  constructor(inSize: Size, outSize: Size, options: ReadoutOptions = {}) {
    checkOptions("LeakyRateReadout", options, [
      "tau",
      "wInit",
      ...LAYER_OPTIONS,
      ...DYNAMICS_OPTIONS,
    ]);
    super(outSize, { name: options.name, dt: options.dt });
    const { tau = "5 ms", wInit = kaimingNormal() } = options;
    this.#isDtypeGiven = options.dtype !== undefined;
    this.#inShape = shapeOf("the input", inSize);
    const secondsOf = (given: Operand) => fitted("tau", given, TIME, this.varshape);
    const isPositive = ({ data }: Tensor) => data.every((each) => each > 0);
    if (!isPositive(secondsOf(tau))) throw new RangeError("tau must be more than 0.");
    let hasDipped = false;
    this.#tau = following(tau, (given) => {
      const seconds = secondsOf(given);
      if (isPositive(seconds)) return seconds;
      if (seconds.data.some(Number.isNaN)) throw new RangeError('The parameter "tau" is NaN.');
      if (!hasDipped) {
        console.warn(`The time "tau" of ${this.name} is negative or 0, and counts as 0.`);
      }
      hasDipped = true;
      return maximum(seconds, INSTANT);
    });
    borrow(this, "learnt.tau", tau);
    const shape = [sizeOf(this.#inShape), sizeOf(this.varshape)];
    this.weight = new LayerArrays(this.name, options, ["tau", "wInit"]).learnt(
      "wInit",
      wInit,
      shape,
    );
  }

  /** The type of `r`: that of the weights, unless f32 would round its decay away. */
  #dtypeAt(dt: number | undefined): DType {
    const { dtype } = this.weight.value;
    const isSlow = dt !== undefined && this.#tau().data.some((tau) => tau > MEMORY_STEPS * dt);
    if (dtype !== "f32" || !isSlow) return dtype;
    if (!this.#isDtypeGiven) return "f64";
    if (!this.#hasWarned) {
      console.warn(
        `In f32, "r" of ${this.name} may stand still or drift, as small changes are rounded away. ` +
          'Leave out the option dtype, or make it "f64".',
      );
    }
    this.#hasWarned = true;
    return dtype;
  }

  /** `r` starts at 0. */
  protected initialState(): Record<string, Operand> {
    return { r: zeros([], { dtype: this.#dtypeAt(this.dt?.mantissa) }) };
  }

  /** Current inputs add to `x·weight`, and delta inputs to `r`. */
  protected advance(input: Operand = 0, dt: Quantity<number>): Tensor {
    const batch = this.shape.slice(0, -this.varshape.length);
    const shape = [...batch, ...this.#inShape];
    const { value: weight } = this.weight;
    const x = broadcastTo(fitted(`The input of ${this.name}`, input, DIMENSIONLESS, shape), shape);
    const drive = matmul(x.astype(weight.dtype).reshape([...batch, -1]), weight).reshape(
      this.shape,
    );
    const decay = exp(divide(-dt.mantissa, this.#tau())).astype(this.#dtypeAt(dt.mantissa));
    const sum = this.get("r").mantissa.mul(decay).add(this.sumCurrentInputs(drive));
    return this.state.get("r")!.value = this.sumDeltaInputs(sum);
  }
}

import { checkInteger, checkOptions } from "../../../kernels/checks.ts";
import { exp } from "../../../kernels/portable_math.ts";
import { Tensor, type TensorLike } from "../../tensor/mod.ts";
import { pointOf } from "../arguments.ts";
import { circularMean, ringAngles, TURN, wrap } from "../circle.ts";
import { type Connection, ringConvolution } from "./convolution.ts";
import { THETA_OPTIONS, ThetaNetwork, type ThetaNetworkOptions } from "./theta_network.ts";

/** A ring whose bump sweeps to the left and to the right of the heading, in turn. */
export class DirectionCellNetwork extends ThetaNetwork {
  /** The preferred directions, from −π and without +π. */
  readonly x: Tensor;

  /** A ring of `num` cells. */
  constructor(num: number, options: ThetaNetworkOptions = {}) {
    checkOptions(new.target.name, options, THETA_OPTIONS);
    checkInteger("The number of direction cells", num, 2, 2 ** 22);
    super([num], options, { k: 0.2, a: 0.7, J0: 1, g: 1 });
    this.x = new Tensor(ringAngles(num));
  }

  #bell(angle: number): number {
    const distance = wrap(angle) / this.a;
    return exp(-distance * distance / 2);
  }

  /** Gaussian connections, as a convolution. */
  protected makeConn(): Connection {
    const peak = this.J0 / (Math.sqrt(TURN) * this.a);
    return ringConvolution(this.x.size, (offset) => peak * this.#bell(offset * TURN / this.x.size));
  }

  /** A·exp(−d²/2a²) about a heading. Multiply it by the theta modulation. */
  getStimulusByPos(heading: TensorLike): Tensor {
    const [center] = pointOf("The heading", heading, 1);
    return new Tensor(Float64Array.from(this.x.data, (x) => this.A * this.#bell(x - center)));
  }

  /** The direction that the rates stand for. */
  decode(): number {
    return circularMean(this.x.data, this.ratesToDecode().data);
  }
}

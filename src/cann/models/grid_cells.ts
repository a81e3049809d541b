import { checkInteger, checkNumber, checkOptions } from "../../../kernels/checks.ts";
import { cos, exp, sin } from "../../../kernels/portable_math.ts";
import { asTensor, ShapeError, showShape } from "../../tensor/internal.ts";
import { max, Tensor, type TensorLike } from "../../tensor/mod.ts";
import { checkFinite, pointOf, positive } from "../arguments.ts";
import { circularMean, ringAngles, TURN, wrap } from "../circle.ts";
import { type Connection, squareMatrix, torusConvolution } from "./convolution.ts";
import { THETA_OPTIONS, ThetaNetwork, type ThetaNetworkOptions } from "./theta_network.ts";

/** Options of {@linkcode GridCellNetwork}. */
export interface GridCellOptions extends ThetaNetworkOptions {
  /** Radians of phase for each unit of distance: 1. The grid's spacing is 2π over this. */
  readonly mappingRatio?: number;
  /** How far ahead of the animal the direction cells aim the input: 0.05. */
  readonly phaseOffset?: number;
}

/** What the rates of grid cells stand for. */
export interface GridDecoding {
  /** The bump's place on the sheet. */
  readonly phase: [number, number];
  /** Of the places with that phase, the nearest to the animal. */
  readonly position: [number, number];
}

const SINE_60 = Math.sqrt(3) / 2;

/** The squared length of a step along two axes that are 60° apart. */
const squaredLength = (p: number, q: number): number => p * p + p * q + q * q;

/** A twisted torus whose bump sweeps outwards from the animal's place in each theta cycle. */
export class GridCellNetwork extends ThetaNetwork {
  /** The preferred phases along each axis. Columns follow the first. */
  readonly x: Tensor;
  /** Radians of phase for each unit of distance. */
  readonly mappingRatio: number;
  /** How far ahead of the animal the direction cells aim the input. */
  readonly phaseOffset: number;
  readonly #falloff: number;
  /** A bump at phase (0, 0). */
  readonly #template: Float64Array;

  /** A sheet of `side` × `side` cells. */
  constructor(side: number = 100, options: GridCellOptions = {}) {
    checkOptions(new.target.name, options, [...THETA_OPTIONS, "mappingRatio", "phaseOffset"]);
    checkInteger("The side of the sheet of grid cells", side, 2, 2048);
    super([side, side], options, { k: 1, a: 0.8, J0: 5, g: 1000 });
    // Below this width, the factors in #addBump overflow.
    const least = Math.sqrt(0.1 / side);
    checkNumber("a", this.a, `at least ${least.toPrecision(2)} on this sheet`, (a) => a >= least);
    this.mappingRatio = positive("mappingRatio", options.mappingRatio ?? 1);
    this.phaseOffset = checkNumber("phaseOffset", options.phaseOffset ?? 0.05);
    const x = ringAngles(side);
    this.x = new Tensor(x);
    this.#falloff = 1 / (2 * this.a * this.a);
    this.#template = squareMatrix(side, (row, column) => this.#bell(x[column], x[row]))
      .data as Float64Array;
  }

  #bell(p: number, q: number): number {
    return exp(-this.#falloff * squaredLength(p, q));
  }

  /** Gaussian connections on the hexagonal lattice, as a convolution. */
  protected makeConn(): Connection {
    const side = this.x.size;
    const peak = this.J0 / (this.g * Math.sqrt(TURN) * this.a);
    const phase = (offset: number) => wrap(offset, side) * TURN / side;
    return torusConvolution(
      side,
      (columns, rows) => peak * this.#bell(phase(columns), phase(rows)),
    );
  }

  #unwrappedPhase([x, y]: readonly number[]): [number, number] {
    return [this.mappingRatio * (x - y / (2 * SINE_60)), this.mappingRatio * y / SINE_60];
  }

  /** The phase on the sheet of a place in the arena. */
  positionToPhase(position: TensorLike): [number, number] {
    const [p, q] = this.#unwrappedPhase(pointOf("The position", position, 2));
    return [wrap(p), wrap(q)];
  }

  /**
   * A Gaussian moved by part of a cell is the template times a factor for each row and for each
   * column, which spares an exponential for each cell.
   */
  #addBump(sheet: Float64Array, position: readonly number[], height: number): void {
    const x = this.x.data as Float64Array;
    const [side, template] = [x.length, this.#template];
    const center = this.positionToPhase(position as number[]);
    const cells = center.map((phase) => Math.ceil(phase * side / TURN));
    const [p, q] = cells.map((cell, axis) => cell * TURN / side - center[axis]);
    const [right, down] = cells.map((cell) => (cell + side) % side);
    const byColumn = x.map((phase) => exp(-this.#falloff * phase * (2 * p + q)));
    const peak = height * this.#bell(p, q);
    for (let row = 0; row < side; row++) {
      const byRow = peak * exp(-this.#falloff * x[row] * (2 * q + p));
      const from = row * side;
      const to = (row + down) % side * side + right;
      for (let column = 0; column < side; column++) {
        const at = column < side - right ? to + column : to + column - side;
        sheet[at] += template[from + column] * byColumn[column] * byRow;
      }
    }
  }

  /** A·exp(−d²/2a²) about the phase of a place in the arena. */
  getStimulusByPos(position: TensorLike): Tensor {
    const sheet = new Float64Array(this.#template.length);
    this.#addBump(sheet, pointOf("The position", position, 2), this.A);
    return new Tensor(sheet, this.varshape);
  }

  /**
   * The mean of stimuli a little ahead of `position`, in each direction whose rate is above a third
   * of the peak, weighted by that rate. Multiply it by the theta modulation.
   */
  conjunctiveInput(position: TensorLike, directionRates: TensorLike): Tensor {
    const [x, y] = pointOf("The position", position, 2);
    const rates = checkFinite("The rates of the direction cells", asTensor(directionRates));
    if (rates.ndim !== 1 || rates.size < 2) {
      throw new ShapeError(
        `Expected the rates of a ring of direction cells, found the shape ${
          showShape(rates.shape)
        }.`,
      );
    }
    const floor = max(rates).item() / 3;
    const weights = Float64Array.from(rates.data, (rate) => rate > floor ? rate : 0);
    const total = weights.reduce((sum, weight) => sum + weight);
    const sheet = new Float64Array(this.#template.length);
    weights.forEach((weight, at) => {
      if (weight === 0) return;
      const angle = TURN * at / (weights.length - 1) - Math.PI;
      const ahead = [x + this.phaseOffset * cos(angle), y + this.phaseOffset * sin(angle)];
      this.#addBump(sheet, ahead, this.A * weight / total);
    });
    return new Tensor(sheet, this.varshape);
  }

  /** Reads the bump from the rates above a tenth of their peak, for an animal at `position`. */
  decode(position: TensorLike): GridDecoding {
    const own = this.#unwrappedPhase(pointOf("The position", position, 2));
    const rates = this.ratesToDecode();
    const [side, floor] = [this.x.size, max(rates).item() / 10];
    const [columns, rows] = [new Float64Array(side), new Float64Array(side)];
    for (let at = 0; at < rates.data.length; at++) {
      if (rates.data[at] <= floor) continue;
      columns[at % side] += rates.data[at];
      rows[Math.floor(at / side)] += rates.data[at];
    }
    const phase = [columns, rows].map((each) => circularMean(this.x.data, each));
    // On a slanted lattice, the nearest copy may lie one period from the nearest along each axis.
    const [p, q] = [-TURN, 0, TURN]
      .flatMap((across) =>
        [-TURN, 0, TURN].map((
          up,
        ) => [wrap(phase[0] - own[0]) + across, wrap(phase[1] - own[1]) + up])
      )
      .reduce((best, each) =>
        squaredLength(each[0], each[1]) < squaredLength(best[0], best[1]) ? each : best
      )
      .map((offset, axis) => (own[axis] + offset) / this.mappingRatio);
    return { phase: [phase[0], phase[1]], position: [p + q / 2, q * SINE_60] };
  }
}

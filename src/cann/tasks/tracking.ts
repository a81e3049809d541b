// Stimuli for a CANN, with a row for each step.

import { describeValue } from "../../../kernels/checks.ts";
import { type Figure, heatMap, lines, overlay } from "../../plot/mod.ts";
import { sameShape, ShapeError, showShape, sizeOf } from "../../tensor/internal.ts";
import { arange, max, Tensor, transpose } from "../../tensor/mod.ts";
import { quantity } from "../../units/mod.ts";
import type { Quantity, TimeLike } from "../../units/internal.ts";
import { checkElements, positiveSeconds, stepsCovering } from "../arguments.ts";
import { BasicModel } from "../models/basic_model.ts";
import { Task, type TaskData } from "./task.ts";

/** Options of every tracking task. */
export interface TrackingOptions {
  /** The time from one row to the next. By default the model's `dt`, or 0.1 ms. */
  readonly timeStep?: TimeLike;
}

/** A stimulus that has a position in each step. `data` has a row for each, in the model's shape. */
export abstract class TrackingTask extends Task {
  /** The model whose stimuli these are. */
  readonly model: BasicModel;
  /** The time from one row to the next, in seconds. */
  protected readonly step: number;

  /** A task for a model with a feature space of so many dimensions. */
  constructor(model: BasicModel, dimensions: number, timeStep?: TimeLike) {
    super();
    const { name } = new.target;
    if (!(model instanceof BasicModel)) {
      throw new TypeError(`${name} expects a CANN or a BasicModel, found ${describeValue(model)}.`);
    }
    if (model.varshape.length !== dimensions) {
      throw new ShapeError(
        `${name} needs a ${dimensions}D model, found ${model.name} of ${
          showShape(model.varshape)
        }.`,
      );
    }
    this.model = model;
    this.step = positiveSeconds("timeStep", timeStep ?? model.dt ?? "0.1 ms");
  }

  /** The position in each step, as steps by dimensions. NaN stands for no stimulus. */
  abstract readonly IextSequence: Tensor;

  /** The time of each row of `data`. */
  get runSteps(): Quantity<Tensor> {
    return quantity(arange(this.data.shape[0]).mul(this.step * 1000), "ms");
  }

  /** A sequence for `total` seconds, with the position that `place` gives for each step. */
  protected sequence(
    total: number,
    place: (step: number) => readonly number[] | undefined,
  ): Tensor {
    const { varshape } = this.model;
    const steps = stepsCovering(total, this.step);
    if (steps < 1) throw new RangeError("The task must last longer than 0 ms.");
    checkElements("The task", steps * sizeOf(varshape));
    const positions = new Float64Array(steps * varshape.length).fill(NaN);
    for (let step = 0; step < steps; step++) {
      positions.set(place(step) ?? [], step * varshape.length);
    }
    return new Tensor(positions, [steps, varshape.length]);
  }

  /** The stimulus at each position of the sequence. */
  protected makeData(): Tensor {
    const { model, IextSequence: sequence } = this;
    const [steps, size] = [sequence.shape[0], sizeOf(model.varshape)];
    const data = new Float64Array(steps * size);
    for (let step = 0; step < steps; step++) {
      const position = sequence.slice(step);
      if (Number.isNaN(position.data[0])) continue;
      data.set(model.getStimulusByPos(position).data, step * size);
    }
    return new Tensor(data, [steps, ...model.varshape]);
  }

  /** Takes rows in the model's shape. */
  protected override accept(data: TaskData): Tensor {
    const { name, varshape } = this.model;
    if (data instanceof Tensor && sameShape(data.shape.slice(1), varshape)) return data;
    const found = data instanceof Tensor ? showShape(data.shape) : Object.keys(data).join(", ");
    throw new ShapeError(`${name} takes rows of the shape ${showShape(varshape)}, found ${found}.`);
  }

  /** In one dimension the stimulus over time; in two, the most that each neuron is given. */
  protected draw(): Figure {
    const { data, model } = this;
    const title = this.constructor.name;
    const own = Reflect.get(model, "x");
    const places = own instanceof Tensor ? own : undefined;
    if (data.ndim === 2) {
      const axes = { columns: this.runSteps, rows: places, x: "time", y: "position" };
      return heatMap(transpose(data), { ...axes, title, scale: "stimulus" });
    }
    const axes = { columns: places, rows: places, x: "x", y: "y", width: 520, height: 440 };
    const peak = heatMap(max(data, { axis: 0 }), { ...axes, title, scale: "peak stimulus" });
    if (!places || this.IextSequence.shape[0] !== data.shape[0]) return peak;
    const [x, y] = [0, 1].map((axis) => this.IextSequence.slice(":", axis));
    return overlay([peak, lines(x, y, { color: "crimson" })]);
  }
}

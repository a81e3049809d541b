// Reads users' positions into bare coordinates, in the unit that the sources' positions have.

import { asTensor, showShape } from "../tensor/internal.ts";
import { asQuantity, magnitudeIn, type Operand, SI, type Unit } from "../units/internal.ts";
import type { Box } from "./cell_grid.ts";

/** Points as x, y and z, and a box that holds them all. */
export interface Space {
  readonly unit: Unit;
  readonly box: Box;
  readonly sources: Float64Array;
  readonly targets: Float64Array;
}

const AXES = [0, 1, 2];

function measure(what: string, value: unknown, unit: Unit): ReturnType<typeof asTensor> {
  // For its error, which names the argument and both units.
  magnitudeIn(SI, value, unit.dim, what);
  return asTensor(asQuantity(value as Operand).toDecimal(unit));
}

/** A positive length in `unit`. */
export function readLength(what: string, value: unknown, unit: Unit): number {
  const { data, ndim } = measure(what, value, unit);
  if (ndim === 0 && data[0] > 0 && data[0] < Infinity) return data[0];
  throw new RangeError(`${what} must be one positive, finite length, found ${value}.`);
}

function readPoints(what: string, value: unknown, unit: Unit): [Float64Array, axes: number] {
  const { data, shape } = measure(what, value, unit);
  const [count, axes = 1] = shape;
  if (shape.length < 1 || shape.length > 2 || axes < 1 || axes > AXES.length) {
    throw new RangeError(
      `${what} must have a row of 1 to 3 coordinates for each neuron, found the shape ` +
        `${showShape(shape)}.`,
    );
  }
  const points = new Float64Array(3 * count);
  for (let index = 0; index < data.length; index++) {
    const point = Math.floor(index / axes);
    if (!Number.isFinite(data[index])) {
      throw new RangeError(`${what} must be finite, found ${data[index]} for neuron ${point}.`);
    }
    points[3 * point + index % axes] = data[index];
  }
  return [points, axes];
}

/** The origin and extent along an axis. Periodic coordinates are wrapped, in place. */
function fitAxis(sides: Float64Array[], axis: number, period?: number): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const points of sides) {
    for (let index = axis; index < points.length; index += 3) {
      if (period !== undefined) points[index] = (points[index] % period + period) % period;
      least = Math.min(least, points[index]);
      most = Math.max(most, points[index]);
    }
  }
  return period !== undefined || least > most ? [0, period ?? 0] : [least, most - least];
}

/** Checks positions and periods. The targets lie where the sources do unless they are given. */
export function readSpace(
  name: string,
  positions: Operand,
  targetPositions: Operand | undefined,
  period: unknown,
): Space {
  const given = asQuantity(positions);
  const { unit } = given;
  const [sources, axes] = readPoints(`The positions of ${name}`, given, unit);
  const [targets, targetAxes] = targetPositions === undefined
    ? [sources, axes]
    : readPoints(`targetPositions of ${name}`, targetPositions, unit);
  const periods: unknown[] = Array.isArray(period) ? period : Array(axes).fill(period);
  for (const [what, count] of [["targetPositions", targetAxes], ["period", periods.length]]) {
    if (count === axes) continue;
    throw new RangeError(`${what} of ${name} has ${count} axes, but the positions have ${axes}.`);
  }
  const lengths = AXES.map((axis) =>
    (periods[axis] ?? null) === null
      ? undefined
      : readLength(`The period of ${name}`, periods[axis], unit)
  );
  const fitted = AXES.map((axis) => fitAxis([...new Set([sources, targets])], axis, lengths[axis]));
  const box = {
    origin: fitted.map(([origin]) => origin),
    extent: fitted.map(([, extent]) => extent),
    periodic: lengths.map((length) => length !== undefined),
  };
  if (!box.extent.every((extent) => Number.isFinite(extent * extent))) {
    throw new RangeError(`The positions of ${name} lie too far apart to measure.`);
  }
  return { unit, box, sources, targets };
}

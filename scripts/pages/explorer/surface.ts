// Values between the measured sizes.

import { Delaunay } from "d3-delaunay";
import { type Sample, sizeOf } from "./selection.ts";

/** Why there is nothing to draw, in words for the user. */
export class NothingToDraw extends Error {}

/** A scale and a number of connections. */
export type Place = readonly [scale: number, connections: number];

/** Points are on a line if none is further from it than this share of the axes. */
const THINNEST = 0.02;
const ROUNDING = 1e-9;

/** The least and the greatest value. */
export function extentOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The function that takes the values' extent to 0 and 1. */
function normalizer(values: readonly number[]): (value: number) => number {
  const [low, high] = extentOf(values);
  return (value) => (value - low) / (high - low || 1);
}

function areOnALine(xs: readonly number[], ys: readonly number[]): boolean {
  const [x, y] = [xs.map(normalizer(xs)), ys.map(normalizer(ys))];
  const [first, last] = [x.indexOf(0), x.indexOf(1)];
  if (last < 0) return true;
  return x.every((_, at) => Math.abs(y[at] - y[first] - x[at] * (y[last] - y[first])) < THINNEST);
}

/**
 * Planes over the triangles between the samples. Sizes and values are taken as logarithms, so that
 * a power law is met exactly. Nothing is extrapolated.
 */
export class Surface {
  readonly #x: number[];
  readonly #y: number[];
  readonly #z: number[];
  readonly #triangles: Uint32Array;
  readonly #halfedges: Int32Array;
  /** The triangle of the last look-up, where the next one most likely ends. */
  #start = 0;

  /** `name` says whose samples they are, if they span no area. */
  constructor(readonly samples: readonly Sample[], name: string) {
    const column = (key: keyof Sample) => samples.map((sample) => sample[key]);
    const [x, y] = [column("scale").map(Math.log), column("connections").map(Math.log)];
    if (
      samples.length < 3 || areOnALine(x, y) || areOnALine(column("scale"), column("connections"))
    ) {
      const found = samples.length === 1
        ? `There is only one point for ${name}`
        : `The ${samples.length} points for ${name} lie on a line`;
      throw new NothingToDraw(
        `${found}, so there is no area to interpolate. Sweep more scales and connection numbers, ` +
          "or look at the scatter, the latency curves or the heat maps.",
      );
    }
    [this.#x, this.#y, this.#z] = [x, y, column("value").map(Math.log)];
    const [across, up] = [normalizer(x), normalizer(y)];
    const mesh = Delaunay.from(x.map((_, at) => [across(x[at]), up(y[at])]));
    [this.#triangles, this.#halfedges] = [mesh.triangles, mesh.halfedges];
  }

  /** The value at a size, or NaN outside the samples. It walks from triangle to triangle. */
  at(scale: number, connections: number): number {
    const [x, y, px, py] = [this.#x, this.#y, Math.log(scale), Math.log(connections)];
    if (!Number.isFinite(px + py)) return NaN;
    walk: for (let steps = 0; steps < this.#triangles.length; steps++) {
      let [sum, area] = [0, 0];
      for (let edge = 0; edge < 3; edge++) {
        const from = this.#triangles[this.#start + edge];
        const to = this.#triangles[this.#start + (edge + 1) % 3];
        const part = (y[to] - y[from]) * (px - x[from]) - (x[to] - x[from]) * (py - y[from]);
        if (part < -ROUNDING) {
          const beyond = this.#halfedges[this.#start + edge];
          if (beyond < 0) return NaN;
          this.#start = beyond - beyond % 3;
          continue walk;
        }
        sum += part * this.#z[this.#triangles[this.#start + (edge + 2) % 3]];
        area += part;
      }
      return Math.exp(sum / area);
    }
    return NaN;
  }

  /** The pieces of the line on which the value is `level`, each straight in the logarithms. */
  contour(level: number): [Place, Place][] {
    const [x, y, z, height] = [this.#x, this.#y, this.#z, Math.log(level)];
    const pieces: [Place, Place][] = [];
    for (let first = 0; first < this.#triangles.length; first += 3) {
      const ends = [0, 1, 2].flatMap((edge): Place[] => {
        const [from, to] = [edge, (edge + 1) % 3].map((corner) => this.#triangles[first + corner]);
        if (z[from] > height === z[to] > height) return [];
        const share = (height - z[from]) / (z[to] - z[from]);
        const along = (axis: number[]) => Math.exp(axis[from] + share * (axis[to] - axis[from]));
        return [[along(x), along(y)]];
      });
      if (ends.length === 2) pieces.push([ends[0], ends[1]]);
    }
    return pieces;
  }
}

/** Baseline time over target time, at the sizes that both have. */
export function pairedSpeedUps(baseline: readonly Sample[], target: readonly Sample[]): Sample[] {
  const before = new Map(baseline.map((sample) => [sizeOf(sample), sample.value]));
  return target.filter((sample) => before.has(sizeOf(sample))).map((sample) => {
    const { scale, connections, value } = sample;
    return { scale, connections, value: before.get(sizeOf(sample))! / value };
  });
}

/** Baseline time over target time, also where only one of them was measured at a size. */
export function speedUpSurface(baseline: Surface, target: Surface): Surface {
  const sizes = new Map([...baseline.samples, ...target.samples].map((one) => [sizeOf(one), one]));
  const measured = new Map(
    pairedSpeedUps(baseline.samples, target.samples).map((one) => [sizeOf(one), one.value]),
  );
  const samples = [...sizes].map(([size, { scale, connections }]) => ({
    scale,
    connections,
    value: measured.get(size) ?? baseline.at(scale, connections) / target.at(scale, connections),
  })).filter(({ value }) => value > 0);
  if (samples.length > 0) return new Surface(samples, "both the baseline and the target");
  throw new NothingToDraw("The baseline and the target were measured in regions that do not meet.");
}

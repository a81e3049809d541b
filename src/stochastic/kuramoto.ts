import { checkInteger, checkOptions } from "../../kernels/internal.ts";
import { cos, sin } from "../../kernels/portable_math.ts";
import { RandomStream } from "../random/mod.ts";
import type { TensorLike } from "../tensor/internal.ts";
import { checkFinite, matrixOf, vectorOf } from "./arguments.ts";

/** Options of {@link KuramotoSolver}. */
export interface KuramotoOptions {
  /** Where the oscillators start, in radians. The default is 0 for all. */
  phases?: TensorLike;
  /** Switches the noise on and seeds it. The default, 0, means no noise. */
  seed?: number;
  /** The standard deviation η of the noise in the frequencies. With a seed, the default is 0.1. */
  noise?: number;
}

/** The extra terms of {@link KuramotoSolver.stepSsgf}. Every gain is 0 by default. */
export interface SsgfOptions {
  /** The geometry matrix W, n × n. */
  geometry?: TensorLike;
  /** The gain σ_g of the geometry. */
  geometryGain?: number;
  /** The PGBO matrix h, n × n. */
  pgbo?: TensorLike;
  /** The gain of the PGBO matrix. */
  pgboGain?: number;
  /** The factor F of cos θ. */
  fieldPressure?: number;
}

/** A gain, with its matrix or else for every pair alike. */
interface Coupling {
  readonly gain: number;
  readonly matrix?: Float64Array;
}

const TURN = 2 * Math.PI;

function wrapPhase(phase: number): number {
  const rest = phase % TURN;
  return rest < 0 ? (rest + TURN) % TURN : rest;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/**
 * Coupled phase oscillators, by Euler's method: dθₙ/dt = ωₙ + Σₘ Kₙₘ·sin(θₘ − θₙ) + η·N(0, 1).
 * The sum is not divided by the number of oscillators, and the noise scales with dt, not its root.
 */
export class KuramotoSolver {
  readonly #frequencies: Float64Array;
  readonly #coupling: Coupling;
  readonly #phases: Float64Array;
  readonly #sines: Float64Array;
  readonly #cosines: Float64Array;
  readonly #rates: Float64Array;
  readonly #random: RandomStream | undefined;
  readonly #noise: number;

  /** `frequencies` are angular. `coupling` is n × n, or one number for every pair. */
  constructor(frequencies: TensorLike, coupling: TensorLike, options: KuramotoOptions = {}) {
    checkOptions("KuramotoSolver", options, ["phases", "seed", "noise"]);
    this.#frequencies = vectorOf("The frequencies", frequencies, "finite").slice();
    const count = checkInteger("The number of oscillators", this.#frequencies.length, 1);
    this.#coupling = typeof coupling === "number"
      ? { gain: checkFinite("The coupling", coupling) }
      : { gain: 1, matrix: this.#square("The coupling", coupling).slice() };
    const seed = checkInteger("The seed", options.seed ?? 0);
    this.#noise = checkFinite("noise", options.noise ?? (seed === 0 ? 0 : 0.1));
    if (this.#noise < 0) throw new RangeError(`noise must be at least 0, found ${this.#noise}.`);
    if (this.#noise > 0 && seed === 0) throw new RangeError("noise needs a seed other than 0.");
    if (this.#noise > 0) this.#random = new RandomStream(seed);
    [this.#phases, this.#sines, this.#cosines, this.#rates] = Array.from(
      { length: 4 },
      () => new Float64Array(count),
    );
    this.setPhases(options.phases ?? this.#phases);
  }

  /** A copy of the phases, from 0 up to 2π. */
  get phases(): Float64Array {
    return this.#phases.slice();
  }

  /** R = |mean e^(iθ)|, from 0 for spread phases to 1 for equal ones. */
  get orderParameter(): number {
    const [x, y] = [sum(this.#cosines), sum(this.#sines)];
    return Math.min(1, Math.sqrt(x * x + y * y) / this.#phases.length);
  }

  /** Moves the oscillators to these phases. */
  setPhases(phases: TensorLike): void {
    vectorOf("The phases", phases, "finite", this.#phases.length).forEach((phase, index) => {
      const wrapped = this.#phases[index] = wrapPhase(phase);
      this.#sines[index] = sin(wrapped);
      this.#cosines[index] = cos(wrapped);
    });
  }

  /** Takes one step, and gives the order parameter after it. */
  step(dt: number): number {
    return this.run(1, dt);
  }

  /** Takes one step with K + σ_g·W + w·h for K, and F·cos θₙ added. Gives the order parameter. */
  stepSsgf(dt: number, options: SsgfOptions = {}): number {
    return this.run(1, dt, options);
  }

  /** Takes many steps, with the terms of {@link stepSsgf} if given. Gives the order parameter. */
  run(steps: number, dt: number, options: SsgfOptions = {}): number {
    const known = ["geometry", "geometryGain", "pgbo", "pgboGain", "fieldPressure"];
    checkOptions("a Kuramoto step", options, known);
    checkInteger("The number of steps", steps);
    checkFinite("dt", dt);
    const pressure = checkFinite("fieldPressure", options.fieldPressure ?? 0);
    const couplings = [this.#coupling];
    for (const name of ["geometry", "pgbo"] as const) {
      const gain = checkFinite(`${name}Gain`, options[`${name}Gain`] ?? 0);
      const matrix = options[name] === undefined ? undefined : this.#square(name, options[name]);
      if (gain === 0) continue;
      if (matrix === undefined) throw new TypeError(`${name}Gain needs the matrix ${name}.`);
      couplings.push({ gain, matrix });
    }
    const [rates, phases] = [this.#rates, this.#phases];
    for (let step = 0; step < steps; step++) {
      for (let n = 0; n < rates.length; n++) {
        const noise = this.#random?.normal(0, this.#noise) ?? 0;
        rates[n] = this.#frequencies[n] + pressure * this.#cosines[n] + noise;
      }
      for (const coupling of couplings) this.#pull(coupling);
      for (let n = 0; n < rates.length; n++) rates[n] = phases[n] + dt * rates[n];
      this.setPhases(rates);
    }
    return this.orderParameter;
  }

  /** sin(θₘ − θₙ) = sin θₘ·cos θₙ − cos θₘ·sin θₙ, so all terms share n sines and n cosines. */
  #pull({ gain, matrix }: Coupling): void {
    const [sines, cosines, count] = [this.#sines, this.#cosines, this.#rates.length];
    let [sine, cosine] = [sum(sines), sum(cosines)];
    for (let n = 0; n < count; n++) {
      if (matrix !== undefined) {
        sine = cosine = 0;
        for (let m = 0, at = n * count; m < count; m++, at++) {
          sine += matrix[at] * sines[m];
          cosine += matrix[at] * cosines[m];
        }
      }
      this.#rates[n] += gain * (sine * cosines[n] - cosine * sines[n]);
    }
  }

  #square(what: string, values: TensorLike): Float64Array {
    const count = this.#frequencies.length;
    return matrixOf(what, values, "finite", { rows: count, columns: count }).data;
  }
}

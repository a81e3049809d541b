// Turns a current into a drive.

import { ir } from "../../../kernels/mod.ts";
import { checkOptions, describeValue } from "../../../kernels/internal.ts";
import {
  type Circuit,
  type Group,
  readValues,
  type Slice,
  stepsCovering,
  symbolFor,
  TIME,
} from "../../engine/internal.ts";
import { type Dimension, DIMENSIONLESS, Quantity } from "../../units/internal.ts";
import type { Amplitude, Current, Span, Staircase } from "./currents.ts";
import { addDrive, driveTerm } from "./drive.ts";

/** The options of `inject`. */
export interface InjectOptions {
  /** A value of the model, such as `I : amp`. It becomes the sum of all that is injected into it. */
  readonly to: string;
  /** A step, ramp or sinusoid, one value, or an expression such as `"50*pA*randn()"`. */
  readonly current: Current | Amplitude;
}

/** Each change is a test in every step. A time series costs the same at any length. */
const MAX_CHANGES = 256;

function itemsOf(list: unknown, what: string): unknown[] {
  if (Array.isArray(list)) return list;
  if (list instanceof Quantity && list.ndim === 1) {
    return Array.from({ length: list.size }, (_, index) => list.get(index));
  }
  throw new TypeError(`The ${what} of stepCurrent must be an array, found ${describeValue(list)}.`);
}

/** Writes the currents into one variable of a group as expressions. */
class Waveform {
  readonly #time = symbolFor({ kind: "builtin", side: "own", name: "t" });

  constructor(readonly group: Group, readonly dimension: Dimension) {}

  of(current: Current | Amplitude): ir.Expr {
    if (typeof current !== "object" || !("options" in (current ?? {}))) {
      return this.#term(current, "current");
    }
    const { shape, options } = current as Current;
    if (shape === "staircase") return this.#staircase(options);
    const { first, end } = this.#steps(options);
    const { dt } = this.group.circuit.settings;
    const elapsed = ir.sub(this.#time, first * dt);
    let value: ir.Expr;
    if (shape === "pulse") value = this.#term(options.amplitude, "amplitude");
    else if (shape === "ramp") {
      if (end === Infinity) throw new TypeError('rampCurrent needs a "stop".');
      const from = this.#optional(options.from, "start value");
      const rise = ir.sub(this.#term(options.to, "end value"), from);
      value = ir.add(from, ir.mul(rise, ir.div(elapsed, (end - first) * dt)));
    } else {
      const frequency = this.#term(options.frequency, "frequency", TIME.pow(-1));
      const phase = this.#term(options.phase ?? 0, "phase", DIMENSIONLESS);
      const wave = ir.apply("sin", ir.add(ir.mul(ir.mul(frequency, 2 * Math.PI), elapsed), phase));
      const amplitude = this.#term(options.amplitude, "amplitude");
      value = ir.add(this.#optional(options.offset, "offset"), ir.mul(amplitude, wave));
    }
    const ended = end === Infinity ? ir.FALSE : this.#hasReached(end);
    return ir.select(ir.and(this.#hasReached(first), ir.not(ended)), value, 0);
  }

  #term(value: unknown, name: string, dimension = this.dimension): ir.Expr {
    return driveTerm(this.group, value, { dimension, what: `The ${name}` });
  }

  #optional(value: unknown, name: string): ir.Expr {
    return value === undefined ? ir.constant("f64", 0) : this.#term(value, name);
  }

  /** Half a step of margin keeps rounding from moving a change to another step. */
  #hasReached(step: number): ir.Expr {
    return ir.greater(this.#time, (step - 0.5) * this.group.circuit.settings.dt);
  }

  #steps({ start, stop }: Span): { first: number; end: number } {
    const { circuit } = this.group;
    const first = start === undefined ? 0 : stepsCovering(circuit, start, "The start");
    const end = stop === undefined ? Infinity : stepsCovering(circuit, stop, "The stop");
    if (end > first) return { first, end };
    throw new RangeError(`The stop (${stop}) must be a step or more after the start.`);
  }

  #staircase(options: Staircase): ir.Expr {
    const times = itemsOf(options.times, "times");
    const amplitudes = itemsOf(options.amplitudes, "amplitudes");
    if (times.length !== amplitudes.length) {
      throw new RangeError(`There are ${times.length} times, but ${amplitudes.length} amplitudes.`);
    }
    if (times.length > MAX_CHANGES) {
      throw new RangeError(
        `stepCurrent takes at most ${MAX_CHANGES} times, found ${times.length}. Use a timeSeries.`,
      );
    }
    const steps = times.map((time, k) => stepsCovering(this.group.circuit, time, `Time ${k}`));
    return steps.reduce((earlier: ir.Expr, step, k) => {
      if (step <= steps[k - 1]) {
        throw new RangeError(
          `Time ${k} (${times[k]}) must be a step or more after the one before.`,
        );
      }
      return ir.select(this.#hasReached(step), this.#term(amplitudes[k], "amplitude"), earlier);
    }, ir.constant("f64", 0));
  }
}

/** Refuses to replace values that a user has set. */
function requireUnused(circuit: Circuit, { group, range }: Slice, name: string): void {
  const { role, symbol } = group.variable(name);
  if (role === "state") {
    throw new TypeError(
      `"${name}" has a differential equation, so a current cannot go into it. Add a value such as ` +
        '"I : amp" to the model, and inject into that.',
    );
  }
  if (role === "parameter") return;
  const values = readValues({ store: group, range: group.range }, symbol);
  for (const drive of circuit.drives) {
    if (drive.group !== group || drive.variable !== name) continue;
    values.fill(0, drive.range.start, drive.range.end);
  }
  if (values.subarray(range.start, range.end).every((value) => value === 0)) return;
  throw new RangeError(
    `"${name}" is not 0, and the sum of the injected currents would replace it. Inject that ` +
      "value as a current of its own instead.",
  );
}

/** Adds a current to a variable of a slice. */
export function inject(circuit: Circuit, slice: Slice, options: InjectOptions): void {
  circuit.requireIdle("inject a current");
  checkOptions("inject", options, ["to", "current"]);
  const { name, dimension } = slice.group.variable(options.to);
  requireUnused(circuit, slice, name);
  addDrive(
    circuit,
    slice,
    name,
    "current",
    new Waveform(slice.group, dimension).of(options.current),
  );
}

// Asks whether f32 is safe for a group, again whenever one of its values gets to another size.

import type { NeuronProgram } from "../equations/internal.ts";
import { doubtAboutF32, type Extent, extentOf } from "../engine/internal.ts";
import type { Tensor } from "../tensor/internal.ts";
import type { Ports } from "./ports.ts";

/** Equal for numbers of one sign that are within a factor of 2. The review has far more room. */
const sizeClass = (value: number): string =>
  `${Math.sign(value)}e${Math.round(Math.log2(Math.abs(value)))}`;

/** Remembers what has been reviewed, so that steps and training cost no further reviews. */
export class PrecisionWatch {
  readonly #driven: string[];
  readonly #extents = new Map<string, Extent>();
  readonly #latest = new Map<string, Tensor["data"]>();
  readonly #reviewed = new Set<string>();

  constructor(
    readonly label: string,
    readonly program: NeuronProgram,
    { current, delta }: Ports,
    constants: ReadonlyMap<string, number>,
  ) {
    for (const [name, value] of constants) this.#extents.set(name, [value, value]);
    // Inputs change these, which matters only where the model itself does not.
    this.#driven = [current, delta].flatMap((port) =>
      port && port.role !== "state" ? port.name : []
    );
  }

  /** The warning for a group that now has these values, by name, if they are new and f32 is not safe. */
  doubt(dt: number, values: Iterable<readonly [string, Tensor]>): string | undefined {
    const before = this.#reviewed.size;
    this.#reviewed.add(`${dt}`);
    for (const [name, { data }] of values) {
      if (this.#latest.get(name) === data) continue;
      this.#latest.set(name, data);
      const extent = extentOf(data);
      // A step refuses these, in its own words.
      if (!extent.every(Number.isFinite)) continue;
      this.#extents.set(name, extent);
      this.#reviewed.add(`${name} ${extent.map(sizeClass)}`);
    }
    if (this.#reviewed.size === before) return undefined;
    const { program, label } = this;
    return doubtAboutF32({ program, label, dt, extents: this.#extents, driven: this.#driven });
  }
}

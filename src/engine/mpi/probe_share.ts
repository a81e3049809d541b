import type { ir } from "../../../kernels/mod.ts";
import { sampleTypes } from "../lowering/sampling.ts";
import { Tape } from "../state/tape.ts";
import type { Probe } from "../state/circuit.ts";
import type { Group } from "../state/group.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import type { Spread } from "../state/spread.ts";

/** Samples this rank's elements of a probe, and after each batch hands it those of all ranks. */
export class ProbeShare implements Probe {
  readonly store: Store;
  readonly elements: Uint32Array;
  readonly formulas: readonly ir.Expr[];
  readonly every: number;
  /** Where its elements are among the probe's. */
  readonly #places: Uint32Array;
  readonly #steps: number[] = [];
  readonly #kinds: (typeof Float32Array | typeof Float64Array)[];
  readonly #values: Tape<Float32Array | Float64Array>;

  constructor(readonly spread: Spread, readonly probe: Probe) {
    ({ store: this.store, formulas: this.formulas, every: this.every } = probe);
    const { store, elements } = probe;
    if (store instanceof Synapses) {
      ({ places: this.#places, indices: this.elements } = store.share!.find(elements));
    } else {
      const { start, end } = spread.owned(store as Group);
      this.#places = elements.map((_, place) => place)
        .filter((place) => elements[place] >= start && elements[place] < end);
      this.elements = this.#places.map((place) => elements[place]);
    }
    this.#kinds = sampleTypes(probe).map((type) => type === "f32" ? Float32Array : Float64Array);
    const widest = this.#kinds.includes(Float64Array) ? Float64Array : Float32Array;
    this.#values = new Tape<Float32Array | Float64Array>(widest);
  }

  append(step: number, rows: readonly (Float32Array | Float64Array)[], samples: number): void {
    const { length } = this.elements;
    for (let sample = 0; sample < samples; sample++) {
      this.#steps.push(step + sample * this.every);
      for (const all of rows) {
        this.#values.append(all.subarray(sample * length, (sample + 1) * length));
      }
    }
  }

  /** Hands on the samples since the last call. */
  merge(): void {
    if (this.#steps.length === 0) return;
    const { probe, spread: { world } } = this;
    const action = "merge samples";
    const places = world.gather(action, this.#places).map((own) => own.slice());
    const values = world.gather(action, this.#values.view());
    const rows = this.#kinds.map((kind) => new kind(probe.elements.length));
    this.#values.length = 0;
    this.#steps.splice(0).forEach((step, sample) => {
      rows.forEach((row, formula) => {
        places.forEach((own, rank) => {
          const first = (sample * rows.length + formula) * own.length;
          for (let k = 0; k < own.length; k++) row[own[k]] = values[rank][first + k];
        });
      });
      probe.append(step, rows, 1);
    });
  }
}

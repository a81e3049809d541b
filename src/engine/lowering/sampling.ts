import { ir, type Region } from "../../../kernels/mod.ts";
import { anyPlaces } from "./evaluate.ts";
import { neuronPlaces, type Places, synapseAt, synapsePlaces, wideReader } from "./place.ts";
import { Scope, type Target } from "./scope.ts";
import { streamOf } from "./streams.ts";
import type { Probe } from "../state/circuit.ts";
import type { Column } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";

/** Gives a zeroed region that lives as long as a plan. */
export type Allocate = <Kind extends ir.Element>(element: Kind, length: number) => Region<Kind>;

/** The type of a probe's samples of each formula: f64 where it reads a variable that needs that. */
export function sampleTypes({ store, formulas }: Probe): ir.FloatType[] {
  const readsWide = wideReader(anyPlaces({ store, range: store.range }));
  return formulas.map((formula) => readsWide(formula) ? "f64" : store.circuit.settings.precision);
}

/** Where a probe's samples wait, from the kernel that takes them to the end of the batch. */
export class Sampler {
  /** A ring of rows for each formula. */
  readonly rings: readonly Column[];
  readonly #slots: number;
  readonly #elements: Region<"u32">;
  readonly #sources?: Region<"u32">;

  constructor(readonly probe: Probe, batchSteps: number, allocate: Allocate) {
    const { store, elements, every } = probe;
    const { heap } = store.circuit;
    const list = (values: Uint32Array): Region<"u32"> => {
      const region = allocate("u32", values.length);
      heap.view(region).set(values);
      return region;
    };
    this.#slots = Math.ceil(batchSteps / every);
    this.rings = sampleTypes(probe).map((type) => allocate(type, this.#slots * elements.length));
    this.#elements = list(elements);
    if (store instanceof Synapses) {
      this.#sources = list(elements.map((synapse) => store.sourceOf(synapse)));
    }
  }

  /** The places of the probe's element number `position`. */
  placesAt(code: ir.Builder, position: ir.Expr): Places {
    const { store } = this.probe;
    const index = code.load(this.#elements, position);
    if (!(store instanceof Synapses)) return neuronPlaces(store, index);
    return synapsePlaces(store, synapseAt(code, store, index, code.load(this.#sources!, position)));
  }

  /** Emits the sample of one element. */
  emit(target: Target, position: ir.Expr, places: Places): void {
    const { store, elements, every, formulas } = this.probe;
    const scope = new Scope(target, places, streamOf(store, "step"));
    const slot = ir.rem(ir.div(ir.convert("u32", target.step), every), this.#slots);
    formulas.forEach((formula, k) => {
      const { element } = this.rings[k];
      const value = ir.convert(element, scope.value(formula, element));
      target.code.store(this.rings[k], ir.add(ir.mul(slot, elements.length), position), value);
    });
  }

  /** Hands the samples of steps `from` to `to` to the probe. */
  drain(from: number, to: number): void {
    const { store, elements, every } = this.probe;
    const rings = this.rings.map((ring) => store.circuit.heap.view(ring));
    const end = Math.ceil(to / every);
    for (let sample = Math.ceil(from / every); sample < end;) {
      const slot = sample % this.#slots;
      const count = Math.min(end - sample, this.#slots - slot);
      const [first, last] = [slot * elements.length, (slot + count) * elements.length];
      this.probe.append(sample * every, rings.map((ring) => ring.subarray(first, last)), count);
      sample += count;
    }
  }
}

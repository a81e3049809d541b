// What a `syn_spec` gives to the connections of one call.

import { describeValue } from "../../../kernels/internal.ts";
import type { Inlet, SynapseType } from "../connections/synapse_type.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Sampler } from "../parameters/sample.ts";
import { entriesOf, itemsOf } from "../schema/given.ts";
import type { Wiring } from "./conn_spec.ts";

/** One number, an array that has been flattened, or a random parameter. */
export type Given = number | Float64Array | Sampler;

/** A `syn_spec` whose names have been checked. */
export class SynSpecReader {
  readonly type: SynapseType;
  readonly #given: ReadonlyMap<string, unknown>;

  constructor(kernel: Kernel, spec: unknown, readonly wiring: Wiring) {
    if (Array.isArray(spec)) {
      throw new RangeError("NEST's CollocatedSynapses are not implemented. Connect once for each.");
    }
    const entries = entriesOf(
      "A syn_spec",
      typeof spec === "string" ? { synapse_model: spec } : spec ?? {},
    );
    const { synapse_model = "static_synapse", ...values } = Object.fromEntries(entries);
    this.type = kernel.models.synapse(synapse_model as string);
    this.#given = new Map(
      this.type.schema.entries(values).map(([{ name }, value]) => [name, value]),
    );
    for (const name of this.#given.keys()) this.type.requireOwn(name);
  }

  /** Whether any value is an array. */
  get hasArrays(): boolean {
    return [...this.#given.values()].some((value) => itemsOf(value) !== undefined);
  }

  /** The value of a name, or its default. A weight is read in the unit of `inlet`. */
  read(name: string, inlet?: Inlet): Given {
    const { schema, defaults } = this.type;
    const value = this.#given.get(name);
    if (value === undefined) return defaults[name] as number;
    const field = this.type.fieldAt(schema.fields.get(name)!, inlet);
    if (itemsOf(value) === undefined) {
      return schema.sampler(field, value) ?? schema.one(field, value) as number;
    }
    const { shape, name: rule } = this.wiring;
    if (shape === undefined) throw new TypeError(`${rule} takes no array as ${name}.`);
    const flat = new Float64Array(shape.reduce((product, length) => product * length));
    let filled = 0;
    const flatten = (part: unknown, depth: number): void => {
      if (depth === shape.length) return void (flat[filled++] = schema.one(field, part) as number);
      const items = itemsOf(part);
      if (items?.length !== shape[depth]) {
        const found = items ? `a length of ${items.length}` : describeValue(part);
        throw new RangeError(
          `With ${rule}, the array of ${name} must have the shape [${shape.join(", ")}], ` +
            `found ${found} on axis ${depth}.`,
        );
      }
      for (let k = 0; k < items.length; k++) flatten(items[k], depth + 1);
    };
    flatten(value, 0);
    return flat;
  }
}

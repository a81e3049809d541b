// Nodes, as users hold them.

import { checkInteger, describeValue } from "../../../kernels/internal.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { markAbsent } from "../schema/absent.ts";
import { NodeIds } from "../schema/given.ts";
import type { StatusRecord } from "./node_collection.ts";

/** The one implementation of `NodeCollection`. */
export class Nodes extends NodeIds {
  static {
    markAbsent(this.prototype, ["spatial"]);
  }

  constructor(readonly kernel: Kernel, ids: Uint32Array) {
    super(ids);
    // PyNEST's `nodes.I_e = 376` then fails, and is not ignored.
    Object.preventExtensions(this);
  }

  /** The ids of a collection of this kernel, or of a list of them. */
  static idsOf(kernel: Kernel, what: string, nodes: unknown): Uint32Array {
    if (nodes instanceof Nodes && nodes.kernel === kernel) return nodes.ids;
    if (nodes instanceof Nodes) {
      throw new TypeError(`${what} belongs to another Nest, or was made before ResetKernel.`);
    }
    if (Array.isArray(nodes) || ArrayBuffer.isView(nodes)) {
      return Uint32Array.from(nodes as ArrayLike<number>, (id) => kernel.nodes.checkId(id));
    }
    throw new TypeError(`${what} must be a node collection, found ${describeValue(nodes)}.`);
  }

  /** A collection of ids, which must be distinct and ascending. */
  static of(kernel: Kernel, ids: Uint32Array): Nodes {
    const wrong = ids.findIndex((id, k) => id <= ids[k - 1]);
    if (wrong < 0) return new Nodes(kernel, ids);
    const fault = ids[wrong] === ids[wrong - 1] ? "twice" : "out of order";
    throw new RangeError(`A node collection would have node ${ids[wrong]} ${fault}.`);
  }

  get length(): number {
    return this.ids.length;
  }

  get events(): unknown {
    return this.get("events");
  }

  *[Symbol.iterator](): Iterator<Nodes> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  at(index: number): Nodes {
    checkInteger("The index of a node", index, -this.length, this.length - 1);
    return this.slice(index, index + 1 || undefined);
  }

  slice(start?: number, end?: number, step: number = 1): Nodes {
    for (const bound of [start, end]) {
      checkInteger("A bound of a slice", bound ?? 0, -this.length, this.length);
    }
    checkInteger("The step of a slice", step, 1);
    const ids = this.ids.subarray(start, end);
    return new Nodes(this.kernel, step === 1 ? ids : ids.filter((_, k) => k % step === 0));
  }

  concat(...others: unknown[]): Nodes {
    const parts = [this, ...others].map((nodes) =>
      Nodes.idsOf(this.kernel, "What is joined", nodes)
    );
    const ids = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0));
    parts.reduce((start, part) => (ids.set(part, start), start + part.length), 0);
    return Nodes.of(this.kernel, ids.sort());
  }

  includes(id: number): boolean {
    return this.ids.includes(id);
  }

  indexOf(id: number): number {
    return this.ids.indexOf(id);
  }

  get(names?: string | readonly string[], column?: string): unknown {
    const { nodes, circuit } = this.kernel;
    circuit.requireAlive("read nodes");
    if (typeof names === "string") {
      const whole = nodes.read(this.ids, names);
      const values = column === undefined
        ? whole
        : whole.map((value) => entryOf(value, names, column));
      return values.length === 1 ? values[0] : values;
    }
    if (names !== undefined) {
      return Object.fromEntries(Array.from(names, (name) => [name, this.get(name)]));
    }
    const all = nodes.readAll(this.ids);
    if (this.length !== 1) return all;
    return Object.fromEntries(Object.entries(all).map(([name, [value]]) => [name, value]));
  }

  set(params: unknown): void {
    this.kernel.change("set nodes", () => this.kernel.nodes.set(this.ids, params));
  }

  override toString(): string {
    const { ids, kernel: { nodes } } = this;
    const models = [...nodes.split(ids).keys()].map(({ name }) => name).join(" + ");
    return `NodeCollection(model=${models}, size=${ids.length}, first=${ids[0]}, last=${
      ids.at(-1)
    })`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

function entryOf(value: unknown, name: string, entry: string): unknown {
  if (Object.hasOwn(Object(value), entry)) return (value as StatusRecord)[entry];
  const known = Object.keys(Object(value)).join(", ");
  const hint = known ? `It has: ${known}.` : "To get several values, give a list of names.";
  throw new RangeError(`"${name}" has no ${describeValue(entry)}. ${hint}`);
}

// Connections, as users hold them.

import { checkInteger, checkOptions } from "../../../kernels/internal.ts";
import { firstAtLeast, sizeOf, Tape } from "../../engine/internal.ts";
import { type Bundle, requireRoomBetween } from "../connections/bundle.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Members } from "../nodes/directory.ts";
import { markAbsent } from "../schema/absent.ts";
import { Each } from "../schema/schema.ts";
import { Nodes } from "./nodes.ts";
import type { ConnectionFilter } from "./synapse_collection.ts";

/** Some synapses of one bundle. */
interface Part {
  readonly bundle: Bundle;
  readonly chosen: Uint32Array;
}

const FIXED = ["source", "target", "synapse_model", "receptor"];

/** The synapses between some sources and some targets. It reads only the rows of those sources. */
function select(bundle: Bundle, sources?: Members, targets?: Members): Uint32Array {
  const { synapses, synapses: { circuit: { heap }, pre, post: { range } } } = bundle;
  const [starts, ends] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
  const rows = sources?.indices.flatMap((index) => bundle.rowsOf(index));
  const wanted = targets?.indices.map((index) => index - range.start)
    .filter((index) => index >= 0 && index < sizeOf(range)).sort((a, b) => a - b);
  const chosen = new Tape(Uint32Array);
  for (const row of wanted?.length === 0 ? [] : rows ?? Array(sizeOf(pre.range)).keys()) {
    const end = starts[row + 1];
    // Both lists are sorted, so each skips ahead to the other.
    for (let synapse = starts[row], next = 0; synapse < end && next < (wanted?.length ?? 1);) {
      if (wanted === undefined || ends[synapse] === wanted[next]) chosen.push(synapse++);
      else if (ends[synapse] < wanted[next]) {
        synapse = firstAtLeast(ends, wanted[next], synapse, end);
      } else next = firstAtLeast(wanted, ends[synapse], next, wanted.length);
    }
  }
  const { share } = synapses;
  if (share === undefined) return chosen.copy();
  const all = share.joined(share.positionsOf(chosen.view())).sort();
  const wholeStarts = synapses.wholeRowStarts();
  chosen.clear();
  for (const row of rows ?? Array(sizeOf(pre.range)).keys()) {
    const at = (start: number): number => firstAtLeast(all, wholeStarts[start], 0, all.length);
    chosen.append(all.subarray(at(row), at(row + 1)));
  }
  return chosen.copy();
}

/** The one implementation of `SynapseCollection`. */
export class Links {
  readonly length: number;

  static {
    markAbsent(this.prototype, ["disconnect"]);
  }

  constructor(readonly kernel: Kernel, readonly parts: readonly Part[]) {
    this.length = parts.reduce((sum, { chosen }) => sum + chosen.length, 0);
    // PyNEST's `connections.weight = 3` then fails, and is not ignored.
    Object.preventExtensions(this);
  }

  /** The connections of a kernel that pass a filter. */
  static find(kernel: Kernel, filter: ConnectionFilter): Links {
    if ("synapse_label" in Object(filter)) {
      throw new RangeError("NEST's synapse_label is not implemented.");
    }
    checkOptions("GetConnections", filter, ["source", "target", "synapse_model"]);
    const type = filter.synapse_model === undefined
      ? undefined
      : kernel.models.synapse(filter.synapse_model);
    const [sources, targets] = (["source", "target"] as const).map((side) =>
      filter[side] && kernel.nodes.split(Nodes.idsOf(kernel, `The ${side}`, filter[side]))
    );
    kernel.flush();
    const parts = kernel.connections.bundles.flatMap((bundle) => {
      const isOut = bundle.type !== (type ?? bundle.type) || sources?.has(bundle.pre) === false ||
        targets?.has(bundle.post) === false;
      if (isOut) return [];
      return [{
        bundle,
        chosen: select(bundle, sources?.get(bundle.pre), targets?.get(bundle.post)),
      }];
    });
    return new Links(kernel, parts.filter(({ chosen }) => chosen.length > 0));
  }

  *[Symbol.iterator](): Iterator<Links> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  at(index: number): Links {
    checkInteger("The index of a connection", index, -this.length, this.length - 1);
    return this.slice(index, index + 1 || undefined);
  }

  slice(start: number = 0, end: number = this.length): Links {
    let [from, to] = [start, end].map((bound) =>
      checkInteger("A bound of a slice", bound, -this.length) + (bound < 0 ? this.length : 0)
    );
    const parts = this.parts.map(({ bundle, chosen }) => {
      const part = { bundle, chosen: chosen.subarray(Math.max(from, 0), Math.max(to, 0)) };
      [from, to] = [from - chosen.length, to - chosen.length];
      return part;
    });
    return new Links(this.kernel, parts.filter(({ chosen }) => chosen.length > 0));
  }

  sources(): unknown[] {
    return [this.get("source")].flat();
  }

  targets(): unknown[] {
    return [this.get("target")].flat();
  }

  get(names?: string | readonly string[]): unknown {
    this.kernel.circuit.requireAlive("read connections");
    if (typeof names === "string") {
      const values = ([] as unknown[]).concat(...this.parts.map((part) => read(part, names)));
      return values.length === 1 ? values[0] : values;
    }
    const shared = this.parts[0]?.bundle.type.own.filter((name) =>
      this.parts.every(({ bundle }) => bundle.type.own.includes(name))
    );
    const all = names ?? [...FIXED, "delay", ...shared ?? []];
    return Object.fromEntries(Array.from(all, (name) => [name, this.get(name)]));
  }

  set(params: unknown): void {
    this.kernel.change("set connections", () => {
      const isList = Array.isArray(params);
      if (isList && params.length !== this.length) {
        throw new RangeError(
          `Expected parameters for each of ${this.length} connections, found ${params.length}.`,
        );
      }
      const commits = isList
        ? params.flatMap((own, k) => this.at(k).#stage(own))
        : this.#stage(params);
      for (const commit of commits) commit();
    });
  }

  /** Checks new values, and gives the changes that make them. */
  #stage(params: unknown): (() => void)[] {
    const { kernel } = this;
    let first = 0;
    return this.parts.flatMap(({ bundle, chosen }) => {
      const { type, type: { schema }, route } = bundle;
      const given = new Map(
        schema.entries(params).map(([own, value]) => {
          type.requireOwn(own.name);
          if (own.name === "receptor_type") {
            throw new TypeError("A connection keeps its receptor_type.");
          }
          const field = type.fieldAt(own, route);
          const drawn = schema.sampler(field, value)?.values(
            kernel.nextKey(),
            chosen.length,
            kernel.circuit.heap,
          );
          const values = drawn ?? schema.many(field, value, this.length) as number | Each;
          if (!(values instanceof Each)) return [own.name, values];
          return [
            own.name,
            Float64Array.from((values.values as number[]).slice(first, first + chosen.length)),
          ];
        }),
      );
      first += chosen.length;
      const present = type.model.check
        ? type.own.map((name) => [name, read({ bundle, chosen }, name) as number[]] as const)
        : [];
      type.check(
        new Map<string, number | ArrayLike<number>>([...present, ...given]),
        chosen.length,
        // A rule may have taken a weight below 0, which is no fault of this call.
        { ...route, refusesNegative: route.refusesNegative && given.has("weight") },
      );
      return [...given].map(([name, values]) => {
        if (name !== "delay") return () => bundle.write(name, chosen, values);
        const [steps, range] = type.delaySteps(values);
        requireRoomBetween(bundle, range[1]);
        return () => {
          bundle.write(name, chosen, steps);
          kernel.slices.include(...range);
        };
      });
    });
  }

  toString(): string {
    return `SynapseCollection(size=${this.length})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

function read({ bundle, chosen }: Part, given: string): unknown[] {
  const { type, synapses, receptor } = bundle;
  const name = given === type.variableOf("weight") ? "weight" : given;
  if (name === "synapse_model") return Array.from(chosen, () => type.name);
  if (name === "receptor" || name === "receptor_type") return Array.from(chosen, () => receptor);
  if (name === "source") {
    const rowOf = (at: number): number => synapses.share?.sourceAt(at) ?? synapses.sourceOf(at);
    return Array.from(chosen, (synapse) => bundle.sourceId(rowOf(synapse)));
  }
  if (name !== "target" && type.schema.fields.get(name)?.kind !== "number") {
    type.schema.refuse(name);
  }
  const reader = bundle.reader(name);
  return synapses.share
    ? Array.from(synapses.share.read(chosen, reader))
    : Array.from(chosen, reader);
}

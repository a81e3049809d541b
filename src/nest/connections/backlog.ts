import { listOrder } from "../../connect/internal.ts";
import { fromLists } from "../../connect/mod.ts";
import {
  extremes,
  type Group,
  reserveArchives,
  type Slice,
  Tape,
  wiringOf,
} from "../../engine/internal.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import { settingOf, Table } from "../nodes/table.ts";
import { Bundle, type Ends } from "./bundle.ts";
import type { Columns } from "./synapse_type.ts";

/** The least slice that holds some indices, and the indices counted from its start. */
function within(group: Group, indices: Uint32Array): [Slice, Uint32Array] {
  const [start, last] = extremes(indices);
  return [{ group, range: { start, end: last + 1 } }, indices.map((index) => index - start)];
}

/** Like connections from many small calls, which wait to become one bundle. */
export class Backlog {
  readonly #sources = new Tape(Uint32Array);
  readonly #targets = new Tape(Uint32Array);
  readonly #values = new Table();

  constructor(readonly ends: Ends) {}

  get size(): number {
    return this.#values.size;
  }

  /** Adds connections between indices of the two pools. Their "delay" is in steps. */
  add(sources: Uint32Array, targets: Uint32Array, columns: Columns): void {
    const { pre, route } = this.ends;
    const trains = route.fromTrains ? (pre as DevicePool).trains : undefined;
    this.#sources.append(trains?.areIndividual ? sources.map((node) => trains.add(node)) : sources);
    this.#targets.append(targets);
    const start = this.size;
    this.#values.extend(targets.length);
    for (const [name, values] of columns) {
      if (typeof values === "number") this.#values.fill(name, values, start, this.size);
      else this.#values.set(name, values, start);
    }
  }

  /** Builds the bundle. The pools must have been flushed. */
  build(): Bundle {
    const { ends, ends: { route, type } } = this;
    const { circuit } = ends.pre.context;
    const sending = route.fromTrains ? (ends.pre as DevicePool).trains! : ends.pre;
    const [pre, sources] = within(sending.group!, this.#sources.view());
    const [post, targets] = within(ends.post.group!, this.#targets.view());
    const rule = fromLists(sources, targets);
    const order = listOrder(rule, wiringOf(circuit, pre, post))!;
    const stored = (name: string, factor = 1) => {
      const values = this.#values.whole(name);
      if (typeof values === "number") return values * factor;
      return settingOf(new Float64Array(order).map((position) => values[position] * factor));
    };
    const values = new Map(type.own.map((name) => [name, stored(name)]));
    const bundle = new Bundle(ends, {
      pre,
      post,
      rule,
      values,
      delay: stored("delay", circuit.settings.dt),
    });
    try {
      reserveArchives(circuit, [bundle.synapses]);
    } catch (error) {
      circuit.projections.pop()!.releaseAll();
      throw error;
    }
    return bundle;
  }
}

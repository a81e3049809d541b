// Connect. A large call between consecutive nodes goes straight to its rule, and holds no list of
// edges. Other calls are listed, and like ones are built together before the next run.

import { ir } from "../../../kernels/mod.ts";
import { checkRule } from "../../connect/internal.ts";
import { MAX_DELAY, type Range } from "../../network/internal.ts";
import type { Kernel } from "../kernel.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import type { Pool } from "../nodes/pool.ts";
import { Sampler } from "../parameters/sample.ts";
import { Backlog } from "./backlog.ts";
import { Bundle, type Ends } from "./bundle.ts";
import { readConnSpec } from "./conn_spec.ts";
import { type EdgeList, listEdges } from "./edges.ts";
import { routeOf, type Side } from "./route.ts";
import { type Given, SynSpecReader } from "./syn_spec.ts";
import { extremes, type SynapseType } from "./synapse_type.ts";

/**
 * Each bundle has code of its own, so the more there are, the larger a call must be to get one: by
 * so many edges for each, up to the limit.
 */
const OWN_BUNDLE = { perBundle: 512, limit: 1 << 18 };

/** Consecutive nodes of one pool. */
interface Run extends Side {
  readonly range: Range;
}

function isMeter(pool: Pool): boolean {
  return pool instanceof DevicePool && pool.model.records === "samples";
}

/** All connections of a kernel. */
export class Connections {
  readonly bundles: Bundle[] = [];
  readonly #backlogs = new Map<string, Backlog>();
  /** Each pair of a meter and a node that it reads. */
  readonly #metered = new Set<string>();

  constructor(readonly kernel: Kernel) {}

  /** The number of connections, of one type or of all. */
  count(type?: SynapseType): number {
    const sizes = [
      ...this.bundles.map((bundle) => [bundle.type, bundle.synapses.size] as const),
      ...[...this.#backlogs.values()].map(({ ends, size }) => [ends.type, size] as const),
    ];
    return sizes.reduce((sum, [own, size]) => sum + (own === (type ?? own) ? size : 0), 0);
  }

  /** Builds what has been listed. The pools must have been flushed. */
  flush(): void {
    for (const [key, backlog] of this.#backlogs) {
      this.bundles.push(backlog.build());
      this.#backlogs.delete(key);
    }
  }

  /** Readies every bundle for a run. */
  refresh(): void {
    for (const bundle of this.bundles) bundle.refresh();
  }

  /** Makes all the connections of a call, or none. */
  connect(pre: Uint32Array, post: Uint32Array, connSpec: unknown, synSpec: unknown): void {
    const { kernel } = this;
    const wiring = readConnSpec(connSpec, pre, post);
    const spec = new SynSpecReader(kernel, synSpec, wiring);
    if (this.#connectWhole(pre, post, spec)) return;
    const edges = listEdges(wiring, pre, post, () => kernel.nextKey(), spec.hasArrays);
    const commits = this.#parts(edges, spec).map(([receptor, part]) =>
      this.#list(part, receptor, spec)
    );
    for (const commit of commits) commit();
  }

  #runOf(ids: Uint32Array): Run | undefined {
    const { nodes } = this.kernel;
    const [pool, start] = [nodes.poolOf(ids[0]), nodes.indexOf(ids[0])];
    if (!ids.every((id, k) => pool.ids[start + k] === id)) return undefined;
    return {
      pool,
      range: { start, end: start + ids.length },
      indices: ids.map((_, k) => start + k),
    };
  }

  /** Builds a call as a bundle of its own, if that is possible and worth it. */
  #connectWhole(preIds: Uint32Array, postIds: Uint32Array, spec: SynSpecReader): boolean {
    const { kernel, kernel: { clock, slices } } = this;
    const { type, wiring: { rule, isMirrored } } = spec;
    const sides = { sources: preIds.length, targets: postIds.length, key: [0, 0] as const };
    const least = Math.min(OWN_BUNDLE.perBundle * (this.bundles.length + 1), OWN_BUNDLE.limit);
    const size = checkRule(rule, {
      ...sides,
      selfOffset: spec.wiring.name.startsWith("symmetric") ? 0 : undefined,
    });
    if (size.expectedEdges < least || isMirrored || spec.hasArrays) return false;
    const [source, target] = [this.#runOf(preIds), this.#runOf(postIds)];
    const receptor = spec.read("receptor_type");
    if (!source || !target || typeof receptor !== "number" || isMeter(source.pool)) return false;
    const route = routeOf(source, target, type, receptor);
    const trains = route.fromTrains ? (source.pool as DevicePool).trains : undefined;
    if (trains?.areIndividual) return false;
    const settingOf = (given: Given) =>
      given instanceof Sampler ? given.formula() : given as number;
    const values = new Map(type.own.map((name) => [name, settingOf(spec.read(name, route.unit))]));
    const steps = ir.floor(ir.add(ir.mul(settingOf(spec.read("delay")), clock.stepsPerMs), 0.5));
    if (steps.kind === "constant") this.#checkDelays(type, steps.value);
    // A drawn delay that is too short is reported once all have been drawn.
    const delay = ir.mul(ir.clamp(steps, 0, MAX_DELAY + 1), clock.resolution);
    for (const pool of kernel.models.pools) pool.flush();
    const ends = { pre: source.pool, post: target.pool, type, receptor, route };
    let delays: number[] = [];
    const bundle = new Bundle(ends, {
      pre: { group: (trains ?? source.pool).group!, range: source.range },
      post: { group: target.pool.group!, range: target.range },
      rule,
      values,
      delay: delay.kind === "constant" ? delay.value : delay,
      check(built) {
        const { synapses } = built;
        delays = [synapses.delays.min, synapses.delays.max];
        if (synapses.size > 0 && type.model.hasDelay !== false) slices.check(delays[0], delays[1]);
        type.check(
          new Map(type.own.map((name) => [name, built.column(name)])),
          synapses.size,
          route,
        );
      },
    });
    this.bundles.push(bundle);
    if (bundle.synapses.size > 0) this.#made(ends, target.indices, delays);
    return true;
  }

  /** The edges, sorted by their pools and receptor types. */
  #parts(edges: EdgeList, spec: SynSpecReader): [number, EdgeList][] {
    const { nodes, models: { pools } } = this.kernel;
    const { sources, targets, slots } = edges;
    const receptors = this.#draw(spec.read("receptor_type"), slots);
    const receptorOf = (edge: number) =>
      typeof receptors === "number" ? receptors : receptors[edge];
    const isLikeFirst = (_: number, edge: number): boolean =>
      nodes.poolOf(sources[edge]) === nodes.poolOf(sources[0]) &&
      nodes.poolOf(targets[edge]) === nodes.poolOf(targets[0]) &&
      receptorOf(edge) === receptorOf(0);
    if (sources.every(isLikeFirst)) return sources.length > 0 ? [[receptorOf(0), edges]] : [];
    const parts = new Map<number, number[]>();
    sources.forEach((source, edge) => {
      const [pre, post] = [source, targets[edge]].map((id) => pools.indexOf(nodes.poolOf(id)));
      const key = (receptorOf(edge) * pools.length + pre) * pools.length + post;
      if (!parts.has(key)) parts.set(key, []);
      parts.get(key)!.push(edge);
    });
    return [...parts.values()].map((chosen) => {
      const of = (all: Uint32Array) => Uint32Array.from(chosen, (edge) => all[edge]);
      return [receptorOf(chosen[0]), {
        sources: of(sources),
        targets: of(targets),
        slots: of(slots),
      }];
    });
  }

  #draw(given: Given, slots: Uint32Array): number | Float64Array {
    if (typeof given === "number") return given;
    if (!(given instanceof Sampler)) return new Float64Array(slots).map((slot) => given[slot]);
    return given.values(this.kernel.nextKey(), slots.length);
  }

  /** Checks edges that have the same pools and receptor type, and gives what adds them. */
  #list(edges: EdgeList, receptor: number, spec: SynSpecReader): () => void {
    const { nodes, clock } = this.kernel;
    const { type } = spec;
    const [source, target] = [edges.sources, edges.targets].map((ids) => ({
      pool: nodes.poolOf(ids[0]),
      indices: ids.map((id) => nodes.indexOf(id)),
    }));
    const route = routeOf(source, target, type, receptor);
    const columns = new Map(
      type.own.map((name) => [name, this.#draw(spec.read(name, route.unit), edges.slots)]),
    );
    type.check(columns, edges.slots.length, route);
    const times = this.#draw(spec.read("delay"), edges.slots);
    const steps = typeof times === "number"
      ? clock.delaySteps(times)
      : times.map((time) => clock.delaySteps(time));
    const delays = this.#checkDelays(type, steps);
    const pairs = isMeter(source.pool)
      ? Array.from(edges.sources, (id, k) => `${id} ${edges.targets[k]}`)
      : [];
    if (new Set(pairs).size < pairs.length || pairs.some((pair) => this.#metered.has(pair))) {
      throw new RangeError(`A ${source.pool.name} can be connected to each node only once.`);
    }
    return () => {
      const ends = { pre: source.pool, post: target.pool, type, receptor, route };
      const key = JSON.stringify([ends.pre.name, ends.post.name, type.name, receptor]);
      if (!this.#backlogs.has(key)) this.#backlogs.set(key, new Backlog(ends));
      this.#backlogs.get(key)!.add(source.indices, target.indices, columns.set("delay", steps));
      pairs.forEach((pair, k) => {
        this.#metered.add(pair);
        source.pool.connected.add(source.indices[k]);
      });
      this.#made(ends, target.indices, delays);
    };
  }

  #checkDelays({ model }: SynapseType, steps: number | Float64Array): number[] {
    const [min, max] = extremes(steps);
    if (model.hasDelay !== false) this.kernel.slices.check(min, max);
    return [min, max];
  }

  #made({ post, type, receptor }: Ends, targets: Iterable<number>, [min, max]: number[]): void {
    const { slices, settings, clock } = this.kernel;
    // A connection without a delay counts with the interval at which NEST would trade its values.
    const interval = settings.use_wfr ? clock.delaySteps(settings.wfr_comm_interval) : 1;
    if (type.model.hasDelay !== false) slices.include(min, max);
    else if (this.kernel.circuit.step === 0) slices.include(interval, interval);
    if (!(post instanceof NeuronPool && post.hasLists) || receptor === 0) return;
    for (const index of targets) post.connected.add(index);
  }
}

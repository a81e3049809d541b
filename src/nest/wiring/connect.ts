// Connect. Small or irregular calls are listed, and like ones are built together before the next
// run.

import { sizeOf } from "../../engine/internal.ts";
import { type Bundle, type Ends, requireRoomBetween } from "../connections/bundle.ts";
import type { SynapseType } from "../connections/synapse_type.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { NeuronPool } from "../nodes/neuron_pool.ts";
import { routeOf } from "../routes/route_of.ts";
import { readConnSpec } from "./conn_spec.ts";
import { type EdgeValues, edgeValues } from "./edge_values.ts";
import { type EdgeList, listEdges } from "./edges.ts";
import { SynSpecReader } from "./syn_spec.ts";
import { buildWhole } from "./whole.ts";

/** Makes all the connections of a call, or none. */
export function connect(
  kernel: Kernel,
  pre: Uint32Array,
  post: Uint32Array,
  connSpec: unknown,
  synSpec: unknown,
): void {
  const wiring = readConnSpec(connSpec, pre, post);
  const spec = new SynSpecReader(kernel, synSpec, wiring);
  const whole = buildWhole(kernel, pre, post, spec);
  if (whole) return whole.forEach((bundle) => keepWhole(kernel, bundle));
  const edges = listEdges(wiring, pre, post, () => kernel.nextKey(), spec.hasArrays);
  const values = edgeValues(kernel, spec, edges.sources.length);
  const commits = partsOf(kernel, edges, values).map(([receptor, part]) =>
    stage(kernel, part, receptor, spec.type, values)
  );
  for (const commit of commits) commit();
}

function keepWhole(kernel: Kernel, bundle: Bundle): void {
  const { total: size, delays: { min, max }, post: { range } } = bundle.synapses;
  kernel.connections.add(bundle);
  const targets = Array.from({ length: sizeOf(range) }, (_, k) => range.start + k);
  if (size > 0) noteMade(kernel, bundle, targets, [min, max]);
}

/** The edges, sorted by their pools and receptor types. */
function partsOf(kernel: Kernel, edges: EdgeList, values: EdgeValues): [number, EdgeList][] {
  const { nodes, models: { pools } } = kernel;
  const { sources, targets, slots, pairs } = edges;
  const receptors = values("receptor_type", edges);
  const receptorOf = (edge: number) => typeof receptors === "number" ? receptors : receptors[edge];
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
      pairs: pairs && of(pairs),
    }];
  });
}

/** Checks edges that have the same pools and receptor type, and gives what adds them. */
function stage(
  kernel: Kernel,
  edges: EdgeList,
  receptor: number,
  type: SynapseType,
  values: EdgeValues,
): () => void {
  const { nodes, connections } = kernel;
  const [source, target] = [edges.sources, edges.targets].map((ids) => ({
    pool: nodes.poolOf(ids[0]),
    indices: ids.map((id) => nodes.indexOf(id)),
  }));
  const route = routeOf(source, target, type, receptor);
  const columns = new Map(
    type.own.map((name) => [name, values(name, edges, route)]),
  );
  type.check(columns, edges.slots.length, route);
  const [steps, delays] = type.delaySteps(values("delay", edges));
  const ends = { pre: source.pool, post: target.pool, type, receptor, route };
  requireRoomBetween(ends, delays[1]);
  const pairs = source.pool instanceof DevicePool && source.pool.isMeter
    ? Array.from(edges.sources, (id, k) => `${id} ${edges.targets[k]}`)
    : [];
  if (new Set(pairs).size < pairs.length || pairs.some((pair) => connections.metered.has(pair))) {
    throw new RangeError(`A ${source.pool.name} can be connected to each node only once.`);
  }
  return () => {
    connections.backlogOf(ends).add(source.indices, target.indices, columns.set("delay", steps));
    pairs.forEach((pair, k) => {
      connections.metered.add(pair);
      source.pool.connected.add(source.indices[k]);
    });
    noteMade(kernel, ends, target.indices, delays);
  };
}

function noteMade(
  kernel: Kernel,
  { post, type, receptor }: Ends,
  targets: Iterable<number>,
  [min, max]: number[],
): void {
  const { slices, settings, clock } = kernel;
  // A connection without a delay counts with the interval at which NEST would trade its values.
  const interval = settings.use_wfr ? clock.delaySteps(settings.wfr_comm_interval) : 1;
  if (type.model.hasDelay !== false) slices.include(min, max);
  else if (kernel.circuit.step === 0) slices.include(interval, interval);
  if (!(post instanceof NeuronPool && post.hasLists) || receptor === 0) return;
  for (const index of targets) post.connected.add(index);
}

// A large call of Connect goes straight to its rule, which writes into the engine's memory. No list
// of its edges is ever held.

import { ir } from "../../../kernels/mod.ts";
import { checkRule } from "../../connect/internal.ts";
import { MAX_DELAY, type Range, reserveArchives } from "../../engine/internal.ts";
import { Bundle, requireRoomBetween, type Route } from "../connections/bundle.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { DevicePool } from "../nodes/device_pool.ts";
import { Sampler } from "../parameters/sample.ts";
import { routeOf, type Side } from "../routes/route_of.ts";
import type { Wiring } from "./conn_spec.ts";
import type { Given, SynSpecReader } from "./syn_spec.ts";

/**
 * Each bundle has code of its own, so the more there are, the larger a call must be to get one: by
 * so many edges for each, up to the limit.
 */
const OWN_BUNDLE = { perBundle: 512, limit: 1 << 18 };
/** A side that falls into more runs than this is listed. */
const MAX_RUNS = 16;

/** The sides that a rule treats node by node, and that can therefore be connected in parts. */
const DIVISIBLE: Partial<Record<Wiring["name"], readonly ("pre" | "post")[]>> = {
  all_to_all: ["pre", "post"],
  pairwise_bernoulli: ["pre", "post"],
  pairwise_poisson: ["pre", "post"],
  fixed_indegree: ["post"],
  fixed_outdegree: ["pre"],
};

/** Consecutive nodes of one pool. */
interface Run extends Side {
  readonly range: Range;
}

/** The runs that some ids fall into, unless there are more than `most`. */
function runsOf({ nodes }: Kernel, ids: Uint32Array, most: number): Run[] | undefined {
  const runs: Run[] = [];
  for (let first = 0, count = 0; first < ids.length; first += count) {
    if (runs.length === most) return undefined;
    const [pool, start] = [nodes.poolOf(ids[first]), nodes.indexOf(ids[first])];
    for (count = 1; first + count < ids.length && pool.ids[start + count] === ids[first + count];) {
      count++;
    }
    const indices = new Uint32Array(count).map((_, k) => start + k);
    runs.push({ pool, range: { start, end: start + count }, indices });
  }
  return runs;
}

function settingOf(given: Given): number | ir.Expr {
  return given instanceof Sampler ? given.formula() : given as number;
}

function build(
  source: Run,
  target: Run,
  route: Route,
  spec: SynSpecReader,
  receptor: number,
): Bundle {
  const { type, type: { nodes: { context: { clock } } }, wiring: { rule } } = spec;
  const steps = ir.floor(ir.add(ir.mul(settingOf(spec.read("delay")), clock.stepsPerMs), 0.5));
  if (steps.kind === "constant") type.checkDelays(steps.value, steps.value);
  // A drawn delay that is too short is reported once all have been drawn.
  const delay = ir.mul(ir.clamp(steps, 0, MAX_DELAY + 1), clock.resolution);
  const sending = route.fromTrains ? (source.pool as DevicePool).trains! : source.pool;
  return new Bundle({ pre: source.pool, post: target.pool, type, receptor, route }, {
    pre: { group: sending.group!, range: source.range },
    post: { group: target.pool.group!, range: target.range },
    rule,
    values: new Map(type.own.map((name) => [name, settingOf(spec.read(name, route))])),
    delay: delay.kind === "constant" ? delay.value : delay,
    check(built) {
      const { size, total, delays: { min, max } } = built.synapses;
      if (total > 0) type.checkDelays(min, max);
      if (total > 0) requireRoomBetween(built, max);
      type.check(new Map(type.own.map((name) => [name, built.column(name)])), size, route);
    },
  });
}

/** Builds all the bundles of a call or none, if it is large and regular enough to have its own. */
export function buildWhole(
  kernel: Kernel,
  pre: Uint32Array,
  post: Uint32Array,
  spec: SynSpecReader,
): Bundle[] | undefined {
  const { name, rule, isMirrored } = spec.wiring;
  const selfOffset = name === "symmetric_pairwise_bernoulli" ? 0 : undefined;
  const sides = { sources: pre.length, targets: post.length, key: [0, 0] as const, selfOffset };
  const { expectedEdges } = checkRule(rule, sides);
  const least = Math.min(
    OWN_BUNDLE.perBundle * (kernel.connections.bundles.length + 1),
    OWN_BUNDLE.limit,
  );
  if (expectedEdges < least || isMirrored || spec.hasArrays) return undefined;
  const most = (side: "pre" | "post") => DIVISIBLE[name]?.includes(side) ? MAX_RUNS : 1;
  const [sources, targets] = [runsOf(kernel, pre, most("pre")), runsOf(kernel, post, most("post"))];
  const receptor = spec.read("receptor_type");
  if (!sources || !targets || typeof receptor !== "number") return undefined;
  if (expectedEdges < least * sources.length * targets.length) return undefined;
  const parts = sources.flatMap((source) =>
    targets.map((target) => ({
      source,
      target,
      route: routeOf(source, target, spec.type, receptor),
    }))
  );
  // Meters are checked pair by pair, and a train for each connection is a source of its own.
  const needsList = parts.some(({ source: { pool }, route }) =>
    pool instanceof DevicePool && (pool.isMeter || (route.fromTrains && pool.trains!.areIndividual))
  );
  if (needsList) return undefined;
  for (const pool of kernel.models.pools) pool.flush();
  const built: Bundle[] = [];
  try {
    for (const { source, target, route } of parts) {
      built.push(build(source, target, route, spec, receptor));
    }
    reserveArchives(kernel.circuit, built.map(({ synapses }) => synapses));
    return built;
  } catch (error) {
    for (const _ of built) kernel.circuit.projections.pop()!.releaseAll();
    throw error;
  }
}

// Where threads would get in each other's way. A thread writes only what it owns, so the danger is
// a synapse that touches its source.

import type { ir } from "../../../kernels/mod.ts";
import { effectsOf, eventStatements, namesRead, statementsOf } from "../tasks/effects.ts";
import type { Phase } from "../tasks/schedule.ts";
import type { Plan } from "../plan/plan.ts";
import type { Group } from "../state/group.ts";
import { Synapses } from "../state/synapses.ts";

/** The longest that threads go without meeting, which is also how late they notice a fault. */
const MAX_INTERVAL = 64;

function expressionsOf(phase: Phase): readonly ir.Expr[] {
  if (phase.kind === "sample") return phase.probe.formulas;
  if (!("synapses" in phase)) return [];
  const { program, circuit } = phase.synapses;
  const statements = phase.kind === "sum"
    ? program.summed
    : phase.kind === "transmit"
    ? program.continuous
    : phase.kind === "advance"
    ? statementsOf(program.system, circuit.settings.dt)
    : eventStatements(phase.synapses);
  return statements.map(({ value }) => value);
}

/** The changing state of sources that a phase reads, if any. Another thread or rank may own it. */
export function sourceNamesRead(
  plan: Plan,
  phase: Phase,
): { group: Group; names: string[] } | undefined {
  const store = phase.kind === "sample" ? phase.probe.store : "synapses" in phase && phase.synapses;
  if (!(store instanceof Synapses)) return undefined;
  const { group } = store.pre;
  const changing = plan.changing.get(group)!;
  const names = [...namesRead(expressionsOf(phase), "pre")].filter((name) => changing.has(name));
  return names.length > 0 ? { group, names } : undefined;
}

/** Why the plan must run on one thread, if it must. */
export function singleThreadReason({ circuit }: Plan): string | undefined {
  for (const synapses of circuit.projections) {
    const events = eventStatements(synapses);
    const pre = effectsOf([...events, ...synapses.program.summed], "pre");
    if (pre.writes.size > 0) return `${synapses.label} writes variables of its sources`;
    const { writes } = effectsOf(events, "post");
    const readsOwnWrites = [...effectsOf(events, "pre").reads].some((name) => writes.has(name));
    if (synapses.pre.group === synapses.post.group && readsOwnWrites) {
      return `${synapses.label} reads from its sources what it writes to its targets`;
    }
  }
}

/** How many steps may pass between two exchanges of spikes. */
export function exchangeInterval({ phases, circuit, link }: Plan): number {
  const delays = phases.flatMap((phase) =>
    phase.kind === "events" && phase.trigger === "onPre" ? phase.synapses.epochs : []
  ).map(({ delays }) => delays.min);
  const limits = circuit.processes.map(({ interval = Infinity }) => interval);
  if (link) limits.push(link.longestInterval);
  return Math.min(MAX_INTERVAL, ...limits, ...delays.map((delay) => delay + 1));
}

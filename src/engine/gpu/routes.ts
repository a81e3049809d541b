// Which way a projection's synapses are walked. On a GPU they all act at once, which is safe as long
// as they only add to their neurons. A neuron that they assign to needs one thread for all of them.

import type { DispatchProfile, Variant } from "../../../kernels/mod.ts";
import { chooseVariant } from "../../../kernels/internal.ts";
import type { Assignment, VariableReference } from "../../equations/internal.ts";
import { overlap, sizeOf } from "../state/range.ts";
import type { Synapses } from "../state/synapses.ts";
import { effectsOf, statementsOf } from "../tasks/effects.ts";
import type { End, SpikePathway } from "../tasks/pathway.ts";
import { refusal } from "./launch.ts";

/** A way over the synapses. */
export interface Route {
  /** A row is the synapses of one source ("pre") or of one target ("post"). */
  readonly rows: End;
  readonly variant: Variant;
  /** Why that variant. */
  readonly reason: string;
  /** Whether a row's synapses must act one after the other. */
  readonly ordered: boolean;
}

const quoted = (names: readonly string[], end: End): string =>
  names.map((name) => `"${name}_${end}"`).join(" and ");

/** What statements do to one end. `claimed` is what they change other than by adding blindly. */
function usesOf(statements: readonly Assignment[], end: End) {
  const { reads, writes } = effectsOf(statements, end);
  const assigned = statements.flatMap(({ target, increment }) => {
    const { side, name } = target.reference as VariableReference;
    return side === end && increment === undefined ? [name] : [];
  });
  const claimed = [...writes].filter((name) => reads.has(name) || assigned.includes(name));
  return { reads, writes, claimed };
}

/** The end whose neurons each need a thread of their own, if one does. */
function claimedEnd(synapses: Synapses, trigger: SpikePathway["trigger"]): End | undefined {
  const { program, circuit, pre, post, label } = synapses;
  const statements = [
    ...statementsOf(program.eventDriven, circuit.settings.dt),
    ...program[trigger],
  ];
  const uses = { pre: usesOf(statements, "pre"), post: usesOf(statements, "post") };
  if (uses.pre.claimed.length > 0 && uses.post.claimed.length > 0) {
    const names = `${quoted(uses.pre.claimed, "pre")} and ${quoted(uses.post.claimed, "post")}`;
    throw refusal(label, `its ${trigger} assigns ${names}, so its synapses cannot act at once`);
  }
  const isRecurrent = pre.group === post.group && overlap(pre.range, post.range);
  for (const [end, other] of isRecurrent ? [["pre", "post"], ["post", "pre"]] as const : []) {
    const shared = [...uses[end].writes].filter((name) =>
      uses[other].reads.has(name) || uses[other].claimed.includes(name)
    );
    if (shared.length === 0) continue;
    throw refusal(
      label,
      `its ${trigger} writes ${quoted(shared, end)} and uses ${
        quoted(shared, other)
      } of the same ` +
        "neurons, so its synapses cannot act at once",
    );
  }
  return (["pre", "post"] as const).find((end) => uses[end].claimed.length > 0);
}

/** The route along the rows of one end, by the variant that was asked for or that suits them. */
function freeRoute(
  synapses: Synapses,
  rows: End,
  scatters: boolean,
  profile?: DispatchProfile,
): Route {
  const count = sizeOf(synapses[rows].range);
  const shape = { rows: count, connections: synapses.size / count, transpose: scatters };
  const { variant } = synapses.delivery;
  const chosen = variant === "auto"
    ? chooseVariant(shape, profile)
    : { variant, reason: "it was asked for" };
  return { rows, ...chosen, ordered: false };
}

/** The route on which each neuron of one end has its synapses act in the order of a CPU. */
function orderedRoute(rows: End): Route {
  return { rows, variant: "tpr", reason: "only one thread can keep a row in order", ordered: true };
}

/** The route of the spikes that trigger a projection. */
export function eventRoute(
  synapses: Synapses,
  trigger: SpikePathway["trigger"],
  profile?: DispatchProfile,
): Route {
  const claimed = claimedEnd(synapses, trigger);
  if (claimed) return orderedRoute(claimed);
  if (trigger === "onPost") return freeRoute(synapses, "post", true, profile);
  const scatters = synapses.delivery.direction === "post";
  return freeRoute(synapses, scatters ? "pre" : "post", scatters, profile);
}

/** The route of what all synapses do in every step: advance their equations, or form sums. */
export function stepRoute(
  synapses: Synapses,
  kind: "advance" | "sum",
  profile?: DispatchProfile,
): Route {
  if (kind === "advance") return freeRoute(synapses, "pre", false, profile);
  const end = effectsOf(synapses.program.summed, "post").writes.size > 0 ? "post" : "pre";
  return synapses.delivery.variant === "wpr" ? freeRoute(synapses, end, false) : orderedRoute(end);
}

// Builds a rule's edges straight into a circuit's memory.

import { ir } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import {
  checkRule,
  countEdges,
  fillEdges,
  isSymmetric,
  type Wiring,
} from "../../connect/internal.ts";
import { formulasOf, referenceOf, type SynapseProgram } from "../../equations/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Slice } from "../state/group.ts";
import { sizeOf } from "../state/range.ts";
import { onAllRanks } from "../state/substrate.ts";
import { SynapseShare } from "../state/synapse_share.ts";
import { changingVariables, eventAssignments, indexElement, Synapses } from "../state/synapses.ts";
import { ringsOfTerms } from "../tasks/pathway.ts";
import { needsArchive, pinTimeConstants } from "./archive.ts";

const CONNECTING = "finish a projection";
/** While a rule builds, it holds each row's length, its start and its next free place. */
const PASSING_BYTES_PER_SOURCE = 12;

/** The two sides of the circuit's next projection, as a rule sees them. */
export function wiringOf(circuit: Circuit, pre: Slice, post: Slice): Wiring {
  return {
    sources: sizeOf(pre.range),
    targets: sizeOf(post.range),
    key: circuit.keyFor("wiring", circuit.projections.length),
    selfOffset: pre.group === post.group ? pre.range.start - post.range.start : undefined,
  };
}

/** What a projection is built from. */
export interface Blueprint {
  readonly program: SynapseProgram;
  readonly pre: Slice;
  readonly post: Slice;
  readonly rule: unknown;
  /** The variables that will get a value for each synapse, for the estimate of memory. */
  readonly columns?: Iterable<string>;
  /** Whether each synapse will get a delay of its own, for the same. */
  readonly hasDelays?: boolean;
  /** Whether every rank holds all of it, because the host reads it and no kernel does. */
  readonly isOnEveryRank?: boolean;
}

/** Whether a synapse has to know when it was last updated. */
const readsLastUpdate = onceFor((program: SynapseProgram): boolean => {
  const { eventDriven, onPre, onPost, dendritic } = program;
  if (eventDriven.states.length > 0) return true;
  if (dendritic && (changingVariables(program).size > 0 || needsArchive(program))) return true;
  const formulas = formulasOf([...dendritic?.passage ?? onPre, ...onPost]);
  return ir.symbolsOf(...formulas).map(referenceOf).some((reference) =>
    reference?.kind === "builtin" &&
    ["lastupdate", "elapsed", "is_first", "posts"].includes(reference.name)
  );
});

/** The variables, such as a plastic weight, that only events change, and from their own past. */
const accumulators = onceFor((program: SynapseProgram): readonly string[] => {
  const updates = eventAssignments(program);
  return [...program.variables.values()].filter(({ symbol, role, type }) =>
    role === "value" && type !== "boolean" &&
    updates.some(({ target, value }) => target === symbol && ir.symbolsOf(value).includes(symbol))
  ).map(({ name }) => name);
});

function bytesPerSynapse(circuit: Circuit, blueprint: Blueprint): number {
  const { program, pre, post, columns = [], hasDelays } = blueprint;
  const indexBytes = ({ range }: Slice): number => ir.ELEMENT_BYTES[indexElement(sizeOf(range))];
  const stored = new Set([...columns, ...changingVariables(program)]);
  const widened = circuit.widensFor.includes("slow") ? accumulators(program).length : 0;
  return indexBytes(post) + stored.size * ir.ELEMENT_BYTES[circuit.settings.precision] +
    4 * widened +
    (hasDelays ? 1 : 0) + (readsLastUpdate(program) ? 4 : 0) +
    (program.onPost.length > 0 && !program.dendritic ? 4 + indexBytes(pre) : 0);
}

/**
 * Adds a projection. `fill` gives its synapses their values and delays. If anything fails, the
 * circuit is as it was.
 */
export function addSynapses(
  circuit: Circuit,
  blueprint: Blueprint,
  fill: (synapses: Synapses) => void,
): Synapses {
  const synapses = onAllRanks(circuit, CONNECTING, () => build(circuit, blueprint, fill));
  circuit.projections.push(synapses);
  circuit.revision++;
  return synapses;
}

function build(
  circuit: Circuit,
  blueprint: Blueprint,
  fill: (synapses: Synapses) => void,
): Synapses {
  const { program, pre, post, rule, isOnEveryRank } = blueprint;
  const spread = isOnEveryRank ? undefined : circuit.spread;
  const wiring = { ...wiringOf(circuit, pre, post), targetRange: spread?.claim(post) };
  const edges = Math.round(checkRule(rule, wiring).expectedEdges);
  circuit.heap.require(
    edges * bytesPerSynapse(circuit, blueprint) + 4 * wiring.sources,
    `A projection of ${edges} synapses`,
    PASSING_BYTES_PER_SOURCE * wiring.sources,
  );
  const rowStarts = countEdges(rule, wiring);
  const synapses = new Synapses(circuit, program, pre, post, rowStarts);
  synapses.orRelease(() => {
    if (spread) synapses.share = new SynapseShare(synapses, spread.world);
    fillEdges(rule, wiring, rowStarts, circuit.heap.view(synapses.targets));
    // The review before the run would find these too, and then need room for both columns at once.
    for (const name of accumulators(program)) synapses.widen(name, "slow");
    const makeColumns = () => changingVariables(program).forEach((name) => synapses.column(name));
    // Until it has a column, a value that all share is checked once. But a formula would read it
    // with more digits, and an axonal synapse's starting values keep their bits.
    if (!program.dendritic) makeColumns();
    if (readsLastUpdate(program)) {
      synapses.lastUpdate = synapses.allocate("i32", synapses.size);
      circuit.heap.view(synapses.lastUpdate).fill(program.dendritic ? -1 : circuit.step);
    }
    onAllRanks(circuit, CONNECTING, () => {
      synapses.drawsInPairs = isSymmetric(rule);
      fill(synapses);
      synapses.drawsInPairs = false;
      makeColumns();
      pinTimeConstants(synapses);
      for (const ring of ringsOfTerms(synapses, program.continuous)) {
        ring.reserve(synapses.delays.max);
      }
    });
  });
  return synapses;
}

// What runs each part of a circuit, and why, as plain data.

import type { DispatchProfile, Variant } from "../../kernels/mod.ts";
import { strategyFor } from "./cpu/delivery/choice.ts";
import type { PluginDispatch } from "./cpu/delivery/plugins/dispatch.ts";
import { refuseWhatNeedsCpu } from "./gpu/refusals.ts";
import { eventRoute, type Route, stepRoute } from "./gpu/routes.ts";
import type { HazardsOf } from "./precision/review.ts";
import type { Circuit } from "./state/circuit.ts";
import type { Group } from "./state/group.ts";
import type { Hazard, Hazards } from "./state/hazard.ts";
import type { Store } from "./state/store.ts";
import type { Synapses } from "./state/synapses.ts";
import { pathwaysOf, type SpikePathway } from "./tasks/pathway.ts";

/** What runs one kind of work of a population or projection. */
export interface PartExplanation {
  /** The population or projection, as errors name it. */
  readonly part: string;
  /** Of a projection: the populations that it joins. */
  readonly joins?: string;
  /**
   * Its equations, its answer to spikes, what it passes on in every step, or its summed variables.
   */
  readonly work: "update" | "onPre" | "onPost" | "feed" | "sums";
  /** The name of a plugin, or of the library's own way. */
  readonly strategy: string;
  /** Why that strategy. For a plugin it is its claim. */
  readonly reason: string;
  /** On a GPU: a thread or a warp for each row. */
  readonly variant?: Variant;
  /** Why that variant. */
  readonly variantReason?: string;
  /** The plugins that do not serve it, each with the reason. */
  readonly passedOver?: readonly string[];
}

/** A variable that is kept in f64 because f32 is not safe for it. */
export interface WideVariable {
  /** Its population or projection. */
  readonly part: string;
  /** Its name. */
  readonly variable: string;
  /** Why f32 is not safe. */
  readonly reason: string;
}

/** What runs a network, and why. `console.table` shows its lists well. */
export interface NetworkExplanation {
  /** The name of the backend. */
  readonly backend: string;
  /** Why that backend. */
  readonly reason: string;
  /** The number of threads. */
  readonly threads: number;
  /** Why that many. */
  readonly threadsReason: string;
  /** What the option `profile` decided, and what it did not. */
  readonly profile: string;
  /** A row for each population, and for each kind of work of each projection. */
  readonly parts: readonly PartExplanation[];
  /** The variables that have left f32. */
  readonly keptInF64: readonly WideVariable[];
}

/** What the choices for a circuit's parts depend on. */
export interface Situation {
  readonly onGpu: boolean;
  readonly profile?: DispatchProfile;
  readonly dispatch?: PluginDispatch;
  readonly hazardsOf: HazardsOf;
}

type Way = Omit<PartExplanation, "part" | "joins" | "work">;

const NOT_OFFERED = "plugins deliver only the spikes of sources";

const HAZARD_REASONS: Record<Hazard, string> = {
  slow: "small changes add up in it",
  range: "its values or expressions leave the range of f32",
  time: "it meets the time, which grows without bound",
};

function wayOfGroup({ origin }: Group, { onGpu }: Situation): Way {
  if (origin.schedule) {
    return { strategy: "schedule", reason: "its spikes are known, so the host lists them" };
  }
  const reason = onGpu
    ? "each neuron has a thread of a shader"
    : "each thread loops over its share of the neurons";
  return { strategy: "every neuron", reason };
}

function wayOnGpu(strategy: string, { rows, ordered, variant, reason }: Route, work: string): Way {
  const along = `${work} along the synapses of each ${rows === "pre" ? "source" : "target"}`;
  return {
    strategy,
    reason: ordered ? `${along}, in order` : along,
    variant,
    variantReason: reason,
  };
}

function wayOfSpikes(pathway: SpikePathway, { onGpu, profile, dispatch }: Situation): Way {
  const { synapses, trigger, from } = pathway;
  const reasons = from === "pre" ? dispatch?.passedOver.get(synapses) : dispatch && [NOT_OFFERED];
  const passedOver = reasons?.length ? { passedOver: [...reasons] } : {};
  if (!onGpu) {
    const { strategy, reason } = strategyFor(pathway, dispatch?.strategies);
    return { strategy: strategy.name, reason, ...passedOver };
  }
  const route = eventRoute(synapses, trigger, profile);
  const way = route.rows === from
    ? wayOnGpu("scatter", route, "spikes go")
    : wayOnGpu("gather", route, "spikes are looked for");
  return { ...way, ...passedOver };
}

function partsOfProjection(synapses: Synapses, situation: Situation): PartExplanation[] {
  const { label: part, pre, post, program, total } = synapses;
  const row = (work: PartExplanation["work"], way: () => Way): PartExplanation => ({
    part,
    joins: `${pre.group.label} → ${post.group.label}`,
    work,
    ...total > 0 ? way() : { strategy: "none", reason: "there are no synapses" },
  });
  const inEveryStep = (kind?: "advance" | "sum") => (): Way => {
    const [strategy, reason] = ["every synapse", "there is work in every step"];
    const way = situation.onGpu && kind
      ? wayOnGpu(strategy, stepRoute(synapses, kind, situation.profile), reason)
      : { strategy, reason: `${reason}, with or without spikes` };
    return situation.dispatch ? { ...way, passedOver: [NOT_OFFERED] } : way;
  };
  return [
    ...program.system.states.length > 0 ? [row("update", inEveryStep("advance"))] : [],
    ...program.summed.length > 0 ? [row("sums", inEveryStep("sum"))] : [],
    ...pathwaysOf(synapses).map((pathway) =>
      pathway.on === "step"
        ? row("feed", inEveryStep())
        : row(pathway.trigger, () => wayOfSpikes(pathway, situation))
    ),
  ];
}

function wideVariablesOf(store: Store, hazards: Hazards): WideVariable[] {
  const { label: part, program, circuit: { widensFor } } = store;
  return [...program.variables.keys()].filter((name) => store.isWide(name, hazards)).map(
    (variable) => {
      const found = widensFor.filter((hazard) => hazards[hazard].has(variable));
      return {
        part,
        variable,
        reason: found.map((hazard) => HAZARD_REASONS[hazard]).join(", and "),
      };
    },
  );
}

function roleOfProfile({ profile, onGpu }: Situation): string {
  if (profile === undefined) return "none was given";
  return onGpu
    ? "it chose the variants whose reason names it, and not the backend"
    : 'it decided nothing: it chooses variants on a GPU, and "auto" keeps networks on a CPU';
}

/** Why a network is on a backend. `remark` says why "auto" could not move on from it. */
export function backendReason(
  { heap }: Circuit,
  backend: string,
  isAuto: boolean,
  remark?: string,
): string {
  if (!isAuto) return "it was asked for";
  if (backend === heap.requiredBackend?.name) {
    return "the network has outgrown WebAssembly's memory, and only native code reaches the rest";
  }
  if (backend === "native") return "the network has run long enough to be worth a C compiler";
  return remark ??
    "it starts at once, and a long run moves on to native code where that can be built";
}

/** All of an explanation but the backend and the threads. It refuses what a run on a GPU would. */
export function explainParts(
  circuit: Circuit,
  situation: Situation,
): Pick<NetworkExplanation, "profile" | "parts" | "keptInF64"> {
  const { groups, projections } = circuit;
  if (situation.onGpu) refuseWhatNeedsCpu(circuit);
  const ofGroups = groups.map((group): PartExplanation => (
    { part: group.label, work: "update", ...wayOfGroup(group, situation) }
  ));
  return {
    profile: roleOfProfile(situation),
    parts: ofGroups.concat(projections.flatMap((each) => partsOfProjection(each, situation))),
    keptInF64: [...groups, ...projections].flatMap((store) =>
      wideVariablesOf(store, situation.hazardsOf(store))
    ),
  };
}

// The state of populations and projections. Neurons go by their index, and synapses by source and
// then target, which is what they are however the work is shared out.

import { onceFor } from "../../../kernels/internal.ts";
import { type ElementProgram, modelDetails, modelWording } from "../../equations/internal.ts";
import { crc32 } from "../../io/internal.ts";
import { extentOf } from "../state/extent.ts";
import type { Group, Slice } from "../state/group.ts";
import { RegeneratedSynapses } from "../state/regenerated.ts";
import type { Saved, State, Stateful } from "../state/stateful.ts";
import type { Store } from "../state/store.ts";
import { type Epoch, MAX_DELAY, type Synapses } from "../state/synapses.ts";
import { MAX_STEP } from "../state/time.ts";
import { acrossRanks } from "./across_ranks.ts";
import { detailedBy, identifiedBy, regionState, STATELESS, together } from "./parts.ts";
import { pendingInput } from "./pending_input.ts";
import { abridged } from "./saved_part.ts";
import { spikesInFlight } from "./spikes_in_flight.ts";
import { stageVariables, variablesOf } from "./variables.ts";

/** More epochs than this cannot all have spikes in flight. */
const MAX_EPOCHS = MAX_DELAY + 2;

/** The facts by which a checkpoint knows a population's or projection's model. */
export function storeIdentity({ total, program }: Store): Record<string, number | string> {
  return { size: total, ...modelIdentity(program) };
}

const modelIdentity = onceFor((program: ElementProgram) => ({
  "list of variables": [...program.variables.keys()].sort().join(", "),
  equations: `crc ${crc32(new TextEncoder().encode(modelWording(program)))}`,
}));

const detailsOfModel = onceFor((program: ElementProgram) => abridged(modelDetails(program)));

function storeState(store: Store): Stateful {
  return {
    identity: () => storeIdentity(store),
    details: () =>
      store instanceof RegeneratedSynapses ? store.details : detailsOfModel(store.program),
    state: () => variablesOf(store),
    stage: (saved) => stageVariables(store, saved),
  };
}

/** A population's variables, refractoriness, and the spikes and input in flight. */
export function groupState(group: Group): Stateful {
  const { circuit: { heap }, origin: { schedule, multiplicity } } = group;
  return together(
    storeState(group),
    detailedBy({
      "source of spikes": schedule ? "given times" : multiplicity ? "counts" : "threshold",
    }),
    regionState(heap, "last spike", group.lastSpike),
    regionState(heap, "blocked", group.blocked),
    ...group.channels.map(spikesInFlight),
    pendingInput(group),
  );
}

/** The same for 16-bit and 32-bit targets. A projection's wiring never changes. */
const wiringChecksum = onceFor((synapses: Synapses): number => {
  const targets = synapses.whole(synapses.circuit.heap.view(synapses.targets));
  let checksum = 0;
  for (const items of [synapses.wholeRowStarts(), targets]) {
    for (let at = 0; at < items.length; at += 1 << 16) {
      checksum = crc32(
        new Uint8Array(new Uint32Array(items.subarray(at, at + (1 << 16))).buffer),
        checksum,
      );
    }
  }
  return checksum;
});

function areEqual(first: ArrayLike<number>, second: ArrayLike<number>): boolean {
  for (let k = 0; k < first.length; k++) if (first[k] !== second[k]) return false;
  return true;
}

function isSameEpoch({ since, delays }: Epoch, other?: Epoch): boolean {
  return since === other?.since && delays.each === other.delays.each &&
    delays.max === other.delays.max;
}

function stageEpochs(synapses: Synapses, saved: Saved): () => void {
  const { heap } = synapses.circuit;
  const epochs = Array.from(
    { length: saved.integer("delay epochs", 1, MAX_EPOCHS) },
    (_, at): Epoch => {
      const since = saved.integer(`delays ${at} since`, 0, MAX_STEP);
      if (saved.has(`shared delays ${at}`)) {
        const steps = saved.integer(`shared delays ${at}`, 0, MAX_DELAY);
        return { since, delays: { min: steps, max: steps } };
      }
      const steps = saved.bulk(`delays ${at}`, ["u8", "u16"], synapses.size);
      const each = saved.allocate(synapses, steps.element as "u8" | "u16", steps.length);
      steps.copyTo(heap.view(each));
      const [min, max] = synapses.extremes(...extentOf(heap.view(each)));
      const { delays } = synapses.epochs[at] ?? {};
      const present = delays?.each && delays.min === min && delays.max === max &&
        heap.view(delays.each);
      if (present && areEqual(present, heap.view(each))) {
        synapses.release(each);
        return { since, delays };
      }
      return { since, delays: { min, max, each } };
    },
  );
  return () => {
    const old = synapses.epochs;
    if (old.length === epochs.length && old.every((epoch, at) => isSameEpoch(epoch, epochs[at]))) {
      return;
    }
    old.forEach(({ delays: { each } }, at) => {
      if (each && each !== epochs[at]?.delays.each) synapses.release(each);
    });
    synapses.epochs = epochs;
    synapses.circuit.revision++;
  };
}

function sliceName({ group, range }: Slice): string {
  return `population ${group.stream[1]}, ${range.start} to ${range.end}`;
}

/** The step in which a projection was made. Format 1 has it only for `Nest`, in another part. */
function beginning(synapses: Synapses): Stateful {
  return {
    ...STATELESS,
    state: () => ({ since: synapses.since }),
    stage(saved) {
      const since = saved.has("since") ? saved.integer("since", 0, MAX_STEP) : synapses.since;
      return () => {
        if (since !== synapses.since) synapses.circuit.revision++;
        synapses.since = since;
      };
    },
  };
}

/**
 * A projection's variables and delays. Its wiring is built again by the script, and only checked.
 */
export function synapsesState(synapses: Synapses): Stateful {
  const { pre, post, feed, circuit: { heap } } = synapses;
  const { modulator } = synapses.sending;
  const [source, target] = [pre, post].map(sliceName);
  const delays: Stateful = {
    identity: () => ({
      wiring: synapses instanceof RegeneratedSynapses
        ? JSON.stringify(synapses.law)
        : `crc ${wiringChecksum(synapses)}`,
    }),
    state() {
      const state: State = { "delay epochs": synapses.epochs.length };
      synapses.epochs.forEach(({ since, delays }, at) => {
        state[`delays ${at} since`] = since;
        state[delays.each ? `delays ${at}` : `shared delays ${at}`] = delays.each ?? delays.max;
      });
      return state;
    },
    stage: (saved) => stageEpochs(synapses, saved),
  };
  const own = together(
    identifiedBy({ source, target }),
    detailedBy({ modulator: modulator ? sliceName(modulator) : "none" }),
    storeState(synapses),
    regionState(heap, "last update", synapses.lastUpdate),
    regionState(heap, "drawn currents", feed?.kind === "noise" ? feed.drawn : undefined),
    delays,
    beginning(synapses),
  );
  return acrossRanks(synapses, own);
}

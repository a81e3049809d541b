// A plugin's `delivery` as a strategy: it searches for the synapses of the sources that fired.

import {
  type DeliverySearch,
  type DeliveryWork,
  ir,
  type LoadedRows,
  type Region,
} from "../../../../../kernels/mod.ts";
import { ARRAYS, describeValue, inWholeLines } from "../../../../../kernels/internal.ts";
import type { Act } from "../../../lowering/spike_code.ts";
import { sizeOf } from "../../../state/range.ts";
import { eventAssignments } from "../../../state/synapses.ts";
import { effectsOf, namesRead } from "../../../tasks/effects.ts";
import type { SpikePathway } from "../../../tasks/pathway.ts";
import { boundsOf } from "../../partition.ts";
import { emitScatter, type RowsOfFired } from "../scatter.ts";
import type { Tools } from "../strategy.ts";
import type { Answer, Offer, Service } from "./offer.ts";
import { faultOfSearch, type OwnArray } from "./search_trial.ts";

/** Whether synapses with different targets can see what each other do, through their sources. */
function isOrdered({ synapses: { program, pre, post }, body, at }: SpikePathway): boolean {
  const statements = at === "send" ? eventAssignments(program) : program.onPre;
  const sent = body.flatMap((step) => "when" in step ? [step.value, step.when] : []);
  const [ofSources, ofTargets] = [effectsOf(statements, "pre"), effectsOf(statements, "post")];
  const read = [...ofSources.reads, ...namesRead([...sent, ...program.eventDriven.slopes], "pre")];
  return ofSources.writes.size > 0 ||
    (pre.group === post.group && read.some((name) => ofTargets.writes.has(name)));
}

function workOf(pathway: SpikePathway): DeliveryWork {
  const { synapses: { pre, post, total, delays }, at } = pathway;
  return {
    sources: sizeOf(pre.range),
    targets: sizeOf(post.range),
    synapses: total,
    minDelay: delays.min,
    maxDelay: delays.max,
    at,
    ordered: isOrdered(pathway),
  };
}

function arraysOf(offer: Offer, loaded: LoadedRows): OwnArray[] {
  if (typeof loaded?.emit !== "function" || typeof loaded.memory !== "object" || !loaded.memory) {
    throw offer.refusal(`load() must give memory and emit(), found ${describeValue(loaded)}`);
  }
  return Object.entries(loaded.memory).map(([name, values]) => {
    const element = (Object.keys(ARRAYS) as ir.Element[])
      .find((kind) => values instanceof ARRAYS[kind]);
    if (element) return { name, element, values };
    throw offer.refusal(
      `its memory "${name}" must be a typed array, found ${describeValue(values)}`,
    );
  });
}

function emitSearch(offer: Offer, loaded: LoadedRows, search: DeliverySearch): void {
  const act: DeliverySearch["act"] = (synapse, source, target) => {
    // Lanes would not keep the order in which a target's input is summed.
    if (search.code.loopIndex) throw new Error("act() stands in a forEach. Use for or while");
    search.act(ir.convert("u32", synapse), ir.convert("u32", source), ir.convert("u32", target));
  };
  offer.atOnce("emit()", () => loaded.emit({ ...search, act }));
}

/** What lists the sources that fired, and hands them to `emit`. */
function searcher(
  { synapses: { pre: { range }, post, sending }, on }: SpikePathway,
  { buffers, partition, lists }: Tools,
  emit: (search: Omit<DeliverySearch, "memory">) => void,
): RowsOfFired {
  const stride = inWholeLines(sizeOf(range));
  const room = buffers.allocate("u32", partition.threads * stride);
  return (target, sent, spikeCode) => {
    const { code, thread } = target;
    const spikes = ir.bufferAt("u32", ir.add(room.address, ir.mul(thread, 4 * stride)));
    const owned = partition.share(post, thread);
    const [start, end] = [owned.start, owned.end].map((bound) => ir.sub(bound, post.range.start));
    const forEachFired = (visit: (neuron: ir.Expr) => void): void =>
      lists.forEachNeuron(target, on, sent, boundsOf(range), { visit });
    const search = (count: ir.Expr, visit: Act): void => {
      const act: DeliverySearch["act"] = (synapse, source, target) =>
        visit({ synapse, source, target });
      emit({ code, spikes, count, thread, start, end, act });
    };
    code.if(ir.less(start, end), () => {
      // A source that may pass its row several times must finish each pass before the next.
      if (on.counts || sending.factors) {
        return forEachFired((neuron) => {
          code.store(spikes, 0, ir.sub(neuron, range.start));
          spikeCode(sent, neuron, (act) => search(ir.constant("u32", 1), act));
        });
      }
      const listed = code.local("u32", 0);
      forEachFired((neuron) => {
        code.store(spikes, listed.get(), ir.sub(neuron, range.start));
        listed.set(ir.add(listed.get(), 1));
      });
      const count = listed.get();
      const visit: Act = (at) => spikeCode(sent, ir.add(at.source, range.start), (act) => act(at));
      code.if(ir.greater(count, 0), () => search(count, visit));
    });
  };
}

async function load(offer: Offer, { sources, targets, ordered }: DeliveryWork): Promise<Service> {
  const { plugin, pathway: { synapses }, threads } = offer;
  const { heap } = synapses.circuit;
  const [indptr, indices] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
  const rows = { sources, targets, indptr: indptr.slice(), indices: indices.slice(), threads };
  const loaded = await offer.awaited("load()", () => plugin.delivery!.load(rows));
  const arrays = arraysOf(offer, loaded);
  const emit = (search: DeliverySearch): void => emitSearch(offer, loaded, search);
  let regions: [string, Region][] | undefined;
  const dispose = (): void => {
    const left = regions?.map(([name, region]) => [name, heap.view(region)]);
    offer.release(() => loaded.dispose?.(left ? Object.fromEntries(left) : loaded.memory));
  };
  try {
    const fault = faultOfSearch(
      { synapses, arrays, threads, ordered, emit },
      (call) => offer.guarded("a trial of its code", call),
    );
    if (fault) throw offer.refusal(`in a trial it ${fault}`);
  } catch (error) {
    dispose();
    throw error;
  }
  return {
    dispose,
    start(pathway, tools) {
      regions = arrays.map(({ name, element, values }) => {
        const region = tools.buffers.allocate(element, values.length);
        heap.view(region).set(values);
        return [name, region];
      });
      const memory = Object.fromEntries(regions);
      const rowsOfFired = searcher(pathway, tools, (search) => emit({ ...search, memory }));
      return {
        emit(target, spikes) {
          for (const traffic of pathway.traffic) emitScatter(target, traffic, spikes, rowsOfFired);
        },
      };
    },
  };
}

/** The answer of a plugin that has `delivery`. */
export function askForSearch(offer: Offer): Answer {
  const { plugin: { delivery, precisions }, pathway } = offer;
  const { precision } = pathway.synapses.circuit.settings;
  if (!precisions.includes(precision)) return { passedOver: `it has no ${precision}` };
  const work = workOf(pathway);
  const refusal = offer.ask(delivery!, "refuses", work);
  if (refusal !== undefined) return { passedOver: refusal };
  const claim = offer.ask(delivery!, "claims", work);
  if (claim === undefined) return { passedOver: "it does not claim the work" };
  return { claim, load: () => load(offer, work) };
}

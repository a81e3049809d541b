// A plugin's `events` as a strategy. Where synapses only add their weights, what a step's spikes
// bring is an event product, for which the kernel calls the host.

import { type EventWork, ir } from "../../../../../kernels/mod.ts";
import { referenceOf, type VariableReference } from "../../../../equations/internal.ts";
import { synapsePlaces } from "../../../lowering/place.ts";
import { Scope } from "../../../lowering/scope.ts";
import { emitSending } from "../../../lowering/sending.ts";
import type { StepTarget } from "../../../lowering/step_target.ts";
import { sizeOf } from "../../../state/range.ts";
import { changingVariables } from "../../../state/synapses.ts";
import type { SpikePathway } from "../../../tasks/pathway.ts";
import { boundsOf } from "../../partition.ts";
import { emitScatter, type RowsOfFired, storedRows } from "../scatter.ts";
import type { Tools } from "../strategy.ts";
import { formsOf } from "./matrix.ts";
import { Multiplier } from "./multiplier.ts";
import type { Answer, Offer, Service } from "./offer.ts";

/** The variable that a pathway adds, and the one that it adds it to, if that is all it does. */
function additionOf({ synapses, body }: SpikePathway): { weight: string; to: string } | undefined {
  const { lastUpdate, sending: { watcher, factors, modulator, signs } } = synapses;
  if (body.length !== 1 || lastUpdate || watcher || factors || modulator) return undefined;
  const [step] = body;
  const term = "when" in step ? step.value : step.increment;
  const weight = term && referenceOf(term);
  if (weight?.kind !== "variable" || weight.side !== "own") return undefined;
  if (!("when" in step)) {
    const { side, name } = step.target.reference as VariableReference;
    return side === "post" ? { weight: weight.name, to: name } : undefined;
  }
  const { sink, when } = step;
  if (!sink || sink.unit === "spikes" || when.kind !== "constant" || !when.value) return undefined;
  const { positive, negative = positive } = sink;
  if (signs === "any" && negative !== positive) return undefined;
  return { weight: weight.name, to: signs === "negative" ? negative : positive };
}

function obstacleIn(pathway: SpikePathway): string | undefined {
  const { circuit, program, delays } = pathway.synapses;
  if (circuit.spread) return "its products cannot be spread over MPI ranks";
  if (changingVariables(program).size > 0) return "its products cannot change synapses";
  if (delays.each) return "its products cannot have delays that differ";
  return additionOf(pathway) ? undefined : "its products can only add a weight to one variable";
}

/** Emits what the pathway's one statement does with the sum of a target's weights. */
function emitAddition(target: StepTarget, pathway: SpikePathway, to: ir.Expr, sum: ir.Expr): void {
  const { synapses, body: [step] } = pathway;
  if ("when" in step) {
    const neuron = ir.add(to, synapses.post.range.start);
    const parcel = { due: ir.add(target.step, synapses.delays.max), neuron, weight: sum };
    return emitSending(target, synapses, step.sink!, parcel);
  }
  const any = ir.constant("u32", 0);
  const places = synapsePlaces(synapses, { synapse: any, source: any, target: to });
  new Scope(target, places, synapses.key).run([{ ...step, increment: ir.convert("f64", sum) }]);
}

/** What delivers the spikes of a step by products. A source's second spike needs a second one. */
function byProducts(
  pathway: SpikePathway,
  { buffers, lists, errands }: Tools,
  dtype: ir.FloatType,
  productOf: (sources: Uint32Array) => ArrayLike<number>,
): RowsOfFired {
  const { synapses: { circuit: { heap }, pre: { range }, post }, on } = pathway;
  const [sources, count] = [sizeOf(range), 1].map((length) => buffers.allocate("u32", length));
  const sums = buffers.allocate(dtype, sizeOf(post.range));
  const multiply = (): void =>
    heap.view(sums).set(productOf(heap.view(sources).subarray(0, heap.view(count)[0])));
  return (target, sent) => {
    const { code } = target;
    const counts = on.countsAt(sent);
    const done = code.local("u32", 0);
    const listMore = (): ir.Expr => {
      code.store(count, 0, 0);
      const visit = (neuron: ir.Expr): void =>
        code.if(ir.less(done.get(), counts ? code.load(counts, neuron) : 1), () => {
          code.store(sources, code.load(count, 0), ir.sub(neuron, range.start));
          code.accumulate("add", count, 0, 1);
        });
      lists.forEachNeuron(target, on, sent, boundsOf(range), { visit });
      return ir.greater(code.load(count, 0), 0);
    };
    code.while(listMore, () => {
      errands.emit(code, multiply);
      code.for(0, sums.length, (to) => {
        const sum = code.load(sums, to);
        code.if(ir.notEqual(sum, 0), () => emitAddition(target, pathway, to, sum));
      });
      done.set(ir.add(done.get(), 1));
    });
  };
}

async function load(offer: Offer, work: EventWork, weight: string): Promise<Service> {
  const { plugin, pathway: { synapses, synapses: { circuit } } } = offer;
  const weightsNow = () => {
    const stored = synapses.stored(weight);
    return typeof stored === "number" ? stored : circuit.heap.view(stored).slice();
  };
  let multiplier = await Multiplier.load(offer, work, weightsNow());
  let { edits } = circuit;
  return {
    singleThreadReason:
      `the plugin "${plugin.name}" multiplies for ${synapses.label} in JavaScript`,
    async refresh() {
      // A shared weight changes only with the revision.
      const before = multiplier.weights;
      if (edits === circuit.edits || typeof before === "number") return;
      const weights = weightsNow() as typeof before;
      if (weights.some((value, synapse) => value !== before[synapse])) {
        const next = await Multiplier.load(offer, work, weights);
        multiplier.dispose();
        multiplier = next;
      }
      edits = circuit.edits;
    },
    get failure() {
      return multiplier.failure;
    },
    dispose: () => multiplier.dispose(),
    start(pathway, tools) {
      const dtype = work.dtype as ir.FloatType;
      const products = byProducts(pathway, tools, dtype, (fired) => multiplier.productOf(fired));
      return {
        emit(target, spikes) {
          for (const traffic of pathway.traffic) {
            // Spikes may still be in flight from when the delays differed.
            const rows = traffic.delays.each ? storedRows(pathway, tools) : products;
            emitScatter(target, traffic, spikes, rows);
          }
        },
      };
    },
  };
}

/** The answer of a plugin that has only `events`. It must take any number of spikes. */
export function askForProduct(offer: Offer): Answer {
  const { plugin: { events, precisions }, pathway, pathway: { synapses } } = offer;
  const obstacle = obstacleIn(pathway);
  if (obstacle) return { passedOver: obstacle };
  const { weight, to } = additionOf(pathway)!;
  const { group } = synapses.post;
  const isWide = synapses.isWide(weight, offer.hazardsOf(synapses)) ||
    group.isWide(to, offer.hazardsOf(group));
  const dtype = isWide ? "f64" : synapses.circuit.settings.precision;
  if (!precisions.includes(dtype)) return { passedOver: `it has no ${dtype}` };
  let passedOver: string | undefined;
  for (const work of formsOf(synapses, weight, dtype)) {
    const refusal = offer.ask(events!, "refuses", work) ??
      offer.ask(events!, "refuses", { ...work, active: sizeOf(synapses.pre.range) });
    const claim = refusal === undefined ? offer.ask(events!, "claims", work) : undefined;
    if (claim !== undefined) return { claim, load: () => load(offer, work, weight) };
    passedOver = refusal === undefined ? "it does not claim the work" : passedOver ?? refusal;
  }
  return { passedOver: passedOver! };
}

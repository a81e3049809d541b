import { ir, type Region } from "../../../kernels/mod.ts";
import { setBitLister, WORDS_PER_CACHE_LINE } from "../../../kernels/internal.ts";
import type { StepTarget } from "../lowering/step_target.ts";
import type { Plan } from "../plan/plan.ts";
import type { Group } from "../state/group.ts";
import type { Bounds } from "./partition.ts";

/** What to do with the neurons that spiked in a step. */
export interface SpikeVisitor {
  /** Runs once for each spike. */
  visit(neuron: ir.Expr): void;
  /** Runs for all neurons beforehand, so that their loads from memory overlap. */
  prefetch?(neuron: ir.Expr): void;
}

/** Loops over the spikes of a step, by way of a list that each thread keeps for itself. */
export class SpikeLists {
  readonly #lister = setBitLister();
  readonly #lists: Region<"u32">;
  readonly #stride: number;

  constructor(plan: Plan, threads: number) {
    const longest = Math.max(0, ...plan.circuit.groups.map(({ size }) => size));
    this.#stride = Math.ceil((longest + 1) / WORDS_PER_CACHE_LINE) * WORDS_PER_CACHE_LINE;
    this.#lists = plan.allocate("u32", threads * this.#stride);
  }

  /** Emits a loop over a group's neurons within `bounds` that spiked in `step`. */
  forEachNeuron(
    { code, thread }: StepTarget,
    group: Group,
    step: ir.Expr,
    bounds: Bounds,
    { visit, prefetch }: SpikeVisitor,
  ): void {
    const list = ir.bufferAt("u32", ir.add(this.#lists.address, ir.mul(thread, 4 * this.#stride)));
    const bits = group.spikes.bitsAt(step).address;
    const count = code.call(this.#lister, bits, bounds.start, bounds.end, list.address);
    if (prefetch) code.for(0, count, (position) => prefetch(code.load(list, position)));
    code.for(0, count, (position) => visit(code.load(list, position)));
  }

  /** Like `forEachNeuron`, but a neuron that spiked several times is visited as often. */
  forEachSpike(
    target: StepTarget,
    group: Group,
    step: ir.Expr,
    bounds: Bounds,
    visitor: SpikeVisitor,
  ): void {
    const counts = group.spikes.countsAt(step);
    const { code } = target;
    this.forEachNeuron(
      target,
      group,
      step,
      bounds,
      counts === undefined ? visitor : {
        ...visitor,
        visit: (neuron) => code.for(0, code.load(counts, neuron), () => visitor.visit(neuron)),
      },
    );
  }
}

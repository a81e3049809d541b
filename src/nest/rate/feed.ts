// The way of a generator's rate to its targets, with the timing that NEST 3.10 gives it.
//
// NEST hands a generator's slice to the targets at once, but files it as if that were a slice later.
// So the rate arrives one `min_delay` early. What thereby falls into a slice that the target has
// already run, as it has if its id is the lower one, waits for the ring of inputs to come round:
// for `min_delay` + `max_delay`.

import { ir, type Region } from "../../../kernels/mod.ts";
import type { Assignment, VariableReference } from "../../equations/internal.ts";
import {
  firstAtLeast,
  type InputRing,
  inputRing,
  type Process,
  type ProcessTarget,
  Scope,
  sizeOf,
  type Stateful,
  STATELESS,
  synapseAt,
  synapsePlaces,
} from "../../engine/internal.ts";
import type { Bundle } from "../connections/bundle.ts";
import { Outlet } from "../connections/outlet.ts";
import type { Signals } from "../devices/signals.ts";
import type { DevicePool } from "../nodes/device_pool.ts";

/** The work of a bundle from rate generators. `terms` read the rate as the synapse's `rate`. */
export class RateFeed implements Process {
  readonly label = "NEST's rate generators";
  readonly #signals: Signals;
  /** For each generator, how many nodes of the targets' pool have a lower id. */
  readonly #earlier: Region<"u32">;
  #rings: InputRing[] = [];

  constructor(readonly bundle: Bundle, readonly terms: readonly Assignment[]) {
    const { synapses, pre, post: { ids } } = bundle;
    const { start, end } = synapses.pre.range;
    this.#signals = (pre as DevicePool).signals;
    this.#earlier = synapses.allocate("u32", end - start);
    synapses.circuit.heap.view(this.#earlier)
      .set(pre.ids.slice(start, end).map((id) => firstAtLeast(ids, id, 0, ids.length)));
  }

  /** Makes room for the longest wait. */
  refresh(): void {
    const { synapses: { post, delays }, pre: { kernel: { slices } } } = this.bundle;
    this.#rings = this.terms.map(({ target }) =>
      inputRing(
        post.group,
        (target.reference as VariableReference).name,
        delays.max + slices.maxDelay,
      )
    );
  }

  open(target: ProcessTarget): void {
    const { code, step, thread, partition, precision } = target;
    const { bundle, bundle: { synapses } } = this;
    const { minDelay, maxDelay } = bundle.pre.kernel.slices;
    const lag = ir.convert("i32", ir.rem(ir.convert("u32", step), minDelay));
    const sliceStart = ir.convert("f64", ir.sub(step, lag));
    code.for(0, sizeOf(synapses.pre.range), (row) => {
      const node = ir.add(row, synapses.pre.range.start);
      const [rate, first, last] = [0, 1, 2].map((k) => this.#signals.load(code, step, node, k));
      const known = ir.substituter(
        new Map([[
          synapses.variable("rate").symbol,
          ir.convert("f64", ir.convert(precision, rate)),
        ]]),
      );
      const earlier = code.load(this.#earlier, row);
      const { start, end } = partition.row(code, synapses, row, thread);
      // A slice is sent whole or not at all, and a gain function can tell zeros from silence.
      const sends = ir.and(
        ir.lessEqual(sliceStart, last),
        ir.less(first, ir.add(sliceStart, minDelay)),
      );
      code.for(start, ir.select(sends, end, start), (synapse) => {
        const places = synapsePlaces(synapses, synapseAt(code, synapses, synapse, row));
        const neuron = places.post!.index;
        const early = ir.sub(ir.convert("i32", Outlet.delayOf(code, bundle, synapse)), minDelay);
        const isMissed = ir.and(ir.less(ir.add(lag, early), minDelay), ir.less(neuron, earlier));
        const due = ir.add(step, ir.select(isMissed, ir.add(early, minDelay + maxDelay), early));
        const scope = new Scope(target, places, synapses.key);
        this.terms.forEach(({ value }, k) => {
          code.accumulate("add", this.#rings[k].at(due), neuron, scope.value(known(value)));
        });
      });
    });
  }

  checkpoint(): Stateful {
    return STATELESS;
  }
}

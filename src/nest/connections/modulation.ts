// Synapses that a volume transmitter drives. Every `deliver_interval` slices it brings them all up to
// date. As in NEST, that happens before the spikes of the slice have passed, which then take their
// synapses back in time.

import { ir } from "../../../kernels/mod.ts";
import { testBit } from "../../../kernels/internal.ts";
import { type Group, type ProcessTarget, sizeOf, synapseAt } from "../../engine/internal.ts";
import { deliveryPeriod } from "../relays.ts";
import type { Circumstances } from "../synapses/rule.ts";
import { SynapseCode } from "./synapse_code.ts";
import { Passage } from "./transmission.ts";

/** The steps that a batch may add to what the transmitter's history must keep. */
const BATCH_ROOM = 256;

/** The transmitter's spikes since its last delivery: pairs of a step and a count. */
interface Doses {
  readonly list: ir.IrBuffer;
  readonly length: ir.Expr;
}

/** How far a step is beyond a multiple of `period`. */
function beyond(step: ir.Expr, period: number): ir.Expr {
  return ir.convert("i32", ir.rem(ir.convert("u32", step), period));
}

/** The work of a bundle of modulated synapses. */
export class ModulatedTransmission extends Passage {
  /** Threads trade spikes in every step, so that each sees the transmitter's. */
  readonly interval = 1;
  /** The steps from one delivery to the next. */
  #period = 0;
  #doses?: Doses;

  get #transmitter(): { group: Group; index: number; slices: number } {
    const { pre: { kernel: { nodes } }, type: { transmitter } } = this.bundle;
    const [pool, index] = [nodes.poolOf(transmitter!), nodes.indexOf(transmitter!)];
    return {
      group: pool.group!,
      index,
      slices: nodes.get(transmitter!, "deliver_interval") as number,
    };
  }

  get #sliceSteps(): number {
    return this.bundle.pre.kernel.slices.minDelay;
  }

  override refresh(): void {
    super.refresh();
    const { group, slices } = this.#transmitter;
    const period = deliveryPeriod(slices, this.#sliceSteps);
    group.spikes.reserve(period + BATCH_ROOM);
    if (period === this.#period) return;
    this.#period = period;
    group.circuit.revision++;
  }

  open(target: ProcessTarget): void {
    const { code, step } = target;
    code.if(ir.and(ir.equal(beyond(step, this.#sliceSteps), 0), ir.greater(step, 0)), () => {
      this.#listDoses(target, ir.sub(step, beyond(step, this.#period)), step);
      code.for(
        ir.sub(step, this.#sliceSteps),
        step,
        (sent) => this.deliver({ ...target, step: sent }),
      );
    });
  }

  sent(target: ProcessTarget): void {
    const { code, step, thread, partition } = target;
    const { bundle, bundle: { synapses } } = this;
    const end = ir.add(step, 1);
    code.if(ir.equal(beyond(end, this.#period), 0), () => {
      this.#listDoses(target, ir.sub(end, this.#period), end);
      code.for(0, sizeOf(synapses.pre.range), (row) => {
        const { start, end } = partition.row(code, synapses, row, thread);
        code.for(start, end, (index) => {
          const at = synapseAt(code, synapses, index, row);
          const synapse = new SynapseCode(target, bundle, at, this.archive);
          this.#catchUp(synapse, code.load(synapses.lastUpdate!, index));
          code.store(synapses.lastUpdate!, index, step);
        });
      });
    });
  }

  protected pass(synapse: SynapseCode, last: ir.Expr, onPre: (given: Circumstances) => void): void {
    this.#catchUp(synapse, last);
    onPre(synapse.traces());
  }

  #listDoses({ code, thread, partition }: ProcessTarget, from: ir.Expr, to: ir.Expr): void {
    const { group: { spikes: history }, index } = this.#transmitter;
    const lists = partition.plan.allocate("i32", partition.threads * 2 * this.#period);
    const list = ir.bufferAt("i32", ir.add(lists.address, ir.mul(thread, 8 * this.#period)));
    const length = code.local("u32", 0);
    code.for(from, to, (step) => {
      code.if(testBit(code, history.bitsAt(step), ir.constant("u32", index)), () => {
        const position = length.get();
        code.store(list, position, step);
        code.store(
          list,
          ir.add(position, 1),
          ir.convert("i32", code.load(history.countsAt(step)!, index)),
        );
        length.set(ir.add(position, 2));
      });
    });
    this.#doses = { list, length: length.get() };
  }

  /** Takes a synapse from the step `last` to the present one, through every event between. */
  #catchUp(synapse: SynapseCode, last: ir.Expr): void {
    const { code, step } = synapse.target;
    const { list, length } = this.#doses!;
    const { between, onPost, onModulator } = this.rule;
    const now = code.local("i32", last);
    const drift = (to: ir.Expr): void => {
      synapse.run(between, { elapsed: () => synapse.between(now.get(), to) });
      now.set(to);
    };
    const advance = (to: ir.Expr): void => {
      code.for(0, length, (position) => {
        const dosed = code.load(list, position);
        code.if(ir.and(ir.greater(dosed, now.get()), ir.lessEqual(dosed, to)), () => {
          drift(dosed);
          synapse.run(onModulator, { count: () => code.load(list, ir.add(position, 1)) });
        });
      }, 2);
      drift(to);
    };
    synapse.forEachPost(last, (arrival, given) => {
      advance(arrival);
      synapse.run(onPost, given);
    });
    advance(step);
  }
}

// Generators that have something for each target in every step: currents, noise and Poisson counts.

import { ir, type Region } from "../../../kernels/mod.ts";
import { poissonFrom } from "../../../kernels/internal.ts";
import {
  acrossRanks,
  type Process,
  type ProcessTarget,
  regionState,
  sizeOf,
  type Stateful,
} from "../../engine/internal.ts";
import { NOISE_PHASE } from "../devices/currents.ts";
import { meanCount } from "../devices/poisson.ts";
import type { Signals } from "../devices/signals.ts";
import type { Port } from "../neuron_model.ts";
import type { DevicePool } from "../nodes/device_pool.ts";
import type { Bundle } from "./bundle.ts";
import { Outlet } from "./outlet.ts";

/** Up to so many steady rates get code of their own, which compares with a table. */
const TABLED_RATES = 8;

/** What one synapse gets, before its weight. `words` are its random bits for an attempt. */
type Amount = (synapse: ir.Expr, words: (attempt: ir.Expr) => ir.Words) => ir.Expr;

/** Whether each row's targets follow each other, so that it can run in SIMD lanes. */
function isDense({ synapses }: Bundle): boolean {
  const { heap } = synapses.circuit;
  const [starts, targets] = [heap.view(synapses.rowStarts), heap.view(synapses.targets)];
  return starts.every((end, row) => {
    for (let k = (starts[row - 1] ?? end) + 1; k < end; k++) {
      if (targets[k] !== targets[k - 1] + 1) return false;
    }
    return true;
  });
}

/** The work of a bundle from such generators to neurons. */
export class Feed implements Process {
  readonly label = "NEST's generators";
  readonly #pool: DevicePool;
  readonly #signals: Signals;
  readonly #outlet: Outlet;
  readonly #isDense: boolean;
  /** The mean counts that its generators had when they were connected, if they are few. */
  readonly #tabled: readonly number[];
  /** The current that each synapse of a noise generator has drawn. */
  readonly #drawn?: Region<"f64">;

  constructor(readonly bundle: Bundle, port: Port) {
    const { synapses } = bundle;
    const pool = this.#pool = bundle.pre as DevicePool;
    this.#signals = pool.signals;
    // A current that arrives at the end of a step flows during the next.
    this.#outlet = new Outlet(bundle, port, Number(pool.model.emits !== "poisson"));
    this.#isDense = isDense(bundle);
    const rates = pool.statuses.slice(synapses.pre.range.start, synapses.pre.range.end)
      .flatMap(({ rate, amplitude }) => rate && !amplitude ? [rate as number] : []);
    const means = [...new Set(rates)].map((rate) => meanCount(rate, pool.kernel.clock));
    this.#tabled = means.length <= TABLED_RATES ? means : [];
    if (pool.model.emits === "noise") this.#drawn = synapses.allocate("f64", synapses.size);
  }

  refresh(): void {
    this.#outlet.refresh();
  }

  get interval(): number {
    return this.bundle.synapses.delays.min;
  }

  /** It runs beside the passing of the step's spikes, so that any partition adds in the same order. */
  sent(target: ProcessTarget): void {
    const { code, step, precision } = target;
    const { range } = this.bundle.synapses.pre;
    code.for(0, sizeOf(range), (row) => {
      const signal = (channel = 0): ir.Expr =>
        this.#signals.load(code, step, ir.add(row, range.start), channel);
      const feed = (amount: Amount): void => this.#feed(target, row, amount);
      const value = signal();
      const poisson = (means: readonly number[]): void => {
        const draw = (mean: ir.Expr) =>
          feed((_, words) => poissonFrom(code, precision, mean, words));
        if (means.length === 0) return draw(value);
        const mean = ir.constant("f64", means[0]);
        code.if(ir.equal(value, mean), () => draw(mean), () => poisson(means.slice(1)));
      };
      code.if(ir.notEqual(value, 0), () => {
        if (this.#pool.model.emits === "poisson") return poisson(this.#tabled);
        const drawn = this.#drawn;
        if (drawn === undefined) return feed(() => value);
        const [mean, deviation] = [signal(1), signal(2)];
        feed((synapse, words) => {
          code.if(ir.equal(value, NOISE_PHASE.draw), () => {
            const normal = ir.normalFrom("f64", words(ir.constant("u32", 0)));
            code.store(drawn, synapse, ir.add(mean, ir.mul(deviation, normal)));
          });
          return code.load(drawn, synapse);
        });
      });
    });
  }

  #feed(
    { code, step, thread, partition, precision }: ProcessTarget,
    row: ir.Expr,
    amount: Amount,
  ): void {
    const { bundle, bundle: { synapses, key } } = this;
    const { start, end } = partition.row(code, synapses, row, thread);
    const neuronOf = (synapse: ir.Expr): ir.Expr =>
      ir.add(code.load(synapses.targets, synapse), synapses.post.range.start);
    /** `ordinal` counts the earlier synapses between the same two nodes. */
    const send = (synapse: ir.Expr, neuron: ir.Expr, ordinal: ir.Operand): void => {
      const words = (attempt: ir.Expr): ir.Words =>
        ir.randomWords(
          [ir.add(row, key[0]), ir.add(ir.shiftLeft(attempt, 20), ordinal, key[1])],
          [neuron, ir.convert("u32", step)],
        );
      const stored = synapses.stored("weight");
      const weight = typeof stored === "number"
        ? ir.constant(precision, stored)
        : code.load(stored, synapse);
      const due = ir.add(step, Outlet.delayOf(code, bundle, synapse));
      this.#outlet.emit(code, due, neuron, weight, amount(synapse, words));
    };
    if (this.#isDense) {
      return code.if(ir.less(start, end), () => {
        const first = neuronOf(start);
        const offset = ir.sub(start, first);
        code.forEach(
          first,
          ir.sub(end, offset),
          (neuron) => send(ir.add(neuron, offset), neuron, 0),
        );
      });
    }
    const [previous, ordinal] = [code.local("u32", -1), code.local("u32", 0)];
    code.for(start, end, (synapse) => {
      const neuron = neuronOf(synapse);
      ordinal.set(ir.select(ir.equal(neuron, previous.get()), ir.add(ordinal.get(), 1), 0));
      previous.set(neuron);
      send(synapse, neuron, ordinal.get());
    });
  }

  checkpoint(): Stateful {
    const { synapses } = this.bundle;
    const drawn = regionState(synapses.circuit.heap, "drawn currents", this.#drawn);
    return this.#drawn ? acrossRanks(synapses, drawn) : drawn;
  }
}

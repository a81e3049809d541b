// Finds the first state that stops being a finite number.

import { ir, type Region } from "../../../kernels/mod.ts";
import { addressOf, kept } from "../../../kernels/internal.ts";
import { Quantity, standardUnit, unitIn } from "../../units/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Store } from "../state/store.ts";
import { Synapses } from "../state/synapses.ts";
import type { Place } from "./place.ts";

/** A state turned NaN or infinite, and the run was stopped. */
export class NonFiniteStateError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "NonFiniteStateError";

  /** Describes the state that failed: its variables, its neuron or synapse, and the step's time. */
  constructor(
    where: string,
    readonly variables: readonly string[],
    readonly index: number,
    readonly time: Quantity<number>,
  ) {
    super(
      `${variables.map((name) => `"${name}"`).join(" and ")} of ${where} turned NaN or infinite ` +
        `at t = ${time}. Check the equations, or try a smaller dt, another method or f64.`,
    );
  }
}

/** A neuron could not meet its tolerance within the most sub-steps, and the run was stopped. */
export class SubstepLimitError extends Error {
  /** The name of the class, which survives minifying. */
  override name = "SubstepLimitError";

  /** Describes the neuron that gave up, and the step's time. */
  constructor(
    where: string,
    limit: number,
    readonly index: number,
    readonly time: Quantity<number>,
  ) {
    super(
      `${where} needed more than ${limit} sub-steps in the step at t = ${time}. Its equations are ` +
        "stiff or run away: check them, or try a smaller dt or a wider tolerance.",
    );
  }
}

/** The code that reports a fault, and the step that it is about. */
interface FaultSite {
  readonly code: ir.Builder;
  readonly step: ir.Expr;
  readonly thread: ir.Expr;
  readonly present?: ir.Expr;
}

/** What a report says: the variables that it can name, or the limit of sub-steps. */
interface Site {
  readonly names: readonly string[];
  readonly limit?: number;
}

/** The words of one thread's record, which has a cache line to itself. */
const RECORD = { stepsRun: 0, site: 1, index: 2, variables: 3, step: 4, store: 5, length: 16 };

/** Each thread's first fault, and the places in the code that can report one. */
export class Faults {
  /** The kinds of report, as JSON, each with its number. */
  readonly #sites = new Map<string, number>();

  constructor(readonly circuit: Circuit, readonly records: Region<"u32">) {}

  /** The length of the records of so many threads. */
  static lengthFor(threads: number): number {
    return threads * RECORD.length;
  }

  /** Emits the report of one element. `failed` says for each variable whether it is at fault. */
  report(
    { code, step, thread, present = step }: FaultSite,
    store: Store,
    index: ir.Expr,
    failed: ReadonlyMap<string, ir.Expr>,
    limit?: number,
  ): void {
    const kind = JSON.stringify({ names: [...failed.keys()], limit } satisfies Site);
    const site = kept(this.#sites, kind, () => this.#sites.size);
    const bits = [...failed.values()].map((bad, k) => ir.shiftLeft(ir.convert("u32", bad), k));
    const variables = ir.or(ir.constant("u32", 0), ...bits);
    const at = (field: number): ir.Expr => ir.add(ir.mul(thread, RECORD.length), field);
    const isFirst = ir.equal(code.load(this.records, at(RECORD.stepsRun)), 0);
    code.if(ir.and(isFirst, ir.notEqual(variables, 0)), () => {
      code.store(this.records, at(RECORD.site), site);
      code.store(this.records, at(RECORD.store), addressOf(store.mark.offset));
      code.store(this.records, at(RECORD.index), index);
      code.store(this.records, at(RECORD.variables), variables);
      code.store(this.records, at(RECORD.step), ir.convert("u32", step));
      // Threads agree on the faults before the present step, so none may appear there late.
      code.store(this.records, at(RECORD.stepsRun), ir.convert("u32", ir.add(present, 1)));
    });
  }

  /** Emits the report of the element at `place`, where `isBad` holds, inside a `forEach` or not. */
  reportIf(
    target: FaultSite,
    isBad: ir.Expr,
    { store, index }: Place,
    variable: string,
  ): void {
    const { code, code: { loopIndex } } = target;
    const report = (at: ir.Expr): void =>
      this.report(target, store, at, new Map([[variable, ir.TRUE]]));
    if (loopIndex === undefined) return code.rarely(isBad, () => report(index));
    code.eachLane(isBad, (lane) => report(ir.substituter(new Map([[loopIndex, lane]]))(index)));
  }

  /** Emits the report of a neuron that has used up its sub-steps. */
  reportSubsteps(
    target: FaultSite,
    store: Store,
    index: ir.Expr,
    limit: number,
  ): void {
    this.report(target, store, index, new Map([["", ir.TRUE]]), limit);
  }

  /** Emits a test of whether this thread has had a fault. */
  any({ code, thread }: { code: ir.Builder; thread: ir.Expr }): ir.Expr {
    const position = ir.add(ir.mul(thread, RECORD.length), RECORD.stepsRun);
    return ir.notEqual(code.load(this.records, position), 0);
  }

  /** Emits a test of whether any thread has had a fault before `step`. */
  before(code: ir.Builder, step: ir.Expr): ir.Expr {
    let found: ir.Expr = ir.FALSE;
    for (let record = 0; record < this.records.length; record += RECORD.length) {
      // Without a fault, the subtraction wraps to the largest u32.
      const faultStep = ir.sub(code.load(this.records, record + RECORD.stepsRun), 1);
      found = ir.or(found, ir.less(faultStep, ir.convert("u32", step)));
    }
    return found;
  }

  /** The step at which the first thread's fault has stopped the run, if it has had one. */
  get reached(): number | undefined {
    return this.circuit.heap.view(this.records)[RECORD.stepsRun] || undefined;
  }

  /** Throws the earliest fault, if there is one, and forgets them all. */
  raise(): void {
    const own = this.circuit.heap.view(this.records);
    const stores = (): Store[] => [...this.circuit.groups, ...this.circuit.projections];
    // Addresses differ between ranks, and the order of stores does not.
    for (let record = 0; record < own.length; record += RECORD.length) {
      if (own[record + RECORD.stepsRun] === 0) continue;
      const at = record + RECORD.store;
      own[at] = stores().findIndex(({ mark }) => mark.offset === own[at]);
    }
    let first: Uint32Array | undefined;
    let rankAtFault = 0;
    for (
      const [rank, words] of (this.circuit.spread?.world.gather("end a batch", own) ?? [own])
        .entries()
    ) {
      for (let record = 0; record < words.length; record += RECORD.length) {
        if (words[record + RECORD.stepsRun] === 0) continue;
        if (first && first[RECORD.step] <= words[record + RECORD.step]) continue;
        [first, rankAtFault] = [words.slice(record, record + RECORD.length), rank];
      }
    }
    if (first === undefined) return;
    own.fill(0);
    const store = stores()[first[RECORD.store]];
    const { names, limit }: Site = JSON.parse([...this.#sites.keys()][first[RECORD.site]]);
    if (store instanceof Synapses && store.share) {
      first[RECORD.index] = store.share.positionOn(rankAtFault, first[RECORD.index]);
    }
    const { dt, system } = this.circuit.settings;
    const millisecond = standardUnit("ms");
    const time = new Quantity(first[RECORD.step] * dt, unitIn(system, millisecond.dim));
    const where = `${store.noun} ${first[RECORD.index]} in ${store.label}`;
    if (limit !== undefined) {
      throw new SubstepLimitError(where, limit, first[RECORD.index], time.inUnit(millisecond));
    }
    throw new NonFiniteStateError(
      where,
      names.filter((_, k) => (first[RECORD.variables] >>> k) & 1),
      first[RECORD.index],
      time.inUnit(millisecond),
    );
  }
}

// The code of a synapse whose delay is dendritic. When a spike of its source passes, it first goes
// through all that has reached it since its last update: its target's spikes, each one delay late,
// and its modulator's.

import { ir } from "../../../kernels/mod.ts";
import {
  type Assignment,
  type Circumstance,
  type DendriticRule,
  referenceOf,
  type Send,
} from "../../equations/internal.ts";
import type { Synapses } from "../state/synapses.ts";
import { entryAt, rewind, timeConstantOn } from "./archive_entries.ts";
import { constantBinder } from "./constants.ts";
import { Decays } from "./decays.ts";
import type { Doses } from "./doses.ts";
import { keepingNaN } from "./nan_flow.ts";
import { delayAt, type Places, type SynapseAt, synapsePlaces } from "./place.ts";
import { Scope } from "./scope.ts";
import { emitSending } from "./sending.ts";
import { integrate, type StepTarget } from "./step_target.ts";
import { commitSynapse } from "./synapse_step.ts";

/** The values of circumstances, each made when it is first read. */
type Given = { readonly [Name in Circumstance]?: () => ir.Expr };

/** One pass of a source's spikes through its synapses. */
export interface Pass {
  /** The number of spikes that it stands for, if not 1. */
  readonly times?: ir.Expr;
  /** The number of earlier passes in this step. */
  readonly repeat?: ir.Expr;
  /** What each sent weight is multiplied by. */
  readonly factor?: ir.Expr;
}

/** Writes the code of one synapse in the step `target.step`. */
export class DendriticSynapse {
  readonly #rule: DendriticRule;
  readonly #places: Places;
  readonly #decays: Decays;
  readonly #delay: ir.Expr;
  /** The variables in which a NaN will still show after `onPre`. A check at each event is slow. */
  #checkedLater: Iterable<string> = [];

  constructor(
    readonly target: StepTarget,
    readonly synapses: Synapses,
    readonly at: SynapseAt,
    readonly doses?: Doses,
  ) {
    this.#rule = synapses.program.dendritic!;
    this.#places = synapsePlaces(synapses, at);
    this.#decays = new Decays(target, synapses.circuit.settings.dt);
    this.#delay = delayAt(target.code, synapses.delays, at.synapse);
  }

  /** Emits the passing of a spike. */
  pass(pass: Pass): void {
    this.#checkedLater = keepingNaN(this.synapses.program.onPre, constantBinder(this.#places));
    const given = this.synapses.lastUpdate ? this.catchUp() : {};
    const scope = this.#scope(this.target.step, given, pass.repeat);
    for (const step of this.#rule.passage) {
      if ("when" in step) this.#send(scope, step, pass);
      else scope.run([step]);
    }
    commitSynapse(this.target, this.synapses, scope);
  }

  /**
   * Emits all that has happened since the last update, and gives the circumstances of a spike now.
   */
  catchUp(): Given {
    const { target: { code, step }, synapses: { lastUpdate, sending, since, archive, program } } =
      this;
    const stored = code.load(lastUpdate!, this.at.synapse);
    code.store(lastUpdate!, this.at.synapse, step);
    const { origin = since } = sending;
    const last = origin < 0 ? stored : ir.max(stored, origin);
    const advance = this.#advancer(last, origin < 0 ? stored : ir.max(stored, origin - 1));
    const posts = code.local("i32", 0);
    const at = (now: ir.Expr): Given => ({
      elapsed: () => this.#decays.interval(last, now),
      is_first: () => ir.less(stored, 0),
      posts: () => posts.get(),
    });
    const traces = archive && this.#forEachPost(last, (arrival, given, repeat) => {
      advance(arrival);
      this.#run(program.onPost, arrival, { ...at(arrival), ...given }, repeat);
      posts.set(ir.add(posts.get(), 1));
    });
    advance(step);
    return { ...at(step), ...traces?.() };
  }

  /**
   * A function that takes the synapse on to a step, through the modulator's spikes after
   * `lastDosed`.
   */
  #advancer(last: ir.Expr, lastDosed: ir.Expr): (to: ir.Expr) => void {
    const { target: { code }, synapses, synapses: { program: { eventDriven } }, doses } = this;
    const { betweenEvents, onModulator } = this.#rule;
    if (!doses && betweenEvents.length + eventDriven.states.length === 0) return () => {};
    const [now, dosedUpTo] = [last, lastDosed].map((step) => code.local("i32", step));
    const drift = (to: ir.Expr): void => {
      const elapsed = this.#decays.interval(now.get(), to);
      const scope = this.#scope(to, { elapsed: () => elapsed });
      scope.run(betweenEvents);
      if (eventDriven.states.length > 0) integrate(scope, eventDriven, elapsed, ir.TRUE);
      commitSynapse(this.target, synapses, scope, this.#checkedLater);
      now.set(to);
      dosedUpTo.set(to);
    };
    return (to) => {
      doses?.((dosed, count) => {
        code.if(ir.and(ir.greater(dosed, dosedUpTo.get()), ir.lessEqual(dosed, to)), () => {
          drift(dosed);
          this.#run(onModulator, dosed, { count });
        });
      });
      drift(to);
    };
  }

  /**
   * Visits each spike of the target that has reached the synapse after `since` and up to now, with
   * the traces just before it. The result gives the traces as the synapse sees them now.
   */
  #forEachPost(
    since: ir.Expr,
    visit: (arrival: ir.Expr, traces: Given, repeat?: ir.Expr) => void,
  ): () => Given {
    const { code, step } = this.target;
    const archive = this.synapses.archive!;
    const seen = ir.sub(step, this.#delay);
    const last = rewind(code, archive, code.load(archive.latest, this.#places.post!.index), seen);
    const { floor } = archive;
    const known = ir.sub(since, this.#delay);
    const before = rewind(code, archive, last, floor > 0 ? ir.max(known, floor - 1) : known);
    code.for(before, last, (previous) => {
      const entry = entryAt(code, archive, ir.add(previous, archive.stride));
      const fired = entry.step();
      const spike = (left: ir.Expr, done: ir.Expr): void => {
        const traces = this.#traces((index, decay, isNearest) => {
          if (!isNearest) return ir.sub(entry.trace(index), ir.convert("f64", left));
          return ir.select(
            ir.equal(done, 0),
            decay(entryAt(code, archive, previous).step(), fired),
            1,
          );
        });
        visit(ir.add(fired, this.#delay), traces, ir.convert("u32", done));
      };
      const none = ir.constant("i32", 0);
      if (archive.on.counts === undefined) return spike(ir.constant("i32", 1), none);
      const count = entry.count();
      code.for(none, count, (done) => spike(ir.sub(count, done), done));
    }, archive.stride);
    return () => {
      // A spike that arrives at this very moment is left out.
      const isNow = ir.equal(entryAt(code, archive, last).step(), seen);
      const entry = entryAt(code, archive, ir.select(isNow, ir.sub(last, archive.stride), last));
      return this.#traces((index, decay, isNearest) => {
        const left = decay(entry.step(), seen);
        const value = isNearest ? left : ir.mul(entry.trace(index), left);
        return floor > 0 ? ir.select(ir.less(seen, floor), 0, value) : value;
      });
    };
  }

  /** The circumstances for the rule's traces. `read` gets each one's place in the archive. */
  #traces(
    read: (
      index: number,
      decay: (from: ir.Expr, to: ir.Expr) => ir.Expr,
      isNearest: boolean,
    ) => ir.Expr,
  ): Given {
    const { synapses } = this;
    return Object.fromEntries(this.#rule.traces.map((trace, position) => {
      const tau = synapses.timeConstantOf(trace);
      const rate = ir.div(-1, timeConstantOn("post", tau));
      const decay = (from: ir.Expr, to: ir.Expr) =>
        ir.exp(ir.mul(this.#decays.interval(from, to), rate));
      const index = synapses.archive!.timeConstants.indexOf(tau);
      return [`trace ${position}`, () => read(index, decay, trace.isNearest)];
    }));
  }

  #scope(step: ir.Expr, given: Given, repeat?: ir.Expr): Scope {
    const { circuit, stream: [, ordinal] } = this.synapses;
    const bind = constantBinder(this.#places);
    const fill = ir.rewriter((expr) => {
      const reference = referenceOf(expr);
      const value = reference?.kind === "builtin"
        ? given[reference.name as Circumstance]?.()
        : undefined;
      return value && bind(ir.convert("f64", value));
    });
    const lookUp = this.#decays.resolver();
    const options = { resolve: (expr: ir.Expr) => lookUp(fill(expr)), isFast: true, repeat };
    return new Scope(
      { ...this.target, step },
      this.#places,
      circuit.keyFor("sending", ordinal),
      options,
    );
  }

  #run(statements: readonly Assignment[], step: ir.Expr, given: Given, repeat?: ir.Expr): void {
    const scope = this.#scope(step, given, repeat);
    scope.run(statements);
    commitSynapse(this.target, this.synapses, scope, this.#checkedLater);
  }

  #send(scope: Scope, { value, when, sink }: Send, { times, factor }: Pass): void {
    const { target: { code, step, thread, threads, buffers, precision }, synapses } = this;
    for (const expr of [value, when]) scope.checkRates(expr, ir.TRUE);
    const own = scope.value(
      value,
      sink ? synapses.post.group.column(sink.positive).element : precision,
    );
    const weight = factor ? ir.mul(own, ir.convert(own.type, factor)) : own;
    code.if(scope.value(when), () => {
      const parcel = {
        due: ir.add(step, this.#delay),
        neuron: this.#places.post!.index,
        weight,
        times,
      };
      if (sink) emitSending(this.target, synapses, sink, parcel);
      if (synapses.sending.watcher === undefined) return;
      buffers.sentNotes(synapses, threads).emit(code, thread, {
        step,
        synapse: this.at.synapse,
        weight,
      });
    });
  }
}

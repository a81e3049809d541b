// The code of one synapse that a spike passes.

import { ir } from "../../../kernels/mod.ts";
import {
  flushed,
  type ProcessTarget,
  randomSource,
  Scope,
  SpikeArchive,
  symbolFor,
  type SynapseAt,
  synapsePlaces,
} from "../../engine/internal.ts";
import { type Circumstances, inCircumstances, type Step } from "../synapses/rule.ts";
import type { Bundle } from "./bundle.ts";
import { Decays } from "./decays.ts";
import { Outlet } from "./outlet.ts";

const TRACES = ["tau_minus", "tau_minus_triplet"];

/** The archive of a bundle's targets, which from now on keeps their spikes. */
export function archiveFor({ synapses }: Bundle): SpikeArchive {
  const { circuit: { processes }, post: { group } } = synapses;
  const known = processes.find((each) => each instanceof SpikeArchive && each.group === group);
  const archive = known as SpikeArchive | undefined ?? new SpikeArchive(group, TRACES);
  if (known === undefined) processes.unshift(archive);
  archive.addReader(synapses);
  return archive;
}

/** Writes the code of one synapse at the step `target.step`. */
export class SynapseCode {
  /** The synapse's target, in its group. */
  readonly neuron: ir.Expr;
  readonly delay: ir.Expr;
  readonly #places;
  readonly #decays: Decays;
  /** The target's latest spike that has reached the synapse. */
  #reached?: ir.Expr;

  constructor(
    readonly target: ProcessTarget,
    readonly bundle: Bundle,
    readonly at: SynapseAt,
    readonly archive?: SpikeArchive,
  ) {
    this.#places = synapsePlaces(bundle.synapses, at);
    this.#decays = new Decays(target, bundle.synapses.circuit.settings.dt);
    this.neuron = this.#places.post!.index;
    this.delay = Outlet.delayOf(target.code, bundle, at.synapse);
  }

  /** The time from one step to another, in ms. */
  between(from: ir.Expr, to: ir.Expr): ir.Expr {
    return this.#decays.interval(from, to);
  }

  /** Visits each spike of the target that has reached the synapse after `since` and up to now. */
  forEachPost(since: ir.Expr, visit: (arrival: ir.Expr, given: Circumstances) => void): void {
    const { code, step } = this.target;
    const archive = this.archive!;
    const last = this.#reached = archive.rewind(
      code,
      code.load(archive.latest, this.neuron),
      ir.sub(step, this.delay),
    );
    const before = archive.rewind(code, last, ir.sub(since, this.delay));
    code.for(before, last, (previous) => {
      const entry = archive.entry(code, ir.add(previous, archive.stride));
      const arrival = ir.add(entry.step(), this.delay);
      const spike = (left: ir.Expr): void =>
        visit(arrival, { Kminus_triplet: () => ir.sub(entry.trace(1), ir.convert("f64", left)) });
      if (archive.group.spikes.counts === undefined) return spike(ir.constant("i32", 1));
      const count = entry.count();
      code.for(ir.constant("i32", 0), count, (done) => spike(ir.sub(count, done)));
    }, archive.stride);
  }

  /** The target's traces as the synapse sees them now. It follows `forEachPost`. */
  traces(): Circumstances {
    const { code, step } = this.target;
    const archive = this.archive!;
    const seen = ir.sub(step, this.delay);
    const isNow = ir.equal(archive.entry(code, this.#reached!).step(), seen);
    const entry = archive.entry(
      code,
      ir.select(isNow, ir.sub(this.#reached!, archive.stride), this.#reached!),
    );
    const timeConstant = symbolFor({ kind: "variable", side: "post", name: TRACES[0] });
    const decay = (): ir.Expr =>
      ir.exp(ir.mul(this.between(entry.step(), seen), ir.div(-1, timeConstant)));
    return { Kminus: () => ir.mul(entry.trace(0), decay()), Kminus_nearest: decay };
  }

  /** Runs steps of the rule. `repeat` counts the source's earlier spikes in this step. */
  run(
    steps: readonly Step[],
    given: Circumstances,
    send?: (weight: ir.Expr) => void,
    repeat: ir.Expr = ir.constant("u32", 0),
  ): void {
    const { target, target: { code }, bundle: { key } } = this;
    const scope = new Scope(target, this.#places, key);
    let fill = inCircumstances(given);
    const value = (expr: ir.Expr): ir.Expr =>
      scope.fastValue(this.#decays.resolve(scope.bind(fill(expr))));
    steps.forEach((step, position) => {
      if ("statements" in step) {
        for (const { target, value: expr } of step.statements) {
          scope.define((target.reference as { name: string }).name, value(expr));
        }
      } else if ("send" in step) {
        const weight = value(step.send);
        code.if(value(step.when), () => send!(weight));
      } else {
        const [trials, chance] = [value(step.trials), value(step.chance)];
        const words = randomSource(code, this.#places, key, target.step);
        const successes = code.local("u32", 0);
        code.for(ir.constant("i32", 0), ir.convert("i32", trials), (trial) => {
          const attempt = ir.add(ir.shiftLeft(repeat, 16), ir.convert("u32", trial));
          const draw = ir.uniformFrom(target.precision, words(position, attempt));
          successes.set(ir.add(successes.get(), ir.convert("u32", ir.less(draw, chance))));
        });
        const count = successes.get();
        fill = inCircumstances({ ...given, count: () => count });
      }
    });
    scope.commit(flushed);
  }
}

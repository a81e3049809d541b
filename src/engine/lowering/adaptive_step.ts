// A neuron's integration as a loop of sub-steps, which each SIMD lane leaves on its own. The state
// is in memory before and after each of them.

import { ir } from "../../../kernels/mod.ts";
import {
  fire,
  type NeuronPhase,
  runPhase,
  type Substeps,
  type VariableReference,
  wakeForSubstep,
} from "../../equations/internal.ts";
import type { NeuronPass } from "../tasks/task.ts";
import { cellOf, type Places } from "./place.ts";
import { Scope } from "./scope.ts";
import { ScopedNeuron } from "./scoped_neuron.ts";
import type { StepTarget } from "./step_target.ts";
import { streamOf } from "./streams.ts";
import { trySubstep } from "./substeps.ts";

/** How much of the step a neuron has done, and whether it may spike in the rest. */
export interface SubstepProgress {
  readonly done: ir.Local;
  readonly awake: ir.Local;
}

/** The code of a pass that has sub-steps. */
export class AdaptiveStep {
  /** The phases of the pass before its sub-steps, after each of them, and after all. */
  readonly before: readonly NeuronPhase[];
  readonly between: readonly NeuronPhase[];
  readonly after: readonly NeuronPhase[];
  readonly substeps: Substeps;
  /** The type of all the states, which share each sub-step's size and error. */
  readonly type: ir.FloatType;
  readonly dt: ir.Expr;

  private constructor(readonly target: StepTarget, readonly pass: NeuronPass, position: number) {
    const { phases, group } = pass;
    const phase = phases[position];
    this.before = phases.slice(0, position);
    this.between = phase.kind === "integrate" && phase.eachSubstep || [];
    this.after = phases.slice(position + 1);
    this.substeps = group.program.substeps!;
    this.type = group.column(this.substeps.size).element;
    this.dt = ir.constant(this.type, group.circuit.settings.dt);
  }

  /** The code of a pass, if it has sub-steps. */
  static of(target: StepTarget, pass: NeuronPass): AdaptiveStep | undefined {
    const position = pass.phases.findIndex(({ kind }) => kind === "integrate");
    const isAdaptive = position >= 0 && pass.group.program.substeps !== undefined;
    return isAdaptive ? new AdaptiveStep(target, pass, position) : undefined;
  }

  /** The variables that sub-steps change. */
  get changed(): Set<string> {
    const { reset, spikeCount } = this.pass.group.program;
    const statements = this.between.flatMap((phase) =>
      phase.kind === "run" ? phase.statements : phase.kind === "reset" ? reset : []
    );
    return new Set([
      ...this.substeps.equations.map(({ name }) => name),
      ...statements.map(({ target }) => (target.reference as VariableReference).name),
      this.substeps.size,
      ...spikeCount === undefined ? [] : [spikeCount],
    ]);
  }

  /** Emits the phases before the sub-steps. */
  begin(scope: Scope): SubstepProgress {
    const { code, precision } = this.target;
    const { spikeCount } = this.pass.group.program;
    const neuron = new ScopedNeuron(scope, this.pass);
    for (const phase of this.before) runPhase(neuron, phase);
    if (spikeCount) scope.define(spikeCount, ir.constant(precision, 0));
    const awake = code.local("bool", neuron.awake);
    scope.commit();
    scope.unload();
    return { done: code.local(this.type, 0), awake };
  }

  /** Whether some of the step is left. */
  isUnfinished({ done }: SubstepProgress): ir.Expr {
    return ir.less(done.get(), this.dt);
  }

  /** Emits one try at a sub-step. */
  attempt(places: Places, { done, awake }: SubstepProgress): void {
    const { target, substeps, pass } = this;
    const scope = new Scope(target, places, streamOf(pass.group, "step"));
    const neuron = new ScopedNeuron(scope, pass);
    neuron.become(awake.get());
    const { next, reached, isAccepted } = trySubstep(scope, substeps, done.get(), this.dt);
    target.code.store(...cellOf(places.own!, substeps.size), next);
    target.code.if(isAccepted, () => {
      for (const phase of this.between) {
        if (phase.kind === "threshold") this.#threshold(neuron, awake);
        else runPhase(neuron, phase);
      }
      scope.commit();
      done.set(reached);
    });
  }

  /**
   * Emits tries until the step is done, from number `tried` up to `until`. If that is the limit, a
   * neuron that is not done by then is reported: `neuronOf` tells it from the index of the loop.
   */
  complete(
    places: Places,
    progress: SubstepProgress,
    tried: ir.Operand,
    until: ir.Operand,
    neuronOf: (index: ir.Expr) => ir.Expr,
  ): void {
    const { target, substeps: { limit }, pass } = this;
    const { code, faults } = target;
    const tries = code.local("u32", tried);
    // After one neuron has given up the run ends, and the others need not try as long.
    const last = ir.select(faults.any(target), ir.constant("u32", 0), until);
    code.while(() => ir.and(this.isUnfinished(progress), ir.less(tries.get(), last)), () => {
      this.attempt(places, progress);
      tries.set(ir.add(tries.get(), 1));
    });
    code.eachLane(
      ir.and(this.isUnfinished(progress), ir.equal(ir.convert("u32", until), limit)),
      (index) => faults.reportSubsteps(target, pass.group, neuronOf(index), limit),
    );
  }

  /** Tells the scope of the phases after the sub-steps what has come of them. */
  end(scope: Scope, awake: ir.Expr): void {
    const { group } = this.pass;
    const { spikeCount, refractory } = group.program;
    const neuron = new ScopedNeuron(scope, this.pass);
    neuron.become(refractory ? awake : ir.TRUE, neuron.spiked);
    if (spikeCount) fire(neuron, ir.greater(scope.value(group.variable(spikeCount).symbol), 0));
  }

  #threshold(neuron: ScopedNeuron, awake: ir.Local): void {
    const { group } = this.pass;
    const { spikeCount } = group.program;
    if (spikeCount === undefined) return;
    const wasAwake = neuron.awake;
    runPhase(neuron, { kind: "threshold" });
    wakeForSubstep(neuron, wasAwake);
    awake.set(neuron.awake);
    const spikes = ir.select(neuron.spiked!, ir.constant(this.target.precision, 1), 0);
    const counted = neuron.value(group.variable(spikeCount).symbol);
    neuron.scope.define(spikeCount, ir.add(counted, spikes));
  }
}

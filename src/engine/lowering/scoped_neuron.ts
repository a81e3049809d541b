// The machine on which a neuron's phases become kernel code: its values are those of a scope, and
// what it remembers lies in its group's memory.

import { ir } from "../../../kernels/mod.ts";
import type {
  Assignment,
  NeuronMachine,
  NeuronProgram,
  Remembered,
} from "../../equations/internal.ts";
import type { Group } from "../state/group.ts";
import type { NeuronPass } from "../tasks/task.ts";
import { fixedRefractorySteps } from "./constants.ts";
import { neuronPlaces, symbolFor } from "./place.ts";
import { Scope } from "./scope.ts";
import { integrate, type StepTarget } from "./step_target.ts";
import { streamOf } from "./streams.ts";

/** The scope of one neuron in a step. */
export function scopeOf(target: StepTarget, group: Group, index: ir.Expr): Scope {
  return new Scope(target, neuronPlaces(group, index), streamOf(group, "step"));
}

/** The neuron of a scope, in a pass. Sub-steps are not for this to integrate. */
export class ScopedNeuron implements NeuronMachine {
  readonly program: NeuronProgram;
  readonly dt: number;
  readonly step: ir.Expr;
  readonly #group: Group;
  readonly #opensStep: boolean;

  constructor(
    readonly scope: Scope,
    { group, opensStep }: Pick<NeuronPass, "group" | "opensStep">,
  ) {
    this.program = group.program;
    this.dt = group.circuit.settings.dt;
    this.step = scope.target.step;
    this.#group = group;
    this.#opensStep = opensStep;
  }

  get awake(): ir.Expr {
    return this.scope.isAwake(this.scope.places.own!);
  }

  get spiked(): ir.Expr | undefined {
    return this.scope.spiked;
  }

  become(awake: ir.Expr, spiked?: ir.Expr): void {
    this.scope.awake = awake;
    this.scope.spiked = spiked;
    this.scope.forget();
  }

  value(expr: ir.Expr): ir.Expr {
    return this.scope.value(expr);
  }

  assign(statement: Assignment, where: ir.Expr): void {
    this.scope.run([statement], where, true);
  }

  reset(statement: Assignment, spiked: ir.Expr): void {
    this.assign(statement, spiked);
  }

  empty(name: string): void {
    this.scope.define(name, ir.constant(this.scope.target.precision, 0));
  }

  integrate(): void {
    const active = symbolFor({ kind: "builtin", side: "own", name: "not_refractory" });
    integrate(
      this.scope,
      this.program.system,
      ir.constant("f64", this.dt),
      this.scope.bind(active),
    );
  }

  crosses(threshold: ir.Expr, where: ir.Expr): ir.Expr {
    this.scope.checkRates(threshold, where);
    return ir.and(where, this.value(threshold));
  }

  spikedBefore(): ir.Expr {
    return ir.equal(this.recall("lastSpike"), ir.sub(this.step, Number(this.#opensStep)));
  }

  isUntested(): ir.Expr {
    return this.#opensStep ? ir.equal(this.step, 0) : ir.FALSE;
  }

  recall(name: Remembered): ir.Expr {
    const { target, places } = this.scope;
    return target.code.load(this.#group[name], places.own!.index);
  }

  remember(name: Remembered, value: ir.Expr, where: ir.Expr): void {
    // With one period for all, the last spike tells as much, which saves a store in every step.
    if (name === "blocked" && fixedRefractorySteps(this.#group) !== undefined) return;
    const { target, places } = this.scope;
    const column = this.#group[name];
    const given = ir.convert(column.element, value);
    const kept = where === ir.TRUE ? given : ir.select(where, given, this.recall(name));
    target.code.store(column, places.own!.index, kept);
  }
}

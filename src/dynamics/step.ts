// The machine on which a step becomes expressions of the state before it. It adds the ports through
// which a script feeds a model, and the surrogate gradients of spikes.

import { ir } from "../../kernels/mod.ts";
import {
  type Assignment,
  type NeuronMachine,
  type NeuronProgram,
  type Remembered,
  runStatement,
  takeStep,
  type VariableReference,
} from "../equations/internal.ts";
import type { Ports } from "./ports.ts";
import { type Surrogate, surrogateStep } from "./surrogate.ts";
import { GIVEN, type ModelSymbols } from "./symbols.ts";

/** Everything that a step's code depends on. */
export interface StepSettings {
  readonly dt: number;
  /** The variables that are one known number. */
  readonly known: ReadonlyMap<string, number>;
  /** The inputs that are there. The others are zero. */
  readonly given: ReadonlySet<ir.Expr>;
  readonly ports: Ports;
  readonly surrogate: Surrogate;
  /** In the first step, a reset before the threshold test acts on whatever starts beyond it. */
  readonly isFirst: boolean;
}

const ZERO = ir.constant("f64", 0);
const ONE = ir.constant("f64", 1);

/** Follows a step through, and keeps what each variable has become. */
export class StepTrace implements NeuronMachine {
  readonly program: NeuronProgram;
  readonly dt: number;
  readonly step: ir.Expr = GIVEN.step;
  /** The variables that the step has changed. */
  readonly changed: Map<string, ir.Expr> = new Map();
  /** The potential with which the equations start. */
  potential: ir.Expr = ZERO;
  /** What the next step is to recall. */
  readonly remembered: Record<Remembered, ir.Expr> = {
    lastSpike: GIVEN.lastSpike,
    blocked: GIVEN.blocked,
  };
  awake: ir.Expr = ir.TRUE;
  spiked: ir.Expr | undefined;
  /** The conditions that are spikes, each as a number with a surrogate derivative. */
  readonly #spikes = new Map<ir.Expr, ir.Expr>();
  #resolve!: (expr: ir.Expr) => ir.Expr;
  readonly #constants: (expr: ir.Expr) => ir.Expr;
  readonly #bind: (expr: ir.Expr) => ir.Expr;

  constructor(readonly symbols: ModelSymbols, readonly settings: StepSettings) {
    this.program = symbols.program;
    this.dt = settings.dt;
    const { current, potential, delta } = settings.ports;
    const inflow = ir.add(
      this.#given(GIVEN.current),
      potential ? ir.mul(this.#given(GIVEN.conductance), potential.symbol) : 0,
    );
    const driven = ir.substituter(
      new Map(current ? [[current.symbol, ir.add(current.symbol, inflow)]] : []),
    );
    // The variable that takes the delta inputs is known only until they arrive.
    const known = new Map(settings.known);
    if (delta && settings.given.has(GIVEN.delta) && known.delete(delta.name)) {
      this.changed.set(delta.name, ZERO);
    }
    this.#constants = symbols.binder(settings.dt, known);
    this.#bind = (expr) => this.#constants(driven(expr));
    this.#forget();
    // A delta that is given with this step stands for what was delivered in the one before.
    const isInput = delta?.flags.has("input");
    if (isInput) this.#addDelta();
    takeStep(this, () => {
      if (!isInput) this.#addDelta();
    });
  }

  /** This step's spike as a number, if the model has a threshold. */
  get spike(): ir.Expr | undefined {
    return this.spiked && this.#asNumber(this.spiked);
  }

  become(awake: ir.Expr, spiked?: ir.Expr): void {
    this.awake = awake;
    this.spiked = spiked;
    this.#forget();
  }

  value(expr: ir.Expr): ir.Expr {
    return this.#resolve(this.#bind(expr));
  }

  assign({ target, value }: Assignment, where: ir.Expr): void {
    this.#define(target, ir.select(where, this.value(value), this.value(target)));
  }

  /** The value is that of a plain reset. The gradient is that of old + spike·(new − old). */
  reset({ target, value, increment }: Assignment, spiked: ir.Expr): void {
    const [old, reset] = [this.value(target), this.value(value)];
    // As in BrainPy, the potential that a hard reset takes away carries no gradient.
    const isHard = target === this.settings.ports.potential?.symbol &&
      !ir.symbolsOf(value).includes(target);
    const change = increment
      ? this.value(increment)
      : ir.sub(reset, isHard ? ir.withSlope(old, ZERO, ZERO) : old);
    const blend = ir.add(old, ir.mul(this.#asNumber(spiked), change));
    this.#define(target, ir.withSlope(ir.select(spiked, reset, old), blend, ONE));
  }

  empty(name: string): void {
    this.#define(this.program.variables.get(name)!.symbol, ZERO);
  }

  integrate(): void {
    const { potential } = this.settings.ports;
    if (potential) this.potential = this.value(potential.symbol);
    const active = ir.symbol("active", "bool");
    const updates = this.program.system.advance({
      dt: ir.constant("f64", this.dt),
      active: this.awake === ir.TRUE ? ir.TRUE : active,
      bind: this.#bind,
    });
    const simplify = ir.reassociator();
    const whenAwake = ir.substituter(new Map([[active, this.awake]]));
    for (const [{ reference }, update] of updates) {
      const value = whenAwake(this.#resolve(simplify(this.#constants(update))));
      this.changed.set((reference as VariableReference).name, value);
    }
    this.#forget();
  }

  crosses(threshold: ir.Expr, where: ir.Expr): ir.Expr {
    const crossed = this.value(threshold);
    const holds = ir.and(where, crossed);
    this.#spikes.set(holds, ir.select(where, this.#asNumber(crossed), 0));
    return holds;
  }

  spikedBefore(): ir.Expr {
    if (this.settings.isFirst) return ir.FALSE;
    const holds = ir.notEqual(GIVEN.spike, 0);
    this.#spikes.set(holds, GIVEN.spike);
    return holds;
  }

  isUntested(): ir.Expr {
    return this.settings.isFirst ? ir.TRUE : ir.FALSE;
  }

  recall(name: Remembered): ir.Expr {
    return GIVEN[name];
  }

  remember(name: Remembered, value: ir.Expr, where: ir.Expr): void {
    this.remembered[name] = ir.select(where, ir.convert("i32", value), GIVEN[name]);
  }

  #given(input: ir.Expr): ir.Expr {
    return this.settings.given.has(input) ? input : ZERO;
  }

  #forget(): void {
    const lastSpike = ir.select(this.spiked ?? ir.FALSE, GIVEN.step, GIVEN.lastSpike);
    const builtins = new Map([["lastspike", lastSpike], ["not_refractory", this.awake]]);
    const values = new Map([...this.changed, ...builtins]);
    this.#resolve = this.symbols.resolver(this.dt, (name) => values.get(name));
  }

  #define({ reference }: Assignment["target"], value: ir.Expr): void {
    this.changed.set((reference as VariableReference).name, value);
    this.#forget();
  }

  #addDelta(): void {
    if (!this.settings.given.has(GIVEN.delta)) return;
    const target = this.settings.ports.delta!.symbol;
    runStatement(this, { target, value: ir.add(target, GIVEN.delta) });
  }

  /** A condition as 1 or 0, whose comparisons have the surrogate's derivative. */
  #asNumber(test: ir.Expr): ir.Expr {
    const known = this.#spikes.get(test);
    if (known) return known;
    const { surrogate, ports } = this.settings;
    const [a, b] = ir.argumentsOf(test);
    switch (test.kind === "operation" && test.operator) {
      case "less":
      case "lessEqual":
        return surrogateStep(surrogate, test, ir.div(ir.sub(b, a), this.value(ports.spikeScale)));
      case "and":
        return ir.mul(this.#asNumber(a), this.#asNumber(b));
      case "or":
        return ir.sub(1, ir.mul(ir.sub(1, this.#asNumber(a)), ir.sub(1, this.#asNumber(b))));
      case "not":
        return ir.sub(1, this.#asNumber(a));
      default:
        return ir.select(test, ONE, 0);
    }
  }
}

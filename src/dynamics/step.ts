// One step of a model, in its own order of phases, as expressions of the state before it.

import { ir } from "../../kernels/mod.ts";
import type { Assignment, NeuronPhase, VariableReference } from "../equations/internal.ts";
import { wholeSteps } from "../engine/internal.ts";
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

/** A spike as a condition, and as a number with a surrogate derivative. */
interface Spike {
  readonly holds: ir.Expr;
  readonly value: ir.Expr;
}

const ZERO = ir.constant("f64", 0);

/** Follows a step through, and keeps what each variable has become. */
export class StepTrace {
  /** The variables that the step has changed. */
  readonly changed: Map<string, ir.Expr> = new Map();
  /** The potential with which the equations start. */
  potential: ir.Expr = ZERO;
  spike: Spike | undefined;
  #awake: ir.Expr = ir.TRUE;
  #resolve!: (expr: ir.Expr) => ir.Expr;
  readonly #constants: (expr: ir.Expr) => ir.Expr;
  readonly #bind: (expr: ir.Expr) => ir.Expr;

  constructor(readonly symbols: ModelSymbols, readonly settings: StepSettings) {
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
    if (delta?.flags.has("input")) this.#addDelta();
    this.#awake = this.#wakeUp();
    this.#forget();
    for (const phase of symbols.program.order) this.#run(phase);
  }

  /** A model's expression, as it stands now. */
  value(expr: ir.Expr): ir.Expr {
    return this.#resolve(this.#bind(expr));
  }

  /** The step of the last spike, this step's included. */
  get lastSpike(): ir.Expr {
    return ir.select(this.spike?.holds ?? ir.FALSE, GIVEN.step, GIVEN.lastSpike);
  }

  /** The next step's {@link GIVEN.blocked}. */
  get blocked(): ir.Expr {
    if (!this.symbols.program.refractoryAtSpike) return ir.convert("i32", ir.not(this.#awake));
    return ir.select(
      this.spike!.holds,
      ir.add(GIVEN.step, ir.max(this.#period(), 1)),
      GIVEN.blocked,
    );
  }

  #given(input: ir.Expr): ir.Expr {
    return this.settings.given.has(input) ? input : ZERO;
  }

  #forget(): void {
    const builtins = new Map([["lastspike", this.lastSpike], ["not_refractory", this.#awake]]);
    const values = new Map([...this.changed, ...builtins]);
    this.#resolve = this.symbols.resolver(this.settings.dt, (name) => values.get(name));
  }

  #define(name: string, value: ir.Expr): void {
    this.changed.set(name, value);
    this.#forget();
  }

  #period(): ir.Expr {
    return this.value(ir.max(wholeSteps(this.symbols.program.refractory!, this.settings.dt), 0));
  }

  #wakeUp(): ir.Expr {
    const { refractory, refractoryAtSpike } = this.symbols.program;
    if (refractory === undefined) return ir.TRUE;
    if (refractory.type === "bool") {
      return ir.or(ir.equal(GIVEN.blocked, 0), ir.not(this.value(refractory)));
    }
    if (refractoryAtSpike) return ir.lessEqual(GIVEN.blocked, GIVEN.step);
    return ir.lessEqual(GIVEN.lastSpike, ir.sub(GIVEN.step, this.#period()));
  }

  #run(phase: NeuronPhase): void {
    const { threshold, refractory, variables } = this.symbols.program;
    if (phase.kind === "run") phase.statements.forEach((statement) => this.#assign(statement));
    if (phase.kind === "integrate") this.#integrate();
    if (phase.kind === "threshold" && threshold) {
      this.spike = this.#test(threshold);
      if (refractory) this.#awake = ir.and(this.#awake, ir.not(this.spike.holds));
      this.#forget();
    }
    if (phase.kind === "reset" && threshold) this.#reset(threshold);
    if (phase.kind !== "deliver") return;
    for (const { name, flags } of variables.values()) {
      if (flags.has("input")) this.#define(name, ZERO);
    }
    if (this.settings.ports.delta?.flags.has("input") === false) this.#addDelta();
  }

  #addDelta(): void {
    const target = this.settings.ports.delta!.symbol;
    if (!this.settings.given.has(GIVEN.delta)) return;
    this.#assign({ target, value: ir.add(target, GIVEN.delta) });
  }

  #assign({ target, value }: Assignment): void {
    const { name } = target.reference as VariableReference;
    const isGuarded = this.symbols.program.variables.get(name)!.flags.has("unless refractory");
    const allowed = isGuarded ? this.#awake : ir.TRUE;
    this.#define(name, ir.select(allowed, this.value(value), this.value(target)));
  }

  #integrate(): void {
    const { dt, ports } = this.settings;
    if (ports.potential) this.potential = this.value(ports.potential.symbol);
    const active = ir.symbol("active", "bool");
    const updates = this.symbols.program.system.advance({
      dt: ir.constant("f64", dt),
      active: this.#awake === ir.TRUE ? ir.TRUE : active,
      bind: this.#bind,
    });
    const simplify = ir.reassociator();
    const whenAwake = ir.substituter(new Map([[active, this.#awake]]));
    for (const [{ reference }, update] of updates) {
      const value = whenAwake(this.#resolve(simplify(this.#constants(update))));
      this.changed.set((reference as VariableReference).name, value);
    }
    this.#forget();
  }

  #test(threshold: ir.Expr): Spike {
    const { surrogate, ports } = this.settings;
    const scale = this.value(ports.spikeScale);
    const soft = (test: ir.Expr): ir.Expr => {
      const [a, b] = ir.argumentsOf(test);
      switch (test.kind === "operation" && test.operator) {
        case "less":
        case "lessEqual":
          return surrogateStep(surrogate, test, ir.div(ir.sub(b, a), scale));
        case "and":
          return ir.mul(soft(a), soft(b));
        case "or":
          return ir.sub(1, ir.mul(ir.sub(1, soft(a)), ir.sub(1, soft(b))));
        case "not":
          return ir.sub(1, soft(a));
        default:
          return ir.select(test, ir.constant("f64", 1), 0);
      }
    };
    const crossed = this.value(threshold);
    return { holds: ir.and(this.#awake, crossed), value: ir.select(this.#awake, soft(crossed), 0) };
  }

  /** The value is that of a plain reset. The gradient is that of old + spike·(new − old). */
  #reset(threshold: ir.Expr): void {
    const earlier = { holds: ir.notEqual(GIVEN.spike, 0), value: GIVEN.spike };
    const spike = this.spike ?? (this.settings.isFirst ? this.#test(threshold) : earlier);
    for (const { target, value, increment } of this.symbols.program.reset) {
      const [old, reset] = [this.value(target), this.value(value)];
      // As in BrainPy, the potential that a hard reset takes away carries no gradient.
      const isHard = target === this.settings.ports.potential?.symbol &&
        !ir.symbolsOf(value).includes(target);
      const change = increment
        ? this.value(increment)
        : ir.sub(reset, isHard ? ir.withSlope(old, ZERO, ZERO) : old);
      const blend = ir.add(old, ir.mul(spike.value, change));
      this.#define(
        (target.reference as VariableReference).name,
        ir.withSlope(ir.select(spike.holds, reset, old), blend, ir.constant("f64", 1)),
      );
    }
  }
}

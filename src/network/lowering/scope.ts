// Turns a model's expressions and statements into kernel code for one element.

import { ir } from "../../../kernels/mod.ts";
import { poissonFrom } from "../../../kernels/internal.ts";
import {
  type Assignment,
  type BuiltinReference,
  type ModelSymbol,
  type RandomReference,
  referenceOf,
  type VariableReference,
} from "../../equations/internal.ts";
import type { RandomKey } from "../../random/internal.ts";
import { Group } from "../state/group.ts";
import type { Synapses } from "../state/synapses.ts";
import { longAgo } from "../time.ts";
import { constantBinder, fixedRefractorySteps } from "./constants.ts";
import { randomSource } from "./draws.ts";
import { cellOf, type Place, type Places } from "./place.ts";
import { seriesPosition } from "./series.ts";

/** Finds the column that already holds an expression's value, if it cannot change in a run. */
export type Hoister = (expr: ir.Expr) => { column: ir.IrBuffer; index: ir.Expr } | undefined;

/** What model code is compiled for. */
export interface Target {
  readonly code: ir.Builder;
  /** The current step, an i32. */
  readonly step: ir.Expr;
  readonly precision: ir.FloatType;
  /** Without f64, even functions of time alone are computed in f32. */
  readonly hasF64: boolean;
  /** Whether the neurons have yet to be updated in this step. */
  readonly beforeUpdate: boolean;
  readonly hoister?: (places: Places) => Hoister;
}

/**
 * The values of one element's variables as its code goes on. Its own variables are loaded once and
 * stored by `commit`; those of a synapse's neurons are loaded and stored where they are used.
 */
export class Scope {
  /** Puts the known constants into a model expression. */
  readonly bind: (expr: ir.Expr) => ir.Expr;
  /** Set once the neuron's refractoriness in this step is known. */
  awake?: ir.Expr;
  /** Set once the neuron's threshold has been tested in this scope. */
  spiked?: ir.Expr;
  readonly #values = new Map<string, ir.Expr>();
  readonly #changed = new Set<string>();
  readonly #hoist?: Hoister;
  readonly #reassociate = ir.reassociator();
  readonly #narrow: (expr: ir.Expr) => ir.Expr;
  #resolved = new Map<ir.Expr, ir.Expr>();
  #random?: ReturnType<typeof randomSource>;

  constructor(readonly target: Target, readonly places: Places, readonly key: RandomKey) {
    this.bind = constantBinder(places);
    this.#hoist = target.hoister?.(places);
    this.#narrow = target.precision === "f32" ? ir.narrower(!target.hasF64) : (expr) => expr;
  }

  /** A model expression's value now. Floats come in the target's precision. */
  value(expr: ir.Expr): ir.Expr {
    return this.#narrow(this.#resolve(this.bind(expr)));
  }

  /** Like `value`, for an integrator's formula, whose exact roundings nobody relies on. */
  fastValue(expr: ir.Expr): ir.Expr {
    return this.#narrow(this.#resolve(this.#reassociate(this.bind(expr))));
  }

  /** Gives one of the element's own variables a value from `value` or `fastValue`. */
  define(name: string, value: ir.Expr): void {
    this.#values.set(name, value);
    this.#changed.add(name);
    this.forget();
  }

  /** Drops what has been computed, after something that it may depend on has changed. */
  forget(): void {
    this.#resolved = new Map();
  }

  /** Runs statements where `mask` holds. A refractory neuron is protected unless `forced`. */
  run(statements: readonly Assignment[], mask: ir.Expr = ir.TRUE, forced = false): void {
    const { code } = this.target;
    for (const { target, value, increment } of statements) {
      const { side, name } = target.reference as VariableReference;
      const place = this.places[side]!;
      const { flags } = place.store.program.variables.get(name)!;
      const guarded = !forced && flags.has("unless refractory");
      const allowed = guarded ? ir.and(mask, this.isAwake(place)) : mask;
      const chosen = (): ir.Expr =>
        allowed === ir.TRUE
          ? this.value(value)
          : ir.select(allowed, this.value(value), this.value(target));
      if (side === "own") {
        this.define(name, chosen());
        continue;
      }
      const column = place.store.column(name);
      if (increment === undefined) code.store(column, place.index, chosen());
      else {
        const term = ir.select(allowed, this.value(increment), 0);
        code.accumulate("add", column, place.index, term);
      }
      this.forget();
    }
  }

  /** Stores the element's changed variables, through `finish`, and gives them by name. */
  commit(finish: (value: ir.Expr) => ir.Expr = (value) => value): Map<string, ir.Expr> {
    const changed = new Map([...this.#changed].map((name) => [name, this.#values.get(name)!]));
    for (const [name, value] of changed) {
      this.target.code.store(...cellOf(this.places.own!, name), finish(value));
    }
    this.#changed.clear();
    return changed;
  }

  /** Forgets the element's committed variables, which other code is about to change in memory. */
  unload(): void {
    this.#values.clear();
    this.forget();
  }

  /** Whether the neuron at a place is not refractory. */
  isAwake(place: Place): ir.Expr {
    const { store, index } = place;
    if (place === this.places.own && this.awake) return this.awake;
    if (!(store instanceof Group) || store.program.refractory === undefined) return ir.TRUE;
    const { code, step, beforeUpdate } = this.target;
    if (store.program.refractoryAtSpike) {
      const updated = ir.convert("u32", ir.max(ir.sub(step, Number(beforeUpdate)), 0));
      return ir.lessEqual(code.load(store.blocked, index), updated);
    }
    const steps = fixedRefractorySteps(store);
    if (steps === undefined) return ir.equal(code.load(store.blocked, index), 0);
    const latest = ir.sub(step, Math.max(steps, 1) + Number(beforeUpdate));
    return ir.lessEqual(code.load(store.lastSpike, index), latest);
  }

  #resolve(expr: ir.Expr): ir.Expr {
    let resolved = this.#resolved.get(expr);
    if (resolved === undefined) {
      resolved = ir.convert(expr.type, this.#compute(expr));
      this.#resolved.set(expr, resolved);
    }
    return resolved;
  }

  #compute(expr: ir.Expr): ir.Expr {
    const hoisted = this.#hoist?.(expr);
    if (hoisted) return this.target.code.load(hoisted.column, hoisted.index);
    if (expr.kind === "external") return this.#call(expr);
    const reference = referenceOf(expr);
    if (reference === undefined) return ir.mapArguments(expr, (part) => this.#resolve(part));
    if (reference.kind === "variable") return this.#variable(reference);
    if (reference.kind === "builtin") return this.#builtin(reference);
    const sample = reference.distribution === "uniform" ? ir.uniformFrom : ir.normalFrom;
    return sample(this.target.precision, this.#words(reference));
  }

  #words({ draw }: RandomReference, attempt?: ir.Expr): ir.Words {
    return this.#source()(draw, attempt);
  }

  #source(): ReturnType<typeof randomSource> {
    return this.#random ??= randomSource(this.target.code, this.places, this.key, this.target.step);
  }

  #call({ name, args }: ir.External): ir.Expr {
    const { code, precision } = this.target;
    const { store } = this.places.own!;
    if (store.program.series.has(name)) {
      const resolved = args.map((argument) => this.#resolve(argument));
      const position = seriesPosition(
        store.program.series.get(name)!,
        store.circuit.settings.dt,
        resolved,
      );
      return code.load(store.table(name), this.#narrow(position));
    }
    const stream = (args[1] as ModelSymbol).reference as RandomReference;
    // The source may emit code, which must stand outside the sampler's loops.
    this.#source();
    return poissonFrom(
      code,
      precision,
      this.value(args[0]),
      (attempt) => this.#words(stream, attempt),
    );
  }

  #variable({ side, name }: VariableReference): ir.Expr {
    const known = side === "own" ? this.#values.get(name) : undefined;
    const value = known ?? this.target.code.load(...cellOf(this.places[side]!, name));
    if (side === "own") this.#values.set(name, value);
    return value;
  }

  /** The number of this projection's synapses that share one end with this one. */
  #degree(side: "pre" | "post"): ir.Expr {
    const { code } = this.target;
    const synapses = this.places.own!.store as Synapses;
    synapses.requireStored("count the synapses of a neuron");
    const { index, range } = this.places[side]!;
    return code.load(synapses.degrees(side), ir.sub(index, range.start));
  }

  #builtin({ side, name }: BuiltinReference): ir.Expr {
    const { code, step } = this.target;
    const place = this.places[side]!;
    const { store, index } = place;
    const time = (steps: ir.Expr): ir.Expr =>
      ir.mul(ir.convert("f64", steps), store.circuit.settings.dt);
    switch (name) {
      case "i":
        return ir.convert("i32", ir.sub(index, place.range.start));
      case "N_incoming":
      case "N_outgoing":
        return this.#degree(name === "N_incoming" ? "post" : "pre");
      case "not_refractory":
        return this.isAwake(place);
      case "lastspike": {
        const earlier = ir.max(
          code.load((store as Group).lastSpike, index),
          longAgo(store.circuit.settings),
        );
        return time(
          side === "own" && this.spiked ? ir.select(this.spiked, step, earlier) : earlier,
        );
      }
      case "lastupdate":
        return time(code.load((store as Synapses).lastUpdate!, index));
      case "delay":
        return time(code.load((store as Synapses).delays.each!, index));
      default:
        // `dt` and `N` were bound as constants.
        return time(step);
    }
  }
}

// Turns a model's expressions and statements into kernel code for one element.

import { ir } from "../../../kernels/mod.ts";
import { poissonFrom } from "../../../kernels/internal.ts";
import {
  type Assignment,
  type BuiltinReference,
  isHeldWhileRefractory,
  type ModelSymbol,
  type RandomReference,
  referenceOf,
  type Remembered,
  type VariableReference,
  wasLeftAwake,
} from "../../equations/internal.ts";
import { deriveKey, type RandomKey } from "../../random/internal.ts";
import { Group } from "../state/group.ts";
import type { Synapses } from "../state/synapses.ts";
import { longAgo } from "../state/time.ts";
import { cancellationRemover } from "./cancellation.ts";
import { constantBinder, fixedRefractorySteps } from "./constants.ts";
import { binomialFrom, randomSource } from "./draws.ts";
import { cellOf, type Place, type Places, wideReader } from "./place.ts";
import { rateChecks } from "./rates.ts";
import { seriesPosition } from "./series.ts";
import { type DrawsAhead, sharedBitsOfDraw } from "./shared_draws.ts";

/** Finds the column that already holds an expression's value, if it cannot change in a run. */
export type Hoister = (
  expr: ir.Expr,
  precision: ir.FloatType,
) => { column: ir.IrBuffer; index: ir.Expr } | undefined;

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
  readonly ahead?: DrawsAhead;
  /** Stops the run where `isBad` holds, in the name of the element's `variable`. */
  readonly stopIf?: (isBad: ir.Expr, place: Place, variable: string) => void;
}

/** What sets the expressions of one scope apart. */
export interface ScopeOptions {
  /** Puts in what only the caller knows. It gets expressions with their constants in place. */
  readonly resolve?: (expr: ir.Expr) => ir.Expr;
  /** Whether every expression may be rearranged, as for `fastValue`. */
  readonly isFast?: boolean;
  /** How often the same code has already run for this element in this step. It draws anew. */
  readonly repeat?: ir.Expr;
}

/** The attempts of one repeat. No sampler makes as many, and no NEST synapse has as many sites. */
const ATTEMPT_BITS = 16;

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
  #values = new Map<string, ir.Expr>();
  readonly #changed = new Set<string>();
  readonly #hoist?: Hoister;
  readonly #reassociate = ir.reassociator();
  readonly #prepare: (expr: ir.Expr) => ir.Expr;
  readonly #narrow: (expr: ir.Expr) => ir.Expr;
  readonly #readsWide: (expr: ir.Expr) => boolean;
  /** What has been computed, for expressions in each precision. */
  #resolved = { f32: new Map<ir.Expr, ir.Expr>(), f64: new Map<ir.Expr, ir.Expr>() };
  #random?: ReturnType<typeof randomSource>;

  constructor(
    readonly target: Target,
    readonly places: Places,
    readonly key: RandomKey,
    readonly options: ScopeOptions = {},
  ) {
    this.bind = constantBinder(places);
    this.#hoist = target.hoister?.(places);
    const keepDigits = target.precision === "f32" && cancellationRemover();
    const { resolve, isFast } = options;
    const rewrites = [this.bind, resolve, keepDigits, isFast && this.#reassociate];
    this.#prepare = (expr) =>
      rewrites.reduce((part, rewrite) => rewrite ? rewrite(part) : part, expr);
    this.#narrow = ir.narrower(!target.hasF64);
    this.#readsWide = wideReader(places);
  }

  /**
   * A model expression's value now. A float comes in `type`. It is computed in f64 if that is asked
   * for, or if it reads a variable that is kept in f64 for safety.
   */
  value(expr: ir.Expr, type: ir.FloatType = this.target.precision): ir.Expr {
    return this.#evaluate(this.#prepare(expr), type);
  }

  /** Like `value`, for an integrator's formula, whose exact roundings nobody relies on. */
  fastValue(expr: ir.Expr, type: ir.FloatType = this.target.precision): ir.Expr {
    return this.#evaluate(this.#reassociate(this.#prepare(expr)), type);
  }

  /** The type in which a variable is kept. */
  typeOf(symbol: ModelSymbol): ir.FloatType {
    const { side, name } = symbol.reference as VariableReference;
    return this.places[side]!.store.column(name).element;
  }

  /** Gives one of the element's own variables a value from `value` or `fastValue`. */
  define(name: string, value: ir.Expr): void {
    this.#values.set(name, ir.convert(this.places.own!.store.column(name).element, value));
    this.#changed.add(name);
    this.forget();
  }

  /** Drops what has been computed, after something that it may depend on has changed. */
  forget(): void {
    this.#resolved = { f32: new Map(), f64: new Map() };
  }

  /** Runs statements where `mask` holds. A refractory neuron is protected unless `forced`. */
  run(statements: readonly Assignment[], mask: ir.Expr = ir.TRUE, forced = false): void {
    const { code } = this.target;
    for (const { target, value, increment } of statements) {
      const { side, name } = target.reference as VariableReference;
      const place = this.places[side]!;
      const variable = place.store.program.variables.get(name)!;
      const { flags, role } = variable;
      const guarded = !forced && isHeldWhileRefractory(variable);
      const allowed = guarded ? ir.and(mask, this.isAwake(place)) : mask;
      const type = this.typeOf(target);
      const chosen = (): ir.Expr =>
        allowed === ir.TRUE
          ? this.value(value, type)
          : ir.select(allowed, this.value(value, type), this.value(target, type));
      this.checkRates(value, allowed);
      if (side === "own") {
        this.define(name, chosen());
        continue;
      }
      const column = place.store.column(name);
      const result = increment ? ir.select(allowed, this.value(increment, type), 0) : chosen();
      // A neuron checks its states in each step, and nothing else.
      if (role === "value" && !flags.has("input")) {
        const isBad = increment ? ir.not(ir.finite(result)) : ir.notEqual(result, result);
        this.target.stopIf?.(isBad, place, name);
      }
      if (increment) code.accumulate("add", column, place.index, result);
      else code.store(column, place.index, result);
      this.forget();
    }
  }

  /** Stops the run if, where `mask` holds, `expr` draws at a rate that is no number. */
  checkRates(expr: ir.Expr, mask: ir.Expr): void {
    const place = this.places.own!;
    const { code, stopIf } = this.target;
    for (const { rate, fails, checks } of stopIf ? rateChecks(place.store.program, expr) : []) {
      code.rarely(fails(this.value(rate)), () =>
        this.#aside(() => {
          for (const { name, isBad } of checks) {
            stopIf!(ir.and(mask, this.value(isBad)), place, name);
          }
        }));
    }
  }

  /** Emits code in a branch, after which nothing that it has loaded is at hand. */
  #aside(emit: () => void): void {
    const [values, resolved, random] = [this.#values, this.#resolved, this.#random];
    this.#values = new Map(values);
    this.forget();
    emit();
    [this.#values, this.#resolved, this.#random] = [values, resolved, random];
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
    if (!(store instanceof Group)) return ir.TRUE;
    const { code, step, beforeUpdate } = this.target;
    const recall = (name: Remembered) => code.load(store[name], index);
    const fixed = fixedRefractorySteps(store);
    return wasLeftAwake(store.program, recall, { step, stepsAgo: Number(beforeUpdate), fixed });
  }

  #evaluate(bound: ir.Expr, type: ir.FloatType): ir.Expr {
    if (type === "f32" && !this.#readsWide(bound)) return this.#narrow(this.#resolve(bound, "f32"));
    const value = this.#resolve(bound, "f64");
    return ir.isFloat(value.type) ? ir.convert(type, value) : value;
  }

  /** `expr` with its symbols loaded. It is still in f64, and `precision` is what it will be in. */
  #resolve(expr: ir.Expr, precision: ir.FloatType): ir.Expr {
    let resolved = this.#resolved[precision].get(expr);
    if (resolved === undefined) {
      resolved = ir.convert(expr.type, this.#compute(expr, precision));
      this.#resolved[precision].set(expr, resolved);
    }
    return resolved;
  }

  #compute(expr: ir.Expr, precision: ir.FloatType): ir.Expr {
    const hoisted = this.#hoist?.(expr, precision);
    if (hoisted) return this.target.code.load(hoisted.column, hoisted.index);
    if (expr.kind === "external") return this.#call(expr, precision);
    const reference = referenceOf(expr);
    if (reference === undefined) {
      return ir.mapArguments(expr, (part) => this.#resolve(part, precision));
    }
    if (reference.kind === "variable") return this.#variable(reference);
    if (reference.kind === "builtin") return this.#builtin(reference);
    // A draw is one number, whatever the precision of the expressions that read it.
    const sample = reference.distribution === "uniform" ? ir.uniformFrom : ir.normalFrom;
    return sample(this.target.precision, this.#words(reference));
  }

  #words({ draw }: RandomReference, attempt: ir.Expr = ir.constant("u32", 0)): ir.Words {
    const { repeat = ir.constant("u32", 0) } = this.options;
    return this.#source()(draw, ir.add(ir.shiftLeft(repeat, ATTEMPT_BITS), attempt));
  }

  #source(): ReturnType<typeof randomSource> {
    return this.#random ??= randomSource(this.target.code, this.places, this.key, this.target.step);
  }

  #call({ name, args }: ir.External, precision: ir.FloatType): ir.Expr {
    const { code, stopIf } = this.target;
    const { store, index } = this.places.own!;
    if (store.program.series.has(name)) {
      const resolved = args.map((argument) => this.#resolve(argument, precision));
      const position = seriesPosition(
        store.program.series.get(name)!,
        store.circuit.settings.dt,
        resolved,
      );
      return code.load(store.table(name), precision === "f32" ? this.#narrow(position) : position);
    }
    const stream = (args.at(-1) as ModelSymbol).reference as RandomReference;
    // The source may emit code, which must stand outside the sampler's loops.
    this.#source();
    const mean = this.value(args[0]);
    const words = (attempt: ir.Expr): ir.Words => this.#words(stream, attempt);
    if (name === "binomial") {
      const trials = ir.select(ir.finite(mean), mean, 0);
      return binomialFrom(code, this.target.precision, trials, this.value(args[1]), words);
    }
    // What is set between runs keeps the numbers that its seed has always given.
    const leading = stopIf && store instanceof Group
      ? sharedBitsOfDraw(this.target, deriveKey(this.key, stream.draw), index)
      : undefined;
    const count = poissonFrom(code, this.target.precision, mean, words, leading);
    // A step that is about to be stopped must not deliver without end. Between runs, NaN is
    // refused.
    return ir.select(ir.finite(mean), count, stopIf ? 0 : NaN);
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

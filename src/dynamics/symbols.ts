// Turns the symbols of a model into the inputs of a kernel.

import { poissonFrom } from "../../kernels/internal.ts";
import { ir } from "../../kernels/mod.ts";
import { type NeuronProgram, type RandomReference, referenceOf } from "../equations/internal.ts";
import { longAgo, seriesPosition, sharedBitsOfDraw } from "../engine/internal.ts";
import { SI } from "../units/internal.ts";
import { cached } from "./elementwise.ts";
import { ELEMENT, type Workspace } from "./workspace.ts";

/** The inputs that are not variables of a model. */
export const GIVEN = {
  step: ir.symbol("step", "i32"),
  /** The current from outside is `current + conductance·V`. */
  current: ir.symbol("current", "f64"),
  conductance: ir.symbol("conductance", "f64"),
  delta: ir.symbol("delta", "f64"),
  spike: ir.symbol("spike", "f64"),
  /** The step of the last spike. */
  lastSpike: ir.symbol("lastSpike", "i32"),
  /** 1 while a refractory condition holds, or the first step after a period fixed at the spike. */
  blocked: ir.symbol("blocked", "i32"),
} as const;

/** One model's kernels: their memory, their tables and their random keys. */
export class ModelSymbols {
  /** The inputs that are a word of the key of one random draw. */
  readonly keyWords: Map<ir.Expr, { draw: number; word: number }> = new Map();
  readonly #keys = new Map<number, ir.Expr[]>();

  constructor(
    readonly program: NeuronProgram,
    readonly size: number,
    readonly workspace: Workspace,
    /** The type of its random numbers, which does not follow a change of precision. */
    readonly drawn: ir.FloatType,
  ) {
    const { heap, externals, precision } = workspace;
    for (const [name, { values }] of program.series) {
      const table = heap.copyIn(precision, values);
      externals.set(name, (code, [position]) => code.load(table, position));
    }
    externals.set("poisson", (code, [mean, first, second, ...counter]) =>
      poissonFrom(
        code,
        precision,
        mean,
        (attempt) => ir.randomWords([first, ir.add(attempt, second)], counter),
        sharedBitsOfDraw({ step: counter[1] }, [first, second], counter[0]),
      ));
  }

  /** A function that puts in `dt`, `N` and the `known` variables. */
  binder(dt: number | undefined, known: ReadonlyMap<string, number>): (expr: ir.Expr) => ir.Expr {
    return ir.rewriter((expr) => {
      const reference = referenceOf(expr);
      if (reference === undefined || reference.kind === "random") return undefined;
      const { kind, name } = reference;
      const value = kind === "variable"
        ? known.get(name)
        : name === "dt"
        ? timeStep(dt)
        : name === "N"
        ? this.size
        : undefined;
      return value === undefined ? undefined : ir.constant("f64", value);
    });
  }

  /**
   * A function that writes bound expressions in the kernel's inputs. `current` gives a variable,
   * `lastspike` or `not_refractory` if the step has changed it.
   */
  resolver(
    dt: number | undefined,
    current: (name: string) => ir.Expr | undefined,
  ): (expr: ir.Expr) => ir.Expr {
    const counter = [ELEMENT, ir.convert("u32", GIVEN.step)];
    const time = (steps: ir.Expr) => ir.mul(ir.convert("f64", steps), dt ?? 0);
    const resolve: (expr: ir.Expr) => ir.Expr = ir.memoized((expr) => {
      if (expr.kind === "external") {
        const table = this.program.series.get(expr.name);
        const args = table
          ? [seriesPosition(table, dt ?? table.interval, expr.args.map(resolve))]
          : [
            resolve(expr.args[0]),
            ...this.#key(referenceOf(expr.args[1]) as RandomReference),
            ...counter,
          ];
        return { ...expr, args };
      }
      const reference = referenceOf(expr);
      if (reference === undefined) return ir.mapArguments(expr, resolve);
      if (reference.kind === "random") {
        const sample = reference.distribution === "uniform" ? ir.uniformFrom : ir.normalFrom;
        const words = ir.randomWords(this.#key(reference), counter);
        return ir.convert("f64", sample(this.drawn, words));
      }
      const { kind, name } = reference;
      if (kind === "variable") return current(name) ?? expr;
      if (name === "i") return ir.convert("f64", ir.convert("i32", ir.rem(ELEMENT, this.size)));
      if (name === "not_refractory") return current(name) ?? ir.TRUE;
      if (name !== "lastspike") return time(GIVEN.step);
      const earliest = dt === undefined ? 0 : longAgo({ system: SI, dt });
      return time(ir.max(current(name) ?? GIVEN.lastSpike, earliest));
    });
    return resolve;
  }

  #key({ draw }: RandomReference): ir.Expr[] {
    return cached(this.#keys, draw, () =>
      [0, 1].map((word) => {
        const symbol = ir.symbol("key", "u32");
        this.keyWords.set(symbol, { draw, word });
        return symbol;
      }));
  }
}

function timeStep(dt: number | undefined): number {
  if (dt !== undefined) return dt;
  throw new TypeError('An expression reads dt before the first update. Give the option "dt".');
}

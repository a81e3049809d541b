// A compiled function of tensors whose gradient is compiled too.

import { ir, type Kernel } from "../../kernels/mod.ts";
import { isTracked, recordMany, type Shape, sizeOf, Tensor } from "../tensor/internal.ts";
import { type Numbers, type Resident, tensorOf } from "./resident.ts";
import { ELEMENT, type Formulas, type Workspace } from "./workspace.ts";

/** The value of `key` in `cache`, made on first use. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

/** Expressions of symbols, applied to each element of the tensors that stand for those. */
export class Elementwise implements Formulas {
  readonly inputs: readonly ir.IrSymbol[];
  readonly #kernels = new Map<string, Kernel>();
  readonly #gradients = new Map<string, Elementwise>();
  /** For each output, the symbol of its gradient. */
  readonly #seeds: readonly ir.IrSymbol[];

  constructor(
    readonly workspace: Workspace,
    readonly outputs: readonly ir.Expr[],
    readonly alarm: ir.Expr = ir.FALSE,
  ) {
    this.inputs = ir.symbolsOf(...outputs, alarm).filter((symbol) => symbol !== ELEMENT);
    this.#seeds = outputs.map(() => ir.symbol("gradient", "f64"));
  }

  /** The outputs in `shape`. */
  run(valueOf: (symbol: ir.IrSymbol) => Numbers, shape: Shape): Tensor[] {
    return this.launch(valueOf, shape).results.map(tensorOf);
  }

  /** The outputs, each to be read or dropped, and the number of elements for which `alarm` holds. */
  launch(
    valueOf: (symbol: ir.IrSymbol) => Numbers,
    shape: Shape,
  ): { results: Resident[]; alarms: number } {
    const given = this.inputs.map((symbol) => valueOf(symbol))
      .map((each) => each instanceof Tensor || each.region ? each : each.tensor);
    const uniform = given.map((each) => sizeOf(each.shape) === 1);
    const kernel = cached(this.#kernels, `${uniform}`, () => this.workspace.compile(this, uniform));
    const outcome = this.workspace.launch(kernel, this, given, shape);
    if (!given.some((each) => each instanceof Tensor && isTracked(each))) return outcome;
    const tensors = given.map(tensorOf);
    recordMany(outcome.results.map(tensorOf), tensors, (gradients, needed) => {
      const seeded = gradients.map((gradient) => gradient !== undefined);
      const backward = cached(
        this.#gradients,
        `${seeded} ${needed}`,
        () => this.#gradient(seeded, needed),
      );
      const results = backward.run(
        (symbol) => tensors[this.inputs.indexOf(symbol)] ?? gradients[this.#seeds.indexOf(symbol)],
        shape,
      );
      let next = 0;
      return needed.map((isNeeded) => isNeeded && results[next++]);
    });
    return outcome;
  }

  /** It is a function like this one, so gradients of gradients need nothing more. */
  #gradient(seeded: readonly boolean[], needed: readonly boolean[]): Elementwise {
    const terms = this.outputs.flatMap((output, at) =>
      seeded[at] ? ir.mul(this.#seeds[at], output) : []
    );
    const total = ir.add(ir.constant("f64", 0), ...terms);
    const wanted = this.inputs.filter((_, at) => needed[at]);
    return new Elementwise(this.workspace, wanted.map((input) => ir.differentiator(input)(total)));
  }
}

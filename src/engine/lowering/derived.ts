// Expressions that differ between neurons but cannot change during a run, such as the propagators
// of per-neuron time constants. Each is computed once, in f64, into a column of its own.

import { ir, type Region } from "../../../kernels/mod.ts";
import { identityOf, kept } from "../../../kernels/internal.ts";
import { referenceOf, type Side } from "../../equations/internal.ts";
import type { Circuit } from "../state/circuit.ts";
import { Group } from "../state/group.ts";
import type { Column, Store } from "../state/store.ts";
import { hostTarget } from "./evaluate.ts";
import { type HostCall, onHost } from "./host_kernels.ts";
import type { Place, Places } from "./place.ts";
import { type Hoister, Scope } from "./scope.ts";

interface Derived {
  readonly side: Side;
  readonly place: Place;
  readonly expr: ir.Expr;
  /** The same for expressions that are written alike. */
  readonly form: number;
  readonly column: Region;
}

/** The one side whose fixed values an expression reads, if it reads nothing else. */
type Origin = Side | "constant" | "changing";

/** The derived columns of a plan. */
export class DerivedColumns {
  readonly #entries: Derived[] = [];
  readonly #forms = new Map<string, number>();
  #loops?: HostCall[];
  #edits = -1;

  constructor(
    readonly circuit: Circuit,
    readonly changing: ReadonlyMap<Store, ReadonlySet<string>>,
    readonly allocate: (element: ir.Element, length: number) => Region,
  ) {}

  /** Finds or makes the columns for code about `places`. */
  hoister(places: Places): Hoister {
    const originOf: (expr: ir.Expr) => Origin = ir.memoized((expr) => {
      if (expr.kind === "constant") return "constant";
      if (expr.kind === "operation") {
        const origins = new Set(expr.args.map((argument) => originOf(argument)));
        origins.delete("constant");
        return origins.size === 1 ? [...origins][0] : "changing";
      }
      const reference = referenceOf(expr);
      if (reference === undefined || reference.kind === "random") return "changing";
      const { store } = places[reference.side]!;
      const fixed = store instanceof Group &&
        (reference.kind === "builtin"
          ? reference.name === "i"
          : !this.changing.get(store)?.has(reference.name));
      return fixed ? reference.side : "changing";
    });
    const formOf = this.#formFinder();
    return (expr, precision) => {
      const side = originOf(expr);
      if (side === "constant" || side === "changing" || expr.type === "bool") return undefined;
      const place = places[side]!;
      const element = expr.type === "f64" ? precision : expr.type;
      const reference = referenceOf(expr);
      const isAtHand = reference?.kind === "variable" &&
        (element === "f64" || (place.store.stored(reference.name) as Column).element === element);
      if (isAtHand) return undefined;
      const form = formOf(expr);
      let entry = this.#entries.find((other) =>
        other.form === form && other.column.element === element &&
        other.place.store === place.store &&
        other.place.range.start === place.range.start
      );
      if (entry === undefined) {
        entry = { side, place, expr, form, column: this.allocate(element, place.store.size) };
        this.#entries.push(entry);
      }
      return { column: entry.column, index: place.index };
    };
  }

  /** Numbers expressions by their form, so that code which is written again finds its columns. */
  #formFinder(): (expr: ir.Expr) => number {
    const textOf = (expr: ir.Expr): string => {
      if (expr.kind === "constant") return Object.is(expr.value, -0) ? "-0" : `${expr.value}`;
      if (expr.kind === "operation") return `${expr.operator} ${expr.args.map(formOf)}`;
      return `#${identityOf(expr)}`;
    };
    const formOf: (expr: ir.Expr) => number = ir.memoized((expr) =>
      kept(this.#forms, `${expr.type} ${textOf(expr)}`, () => this.#forms.size)
    );
    return formOf;
  }

  /** Computes the columns, unless nothing has been set since the last time. */
  refresh(): void {
    if (this.#entries.length === 0 || this.#edits === this.circuit.edits) return;
    this.#loops ??= this.#routines().map((routine) => onHost(this.circuit.heap, routine));
    for (const run of this.#loops) run();
    this.#edits = this.circuit.edits;
  }

  #routines(): ir.Routine[] {
    // Entries of one place share a loop, and so whatever their expressions have in common.
    const loops: Derived[][] = [];
    for (const entry of this.#entries) {
      const { side, place } = entry;
      const same = loops.find(([other]) =>
        other.side === side && other.place.store === place.store &&
        other.place.range.start === place.range.start
      );
      if (same) same.push(entry);
      else loops.push([entry]);
    }
    return loops.map((entries) =>
      ir.routine("derive columns", {}, (code) => {
        const { side, place } = entries[0];
        code.forEach(0, place.store.size, (index) => {
          const scope = new Scope(
            hostTarget(code, 0),
            { [side]: { ...place, index } },
            place.store.key,
          );
          for (const { expr, column } of entries) {
            code.store(column, index, ir.convert(ir.loadedType(column.element), scope.value(expr)));
          }
        });
      })
    );
  }
}

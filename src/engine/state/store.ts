import type { ir, Region } from "../../../kernels/mod.ts";
import { describeValue, suggestName } from "../../../kernels/internal.ts";
import {
  type ElementProgram,
  type Formula,
  providedIn,
  type Variable,
} from "../../equations/internal.ts";
import type { RandomKey } from "../../random/internal.ts";
import { copyAsDecimals } from "./decimals.ts";
import type { Extent } from "./extent.ts";
import { type Hazard, type Hazards, NO_HAZARDS, withHazard } from "./hazard.ts";
import type { Range } from "./range.ts";
import type { Stream, Substrate } from "./substrate.ts";

/** A value for each element. */
export type Column = Region<ir.FloatType>;

/** The magnitudes that f32 holds with room for their changes. */
const SINGLE_RANGE = { least: 1e-30, greatest: 1e30, whole: 1 << 24 };

/**
 * The variables of some neurons or synapses. Each is one shared number until it must be a column.
 */
export abstract class Store {
  abstract readonly program: ElementProgram;
  /** What one element is called in messages. */
  abstract readonly noun: string;
  /** A region of its own, by whose address a kernel names it. */
  abstract get mark(): Region;
  readonly values: Map<string, number | Column> = new Map();
  /** Counts the assignments so far, so that each draws random numbers of its own. */
  assignments = 0;
  /** The circuit's count of edits when one of its variables was last set. */
  editedAt = 0;
  /** The circuit's count of tunings when a value that its elements share last changed. */
  tunedAt = 0;
  /** Whether it has been part of a plan. */
  wasPlanned = false;
  /** Whether a shared value or a delay has changed since then, so its code reads them from rows. */
  isRetuned = false;
  /** The variables for which f32 is not safe. One that has been found so stays so. */
  hazards: Hazards = NO_HAZARDS;
  /** The values that each column was given, if they have been looked at since. */
  extents: Map<string, Extent> = new Map();
  /** The variables that must keep their value, each with the reason. */
  readonly pinned: Map<string, string> = new Map();
  #tables?: Map<string, Column>;
  /** The columns that a checkpoint has taken from variables since the latest run. */
  #spares?: Map<string, Column>;
  readonly #regions = new Set<Region>();

  constructor(
    readonly circuit: Substrate,
    readonly label: string,
    public size: number,
    readonly stream: Stream,
  ) {}

  /** The key of what it draws from now on. */
  get key(): RandomKey {
    return this.circuit.keyFor(...this.stream);
  }

  /** All elements. */
  get range(): Range {
    return { start: 0, end: this.size };
  }

  /** The number of elements on all ranks together. */
  get total(): number {
    return this.size;
  }

  /** This rank's values, from one for each element on any rank. */
  ownPart(values: ArrayLike<number>): ArrayLike<number> {
    return values;
  }

  /** A zeroed region that lives as long as this store. It may be far. */
  allocate<Kind extends ir.Element>(element: Kind, length: number): Region<Kind> {
    const region = this.circuit.heap.allocateAnywhere(element, length);
    this.#regions.add(region);
    return region;
  }

  /** The same in linear memory, for what is reached by its address alone. */
  allocateNear<Kind extends ir.Element>(element: Kind, length: number): Region<Kind> {
    const region = this.circuit.heap.allocate(element, length);
    this.#regions.add(region);
    return region;
  }

  /** Refuses a copy outside the heap that the machine has no room for. */
  requireCopy(bytesEach: number, count: number = this.total): void {
    this.circuit.heap.requireOfMachine(bytesEach * count, `A copy of the values of ${this.label}`);
  }

  /** Gives one region back. */
  release(region: Region): void {
    if (this.#regions.delete(region)) this.circuit.heap.free(region);
  }

  /** A region of `length` elements in place of `old`, whose elements it starts with. */
  lengthened<Kind extends ir.Element>(old: Region<Kind>, length: number, rest = 0): Region<Kind> {
    if (length === old.length) return old;
    const region = this.allocate(old.element, length);
    const { heap } = this.circuit;
    heap.view(region).set(heap.view(old));
    if (rest !== 0) heap.view(region).fill(rest, old.length);
    this.release(old);
    return region;
  }

  /** Gives all memory back. */
  releaseAll(): void {
    for (const region of this.#regions) this.release(region);
  }

  /** Runs the rest of this store's construction, and gives its memory back if that fails. */
  orRelease<Result>(build: () => Result): Result {
    try {
      return build();
    } catch (error) {
      this.releaseAll();
      throw error;
    }
  }

  /** The number that all elements share, or else their column. */
  stored(name: string): number | Column {
    return this.values.get(name) ?? this.program.variables.get(name)!.initial;
  }

  /** Gives a variable that has no column another value. */
  tune(name: string, value: number): void {
    this.values.set(name, value);
    this.tunedAt = ++this.circuit.tunings;
    this.isRetuned = this.wasPlanned;
  }

  /**
   * Gives a variable a shared value in place of its column. A trial often sets it again before it
   * runs, so the column is kept until `dropSpares`: if it returns, the plan still holds.
   */
  setAside(name: string, value: number): void {
    const earlier = (this.#spares ??= new Map()).get(name);
    if (earlier) this.release(earlier);
    this.#spares.set(name, this.stored(name) as Column);
    this.values.set(name, value);
  }

  /**
   * Gives up the columns that are still set aside. It must precede any use of a plan or its tasks.
   */
  dropSpares(): void {
    for (const column of this.#spares?.values() ?? []) {
      this.release(column);
      this.circuit.revision++;
    }
    this.#spares = undefined;
  }

  /** The type in which a variable's column is kept. */
  elementOf({ name }: Variable, hazards: Hazards = this.hazards): ir.FloatType {
    return this.isWide(name, hazards) ? "f64" : this.circuit.settings.precision;
  }

  /** Whether a variable is kept and computed in f64 because f32 is not safe for it. */
  isWide(name: string, hazards: Hazards = this.hazards): boolean {
    return this.circuit.widensFor.some((hazard) => hazards[hazard].has(name));
  }

  /** Notes that f32 is not safe for a variable, and moves it to f64 if the circuit does so. */
  widen(name: string, hazard: Hazard): void {
    const { heap, widensFor } = this.circuit;
    const old = this.stored(name);
    const moves = widensFor.includes(hazard) && !this.isWide(name);
    if (moves && typeof old !== "number" && old.element === "f32") {
      heap.require(8 * old.length, `Keeping "${name}" of ${this.label} in f64`);
      const column = this.allocate("f64", old.length);
      copyAsDecimals(heap.view(old), heap.view(column));
      this.release(old);
      this.values.set(name, column);
    }
    this.hazards = withHazard(this.hazards, hazard, name);
    if (moves) this.circuit.revision++;
  }

  /** Widens a variable that is about to get values, the greatest of which has this magnitude. */
  makeRoomFor({ name, type }: Variable, magnitude: number): void {
    if (this.circuit.settings.precision === "f64") return;
    const { least, greatest, whole } = SINGLE_RANGE;
    const isTooLarge = magnitude > (type === "integer" ? whole : greatest) && magnitude < Infinity;
    if (isTooLarge || (magnitude > 0 && magnitude < least)) this.widen(name, "range");
  }

  /** A variable's column, made from its shared value if it has none yet. */
  column(name: string): Column {
    const value = this.stored(name);
    if (typeof value !== "number") return value;
    const variable = this.program.variables.get(name)!;
    this.makeRoomFor(variable, Math.abs(value));
    const spare = this.#spares?.get(name);
    if (spare?.element === this.elementOf(variable) && spare.length === this.size) {
      this.#spares!.delete(name);
      // A new column has 0 for −0.
      this.circuit.heap.view(spare).fill(value === 0 ? 0 : value);
      this.values.set(name, spare);
      return spare;
    }
    const column = this.allocate(this.elementOf(variable), this.size);
    if (value !== 0) this.circuit.heap.view(column).fill(value);
    this.values.set(name, column);
    this.circuit.revision++;
    return column;
  }

  /** The samples of a time series, in memory. */
  table(name: string): Column {
    this.#tables ??= new Map();
    if (!this.#tables.has(name)) {
      const { values } = this.program.series.get(name)!;
      const table = this.allocate(this.circuit.settings.precision, values.length);
      this.circuit.heap.view(table).set(values);
      this.#tables.set(name, table);
    }
    return this.#tables.get(name)!;
  }

  /** A variable or subexpression by the name that a user gave. */
  formula(name: string): Formula {
    const { variables, subexpressions } = this.program;
    const variable = variables.get(name);
    if (variable) return { value: variable.symbol, dimension: variable.dimension };
    return subexpressions.get(name) ?? providedIn(this.program, name) ??
      refuseName(name, [...variables.keys(), ...subexpressions.keys()], this.label);
  }

  /** A variable by the name that a user gave. */
  variable(name: string): Variable {
    return variableOf(this.program, name, this.label);
  }
}

function refuseName(name: string, known: Iterable<string>, label: string): never {
  const hint = suggestName(String(name), known);
  throw new ReferenceError(`Unknown variable ${describeValue(name)} of ${label}.${hint}`);
}

/** A program's variable by the name that a user gave. `label` says whose it is. */
export function variableOf(program: ElementProgram, name: string, label: string): Variable {
  const { variables, subexpressions } = program;
  if (subexpressions.has(name)) {
    throw new TypeError(`"${name}" of ${label} is a subexpression, which cannot be set.`);
  }
  return variables.get(name) ?? refuseName(name, variables.keys(), label);
}

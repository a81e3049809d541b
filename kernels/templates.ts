// One body of code for routines that differ only in their numbers. A number stays compiled in for
// as long as all agree on it. The others are read from a row of a table, which changes no result.

import type { Heap, Region } from "./heap.ts";
import * as ir from "./ir/mod.ts";
import { type Pattern, patternOf, replaceConstants } from "./ir/pattern.ts";
import { kept } from "./remember.ts";

/** The entry of a number that is compiled in. */
const COMPILED_IN = -1;

/** Rows start on a multiple of this, as an f64 must. */
export const ROW_ALIGNMENT = 8;

/** The bytes of a table, for `write`. The view is good until the next allocation. */
export function tableView(heap: Heap, table: Region<"u8">): DataView {
  const { buffer, byteOffset, length } = heap.view(table);
  return new DataView(buffer, byteOffset, length);
}

/** Where one number lies in a row, and the first of the constants that it stands for. */
interface Entry {
  readonly position: number;
  readonly type: Exclude<ir.ScalarType, "bool">;
  offset: number;
}

/** The code of all routines of one shape. */
export class Template {
  /** The length of a row. */
  rowBytes = 0;
  readonly #source: ir.Routine;
  readonly #constants: readonly ir.Constant[];
  /** For each constant, its entry. Constants that have always been equal share one. */
  #entryOf: number[];
  #entries: Entry[] = [];
  #routine?: ir.Routine;

  constructor(source: ir.Routine, constants: readonly ir.Constant[]) {
    this.#source = source;
    this.#constants = constants;
    this.#entryOf = constants.map(() => COMPILED_IN);
  }

  /** The code, with a row's address as one more parameter. It is a new object after each change. */
  get routine(): ir.Routine {
    return this.#routine ??= this.#build();
  }

  /** Changes the code, if it must, so that it serves these numbers as well as all earlier ones. */
  admit(values: readonly number[]): void {
    const [constants, entryOf, entries] = [this.#constants, this.#entryOf, this.#entries];
    const isServed = (position: number): boolean =>
      Object.is(
        values[position],
        entryOf[position] === COMPILED_IN
          ? constants[position].value
          : values[entries[entryOf[position]].position],
      );
    let served = 0;
    while (served < values.length && isServed(served)) served++;
    if (served === values.length) return;
    const spelled = (value: number) => Object.is(value, -0) ? "-0" : value;
    this.#regroup(constants.map(({ type, value }, position) => {
      const [entry, now] = [entryOf[position], spelled(values[position])];
      if (entry !== COMPILED_IN) return `${entry} ${now}`;
      return isServed(position) ? undefined : `${type} ${spelled(value)} ${now}`;
    }));
  }

  /**
   * Gives each number that passes the test an entry of its own, so that any value of it is served.
   */
  loosen(isLoose: (constant: ir.Constant) => boolean): void {
    const entryOf = this.#entryOf;
    const isDone = (constant: ir.Constant, position: number): boolean =>
      !isLoose(constant) || this.#entries[entryOf[position]]?.position === position;
    if (this.#constants.every(isDone)) return;
    this.#regroup(this.#constants.map((constant, position) => {
      if (isLoose(constant)) return `own ${position}`;
      return entryOf[position] === COMPILED_IN ? undefined : `${entryOf[position]}`;
    }));
  }

  /** Writes the row of numbers that it has admitted. */
  write(table: DataView, row: number, values: readonly number[]): void {
    for (const { position, type, offset } of this.#entries) {
      if (type === "f64") table.setFloat64(row + offset, values[position], true);
      else if (type === "f32") table.setFloat32(row + offset, values[position], true);
      else table.setUint32(row + offset, values[position], true);
    }
  }

  /** Gives the constants of each group an entry. Those without a group are compiled in. */
  #regroup(groups: readonly (string | undefined)[]): void {
    const numbers = new Map<string, number>();
    const entries: Entry[] = this.#entries = [];
    this.#entryOf = groups.map((group, position) => {
      if (group === undefined) return COMPILED_IN;
      const type = this.#constants[position].type as Entry["type"];
      return kept(numbers, group, () => entries.push({ position, type, offset: 0 }) - 1);
    });
    const bytesOf = ({ type }: Entry): number => ir.ELEMENT_BYTES[type];
    let bytes = 0;
    for (const entry of entries.toSorted((a, b) => bytesOf(b) - bytesOf(a))) {
      entry.offset = bytes;
      bytes += bytesOf(entry);
    }
    this.rowBytes = Math.ceil(bytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    this.#routine = undefined;
  }

  #build(): ir.Routine {
    const [row, code] = [ir.symbol("row", "u32"), new ir.Builder()];
    let loaded: ir.Expr[] = [];
    const loads = code.capture(() => {
      loaded = this.#entries.map(({ type, offset }) =>
        code.load(ir.bufferAt(type, row), offset / ir.ELEMENT_BYTES[type])
      );
    });
    const { name, parameters, body, result } = replaceConstants(
      this.#source,
      (constant, position) => loaded[this.#entryOf[position]] ?? constant,
    );
    return { name, parameters: [...parameters, row], body: loads.concat(body), result };
  }
}

/** A routine, as its template and its own numbers. */
export interface Instance {
  readonly template: Template;
  readonly values: readonly number[];
}

/** Templates that no routine has asked for since so many others were made are forgotten. */
const KEPT_TEMPLATES = 4096;

/** The templates of the routines seen so far. */
export class Templates {
  #recent = new Map<string, Template>();
  #older = new Map<string, Template>();

  /** A routine as an instance of a template, which then serves it. */
  instanceOf(routine: ir.Routine): Instance & Pattern {
    const { shape, constants } = patternOf(routine);
    let template = this.#recent.get(shape);
    if (template === undefined) {
      template = this.#older.get(shape) ?? new Template(routine, constants);
      if (this.#recent.size >= KEPT_TEMPLATES) {
        [this.#older, this.#recent] = [this.#recent, new Map()];
      }
      this.#recent.set(shape, template);
    }
    const values = constants.map(({ value }) => value);
    template.admit(values);
    return { template, values, shape, constants };
  }
}

/// <reference lib="dom" />
// The sidebar: it offers what the rows allow, and says what is chosen.

import { MEMORY_DEFAULTS } from "../../../src/bench/grid.ts";
import { type Measurement, valuesOf } from "../../sweep/results.ts";
import { slicesOf } from "./latency.ts";
import type { Scene } from "./scene.ts";
import { completeFilters, contendersOf, DERIVED, fieldsOf, filtered } from "./selection.ts";
import { NothingToDraw } from "./surface.ts";

const MOST_OPTIONS = 200;
const SECONDS: Record<string, number> = {
  "": 1,
  s: 1,
  ms: 1e-3,
  us: 1e-6,
  "µs": 1e-6,
  x: 1,
  "×": 1,
};

/** The element with an id. */
export const element = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

/** A new element, whose text is never parsed. */
export function make(tag: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function offer(select: HTMLSelectElement, values: readonly string[], chosen: string): string {
  const shown = new Set([...values.slice(0, MOST_OPTIONS), chosen]);
  select.replaceChildren(...[...shown].map((value) => new Option(value || "all", value)));
  return select.value = chosen;
}

/** The number in a field, or undefined if it is empty. */
function typed(id: string, rule: string, test: (value: number) => boolean): number | undefined {
  const text = element(id).value.trim();
  const value = Number(text.replace(/[x×]$/, ""));
  if (text === "") return undefined;
  if (Number.isFinite(value) && test(value)) return value;
  throw new NothingToDraw(`${rule}, found "${text}".`);
}

function typedLevels(id: string): number[] {
  return (element(id).value.match(/[^\s,;]+(?: +(?:[muµ]?s)\b)?/g) ?? []).map((word) => {
    const [, digits, unit] = /^(.*?) *([muµ]?s|[x×]|)$/.exec(word)!;
    const level = Number(digits) * SECONDS[unit];
    if (level > 0 && level < Infinity) return level;
    throw new NothingToDraw(`A contour level must be a number above 0, found "${word}".`);
  });
}

/** What the user has chosen. All else follows from the rows. */
export class Controls {
  /** By the id of its select. */
  readonly #choices = new Map<string, string>();
  readonly #filters = new Map<string, string | undefined>();

  /** Takes note of a control that has changed. */
  change({ id, value, dataset }: HTMLElement & { value: string }): void {
    if (dataset.column !== undefined) this.#filters.set(dataset.column, value || undefined);
    else this.#choices.set(id, value);
    if (id === "field") { for (const name of ["baseline", "target"]) this.#choices.delete(name); }
  }

  swap(): void {
    this.#choices.set("baseline", element("target").value).set("target", element("baseline").value);
  }

  resetFilters(): void {
    this.#filters.clear();
  }

  /** Shows the choices that `all` rows allow, and gives the scene of a view. */
  sceneOf(all: readonly Measurement[], view: string): Scene {
    const fields = fieldsOf(all);
    const counts = new Map(fields.map((name) => [name, valuesOf(all, name).length]));
    const varying = fields.filter((name) => counts.get(name)! > 1 && !DERIVED.includes(name));
    const usual = ["backend", "variant"].find((name) => varying.includes(name)) ?? varying[0] ??
      (counts.has("backend") ? "backend" : "file");
    const field = this.#choose("field", fields, usual);
    for (const column of this.#filters.keys()) {
      if (!counts.has(column)) this.#filters.delete(column);
    }
    const filters = completeFilters(all, field, this.#filters);
    const rows = filtered(all, filters);
    const others = fields.filter((name) => name !== field);
    this.#showFilters("filters", others.filter((name) => varying.includes(name)), all, filters);
    this.#showFilters(
      "other-filters",
      others.filter((name) => !varying.includes(name)),
      all,
      filters,
    );

    const [offered, present] = [contendersOf(all, field), contendersOf(rows, field)];
    const baseline = this.#choose("baseline", offered, present[0] ?? offered[0]);
    const target = this.#choose(
      "target",
      offered,
      present.find((one) => one !== baseline) ?? baseline,
    );
    if (rows.length === 0) {
      const asked = [...filters].map(([column, value]) => `${column} = ${value}`).join(", ");
      throw new NothingToDraw(`No row has ${asked}. Change a filter, or reset them.`);
    }
    const slices = slicesOf(rows).map(({ name }) => name);
    const isRatio = view.startsWith("speed-up");
    const hasLevels = view === "time" || view === "speed-up";
    return {
      rows,
      filters,
      field,
      baseline,
      target,
      slice: this.#choose("slice", slices, slices[0]),
      logarithmic: element("logarithmic").checked,
      contours: element("contours").checked,
      levels: hasLevels ? typedLevels(`${view}-levels`) : [],
      bounds: isRatio
        ? [
          typed("low", "The lower bound must be between 0 and 1", (low) => low > 0 && low < 1),
          typed("high", "The upper bound must be above 1", (high) => high > 1),
        ]
        : [undefined, undefined],
      limits: this.#limits(rows),
    };
  }

  #choose(id: string, values: readonly string[], usual: string): string {
    const chosen = this.#choices.get(id);
    return offer(
      element(id),
      values,
      chosen !== undefined && values.includes(chosen) ? chosen : usual,
    );
  }

  #showFilters(
    id: string,
    columns: string[],
    all: readonly Measurement[],
    filters: Scene["filters"],
  ) {
    const focused = (document.activeElement as HTMLElement | null)?.dataset.column;
    const selects = columns.map((column) => {
      const select = make("select") as HTMLSelectElement;
      const values = valuesOf(all, column);
      if (values.every((value) => Number.isFinite(Number(value)))) values.sort((a, b) => +a - +b);
      select.dataset.column = column;
      offer(select, ["", ...values], filters.get(column) ?? "");
      return select;
    });
    element(id).replaceChildren(
      ...selects.map((select, at) => make("label", make("span", columns[at]), select)),
    );
    selects[columns.indexOf(focused!)]?.focus();
  }

  /** The typed limits, and else the most generous of the rows. */
  #limits(rows: readonly Measurement[]): Scene["limits"] {
    const recorded = (column: string) => valuesOf(rows, column).map(Number).sort((a, b) => a - b);
    const largest = rows.reduce((a, b) => b.scale > a.scale ? b : a);
    const read = (
      id: keyof typeof MEMORY_DEFAULTS,
      found: number | undefined,
      rule: string,
      test: (value: number) => boolean,
    ) => {
      const usual = found !== undefined && test(found) ? found : MEMORY_DEFAULTS[id];
      element(id).placeholder = `${usual}`;
      return typed(id, rule, test) ?? usual;
    };
    const wholeFrom = (least: number) => (value: number) =>
      Number.isSafeInteger(value) && value >= least;
    return {
      neuronsPerScale: read(
        "neuronsPerScale",
        Math.round(largest.neurons / largest.scale),
        "The neurons must be a whole number above 0",
        wholeFrom(1),
      ),
      limitGb: read(
        "limitGb",
        recorded("limit_gb").at(-1),
        "The memory must be above 0",
        (value) => value > 0 && value < Infinity,
      ),
      dataSize: read(
        "dataSize",
        recorded("data_size")[0],
        "A weight's bytes must be a whole number",
        wholeFrom(0),
      ),
    };
  }
}

// Hands one part its saved state, and checks each value on the way.

import type { ir, Region } from "../../../kernels/mod.ts";
import { crc32 } from "../../io/internal.ts";
import type { TypedArray } from "../../tensor/internal.ts";
import type { Store } from "../state/store.ts";
import { MAX_STEP } from "../state/time.ts";
import type { ArrayRead, PartRead } from "./container.ts";
import {
  CheckpointError,
  type CheckpointFault,
  type Saved,
  type Stateful,
} from "../state/stateful.ts";

/** A fact of fewer characters is shown in a refusal. */
const BRIEF = 60;

/** A part's details as they are stored, with a checksum for each long one. */
export function detailsOf(part: Stateful): Record<string, number | string> {
  const stored = (fact: number | string) =>
    typeof fact === "number" || fact.length < BRIEF
      ? fact
      : `crc ${crc32(new TextEncoder().encode(fact))}`;
  return Object.fromEntries(
    Object.entries(part.details?.() ?? {}).map(([key, fact]) => [key, stored(fact)]),
  );
}

/** The error for a checkpoint of another network. */
export function mismatch(what: string): CheckpointError {
  return new CheckpointError(
    "mismatched",
    `The checkpoint does not match this network: ${what}. Build the network as it was saved.`,
  );
}

/** The one implementation of {@link Saved}. */
export class SavedPart implements Saved {
  readonly step: number;
  readonly #allocated: [Store, Region][] = [];

  /** Without `step` it is the part that holds the step. */
  constructor(readonly name: string, readonly part: PartRead, step?: number) {
    this.step = step ?? this.integer("step", 0, MAX_STEP);
  }

  /** Refuses a part that is something else than `part`. */
  requireIdentity(part: Stateful): void {
    const details = Object.entries(detailsOf(part)).filter(([key]) => key in this.part.identity);
    for (const [key, here] of [...Object.entries(part.identity()), ...details]) {
      const there = this.part.identity[key];
      if (there === here) continue;
      const isBrief = [here, there].every((fact) =>
        typeof fact !== "string" || (fact.length < BRIEF && !fact.startsWith("crc "))
      );
      throw mismatch(
        isBrief
          ? `the ${key} of ${this.name} is ${JSON.stringify(there)} there and ${
            JSON.stringify(here)
          } here`
          : `${this.name} differs in its ${key}`,
      );
    }
  }

  has(name: string): boolean {
    return this.part.values.has(name);
  }

  number(name: string): number {
    const value = this.part.values.get(name);
    return typeof value === "number" ? value : this.#unsound(name);
  }

  integer(name: string, least: number, greatest: number): number {
    const value = this.number(name);
    return Number.isInteger(value) && value >= least && value <= greatest
      ? value
      : this.#unsound(name);
  }

  text(name: string): string {
    const value = this.part.values.get(name);
    return typeof value === "string" ? value : this.#unsound(name);
  }

  array(name: string, elements: readonly ir.Element[], length?: number): TypedArray {
    return this.bulk(name, elements, length).read();
  }

  bulk(name: string, elements: readonly ir.Element[], length?: number): ArrayRead {
    const value = this.part.values.get(name);
    if (typeof value !== "object" || !elements.includes(value.element)) this.#unsound(name);
    return (length ?? value.length) === value.length ? value : this.#unsound(name);
  }

  allocate<Kind extends ir.Element>(owner: Store, element: Kind, length: number): Region<Kind> {
    const region = owner.allocate(element, length);
    this.#allocated.push([owner, region]);
    return region;
  }

  refuse(fault: CheckpointFault, what: string): never {
    if (fault === "mismatched") throw mismatch(`${this.name} ${what}`);
    throw new CheckpointError(fault, `The checkpoint is ${fault}: ${this.name} ${what}.`);
  }

  /** Gives back what was allocated. */
  abandon(): void {
    for (const [owner, region] of this.#allocated) owner.release(region);
  }

  #unsound(name: string): never {
    this.refuse("damaged", `has no sound "${name}"`);
  }
}

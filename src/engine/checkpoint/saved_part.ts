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

type Facts = ReturnType<Stateful["identity"]>;

/** A detail as it is stored: a long one as its checksum. */
function stored(fact: number | string): number | string {
  return typeof fact === "number" || fact.length < BRIEF
    ? fact
    : `crc ${crc32(new TextEncoder().encode(fact))}`;
}

/** Some details as they are stored. Abridging them again changes nothing. */
export function abridged(details: Facts = {}): Facts {
  return Object.fromEntries(Object.entries(details).map(([key, fact]) => [key, stored(fact)]));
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
    const [identity, details] = [part.identity(), part.details?.()];
    for (const key in identity) this.#requireFact(key, identity[key]);
    for (const key in details) {
      if (key in this.part.identity) this.#requireFact(key, stored(details[key]));
    }
  }

  #requireFact(key: string, here: number | string): void {
    const there = this.part.identity[key];
    if (there === here) return;
    const isBrief = [here, there].every((fact) =>
      typeof fact !== "string" || (fact.length < BRIEF && !fact.startsWith("crc "))
    );
    if (!isBrief) throw mismatch(`${this.name} differs in its ${key}`);
    const [saved, own] = [there, here].map((fact) => JSON.stringify(fact));
    throw mismatch(`the ${key} of ${this.name} is ${saved} there and ${own} here`);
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

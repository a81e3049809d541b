// Names, once each, the variables that stay in f32 though it is not safe for them.

import { type Hazard, HAZARDS } from "../state/hazard.ts";
import type { Store } from "../state/store.ts";

const CONSEQUENCES: Record<Hazard, string> = {
  slow: "may stand still or drift, as small changes are rounded away",
  range: "may underflow or overflow",
  time: "may not resolve a step late in a run",
};

/** What ends a warning where f64 is to be had. */
export const USE_F64 = 'Leave out the option precision, or make it "f64".';

/** So many stores are listed that have the same variables. */
const LISTED_STORES = 8;

function listed(names: string, labels: readonly string[]): string {
  const more = labels.length > LISTED_STORES ? ` and ${labels.length - LISTED_STORES} more` : "";
  return `${names} of ${labels.slice(0, LISTED_STORES).join(", ")}${more}`;
}

/** The warnings about one circuit. */
export class Warnings {
  /** Those so far. */
  readonly messages: string[] = [];
  readonly #named = new Map<Store, Set<string>>();

  /** `advice` ends each warning. */
  constructor(readonly advice: string, readonly warn: (message: string) => void) {}

  /** Gives one warning, if there are variables that have not been named yet. */
  update(stores: readonly Store[]): void {
    const sentences = HAZARDS.flatMap((hazard) => {
      const labels = new Map<string, string[]>();
      for (const store of stores.filter(({ hazards }) => hazards[hazard].size > 0)) {
        const names = this.#takeNew(store, hazard).map((name) => `"${name}"`).join(", ");
        if (names !== "") labels.set(names, [...labels.get(names) ?? [], store.label]);
      }
      const subjects = [...labels].map(([names, own]) => listed(names, own)).join(", and ");
      return subjects === "" ? [] : `In f32, ${subjects} ${CONSEQUENCES[hazard]}.`;
    });
    if (sentences.length === 0) return;
    const message = [...sentences, this.advice].join(" ");
    this.messages.push(message);
    this.warn(message);
  }

  #takeNew(store: Store, hazard: Hazard): string[] {
    const named = this.#named.get(store) ?? new Set();
    const names = [...store.hazards[hazard]].filter((name) =>
      !named.has(name) && !store.isWide(name) && !store.variable(name).flags.has("temporary")
    );
    this.#named.set(store, new Set([...named, ...names]));
    return names;
  }
}

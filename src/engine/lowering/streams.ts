import { deriveKey, type RandomKey } from "../../random/internal.ts";
import type { Store } from "../state/store.ts";

/** The parts of a model that draw random numbers apart from each other. */
const PURPOSES = { step: 0, onPre: 1, onPost: 2, assignment: 3 };

/** The random stream of one part of a model. */
export function streamOf(store: Store, purpose: keyof typeof PURPOSES, ordinal = 0): RandomKey {
  return deriveKey(store.key, PURPOSES[purpose], ordinal);
}

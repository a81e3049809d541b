// What other folders need of random numbers, and users do not.

export { deriveKey, type RandomKey, seedKey, threefry, WORD_VALUES } from "./key.ts";
export { sampleHypergeometric } from "./counts.ts";
export { STATE_TAGS } from "./stream.ts";

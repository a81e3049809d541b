/**
 * Seeded random numbers that are the same in Deno, Node and browsers.
 *
 * ```ts
 * import { RandomStream } from "saltatory/random";
 *
 * const random = new RandomStream(1);
 * const order = random.shuffle([0, 1, 2, 3]);
 * ```
 *
 * @module
 */

export { type Fillable, RandomStream } from "./stream.ts";
export type { RandomKey } from "./key.ts";

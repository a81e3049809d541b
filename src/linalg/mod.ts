/**
 * Norms, linear systems and factorisations, for stacks of matrices with or without units.
 *
 * ```ts
 * import { norm, svd } from "saltatory/linalg";
 * import { quantity } from "saltatory/units";
 *
 * const weights = quantity([[3, 0], [0, 4]], "nS");
 * `${norm(weights)}`; // "5 nS"
 * `${svd(weights).s}`; // "[4, 3] nS"
 * ```
 *
 * @module
 */

export * from "./norm.ts";
export * from "./qr.ts";
export { inv, solve } from "./solve.ts";
export * from "./spectral.ts";

// Limits that keep a model from exhausting the stack or the user's patience.

/** Characters in one text: the equations, a threshold, a reset. */
export const MAX_CHARACTERS = 100_000;
/** Equations in one model, and statements in one text. */
export const MAX_LINES = 1000;
/** Parentheses, calls, signs and powers inside one another. */
export const MAX_NESTING = 64;
/** Operations that feed one another, once subexpressions and earlier statements are written in. */
export const MAX_DEPTH = 200;
/** Variables that `exact` solves together when each depends on all the others. */
export const MAX_COUPLED = 24;

// The IR: everything that is needed to write a kernel, or to print one.

export * from "./expression.ts";
export * from "./operators.ts";
export { apply, exp, exprel, isMathFunction, log, pow } from "./functions.ts";
export * from "./rewrite.ts";
export * from "./derivative.ts";
export * from "./reassociate.ts";
export * from "./narrow.ts";
export * from "./random.ts";
export * from "./program.ts";
export * from "./builder.ts";
export * from "./lower.ts";
export type { Scheduled } from "./schedule.ts";

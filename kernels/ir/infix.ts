import type { Operator } from "./expression.ts";

/** The operators that C and WGSL write between their operands. */
export const INFIX: Partial<Record<Operator, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  equal: "==",
  notEqual: "!=",
  less: "<",
  lessEqual: "<=",
};

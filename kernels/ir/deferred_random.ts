// Random words that stay two nodes until a kernel is lowered. Written out they are a hundred, with
// the key folded into many of them, which makes code slow to build and to compare.

import { type Expr, type Operand, type Operation, typed } from "./expression.ts";
import type { Pattern } from "./pattern.ts";
import { randomWords, type Words } from "./random.ts";

/** The same bits as `randomWords`. */
export function deferredRandomWords(key: readonly Operand[], counter: readonly Operand[]): Words {
  const args = [key[0], key[1], counter[0], counter[1]].map((word) => typed("u32", word));
  const first: Operation = { kind: "operation", type: "u32", operator: "firstRandomWord", args };
  return [first, { kind: "operation", type: "u32", operator: "secondRandomWord", args: [first] }];
}

/** A function that writes out such a node, whose arguments it has seen before, or gives nothing. */
export function randomExpander(): (node: Operation) => Expr | undefined {
  const seconds = new Map<Expr, Expr>();
  return ({ operator, args }) => {
    if (operator === "secondRandomWord") return seconds.get(args[0]);
    if (operator !== "firstRandomWord") return undefined;
    const [first, second] = randomWords(args.slice(0, 2), args.slice(2));
    seconds.set(first, second);
    return first;
  };
}

/** Whether the routine behind a pattern has such a node. */
export function drawsRandomly({ shape }: Pattern): boolean {
  return shape.includes("firstRandomWord" satisfies Operation["operator"]);
}

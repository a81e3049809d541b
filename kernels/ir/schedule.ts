// Gives each operation its place: computed once, at its first use, and outside every loop that it
// does not depend on.

import type { Constant, Expr, IrSymbol, Operation } from "./expression.ts";
import {
  type If,
  type Instruction,
  type Loop,
  mapExpressions,
  type SimpleStatement,
} from "./program.ts";

/** A statement with no `forEach` left in it. */
export type SerialStatement = SimpleStatement | If<SerialStatement> | Loop<SerialStatement>;

interface Scope {
  readonly depth: number;
  readonly isLoop: boolean;
  readonly instructions: Instruction[];
}

/** A symbol or constant, with the scope that it is visible in. */
interface Placed {
  readonly atom: Expr;
  readonly id: string;
  readonly scope: Scope;
}

/** A text that only equal constants share. */
export function constantId({ type, value }: Constant): string {
  return `${type}:${Object.is(value, -0) ? "-0" : value}`;
}

class Scheduler {
  readonly #scopes: Scope[] = [{ depth: 0, isLoop: false, instructions: [] }];
  readonly #byNode = new Map<Expr, Placed>();
  readonly #byValue = new Map<string, Placed>();
  #symbolCount = 0;

  get scope(): Scope {
    return this.#scopes.at(-1)!;
  }

  define(original: Expr, scope: Scope = this.scope): Placed & { atom: IrSymbol } {
    const { type, varying } = original;
    const name = `v${this.#symbolCount++}`;
    const placed = { atom: { kind: "symbol", type, name, varying } as const, id: name, scope };
    this.#byNode.set(original, placed);
    return placed;
  }

  #visible(placed: Placed | undefined): placed is Placed {
    return placed !== undefined && this.#scopes[placed.scope.depth] === placed.scope;
  }

  #nested(isLoop: boolean, build: () => void): Instruction[] {
    this.#scopes.push({ depth: this.#scopes.length, isLoop, instructions: [] });
    build();
    return this.#scopes.pop()!.instructions;
  }

  #usually(expr: Operation): Placed {
    const [condition, value, otherwise] = expr.args;
    const variable = { type: expr.type, varying: expr.varying };
    const usual = this.place(value).atom;
    const rare: Expr = { kind: "operation", type: "bool", operator: "not", args: [condition] };
    const isRare = this.place(rare).atom;
    const { instructions } = this.scope;
    instructions.push({ kind: "declare", variable, value: usual });
    const body = this.#nested(false, () => {
      const { atom } = this.place(otherwise);
      this.scope.instructions.push({ kind: "assign", variable, value: atom });
    });
    instructions.push({ kind: "if", condition: isRare, body, otherwise: [], rare: true });
    const placed = this.define(expr);
    instructions.push({ kind: "read", variable, result: placed.atom });
    return placed;
  }

  #compute(expr: Operation): Placed {
    const args = expr.args.map((argument) => this.place(argument));
    const key = `${expr.operator} ${expr.type} ${args.map(({ id }) => id).join(" ")}`;
    const same = this.#byValue.get(key);
    if (this.#visible(same)) {
      this.#byNode.set(expr, same);
      return same;
    }
    const needed = Math.max(0, ...args.map(({ scope }) => scope.depth));
    const loop = this.#scopes.find(({ isLoop, depth }) => isLoop && depth > needed);
    const placed = this.define(expr, loop ? this.#scopes[loop.depth - 1] : this.scope);
    placed.scope.instructions.push({
      kind: "compute",
      result: placed.atom,
      operator: expr.operator,
      args: args.map(({ atom }) => atom),
    });
    this.#byValue.set(key, placed);
    return placed;
  }

  place(expr: Expr): Placed {
    if (expr.kind === "constant") {
      return { atom: expr, id: constantId(expr), scope: this.#scopes[0] };
    }
    const known = this.#byNode.get(expr);
    if (this.#visible(known)) return known;
    if (expr.kind !== "operation") {
      throw new ReferenceError(`The kernel uses "${expr.name}" where it has no value.`);
    }
    return expr.operator === "usually" ? this.#usually(expr) : this.#compute(expr);
  }

  statements(statements: readonly SerialStatement[]): void {
    for (const statement of statements) {
      const flat = mapExpressions(statement, (expr) => this.place(expr).atom);
      const nested = (inner: readonly SerialStatement[]): Instruction[] =>
        this.#nested(flat.kind === "loop", () => this.statements(inner));
      const instruction = {
        ...flat,
        ..."body" in flat && { body: nested(flat.body) },
        ..."otherwise" in flat && { otherwise: nested(flat.otherwise) },
        ..."result" in flat && { result: this.define(flat.result).atom },
      };
      this.scope.instructions.push(instruction as Instruction);
    }
  }
}

/** A routine ready to print. Its symbols have distinct generated names: v0, v1, … */
export interface Scheduled {
  /** The symbols that stand for its arguments. */
  readonly parameters: readonly IrSymbol[];
  /** What it does. */
  readonly body: readonly Instruction[];
  /** What it gives, if anything. */
  readonly result?: Expr;
}

/** Flattens the expressions of a routine into instructions. */
export function schedule(
  parameters: readonly IrSymbol[],
  body: readonly SerialStatement[],
  result: Expr | undefined,
): Scheduled {
  const scheduler = new Scheduler();
  const renamed = parameters.map((parameter) => scheduler.define(parameter).atom);
  scheduler.statements(body);
  const returned = result && scheduler.place(result).atom;
  return { parameters: renamed, body: scheduler.scope.instructions, result: returned };
}

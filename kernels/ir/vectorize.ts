// Turns the body of a `forEach` into one that handles several iterations at once. Branches and
// loops whose condition differs between lanes run under a mask.

import { Builder } from "./builder.ts";
import {
  constant,
  type Expr,
  type IrSymbol,
  type Operation,
  type Operator,
  type ScalarType,
  TRUE,
} from "./expression.ts";
import { add, and, notEqual, sub, trailingZeros } from "./operators.ts";
import {
  type EachLane,
  type ForEach,
  type IrBuffer,
  type IrVariable,
  mapBlock,
  mapExpressions,
  type Statement,
  walk,
} from "./program.ts";
import { containing, memoized, rebuild } from "./rewrite.ts";

/** The body for one group of lanes, and the per-lane sums that stand in for tallied variables. */
export interface VectorBody {
  readonly body: Statement[];
  readonly tallies: ReadonlyMap<IrVariable, IrVariable>;
}

/** An operation whose result is the same for all lanes. */
export function acrossLanes(operator: Operator, type: ScalarType, value: Expr): Expr {
  return { kind: "operation", type, operator, args: [value] };
}

function perLane(operator: Operator, type: ScalarType, args: Expr[]): Expr {
  return { kind: "operation", type, operator, args, varying: true };
}

/** `value` in every lane. */
export function spread(value: Expr): Expr {
  return value.varying ? value : perLane("splat", value.type, [value]);
}

function blend(mask: Expr, value: Expr, otherwise: Expr): Expr {
  return perLane("select", value.type, [mask, spread(value), spread(otherwise)]);
}

function restrict(mask: Expr, condition: Expr): Expr {
  return mask === TRUE ? spread(condition) : perLane("and", "bool", [mask, spread(condition)]);
}

function widen({ operator, type }: Operation, args: Expr[]): Expr {
  const [first, second, third] = args;
  if (operator === "shiftLeft" || operator === "shiftRight") {
    return perLane(operator, type, [spread(first), second]);
  }
  if (operator !== "usually") return perLane(operator, type, args.map(spread));
  if (!first.varying) return perLane(operator, type, [first, spread(second), spread(third)]);
  const all = acrossLanes("allLanes", "bool", first);
  return perLane(operator, type, [all, spread(second), blend(first, second, third)]);
}

function differsByLane({ address, far }: IrBuffer): boolean {
  return Boolean(address.varying || far?.varying);
}

/** A variable that differs between lanes, or the body of a loop that they leave one by one. */
type Divergent = IrVariable | readonly Statement[];

/** One pass over a body, given what is known to diverge. */
class Vectorizer {
  readonly tallies = new Map<IrVariable, IrVariable>();
  /** Set when the body cannot run in lanes. */
  failed = false;
  readonly #code = new Builder();
  readonly #symbols = new Map<Expr, Expr>();
  /** Each variable declared in the body, with the mask that it was declared under. */
  readonly #locals = new Map<IrVariable, { variable: IrVariable; mask: Expr }>();

  constructor(
    readonly loop: ForEach,
    readonly first: Expr,
    readonly varying: Set<Divergent>,
  ) {
    const indices = perLane("add", "u32", [spread(first), perLane("laneIndex", "u32", [])]);
    this.#symbols.set(loop.index, indices);
  }

  readonly #map: (expr: Expr) => Expr = memoized((expr) => {
    if (expr.kind !== "operation") return this.#symbols.get(expr) ?? expr;
    const args = expr.args.map((argument) => this.#map(argument));
    return args.some((argument) => argument.varying) ? widen(expr, args) : rebuild(expr, args);
  });

  /** The first lane's index, if the lanes' indices follow each other. */
  #contiguous(index: Expr): Expr | undefined {
    if (index === this.loop.index) return this.first;
    if (index.kind !== "operation" || !["add", "sub"].includes(index.operator)) return undefined;
    const [left, right] = index.args.map((argument) => this.#map(argument));
    if (left.varying && right.varying) return undefined;
    if (index.operator === "sub" && right.varying) return undefined;
    const start = this.#contiguous(index.args[left.varying ? 0 : 1]);
    return start && rebuild(index, left.varying ? [start, right] : [left, start]);
  }

  #define(original: IrSymbol, varying: boolean): IrSymbol {
    const result = { ...original, varying };
    this.#symbols.set(original, result);
    return result;
  }

  #read(variable: IrVariable): Expr {
    const result: IrSymbol = { kind: "symbol", name: "local", ...variable };
    this.#code.emit({ kind: "read", variable, result });
    return result;
  }

  #load(statement: Extract<Statement, { kind: "load" }>, mask: Expr): void {
    const { buffer, index } = mapExpressions(statement, this.#map);
    this.failed ||= differsByLane(buffer);
    const result = this.#define(statement.result, Boolean(index.varying));
    // A lane that is switched off may hold any index.
    const safe = index.varying && mask !== TRUE ? blend(mask, index, constant("u32", 0)) : index;
    this.#code.emit({
      kind: "load",
      result,
      buffer,
      index: this.#contiguous(statement.index) ?? safe,
    });
  }

  #store(statement: Extract<Statement, { kind: "store" | "accumulate" }>, mask: Expr): void {
    const { buffer, value } = mapExpressions(statement, this.#map);
    const index = this.#contiguous(statement.index);
    if (index === undefined || differsByLane(buffer)) return void (this.failed = true);
    let stored = spread(value);
    if (statement.kind === "accumulate" || mask !== TRUE) {
      const old: IrSymbol = { kind: "symbol", name: "old", type: value.type, varying: true };
      this.#code.emit({ kind: "load", result: old, buffer, index });
      if ("operator" in statement) stored = perLane(statement.operator, value.type, [old, stored]);
      if (mask !== TRUE) stored = blend(mask, stored, old);
    }
    this.#code.emit({ kind: "store", buffer, index, value: stored });
  }

  #assign(statement: Extract<Statement, { kind: "declare" | "assign" }>, mask: Expr): void {
    const original = statement.variable;
    if (statement.kind === "declare") {
      const variable = { type: original.type, varying: this.varying.has(original) };
      this.#locals.set(original, { variable, mask });
    }
    const local = this.#locals.get(original);
    if (local === undefined) return void (this.failed = true);
    const { variable } = local;
    let value = this.#map(statement.value);
    if (value.varying || mask !== local.mask) this.varying.add(original);
    if (mask !== local.mask) value = blend(mask, value, this.#read(variable));
    const widened = variable.varying ? spread(value) : value;
    this.#code.emit({ kind: statement.kind, variable, value: widened });
  }

  #tally({ variable, value }: Extract<Statement, { kind: "tally" }>, mask: Expr): void {
    if (this.#locals.has(variable)) return void (this.failed = true);
    const sums = this.tallies.get(variable) ?? { type: variable.type, varying: true };
    this.tallies.set(variable, sums);
    const term = spread(this.#map(value));
    const masked = mask === TRUE ? term : blend(mask, term, constant(term.type, 0));
    const total = perLane("add", term.type, [this.#read(sums), masked]);
    this.#code.emit({ kind: "assign", variable: sums, value: total });
  }

  #if(statement: Extract<Statement, { kind: "if" }>, mask: Expr): void {
    const condition = this.#map(statement.condition);
    if (!condition.varying) {
      const [body, otherwise] = [statement.body, statement.otherwise].map((statements) =>
        this.block(statements, mask)
      );
      return this.#code.emit({ ...statement, condition, body, otherwise });
    }
    const opposite = perLane("not", "bool", [condition]);
    for (
      const [body, taken] of [[statement.body, condition], [statement.otherwise, opposite]] as const
    ) {
      if (body.length === 0) continue;
      const inner = restrict(mask, taken);
      const branch = statement.rare && body === statement.body ? "rarely" : "if";
      this.#code[branch](
        acrossLanes("anyLane", "bool", inner),
        () => this.#statements(body, inner),
      );
    }
  }

  #loop({ body }: Extract<Statement, { kind: "loop" }>, mask: Expr): void {
    const running: IrVariable = { type: "bool", varying: true };
    const diverges = this.varying.has(body);
    if (diverges) this.#code.emit({ kind: "declare", variable: running, value: spread(mask) });
    const statements = this.#code.capture(() => {
      let inner = diverges ? this.#read(running) : mask;
      for (const statement of body) {
        if (statement.kind !== "exitUnless") {
          this.#statements([statement], inner);
          continue;
        }
        let condition = this.#map(statement.condition);
        if (condition.varying) this.varying.add(body);
        if (diverges) {
          inner = restrict(inner, condition);
          this.#code.emit({ kind: "assign", variable: running, value: inner });
          condition = acrossLanes("anyLane", "bool", inner);
        }
        this.#code.emit({ kind: "exitUnless", condition });
      }
    });
    this.#code.emit({ kind: "loop", body: statements });
  }

  #eachLane({ condition, index, body }: EachLane, mask: Expr): void {
    const code = this.#code;
    const isVarying = containing((expr) => Boolean(this.#symbols.get(expr)?.varying));
    walk(body, (statement) => {
      mapExpressions(statement, (expr) => (this.failed ||= isVarying(expr), expr));
      this.failed ||= "variable" in statement && this.#locals.has(statement.variable);
    });
    const bits = acrossLanes("laneBits", "u32", restrict(mask, this.#map(condition)));
    code.if(notEqual(bits, 0), () => {
      const left = code.local("u32", bits);
      code.while(() => notEqual(left.get(), 0), () => {
        const now = left.get();
        left.set(and(now, sub(now, 1)));
        this.#symbols.set(index, add(this.first, trailingZeros(now)));
        code.emit(...mapBlock(body, this.#map));
      });
    });
  }

  #statements(statements: readonly Statement[], mask: Expr): void {
    for (const statement of statements) {
      switch (statement.kind) {
        case "load":
          this.#load(statement, mask);
          break;
        case "store":
        case "accumulate":
          this.#store(statement, mask);
          break;
        case "declare":
        case "assign":
          this.#assign(statement, mask);
          break;
        case "read": {
          const variable = this.#locals.get(statement.variable)?.variable ?? statement.variable;
          const result = this.#define(statement.result, Boolean(variable.varying));
          this.#code.emit({ kind: "read", variable, result });
          break;
        }
        case "tally":
          this.#tally(statement, mask);
          break;
        case "if":
          this.#if(statement, mask);
          break;
        case "loop":
          this.#loop(statement, mask);
          break;
        case "eachLane":
          this.#eachLane(statement, mask);
          break;
        default:
          this.failed = true;
      }
    }
  }

  block(statements: readonly Statement[], mask: Expr): Statement[] {
    return this.#code.capture(() => this.#statements(statements, mask));
  }
}

/** The body of `loop` for the lanes from `first` on, or nothing if it cannot run in lanes. */
export function vectorize(loop: ForEach, first: Expr): VectorBody | undefined {
  const varying = new Set<Divergent>();
  // A variable may turn out to vary after it was first used, and then the pass is made again.
  for (;;) {
    const known = varying.size;
    const pass = new Vectorizer(loop, first, varying);
    const body = pass.block(loop.body, TRUE);
    if (varying.size > known) continue;
    return pass.failed ? undefined : { body, tallies: pass.tallies };
  }
}

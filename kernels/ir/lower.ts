// From a kernel as it is written to the instructions that a printer takes.

import { randomExpander } from "./deferred_random.ts";
import { Builder } from "./builder.ts";
import { constant, type Expr, type IrSymbol, symbol } from "./expression.ts";
import { expandFunction, isMathFunction } from "./functions.ts";
import { add, and, max, sub } from "./operators.ts";
import {
  type ForEach,
  type IrVariable,
  mapBlock,
  mapExpressions,
  type Routine,
  type Statement,
  walk,
} from "./program.ts";
import { memoized, nodesOf, rewriter, substituter } from "./rewrite.ts";
import { constantId, schedule, type Scheduled, type SerialStatement } from "./schedule.ts";
import { acrossLanes, spread, vectorize } from "./vectorize.ts";

/** What a printer's choice of SIMD width may depend on. */
export interface RoutineProfile {
  /** Whether its parallel loops read or write f64. */
  readonly wide: boolean;
  /** The number of operations in its parallel loops. */
  readonly operations: number;
}

/** A routine as a printer gets it. */
export interface LoweredRoutine extends Scheduled {
  /** What it was lowered from. */
  readonly source: Routine;
  /** The number of values in everything that is `varying`. */
  readonly lanes: number;
}

function read(code: Builder, variable: IrVariable): Expr {
  const result: IrSymbol = { ...symbol("local", variable.type), ...variable };
  code.emit({ kind: "read", variable, result });
  return result;
}

/** Emits the groups of lanes that fit into the loop, and gives the index at which they end. */
function emitVectorLoop(code: Builder, loop: ForEach, lanes: number): Expr {
  const count = sub(max(loop.end, loop.start), loop.start);
  const first = symbol("first", "u32");
  const tooShort = count.kind === "constant" && count.value < lanes;
  const vector = lanes > 1 && !tooShort ? vectorize(loop, first) : undefined;
  if (vector === undefined) return loop.start;
  for (const sums of vector.tallies.values()) {
    code.emit({ kind: "declare", variable: sums, value: spread(constant(sums.type, 0)) });
  }
  const end = add(loop.start, and(count, ~(lanes - 1)));
  code.for(loop.start, end, (index) => {
    // Vector expressions cannot be rewritten, so the index is handed over through a variable.
    const variable = { type: index.type };
    code.emit({ kind: "declare", variable, value: index });
    code.emit({ kind: "read", variable, result: first });
    emitSerial(code, vector.body, 1);
  }, lanes);
  for (const [variable, sums] of vector.tallies) {
    const total = add(read(code, variable), acrossLanes("laneSum", sums.type, read(code, sums)));
    code.emit({ kind: "assign", variable, value: total });
  }
  return end;
}

function emitSerial(code: Builder, block: readonly Statement[], lanes: number, index?: Expr): void {
  const inner = (statements: readonly Statement[]): Statement[] =>
    code.capture(() => emitSerial(code, statements, lanes, index));
  const renamed = (statements: readonly Statement[], from: Expr, to: Expr): Statement[] =>
    mapBlock(statements, substituter(new Map([[from, to]])));
  for (const statement of block) {
    if (statement.kind === "forEach") {
      const { end, body } = statement;
      const rest = emitVectorLoop(code, statement, lanes);
      if (rest.kind === "constant" && end.kind === "constant" && rest.value >= end.value) continue;
      code.for(
        rest,
        end,
        (own) => emitSerial(code, renamed(body, statement.index, own), lanes, own),
      );
    } else if (statement.kind === "eachLane") {
      if (index === undefined) throw new SyntaxError("eachLane stands outside a forEach.");
      const body = renamed(statement.body, statement.index, index);
      code.if(statement.condition, () => emitSerial(code, body, 1));
    } else if (statement.kind === "tally") {
      const { variable, value } = statement;
      code.emit({ kind: "assign", variable, value: add(read(code, variable), value) });
    } else {
      code.emit({
        ...statement,
        ..."body" in statement && { body: inner(statement.body) },
        ..."otherwise" in statement && { otherwise: inner(statement.otherwise) },
      });
    }
  }
}

function profileOf(body: readonly Statement[]): RoutineProfile {
  const roots: Expr[] = [];
  let wide = false;
  walk(body, (loop) => {
    if (loop.kind !== "forEach") return;
    walk(loop.body, (statement) => {
      wide ||= "buffer" in statement && statement.buffer.element === "f64";
      mapExpressions(statement, (expr) => (roots.push(expr), expr));
    });
  });
  return { wide, operations: [...nodesOf(...roots)].filter((node) => "args" in node).length };
}

/** A function that writes functions out in primitives, once for calls that are alike. */
function expander(): (expr: Expr) => Expr {
  let count = 0;
  const idOf = memoized((expr) => expr.kind === "constant" ? constantId(expr) : `#${count++}`);
  const known = new Map<string, Expr>();
  const expandRandom = randomExpander();
  return rewriter((expr) => {
    if (expr.kind !== "operation") return undefined;
    const { operator, type, args } = expr;
    if (operator === "withSlope") return args[0];
    if (operator === "secondRandomWord") return expandRandom(expr);
    const key = `${operator} ${type} ${args.map((argument) => idOf(argument)).join(" ")}`;
    if (!known.has(key)) {
      const expanded = isMathFunction(operator)
        ? expandFunction(operator, args)
        : expandRandom(expr);
      known.set(key, expanded ?? expr);
    }
    return known.get(key);
  });
}

function lowerRoutine(
  source: Routine,
  lanesFor: (profile: RoutineProfile) => number,
): LoweredRoutine {
  const expand = expander();
  const expanded = mapBlock(source.body, expand);
  const lanes = lanesFor(profileOf(expanded));
  const code = new Builder();
  const serial = code.capture(() => emitSerial(code, expanded, lanes)) as SerialStatement[];
  const result = source.result && expand(source.result);
  return { ...schedule(source.parameters, serial, result), source, lanes };
}

/**
 * The kernel and all that it calls, callees first and the kernel itself last. `lanesFor` gives each
 * routine's SIMD width, a power of two up to 32; with 1, nothing is `varying`.
 */
export function lower(
  kernel: Routine,
  lanesFor: (profile: RoutineProfile) => number,
): LoweredRoutine[] {
  const lowered = new Map<Routine, LoweredRoutine>();
  const visit = (source: Routine): void => {
    if (lowered.has(source)) return;
    walk(source.body, (statement) => statement.kind === "call" && visit(statement.routine));
    lowered.set(source, lowerRoutine(source, lanesFor));
  };
  visit(kernel);
  return [...lowered.values()];
}

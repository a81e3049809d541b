// The body of one WebAssembly function.

import {
  type Expr,
  type Instruction,
  type LoweredRoutine,
  mapExpressions,
  type Routine,
  walk,
} from "../ir/mod.ts";
import {
  emitAccumulate,
  emitPrefetch,
  emitStore,
  pushAtomic,
  pushByteMask,
  pushLoaded,
} from "./access.ts";
import { Assembler, VALUE_TYPES } from "./assembler.ts";
import { unsigned } from "./opcodes.ts";
import { pushScalar } from "./scalar.ts";
import { pushAcrossLanes, pushVector } from "./vector.ts";

const NO_RESULT = 0x40;
/** The host function is the only imported one, so it comes first. */
export const HOST_INDEX = 0;

/** For each position in a block, the block's own symbols that are last used there. */
function lastUses(block: readonly Instruction[]): Expr[][] {
  const positions = new Map<Expr, number>();
  block.forEach((instruction, position) => {
    const use = (expr: Expr): Expr => (positions.has(expr) && positions.set(expr, position), expr);
    walk([instruction], (inner) => mapExpressions(inner, use));
    if ("result" in instruction) positions.set(instruction.result, position);
  });
  const ending = block.map((): Expr[] => []);
  for (const [expr, position] of positions) ending[position].push(expr);
  return ending;
}

/** A function's bytes, and the offsets in them of each `if` that is seldom taken. */
export interface FunctionCode {
  readonly bytes: number[];
  readonly rareBranches: readonly number[];
}

/** The locals and code of a routine. `indexOf` gives the function index of a callee. */
export function assembleFunction(
  { parameters, body, result, lanes }: LoweredRoutine,
  indexOf: (routine: Routine) => number,
): FunctionCode {
  const code = new Assembler(lanes);
  const rareBranches: number[] = [];

  function emit(instruction: Instruction): void {
    switch (instruction.kind) {
      case "compute":
        return code.set(instruction.result, (register) => {
          if (instruction.result.varying) pushVector(code, instruction, register);
          else if (instruction.args[0].varying) pushAcrossLanes(code, instruction);
          else pushScalar(code, instruction);
        });
      case "load":
        return code.set(instruction.result, (register) => pushLoaded(code, instruction, register));
      case "byteMask":
        return code.set(instruction.result, () => pushByteMask(code, instruction));
      case "prefetch":
        return instruction.onlyIfFree ? undefined : emitPrefetch(code, instruction);
      case "store":
        return emitStore(code, instruction, instruction.value);
      case "accumulate":
        return emitAccumulate(code, instruction);
      case "atomic":
        return code.set(instruction.result, () => pushAtomic(code, instruction));
      case "declare":
      case "assign":
        return code.set(instruction.variable, (register) => code.push(instruction.value, register));
      case "read":
        return code.set(
          instruction.result,
          (register) => code.push(instruction.variable, register),
        );
      case "if":
        code.push(instruction.condition);
        if (instruction.rare) rareBranches.push(code.bytes.length);
        code.op("if", NO_RESULT);
        emitBlock(instruction.body);
        if (instruction.otherwise.length > 0) code.op("else");
        emitBlock(instruction.otherwise);
        return code.op("end");
      case "loop":
        code.op("block", NO_RESULT);
        code.op("loop", NO_RESULT);
        emitBlock(instruction.body);
        code.op("br", 0);
        code.op("end");
        return code.op("end");
      case "exitUnless":
        code.push(instruction.condition);
        code.op("i32.eqz");
        return code.op("br_if", 1);
      case "call":
        return code.set(instruction.result, () => {
          instruction.args.forEach((argument) => code.push(argument));
          code.op("call", indexOf(instruction.routine));
        });
      case "host":
        return code.set(instruction.result, () => {
          code.push(instruction.value);
          code.op("call", HOST_INDEX);
        });
    }
  }

  function emitBlock(block: readonly Instruction[]): void {
    const ending = lastUses(block);
    block.forEach((instruction, position) => {
      emit(instruction);
      for (const expr of ending[position]) if (expr !== result) code.release(expr);
    });
  }

  parameters.forEach((parameter) => code.locals(parameter));
  emitBlock(body);
  if (result) code.push(result);
  else code.constant("i32", 0);
  code.op("end");
  const locals = code.localTypes.slice(parameters.length);
  const declarations = locals.flatMap((type) => [1, VALUE_TYPES[type]]);
  const head = unsigned(locals.length).concat(declarations);
  return {
    bytes: head.concat(code.bytes),
    rareBranches: rareBranches.map((at) => head.length + at),
  };
}

// Prints IR routines as WGSL functions. Only generated names and numbers reach the text.

import { BackendError } from "../backend.ts";
import * as ir from "../ir/mod.ts";
import { atom, operationPrinter, typeName } from "./expressions.ts";
import { type Binding, ShaderStorage } from "./storage.ts";

/** Routines as WGSL, without an entry point. */
export interface PrintedRoutines {
  readonly source: string;
  /** The function of each routine that was asked for. */
  readonly names: readonly string[];
  /** The pages that it uses, in the order of the bindings of group 0. */
  readonly bindings: readonly Binding[];
  readonly hasLoops: boolean;
}

type NameOf = (named: ir.IrVariable | ir.Routine) => string;

function printFunction(routine: ir.LoweredRoutine, storage: ShaderStorage, nameOf: NameOf): string {
  const operation = operationPrinter();
  const print = (instruction: ir.Instruction): string => {
    switch (instruction.kind) {
      case "compute":
        return `let ${instruction.result.name} = ${operation(instruction)};`;
      case "load":
        return `let ${instruction.result.name} = ${storage.print(instruction)};`;
      case "store":
      case "accumulate":
        return `${storage.print(instruction)};`;
      case "prefetch":
        return "";
      case "declare":
        return `var ${nameOf(instruction.variable)} = ${atom(instruction.value)};`;
      case "assign":
        return `${nameOf(instruction.variable)} = ${atom(instruction.value)};`;
      case "read":
        return `let ${instruction.result.name} = ${nameOf(instruction.variable)};`;
      case "if":
        return `if (${atom(instruction.condition)}) ${block(instruction.body)}` +
          (instruction.otherwise.length > 0 ? ` else ${block(instruction.otherwise)}` : "");
      case "loop":
        return `loop ${block(instruction.body)}`;
      case "exitUnless":
        return `if (!${atom(instruction.condition)}) { break; }`;
      case "call": {
        const call = `${nameOf(instruction.routine)}(${instruction.args.map(atom).join(", ")});`;
        return instruction.routine.result ? `let ${instruction.result.name} = ${call}` : call;
      }
      case "byteMask":
      case "atomic":
      case "host":
        throw new BackendError(`WebGPU cannot run the IR's "${instruction.kind}" statement.`);
    }
  };
  const block = (body: readonly ir.Instruction[], last = ""): string =>
    `{\n${body.map(print).join("\n")}\n${last}}`;
  const { source, parameters, body, result } = routine;
  const declared = parameters.map(({ name, type }) => `${name}: ${typeName(type)}`).join(", ");
  return `fn ${nameOf(source)}(${declared})${result ? ` -> ${typeName(result.type)}` : ""} ` +
    block(body, result ? `return ${atom(result)};\n` : "");
}

/** Prints routines whose buffers are all `DeviceBuffer`s, and those that they call. */
export function printWgsl(routines: readonly ir.Routine[]): PrintedRoutines {
  const names = new Map<ir.IrVariable | ir.Routine, string>();
  const nameOf: NameOf = (named) => {
    if (!names.has(named)) names.set(named, `n${names.size}`);
    return names.get(named)!;
  };
  const all = routines.flatMap((routine) => ir.lower(routine, () => 1));
  const lowered = [...new Map(all.map((own) => [own.source, own])).values()];
  const storage = new ShaderStorage(lowered.map(({ body }) => body));
  const functions = lowered.map((routine) => printFunction(routine, storage, nameOf));
  const source = [storage.declarations(), ...functions].join("\n");
  return {
    source,
    names: routines.map(nameOf),
    bindings: storage.bindings,
    hasLoops: source.includes("loop {"),
  };
}

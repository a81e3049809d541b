// Prints IR as C. Only generated names and numbers reach the text.

import {
  type Expr,
  type Instruction,
  type IrVariable,
  lower,
  type LoweredRoutine,
  type Routine,
  type RoutineProfile,
  walk,
} from "../ir/mod.ts";
import { INFIX } from "../ir/infix.ts";
import { HOSTING, typeDefinitions, WAITING } from "./prelude.ts";
import { registersOf, type Target } from "./registers.ts";
import { atom, farPointer, pointer, scalarOperation, scalarType } from "./scalar.ts";
import {
  acrossLanes,
  byteMask,
  partOf,
  vectorLoad,
  vectorOperation,
  vectorStore,
} from "./vector.ts";

type NameOf = (named: IrVariable | Routine) => string;

function holds(body: readonly Instruction[], test: (found: Instruction) => boolean): boolean {
  let found = false;
  walk(body, (instruction) => found ||= test(instruction));
  return found;
}

function atomic(instruction: Extract<Instruction, { kind: "atomic" }>): string {
  const [address, value] = [pointer(instruction, atom(instruction.index)), atom(instruction.value)];
  return {
    load: `__atomic_load_n(${address}, __ATOMIC_SEQ_CST)`,
    store: `(__atomic_store_n(${address}, ${value}, __ATOMIC_SEQ_CST), ${value})`,
    add: `__atomic_fetch_add(${address}, ${value}, __ATOMIC_SEQ_CST)`,
    wait: `wait_on(${address}, ${value})`,
    notify: `wake_all(${address})`,
  }[instruction.operation];
}

/** The addresses of the pointers of far buffers, by their text. */
function farSlots(body: readonly Instruction[]): Map<string, Expr> {
  const slots = new Map<string, Expr>();
  walk(body, (own) => {
    if ("buffer" in own && own.buffer.far) slots.set(atom(own.buffer.far), own.buffer.far);
  });
  return slots;
}

function printBody(routine: LoweredRoutine, target: Target, nameOf: NameOf): string {
  const { body, lanes, parameters } = routine;
  const slots = farSlots(body);
  // Any store might change a slot, for all that C knows, so it would not leave a loop by itself.
  const follow = (slot?: Expr): string =>
    slot && slots.has(atom(slot))
      ? `u8 *const ${farPointer(slot)} = *(u8 **)(m + ${atom(slot)});\n`
      : "";
  const wide = holds(
    body,
    (own) => "result" in own && own.result.type === "f64" && Boolean(own.result.varying),
  );
  const registers = registersOf(target, wide);
  const parts = Array.from({ length: lanes / registers.width }, (_, part) => part);
  const variablePart = (variable: IrVariable, part: number): string =>
    nameOf(variable) + (variable.varying ? `_${part}` : "");
  const typeOf = ({ type, varying }: IrVariable): string =>
    varying ? registers.type(type) : scalarType(type);

  function print(own: Instruction, part: number): string {
    const element = "buffer" in own ? pointer(own, atom(own.index)) : "";
    switch (own.kind) {
      case "compute":
        if (own.result.varying) return vectorOperation(registers, own, part);
        if (own.args[0].varying) return acrossLanes(registers, own, parts);
        return scalarOperation(own.operator, own.result.type, own.args[0].type, own.args.map(atom));
      case "load":
        return own.result.varying ? vectorLoad(registers, own, part) : `*${element}`;
      case "byteMask":
        return byteMask(target, element);
      case "store":
        if (own.value.varying) return vectorStore(registers, own, part);
        return `*${element} = ${atom(own.value)}`;
      case "prefetch":
        return `__builtin_prefetch(${element})`;
      case "accumulate":
        return `*${element} ${INFIX[own.operator]}= ${atom(own.value)}`;
      case "atomic":
        return atomic(own);
      case "declare":
      case "assign": {
        const type = own.kind === "declare" ? `${typeOf(own.variable)} ` : "";
        return `${type}${variablePart(own.variable, part)} = ${partOf(own.value, part)}`;
      }
      case "read":
        return variablePart(own.variable, part);
      case "if":
        return `if (${
          own.rare ? `__builtin_expect(${atom(own.condition)}, 0)` : atom(own.condition)
        }) {\n${block(own.body)}} ` +
          `else {\n${block(own.otherwise)}}`;
      case "loop":
        return `for (;;) {\n${block(own.body)}}`;
      case "exitUnless":
        return `if (!${atom(own.condition)}) break`;
      case "call":
        return `${nameOf(own.routine)}(${["m", ...own.args.map(atom)].join(", ")})`;
      case "host":
        return `call_host(${atom(own.value)})`;
    }
  }

  function block(instructions: readonly Instruction[]): string {
    return instructions.flatMap((own) => {
      const result = "result" in own ? own.result : undefined;
      const varying = result ? result.varying : "value" in own && own.value.varying;
      return (varying ? parts : [0]).map((part) =>
        `${result ? `${typeOf(result)} ${partOf(result, part)} = ` : ""}${print(own, part)};\n`
      ).concat(follow(result));
    }).join("");
  }

  const constants = [...slots.values()].filter(({ kind }) => kind === "constant");
  return [...constants, ...parameters].map(follow).join("") + block(body);
}

/** The CPU overlaps the iterations of a short loop by itself. A longer one gets two registers. */
const LONG_LOOP_OPERATIONS = 150;

function lanesFor({ bytes }: Target, { wide, operations }: RoutineProfile): number {
  return (!wide && operations > LONG_LOOP_OPERATIONS ? 2 : 1) * bytes / 4;
}

/** A kernel as C. */
export interface Printed {
  /**
   * Defines `f64 run(u8 *heap, f64 (*host)(u32), f64 arguments...)`. If a call of the host
   * fails, it gives the smallest positive f64.
   */
  readonly source: string;
  readonly callsHost: boolean;
}

/** The entry of `runOn`. Lent addresses count from the cache line in which the array starts. */
function borrowingEntry(count: number): string {
  const rest = Array.from({ length: count - 1 }, (_, k) => `a${k + 1}`);
  return `f64 run_on(u8 *m, u8 *array${rest.map((name) => `, f64 ${name}`).join("")}) {
u32 address = (u64)array & 63;
loan = array - address;
f64 result = run(${["m", "0", "address", ...rest].join(", ")});
loan = 0;
return result;
}\n`;
}

/** Prints a kernel and all that it calls. */
export function printC(kernel: Routine, target: Target): Printed {
  const names = new Map<IrVariable | Routine, string>();
  const nameOf: NameOf = (named) => {
    if (!names.has(named)) names.set(named, `n${names.size}`);
    return names.get(named)!;
  };
  const routines = lower(kernel, (profile) => lanesFor(target, profile));
  const uses = (kind: Instruction["kind"]): boolean =>
    routines.some(({ body }) => holds(body, (instruction) => instruction.kind === kind));
  const borrowing = ({ body }: LoweredRoutine): boolean =>
    holds(body, (instruction) => "buffer" in instruction && Boolean(instruction.buffer.lent));
  const functions = routines.map((own) => {
    const parameters = own.parameters.map(({ type, name }) => `, ${scalarType(type)} ${name}`);
    // Inlining all phases into one function would cost time to compile, and registers.
    const inlining = holds(own.body, ({ kind }) => kind === "loop") ? "noinline" : "unused";
    const lent = borrowing(own) ? "u8 *const lent = loan ? loan : m;\n" : "";
    return `static __attribute__((${inlining})) ${scalarType(own.result?.type ?? "u32")} ` +
      `${nameOf(own.source)}(u8 *m${parameters.join("")}) {\n${lent}${
        printBody(own, target, nameOf)
      }` +
      `return ${own.result ? atom(own.result) : 0};\n}`;
  });
  // Integers wrap on the way in, as they do on the other backends.
  const args = kernel.parameters.map(({ type }, k) => `, ${type[0] === "f" ? "" : "(i64)"}a${k}`);
  const callsHost = uses("host");
  const borrows = !callsHost && routines.some(borrowing);
  const source = [
    typeDefinitions(target),
    uses("atomic") ? WAITING : "",
    callsHost ? HOSTING : "",
    routines.some(borrowing) ? "static __thread u8 *loan;" : "",
    ...functions,
    `f64 run(u8 *m, f64 (*given)(u32)${args.map((_, k) => `, f64 a${k}`).join("")}) {`,
    callsHost ? "host = given;\nif (_setjmp(way_out)) return __DBL_DENORM_MIN__;" : "",
    `return ${nameOf(kernel)}(m${args.join("")});\n}\n`,
    ...borrows ? [borrowingEntry(args.length)] : [],
  ].join("\n");
  return { source, callsHost };
}

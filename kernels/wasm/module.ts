// A kernel as a WebAssembly module: it imports `env.memory` and `env.host`, and exports `run`.

import { HEAP_LIMIT_PAGES, PAGE_BYTES } from "../heap.ts";
import { lower, type Routine, type RoutineProfile, type ScalarType } from "../ir/mod.ts";
import { scalarPrefix, VALUE_TYPES } from "./assembler.ts";
import { assembleFunction, type FunctionCode, HOST_INDEX } from "./function.ts";
import { unsigned } from "./opcodes.ts";

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { custom: 0, type: 1, import: 2, function: 3, global: 6, export: 7, code: 10 };
const KINDS = { function: 0, memory: 2 };
const LIMITS = { unbounded: 0, sharedWithMaximum: 3 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_NAMES = 1;
const UNLIKELY = 0;
/** A mutable i32 that starts as `i32.const 0`. Prefetches write to it, and nothing reads it. */
const PREFETCH_SINK = [VALUE_TYPES.i32, 1, 0x41, 0, 0x0b];

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => unsigned(items.length).concat(items.flat());
const text = (value: string): number[] => sized([...new TextEncoder().encode(value)]);
const section = (id: number, bytes: number[]): number[] => [id].concat(sized(bytes));

function signature(parameters: readonly ScalarType[], result: ScalarType): number[] {
  const code = (type: ScalarType): number[] => [VALUE_TYPES[scalarPrefix(type)]];
  return [FUNCTION_TYPE, ...list(parameters.map(code)), ...list([code(result)])];
}

/** Without these hints, V8 spills registers on the usual path for the sake of a rare one. */
function branchHints(functions: readonly FunctionCode[]): number[] {
  const hinted = functions.flatMap(({ rareBranches }, position) => {
    const hints = rareBranches.map((offset) => [...unsigned(offset), ...sized([UNLIKELY])]);
    return hints.length === 0 ? [] : [[...unsigned(position + 1), ...list(hints)]];
  });
  return section(SECTIONS.custom, text("metadata.code.branch_hint").concat(list(hinted)));
}

/** Two registers at once share a loop's overhead, and hide each other's latency. */
function lanesFor({ wide }: RoutineProfile): number {
  return wide ? 4 : 8;
}

/**
 * The module's bytes, for a memory of at least `bytes`. Deno's V8 checks bounds in code, and leaves
 * out half of each check if it knows that the memory reaches an access's constant offset.
 */
export function assembleModule(
  kernel: Routine,
  { shared, bytes }: { shared: boolean; bytes: number },
): Uint8Array<ArrayBuffer> {
  const routines = lower(kernel, lanesFor);
  const indices = new Map(routines.map(({ source }, position) => [source, position + 1]));
  const indexOf = (routine: Routine): number => indices.get(routine)!;
  const types = routines.map(({ parameters, result }) =>
    signature(parameters.map(({ type }) => type), result?.type ?? "u32")
  );
  const pages = unsigned(Math.ceil(bytes / PAGE_BYTES));
  const limits = shared
    ? [LIMITS.sharedWithMaximum, ...pages, ...unsigned(HEAP_LIMIT_PAGES)]
    : [LIMITS.unbounded, ...pages];
  const imports = [
    [...text("env"), ...text("host"), KINDS.function, HOST_INDEX],
    [...text("env"), ...text("memory"), KINDS.memory, ...limits],
  ];
  const functions = routines.map((own) => assembleFunction(own, indexOf));
  const names = routines.map(({ source }) => [...unsigned(indexOf(source)), ...text(source.name)]);
  return Uint8Array.from(HEADER.concat(
    section(SECTIONS.type, list([signature(["u32"], "u32"), ...types])),
    section(SECTIONS.import, list(imports)),
    section(SECTIONS.function, list([...indices.values()].map(unsigned))),
    section(SECTIONS.global, list([PREFETCH_SINK])),
    section(
      SECTIONS.export,
      list([[...text("run"), KINDS.function, ...unsigned(routines.length)]]),
    ),
    branchHints(functions),
    section(SECTIONS.code, list(functions.map(({ bytes }) => sized(bytes)))),
    section(SECTIONS.custom, text("name").concat(section(FUNCTION_NAMES, list(names)))),
  ));
}

// Loads, stores and atomic operations.

import { refuseFar } from "../backend.ts";
import {
  type Access,
  type Element,
  ELEMENT_BYTES,
  type Expr,
  type Instruction,
  loadedType,
  WAIT_MILLISECONDS,
} from "../ir/mod.ts";
import { type Assembler, lanesPerRegister, scalarPrefix } from "./assembler.ts";
import { signOf } from "./scalar.ts";

type Of<Kind> = Extract<Instruction, { kind: Kind }>;

/** Pushes an address, and gives the immediates that reach `skip` elements beyond it. */
function pushAddress(code: Assembler, { buffer, index }: Access, skip = 0, lane = 0): number[] {
  refuseFar(buffer, "wasm");
  const bytes = ELEMENT_BYTES[buffer.element];
  const alignment = 31 - Math.clz32(bytes);
  code.pushLane(index, lane);
  if (alignment > 0) {
    code.constant("i32", alignment);
    code.op("i32.shl");
  }
  if (buffer.address.kind === "constant") return [alignment, buffer.address.value + skip * bytes];
  code.push(buffer.address);
  code.op("i32.add");
  return [alignment, skip * bytes];
}

function scalarAccess(verb: "load" | "store", element: Element): string {
  const type = loadedType(element);
  const bits = 8 * ELEMENT_BYTES[element];
  const narrow = bits < 32 ? `${bits}${verb === "load" ? signOf(type) : ""}` : "";
  return `${scalarPrefix(type)}.${verb}${narrow}`;
}

/** Pushes one element, for one lane if the index varies. */
function pushElement(code: Assembler, access: Access, lane = 0): void {
  code.op(scalarAccess("load", access.buffer.element), ...pushAddress(code, access, 0, lane));
}

/**
 * WebAssembly has no such hint, and V8 removes an unused load, so a byte goes to the one global.
 */
export function emitPrefetch(code: Assembler, access: Access): void {
  const [, offset] = pushAddress(code, access);
  code.op("i32.load8_u", 0, offset);
  code.op("global.set", 0);
}

/** Pushes a loaded scalar, or one register of a loaded vector. */
export function pushLoaded(code: Assembler, load: Of<"load">, register: number): void {
  const { type, varying } = load.result;
  if (!varying) return pushElement(code, load);
  if (load.index.varying) {
    return code.pushByLane(type, register, (lane) => pushElement(code, load, lane));
  }
  const immediates = pushAddress(code, load, register * lanesPerRegister(type));
  const bytes = ELEMENT_BYTES[load.buffer.element];
  if (bytes >= 4) return code.op("v128.load", ...immediates);
  if (bytes === 2) return code.op(`v128.load16x4${signOf(type)}`, ...immediates);
  code.op("v128.load32_zero", ...immediates);
  code.op(`i16x8.extend_low_i8x16${signOf(type)}`);
  code.op(`i32x4.extend_low_i16x8${signOf(type)}`);
}

/** Pushes a bit for each of 32 bytes, set if it is not zero. */
export function pushByteMask(code: Assembler, access: Access): void {
  for (const skip of [0, 16]) {
    code.op("v128.load", ...pushAddress(code, access, skip));
    code.op("v128.const", ...Array<number>(16).fill(0));
    code.op("i8x16.ne");
    code.op("i8x16.bitmask");
  }
  code.constant("i32", 16);
  code.op("i32.shl");
  code.op("i32.or");
}

/** Stores a scalar, or all lanes of a vector side by side. */
export function emitStore(code: Assembler, access: Access, value: Expr): void {
  const { element } = access.buffer;
  if (!value.varying) {
    const immediates = pushAddress(code, access);
    code.pushLane(value, 0);
    return code.op(scalarAccess("store", element), ...immediates);
  }
  const [bytes, stride] = [ELEMENT_BYTES[element], lanesPerRegister(value.type)];
  for (let lane = 0; lane < code.lanes; lane += stride) {
    const immediates = pushAddress(code, access, lane);
    code.push(value, lane / stride);
    if (bytes >= 4) {
      code.op("v128.store", ...immediates);
      continue;
    }
    // The low bytes of the four lanes are moved together, and stored as one.
    const low = Array.from({ length: 16 }, (_, k) => (4 * Math.floor(k / bytes) + k % bytes) % 16);
    code.push(value, lane / stride);
    code.op("i8x16.shuffle", ...low);
    code.op(`v128.store${32 * bytes}_lane`, ...immediates, 0);
  }
}

/** Combines a scalar into memory. */
export function emitAccumulate(code: Assembler, instruction: Of<"accumulate">): void {
  const immediates = pushAddress(code, instruction);
  pushElement(code, instruction);
  code.push(instruction.value);
  code.op(`${scalarPrefix(instruction.value.type)}.${instruction.operator}`);
  code.op(scalarAccess("store", instruction.buffer.element), ...immediates);
}

/** Does an atomic operation, and pushes its result. */
export function pushAtomic(code: Assembler, instruction: Of<"atomic">): void {
  const { operation, value } = instruction;
  const immediates = pushAddress(code, instruction);
  if (operation === "load") return code.op("i32.atomic.load", ...immediates);
  if (operation === "notify") {
    code.constant("i32", 0x7fffffff);
    return code.op("memory.atomic.notify", ...immediates);
  }
  code.push(value);
  if (operation === "add") return code.op("i32.atomic.rmw.add", ...immediates);
  if (operation === "wait") {
    code.longConstant(WAIT_MILLISECONDS * 1e6);
    return code.op("memory.atomic.wait32", ...immediates);
  }
  code.op("i32.atomic.store", ...immediates);
  code.push(value);
}

// Operations on vectors, as C. A varying value lies in one register or several, called its parts.

import {
  type Access,
  type Compute,
  ELEMENT_BYTES,
  type Expr,
  isFloat,
  loadedType,
  type ScalarType,
} from "../ir/mod.ts";
import { INFIX } from "../ir/infix.ts";
import type { Registers, Target } from "./registers.ts";
import { atom, literal, pointer, rangeOf, scalarOperation } from "./scalar.ts";

/** A scalar, or one part of a varying value. */
export function partOf(expr: Expr, part: number): string {
  return expr.varying ? `${atom(expr)}_${part}` : atom(expr);
}

function convert(registers: Registers, from: ScalarType, to: ScalarType, a: string): string {
  const all = (type: ScalarType, value: number): string =>
    registers.splat(type, literal(type, value));
  if (from === "bool") return registers.select(to, a, all(to, 1), all(to, 0));
  if (to === "f64") return registers.widen(a, from, to);
  if (!isFloat(from) || isFloat(to)) return registers.convert(a, to);
  // C leaves the conversion of a value out of range undefined, so none may reach it.
  const [least, beyond] = rangeOf(to);
  const below = (low: string, high: string): string =>
    registers.compare("lessEqual", from, low, high);
  const [high, low] = [below(all(from, beyond), a), below(a, all(from, least))];
  const inside = `(${below(all(from, least), a)} & ~${high})`;
  const converted = registers.convert(registers.select(from, inside, a, all(from, 0)), to);
  const raised = registers.select(to, low, all(to, least), converted);
  return registers.select(to, high, all(to, beyond - 1), raised);
}

/** One part of the result of an operation. */
export function vectorOperation(registers: Registers, compute: Compute, part: number): string {
  const { operator, args, result: { type } } = compute;
  const operands = args.map((argument) => partOf(argument, part));
  const [a, b, c] = operands;
  const from = args[0]?.type;
  const cast = (to: string, value: string): string => `((${registers.type(to)})(${value}))`;
  const single = registers.instruction(operator, type, operands);
  if (single) return single;
  switch (operator) {
    case "splat":
      return registers.splat(type, a);
    case "laneIndex":
      return registers.fromLanes(type, (lane) => `${part * registers.width + lane}`);
    case "equal":
    case "notEqual":
    case "less":
    case "lessEqual":
      return registers.compare(operator, from, a, b);
    case "select":
      return registers.select(type, a, b, c);
    case "min":
      return registers.select(type, registers.compare("less", type, b, a), b, a);
    case "max":
      return registers.select(type, registers.compare("less", type, a, b), b, a);
    case "neg":
      return `-${a}`;
    case "not":
      return `~${a}`;
    case "abs":
      return type === "f32"
        ? cast(type, `${cast("u32", a)} & 0x7fffffffu`)
        : cast(type, `${cast("u64", a)} & 0x7fffffffffffffffull`);
    case "shiftLeft":
      return cast(type, `${cast("u32", a)} << (${b} & 31)`);
    case "shiftRight":
      return `${a} >> (${args[1].varying ? cast(type, b) : `(${type})${b}`} & 31)`;
    case "popcount":
      // Sums of 2, 4 and 8 bits side by side, and then of the four bytes.
      return cast(
        type,
        `({ ${registers.type("u32")} x = ${cast("u32", a)}; x -= x >> 1 & 0x55555555u; ` +
          "x = (x & 0x33333333u) + (x >> 2 & 0x33333333u); " +
          "((x + (x >> 4)) & 0x0f0f0f0fu) * 0x01010101u >> 24; })",
      );
    case "convert":
      return convert(registers, from, type, a);
    case "bitcast":
      return cast(type, a);
    case "highWord":
    case "lowWord":
      return registers.convert(`${cast("u64", a)} >> ${operator === "highWord" ? 32 : 0}`, type);
    case "fromWords":
      return cast(
        type,
        [a, b].map((word) => registers.widen(word, "u32", "u64")).join(" << 32 | "),
      );
    default:
      if (INFIX[operator]) return `${a} ${INFIX[operator]} ${b}`;
      return registers.fromLanes(
        type,
        (lane) => scalarOperation(operator, type, from, operands.map((own) => `${own}[${lane}]`)),
      );
  }
}

/** The scalar that an operation makes of all lanes of its argument. */
export function acrossLanes(registers: Registers, compute: Compute, parts: number[]): string {
  const values = parts.map((part) => partOf(compute.args[0], part));
  const { width } = registers;
  switch (compute.operator) {
    case "anyLane":
      return `${registers.bits(`(${values.join(" | ")})`)} != 0`;
    case "allLanes":
      return `${registers.bits(`(${values.join(" & ")})`)} == ${(1 << width) - 1}`;
    case "laneBits":
      return values.map((mask, part) => `${registers.bits(mask)} << ${part * width}`).join(" | ");
    default:
      return Array.from({ length: width }, (_, k) => `(${values.join(" + ")})[${k}]`).join(" + ");
  }
}

function contiguous(registers: Registers, access: Access, part: number): string {
  const address = `${pointer(access, atom(access.index))} + ${part * registers.width}`;
  return `*(unaligned_${registers.type(access.buffer.element)} *)(${address})`;
}

// GCC converts between bytes and words one lane at a time, unless it is led there in two steps.
function resized(registers: Registers, { buffer }: Access, value: string, to: string): string {
  const bytes = ELEMENT_BYTES[buffer.element];
  if (bytes >= 4) return value;
  const halfway = bytes === 1 ? registers.convert(value, `${buffer.element[0]}16`) : value;
  return registers.convert(halfway, to);
}

/** One part of a loaded vector. */
export function vectorLoad(registers: Registers, access: Access, part: number): string {
  const type = loadedType(access.buffer.element);
  if (!access.index.varying) {
    const [{ element }, loaded] = [access.buffer, contiguous(registers, access, part)];
    const isAtOnce = ELEMENT_BYTES[element] < 4 && registers.target.x86 && registers.width >= 8;
    return isAtOnce
      ? registers.widen(loaded, element, type)
      : resized(registers, access, loaded, type);
  }
  const indices = partOf(access.index, part);
  return registers.fromLanes(type, (lane) => `*${pointer(access, `${indices}[${lane}]`)}`);
}

/** Stores one part of a vector. */
export function vectorStore(
  registers: Registers,
  access: Access & { readonly value: Expr },
  part: number,
): string {
  const stored = resized(registers, access, partOf(access.value, part), access.buffer.element);
  return `${contiguous(registers, access, part)} = ${stored}`;
}

/** A bit for each of the 32 bytes at a pointer, set if it is not zero. */
export function byteMask({ x86, bytes, maskRegisters }: Target, start: string): string {
  if (!x86) {
    return `({ u32 mask = 0; for (int k = 0; k < 32; k++) mask |= (u32)(${start}[k] != 0) << k; ` +
      "mask; })";
  }
  const size = Math.min(bytes, 32);
  const type = `typedef char chars __attribute__((vector_size(${size}), aligned(1)));`;
  if (maskRegisters) {
    return `({ ${type} chars x = *(chars *)${start}; __builtin_ia32_ptestmb256(x, x, -1); })`;
  }
  const zeros = (size === 32 ? [0] : [0, 16]).map((skip) =>
    `(u32)__builtin_ia32_pmovmskb${
      8 * size
    }((chars)(*(chars *)(${start} + ${skip}) == 0)) << ${skip}`
  );
  return `({ ${type} ~(${zeros.join(" | ")}); })`;
}

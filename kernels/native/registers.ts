// What C's vector types cannot say for every CPU: masks, and a few single instructions. Built-in
// functions stand in for <immintrin.h>, which takes longer to read than a kernel takes to compile.

import { isFloat, type Operator, type ScalarType } from "../ir/mod.ts";
import { INFIX } from "../ir/infix.ts";

/** The CPU that code is printed for. */
export interface Target {
  /** The size of a vector register. */
  readonly bytes: 16 | 32 | 64;
  readonly x86: boolean;
  /** Whether GCC compiles for AVX-512. Clang finds the mask registers by itself. */
  readonly maskRegisters: boolean;
  /** Whether one instruction counts the set bits of each lane. */
  readonly lanePopcount?: boolean;
}

/** Vector registers whose lanes are as wide as a routine's widest type. Masks fill a register. */
export class Registers {
  /** The number of lanes in each. */
  readonly width: number;

  constructor(readonly target: Target, readonly wide: boolean) {
    this.width = target.bytes / (wide ? 8 : 4);
  }

  /** The C type of a register of scalars or elements. */
  type(type: string): string {
    return `${type !== "bool" ? type : this.wide ? "i64" : "i32"}x${this.width}`;
  }

  /** Each lane converted, as by a cast. */
  convert(value: string, to: string): string {
    return `__builtin_convertvector(${value}, ${this.type(to)})`;
  }

  /**
   * The same to a wider type. GCC finds the one instruction for it only if it is given lane by
   * lane.
   */
  widen(value: string, from: string, to: string): string {
    if (!this.target.x86 || this.width < 4 || (from === "u32" && to === "f64")) {
      return this.convert(value, to);
    }
    return `({ ${this.type(from)} narrow = ${value}; ${
      this.fromLanes(to, (lane) => `narrow[${lane}]`)
    }; })`;
  }

  /** A register of what `lane` gives for each position. */
  fromLanes(type: string, lane: (position: number) => string): string {
    const lanes = Array.from({ length: this.width }, (_, position) => lane(position));
    return `((${this.type(type)}){${lanes.join(", ")}})`;
  }

  /** A scalar in every lane. */
  splat(type: ScalarType, value: string): string {
    return this.fromLanes(type, () => type === "bool" ? `-(i32)${value}` : value);
  }

  /** The mask of a comparison. */
  compare(operator: Operator, _type: ScalarType, a: string, b: string): string {
    return this.convert(`${a} ${INFIX[operator]} ${b}`, "bool");
  }

  /** `a` where the mask is set, and `b` elsewhere. */
  select(type: ScalarType, mask: string, a: string, b: string): string {
    const lanes = type === "bool" ? type : type === "f64" ? "i64" : "i32";
    const [own, bits] = [this.convert(mask, lanes), this.type(lanes)];
    return `((${this.type(type)})((${own} & (${bits})${a}) | (~${own} & (${bits})${b})))`;
  }

  /** A mask as a u32 with a bit for each lane. */
  bits(mask: string): string {
    const { x86, bytes } = this.target;
    if (!x86) {
      const lanes = Array.from({ length: this.width }, (_, k) => `(${mask}[${k}] & ${1 << k})`);
      return `(u32)(${lanes.join(" | ")})`;
    }
    if (bytes === 64) {
      const [letter, lanes] = this.wide ? ["q", "i64"] : ["d", "i32"];
      return `(u32)__builtin_ia32_cvt${letter}2mask512((${this.type(lanes)})${mask})`;
    }
    const type = this.wide ? "f64" : "f32";
    return `(u32)__builtin_ia32_movmsk${this.suffix(type)}((${this.type(type)})${mask})`;
  }

  /** An operation as one instruction, if the compiler would not find it by itself. */
  instruction(operator: Operator, type: ScalarType, [a, b]: readonly string[]): string | undefined {
    const size = this.bitsOf(type);
    if (!this.target.x86 || !isFloat(type) || size < 128 || size > 256) return undefined;
    if (operator !== "min" && operator !== "max") return undefined;
    return `__builtin_ia32_${operator}${this.suffix(type)}(${b}, ${a})`;
  }

  /** The size of a register of `type`. */
  protected bitsOf(type: ScalarType): number {
    return this.width * (type === "f64" ? 64 : 32);
  }

  /** How the names of x86 instructions on a register of floats end. */
  protected suffix(type: ScalarType): string {
    const size = this.bitsOf(type);
    return `${type === "f64" ? "pd" : "ps"}${size === 128 ? "" : size}`;
  }
}

/** The immediates of AVX-512's comparisons: for integers, and quiet ones for floats. */
const PREDICATES: Partial<Record<Operator, readonly [number, number]>> = {
  equal: [0, 0],
  less: [1, 17],
  lessEqual: [2, 18],
  notEqual: [4, 4],
};
/** The immediates that choose a direction of rounding, with no exception raised. */
const ROUNDINGS: Partial<Record<Operator, number>> = { floor: 9, ceil: 10, trunc: 11 };
const CURRENT_ROUNDING = 4;

/** AVX-512 with GCC, where a mask is an integer with a bit for each lane. */
class MaskRegisters extends Registers {
  override type(type: string): string {
    return type === "bool" ? `u${this.width}` : super.type(type);
  }

  override splat(type: ScalarType, value: string): string {
    return type === "bool" ? `(${this.type(type)})-${value}` : super.splat(type, value);
  }

  override compare(operator: Operator, type: ScalarType, a: string, b: string): string {
    const predicate = PREDICATES[operator]![Number(isFloat(type))];
    const size = this.bitsOf(type);
    if (isFloat(type)) {
      const rest = size === 512 ? `, ${CURRENT_ROUNDING}` : "";
      return `__builtin_ia32_cmp${this.suffix(type)}_mask(${a}, ${b}, ${predicate}, -1${rest})`;
    }
    const [name, signed] = [type === "u32" ? "ucmpd" : "cmpd", this.type("i32")];
    return `__builtin_ia32_${name}${size}_mask((${signed})${a}, (${signed})${b}, ${predicate}, -1)`;
  }

  override select(type: ScalarType, mask: string, a: string, b: string): string {
    if (type === "bool") return `((${mask} & ${a}) | (~${mask} & ${b}))`;
    const name = `blendm${{ f32: "ps", f64: "pd", i32: "d", u32: "d" }[type]}_${this.bitsOf(type)}`;
    const cast = `(${this.type(isFloat(type) ? type : "i32")})`;
    return `((${this.type(type)})__builtin_ia32_${name}_mask(${cast}${b}, ${cast}${a}, ${mask}))`;
  }

  override widen(value: string, from: string, to: string): string {
    if (from !== "u32" || to !== "f64") return super.widen(value, from, to);
    return `__builtin_ia32_cvtudq2pd512_mask((${this.type("i32")})${value}, ${
      this.splat(to, "0")
    }, -1)`;
  }

  override bits(mask: string): string {
    return `(u32)${mask}`;
  }

  override instruction(operator: Operator, type: ScalarType, args: string[]): string | undefined {
    if (operator === "popcount" && this.target.lanePopcount) {
      const count = `__builtin_ia32_vpopcountd_v${this.width}si((${this.type("i32")})${args[0]})`;
      return `((${this.type(type)})${count})`;
    }
    if (!isFloat(type) || this.bitsOf(type) < 512) return super.instruction(operator, type, args);
    const [a, b] = args;
    const call = (name: string, operands: string): string =>
      `__builtin_ia32_${name}_mask(${operands}, ${a}, -1, ${CURRENT_ROUNDING})`;
    const suffix = this.suffix(type);
    if (operator === "min" || operator === "max") return call(operator + suffix, `${b}, ${a}`);
    if (operator === "sqrt") return call(operator + suffix, a);
    const rounding = ROUNDINGS[operator];
    return rounding ? call(`rndscale${suffix.slice(0, 2)}`, `${a}, ${rounding}`) : undefined;
  }
}

/** The registers of a target, for a routine that has vectors of f64 or not. */
export function registersOf(target: Target, wide: boolean): Registers {
  return new (target.maskRegisters ? MaskRegisters : Registers)(target, wide);
}

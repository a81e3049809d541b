// The bytes of one function, and the locals that hold its values.

import type { Expr, IrVariable, ScalarType } from "../ir/mod.ts";
import { opcode, signed, unsigned } from "./opcodes.ts";

/** The codes of WebAssembly's value types. */
export const VALUE_TYPES = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;
/** The type of a local. */
export type ValueType = keyof typeof VALUE_TYPES;

/** The prefix of the instructions on one value of `type`. */
export function scalarPrefix(type: ScalarType): "i32" | "f32" | "f64" {
  return type === "f32" || type === "f64" ? type : "i32";
}

/** The prefix of the instructions on a register full of `type`. A true lane has all bits set. */
export function vectorPrefix(type: ScalarType): string {
  return type === "f64" ? "f64x2" : `${scalarPrefix(type)}x4`;
}

/** How many values of `type` one register holds. */
export function lanesPerRegister(type: ScalarType): number {
  return type === "f64" ? 2 : 4;
}

/** Collects a function's code. A varying value lies in as many registers as its lanes need. */
export class Assembler {
  readonly bytes: number[] = [];
  readonly localTypes: ValueType[] = [];
  /** The varying values whose bits are known to be all zero. */
  readonly zeros: Set<Expr> = new Set();
  readonly #locals = new Map<Expr | IrVariable, number[]>();
  readonly #spare: Record<ValueType, number[]> = { i32: [], f32: [], f64: [], v128: [] };

  constructor(readonly lanes: number) {}

  /** Emits an instruction with its unsigned immediates. */
  op(name: string, ...immediates: number[]): void {
    this.bytes.push(...opcode(name));
    for (const immediate of immediates) this.bytes.push(...unsigned(immediate));
  }

  /** Pushes a constant. */
  constant(type: ScalarType, value: number): void {
    this.op(`${scalarPrefix(type)}.const`);
    if (scalarPrefix(type) === "i32") return void this.bytes.push(...signed(value));
    const view = new DataView(new ArrayBuffer(type === "f32" ? 4 : 8));
    if (type === "f32") view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    this.bytes.push(...new Uint8Array(view.buffer));
  }

  /** Pushes an i64 that fits into 32 bits. */
  longConstant(value: number): void {
    this.op("i64.const");
    this.bytes.push(...signed(value));
  }

  /** Picks four 32-bit words out of the eight in the two registers on the stack. */
  shuffle(words: readonly number[]): void {
    this.op("i8x16.shuffle", ...words.flatMap((word) => [0, 1, 2, 3].map((k) => 4 * word + k)));
  }

  /** The locals of a symbol or variable, which it gets on first use. */
  locals(value: Expr | IrVariable): number[] {
    let locals = this.#locals.get(value);
    if (locals === undefined) {
      const type = value.varying ? "v128" : scalarPrefix(value.type);
      const length = value.varying ? this.lanes / lanesPerRegister(value.type) : 1;
      locals = Array.from(
        { length },
        () => this.#spare[type].pop() ?? this.localTypes.push(type) - 1,
      );
      this.#locals.set(value, locals);
    }
    return locals;
  }

  /** Lets later values reuse the locals of `value`: a function may have only 50,000. */
  release(value: Expr): void {
    for (const local of this.#locals.get(value) ?? []) {
      this.#spare[this.localTypes[local]].push(local);
    }
    this.#locals.delete(value);
  }

  /** Pushes a scalar, or one register of a varying value. */
  push(value: Expr | IrVariable, register = 0): void {
    if ("value" in value) this.constant(value.type, value.value);
    else this.op("local.get", this.locals(value)[value.varying ? register : 0]);
  }

  /** Pushes one lane of a value as a scalar. */
  pushLane(value: Expr, lane: number): void {
    const width = lanesPerRegister(value.type);
    this.push(value, Math.floor(lane / width));
    if (value.varying) this.op(`${vectorPrefix(value.type)}.extract_lane`, lane % width);
  }

  /** Sets each register of `target` to what `compute` pushes for it. */
  set(target: Expr | IrVariable, compute: (register: number) => void): void {
    this.locals(target).forEach((local, register) => {
      compute(register);
      this.op("local.set", local);
    });
  }

  /** Pushes one register of `type`, filled with the scalars that `compute` pushes. */
  pushByLane(type: ScalarType, register: number, compute: (lane: number) => void): void {
    const width = lanesPerRegister(type);
    for (let lane = 0; lane < width; lane++) {
      compute(register * width + lane);
      if (lane === 0) this.op(`${vectorPrefix(type)}.splat`);
      else this.op(`${vectorPrefix(type)}.replace_lane`, lane);
    }
  }
}

// Operations on SIMD registers. An f64 value takes twice the registers of any other, so masks and
// integers are split or joined where they meet it.

import { type Compute, type Expr, isFloat, type ScalarType } from "../ir/mod.ts";
import { type Assembler, vectorPrefix } from "./assembler.ts";
import { mnemonic, pushScalar, signOf } from "./scalar.ts";

const LOW_WORDS = [0, 2, 4, 6];
const HIGH_WORDS = [1, 3, 5, 7];

/** Joins the results for two f64 registers into one register of 32-bit lanes. */
function join(code: Assembler, register: number, words: number[], half: (k: number) => void): void {
  half(2 * register);
  half(2 * register + 1);
  code.shuffle(words);
}

/** Picks words of the 32-bit lanes that go with one f64 register, from one value or two. */
function split(code: Assembler, register: number, values: Expr[], words: number[]): void {
  code.push(values[0], register >> 1);
  code.push(values.at(-1)!, register >> 1);
  code.shuffle(words.map((word) => word + 2 * (register & 1)));
}

function splat(code: Assembler, type: ScalarType, value: number): void {
  code.constant(type, value);
  code.op(`${vectorPrefix(type)}.splat`);
}

function convert(code: Assembler, value: Expr, to: ScalarType, register: number): void {
  const from = value.type;
  if (from === "f64") {
    return join(code, register, [0, 1, 4, 5], (half) => {
      code.push(value, half);
      code.op(to === "f32" ? "f32x4.demote_f64x2_zero" : `i32x4.trunc_sat_f64x2${signOf(to)}_zero`);
    });
  }
  if (to !== "f64") code.push(value, register);
  else split(code, register, [value], from === "bool" ? [0, 0, 1, 1] : [0, 1, 0, 1]);
  if (from === "bool") {
    splat(code, to, 1);
    code.op("v128.and");
  } else if (to === "f64") {
    code.op(from === "f32" ? "f64x2.promote_low_f32x4" : `f64x2.convert_low_i32x4${signOf(from)}`);
  } else if (from === "f32") code.op(`i32x4.trunc_sat_f32x4${signOf(to)}`);
  else if (to === "f32") code.op(`f32x4.convert_i32x4${signOf(from)}`);
}

/** Pushes one register of the result of an operation. */
export function pushVector(code: Assembler, instruction: Compute, register: number): void {
  const { operator, args, result: { type } } = instruction;
  const [first, second, third] = args;
  const plain = (name: string, at = register): void => {
    args.forEach((argument) => code.push(argument, at));
    code.op(name);
  };
  const byLane = (): void =>
    code.pushByLane(type, register, (lane) => pushScalar(code, instruction, lane));
  const named = (): string => `${vectorPrefix(first.type)}.${mnemonic(operator, first.type)}`;
  switch (operator) {
    case "splat":
      if (first.kind === "constant" && Object.is(first.value, 0)) {
        code.zeros.add(instruction.result);
      }
      plain(`${vectorPrefix(type)}.splat`);
      return type === "bool" ? code.op("i32x4.neg") : undefined;
    case "laneIndex":
      return code.op("v128.const", ...[0, 1, 2, 3].flatMap((k) => [4 * register + k, 0, 0, 0]));
    case "and":
    case "or":
    case "xor":
    case "not":
      return plain(`v128.${operator}`);
    case "min":
    case "max":
      return plain(isFloat(type) ? `${vectorPrefix(type)}.p${operator}` : named());
    case "div":
    case "rem":
    case "trailingZeros":
      return isFloat(type) ? plain(named()) : byLane();
    case "shiftLeft":
    case "shiftRight":
      return second.varying ? byLane() : plain(named());
    case "popcount":
      plain("i8x16.popcnt");
      code.op("i16x8.extadd_pairwise_i8x16_u");
      return code.op("i32x4.extadd_pairwise_i16x8_u");
    case "equal":
    case "notEqual":
    case "less":
    case "lessEqual":
      if (first.type !== "f64") return plain(named());
      return join(code, register, LOW_WORDS, (half) => plain(named(), half));
    case "select": {
      // On x86 a choice takes three instructions, and a mask only one.
      const [kept, name] = code.zeros.has(third)
        ? [[second], "v128.and"]
        : code.zeros.has(second)
        ? [[third], "v128.andnot"]
        : [[second, third], "v128.bitselect"];
      for (const value of kept) code.push(value, register);
      if (type === "f64") split(code, register, [first], [0, 0, 1, 1]);
      else code.push(first, register);
      return code.op(name);
    }
    case "convert":
      return convert(code, first, type, register);
    case "bitcast":
      return code.push(first, register);
    case "highWord":
    case "lowWord": {
      const words = operator === "highWord" ? HIGH_WORDS : LOW_WORDS;
      return join(code, register, words, (half) => code.push(first, half));
    }
    case "fromWords":
      return split(code, register, [second, first], [0, 4, 1, 5]);
    default:
      return plain(named());
  }
}

/** Pushes the scalar that an operation makes of all lanes of its argument. */
export function pushAcrossLanes(code: Assembler, { operator, args: [value] }: Compute): void {
  if (operator === "laneSum") {
    for (let lane = 0; lane < code.lanes; lane++) {
      code.pushLane(value, lane);
      if (lane > 0) code.op("i32.add");
    }
    return;
  }
  const registers = [...code.locals(value).keys()];
  if (operator === "laneBits") {
    for (const register of registers) {
      code.push(value, register);
      code.op("i32x4.bitmask");
      if (register === 0) continue;
      code.constant("i32", 4 * register);
      code.op("i32.shl");
      code.op("i32.or");
    }
    return;
  }
  for (const register of registers) {
    code.push(value, register);
    if (register > 0) code.op(operator === "anyLane" ? "v128.or" : "v128.and");
  }
  // A bit mask is one instruction on x86, where any_true and all_true take several.
  code.op("i32x4.bitmask");
  code.constant("i32", operator === "anyLane" ? 0 : 0b1111);
  code.op(operator === "anyLane" ? "i32.ne" : "i32.eq");
}

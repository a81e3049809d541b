// The instructions that the printer uses, by their names in the WebAssembly specification.

/** Names whose codes follow each other from `first`. A dash holds the place of an unused code. */
function run(prefix: number | undefined, first: number, type: string, names: string): Entry[] {
  return names.split(" ").map((name, offset) => {
    const code = first + offset;
    const bytes = prefix === undefined ? [code] : [prefix, ...unsigned(code)];
    return [type ? `${type}.${name}` : name, bytes];
  });
}

type Entry = [name: string, bytes: number[]];

/** An unsigned integer in LEB128. */
export function unsigned(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value >>>= 7) bytes.push(value & 0x7f | 0x80);
  return [...bytes, value];
}

/** The 32 bits of an integer in signed LEB128. */
export function signed(value: number): number[] {
  const bytes = [];
  for (value |= 0; value < -0x40 || value >= 0x40; value >>= 7) bytes.push(value & 0x7f | 0x80);
  return [...bytes, value & 0x7f];
}

const [PLAIN, SATURATING, SIMD, ATOMIC] = [undefined, 0xfc, 0xfd, 0xfe];
const FLOAT_ARITHMETIC = "abs neg ceil floor trunc nearest sqrt add sub mul div";
const VECTOR_ARITHMETIC = "abs neg - sqrt add sub mul div min max pmin pmax";
const FLOAT_COMPARISONS = "eq ne lt gt le ge";
const INTEGER_COMPARISONS = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u";

const OPCODES = new Map<string, number[]>([
  ...run(PLAIN, 0x02, "", "block loop if else - - - - - end br br_if - - call"),
  ...run(PLAIN, 0x1a, "", "drop select"),
  ...run(PLAIN, 0x23, "global", "get set"),
  ...run(PLAIN, 0x20, "local", "get set"),
  ...run(PLAIN, 0x28, "", "i32.load - f32.load f64.load"),
  ...run(PLAIN, 0x2c, "i32", "load8_s load8_u load16_s load16_u"),
  ...run(PLAIN, 0x36, "", "i32.store - f32.store f64.store i32.store8 i32.store16"),
  ...run(PLAIN, 0x41, "", "i32.const i64.const f32.const f64.const"),
  ...run(PLAIN, 0x45, "i32", `eqz ${INTEGER_COMPARISONS}`),
  ...run(PLAIN, 0x5b, "f32", FLOAT_COMPARISONS),
  ...run(PLAIN, 0x61, "f64", FLOAT_COMPARISONS),
  ...run(PLAIN, 0x68, "i32", "ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor"),
  ...run(PLAIN, 0x74, "i32", "shl shr_s shr_u"),
  ...run(PLAIN, 0x84, "i64", "or xor shl shr_s shr_u"),
  ...run(PLAIN, 0x8b, "f32", FLOAT_ARITHMETIC),
  ...run(PLAIN, 0x99, "f64", FLOAT_ARITHMETIC),
  ...run(PLAIN, 0xa7, "i32", "wrap_i64"),
  ...run(PLAIN, 0xad, "i64", "extend_i32_u"),
  ...run(PLAIN, 0xb2, "f32", "convert_i32_s convert_i32_u - - demote_f64"),
  ...run(PLAIN, 0xb7, "f64", "convert_i32_s convert_i32_u - - promote_f32"),
  ...run(PLAIN, 0xbc, "", "i32.reinterpret_f32 i64.reinterpret_f64"),
  ...run(PLAIN, 0xbe, "", "f32.reinterpret_i32 f64.reinterpret_i64"),
  ...run(SATURATING, 0, "i32", "trunc_sat_f32_s trunc_sat_f32_u trunc_sat_f64_s trunc_sat_f64_u"),
  ...run(ATOMIC, 0x00, "memory.atomic", "notify wait32"),
  ...run(ATOMIC, 0x10, "i32.atomic", "load - - - - - - store - - - - - - rmw.add"),
  ...run(SIMD, 0x00, "v128", "load - - load16x4_s load16x4_u - - - - - - store const"),
  ...run(SIMD, 0x0d, "", "i8x16.shuffle - - - i32x4.splat - f32x4.splat f64x2.splat"),
  ...run(SIMD, 0x1b, "i32x4", "extract_lane replace_lane"),
  ...run(SIMD, 0x1f, "f32x4", "extract_lane replace_lane"),
  ...run(SIMD, 0x21, "f64x2", "extract_lane replace_lane"),
  ...run(SIMD, 0x37, "i32x4", INTEGER_COMPARISONS),
  ...run(SIMD, 0x41, "f32x4", FLOAT_COMPARISONS),
  ...run(SIMD, 0x47, "f64x2", FLOAT_COMPARISONS),
  ...run(SIMD, 0x4d, "v128", "not and andnot or xor bitselect any_true"),
  ...run(SIMD, 0x5a, "v128", "store32_lane store64_lane"),
  ...run(SIMD, 0x5c, "", "v128.load32_zero - f32x4.demote_f64x2_zero f64x2.promote_low_f32x4"),
  ...run(SIMD, 0x62, "i8x16", "popcnt - bitmask"),
  ...run(SIMD, 0x24, "i8x16", "ne"),
  ...run(SIMD, 0x67, "f32x4", "ceil floor trunc"),
  ...run(SIMD, 0x74, "f64x2", "ceil floor - - - - trunc"),
  ...run(SIMD, 0x7d, "", "i16x8.extadd_pairwise_i8x16_u - i32x4.extadd_pairwise_i16x8_u"),
  ...run(SIMD, 0x87, "i16x8", "extend_low_i8x16_s - extend_low_i8x16_u"),
  ...run(SIMD, 0xa1, "i32x4", "neg - all_true bitmask - - extend_low_i16x8_s - extend_low_i16x8_u"),
  ...run(SIMD, 0xab, "i32x4", "shl shr_s shr_u add - - sub - - - mul min_s min_u max_s max_u"),
  ...run(SIMD, 0xe0, "f32x4", VECTOR_ARITHMETIC),
  ...run(SIMD, 0xec, "f64x2", VECTOR_ARITHMETIC),
  ...run(SIMD, 0xf8, "i32x4", "trunc_sat_f32x4_s trunc_sat_f32x4_u"),
  ...run(SIMD, 0xfa, "f32x4", "convert_i32x4_s convert_i32x4_u"),
  ...run(SIMD, 0xfc, "i32x4", "trunc_sat_f64x2_s_zero trunc_sat_f64x2_u_zero"),
  ...run(SIMD, 0xfe, "f64x2", "convert_low_i32x4_s convert_low_i32x4_u"),
]);

/** The bytes of an instruction. */
export function opcode(name: string): readonly number[] {
  const bytes = OPCODES.get(name);
  if (bytes === undefined) throw new TypeError(`WebAssembly has no instruction ${name}.`);
  return bytes;
}

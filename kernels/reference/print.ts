// Prints IR as JavaScript. Only generated names and numbers reach the text.

import { refuseFar } from "../backend.ts";
import {
  type Access,
  type Compute,
  ELEMENT_BYTES,
  type Expr,
  type Instruction,
  type IrVariable,
  isFloat,
  lower,
  type Routine,
  type ScalarType,
  WAIT_MILLISECONDS,
} from "../ir/mod.ts";

const PRELUDE = `"use strict";
const { fround, imul, abs, sqrt, floor, ceil, trunc, clz32 } = Math;
const scratch = new DataView(new ArrayBuffer(8));
const byteMask = (bytes, start) => {
  let mask = 0;
  for (let k = 0; k < 32; k++) if (bytes[start + k] !== 0) mask |= 1 << k;
  return mask >>> 0;
};
const popcount = (x) => {
  x -= (x >>> 1) & 0x55555555;
  x = (x & 0x33333333) + ((x >>> 2) & 0x33333333);
  return imul((x + (x >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
};`;

const INFIX: Partial<Record<Compute["operator"], string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  shiftLeft: "<<",
  equal: "===",
  notEqual: "!==",
  less: "<",
  lessEqual: "<=",
};

function atom(expr: Expr): string {
  if (expr.kind !== "constant") return (expr as { name: string }).name;
  if (expr.type === "bool") return String(expr.value === 1);
  return `(${Object.is(expr.value, -0) ? "-0" : expr.value})`;
}

function rounded(type: ScalarType, text: string): string {
  if (type === "f32") return `fround(${text})`;
  if (type === "i32") return `(${text}) | 0`;
  return type === "u32" ? `(${text}) >>> 0` : text;
}

function operation({ operator, args, result: { type } }: Omit<Compute, "kind">): string {
  const [a, b, c] = args.map(atom);
  if (args[0].type === "bool" && INFIX[operator]) {
    return `${a} ${operator === "and" ? "&&" : operator === "or" ? "||" : "!=="} ${b}`;
  }
  if (operator === "mul" && !isFloat(type)) return `imul(${a}, ${b})`;
  if (INFIX[operator]) return `${a} ${INFIX[operator]} ${b}`;
  switch (operator) {
    case "neg":
      return `-${a}`;
    case "not":
      return type === "bool" ? `!${a}` : `~${a}`;
    case "min":
      return `${b} < ${a} ? ${b} : ${a}`;
    case "max":
      return `${a} < ${b} ? ${b} : ${a}`;
    case "shiftRight":
      return `${a} ${type === "i32" ? ">>" : ">>>"} ${b}`;
    case "trailingZeros":
      return `${a} === 0 ? 32 : 31 - clz32(${a} & -${a})`;
    case "select":
      return `${a} ? ${b} : ${c}`;
    case "convert": {
      if (args[0].type === "bool") return `${a} ? 1 : 0`;
      if (!isFloat(args[0].type) || isFloat(type)) return a;
      const [least, most] = type === "i32" ? [-0x80000000, 0x7fffffff] : [0, 0xffffffff];
      return `${a} < ${least} ? ${least} : ${a} > ${most} ? ${most} : ${a}`;
    }
    case "bitcast":
      return type === "f32"
        ? `scratch.setUint32(0, ${a}, true) ?? scratch.getFloat32(0, true)`
        : `scratch.setFloat32(0, ${a}, true) ?? scratch.getUint32(0, true)`;
    case "highWord":
    case "lowWord": {
      const offset = operator === "highWord" ? 4 : 0;
      return `scratch.setFloat64(0, ${a}, true) ?? scratch.getUint32(${offset}, true)`;
    }
    case "fromWords":
      return `scratch.setUint32(4, ${a}, true) ?? scratch.setUint32(0, ${b}, true) ?? ` +
        "scratch.getFloat64(0, true)";
    default:
      // abs, sqrt, floor, ceil, trunc and popcount are in the prelude under their own names.
      return `${operator}(${a})`;
  }
}

function position({ buffer, buffer: { element, address }, index }: Access): string {
  refuseFar(buffer, "reference");
  const shift = 31 - Math.clz32(ELEMENT_BYTES[element]);
  return `(${atom(address)} >>> ${shift}) + ${atom(index)}`;
}

const elementAt = (access: Access): string => `${access.buffer.element}[${position(access)}]`;

function printBlock(
  block: readonly Instruction[],
  nameOf: (named: IrVariable | Routine) => string,
): string {
  const print = (instruction: Instruction): string => {
    switch (instruction.kind) {
      case "compute":
        return rounded(instruction.result.type, operation(instruction));
      case "load":
      case "prefetch":
        return elementAt(instruction);
      case "byteMask":
        return `byteMask(u8, ${position(instruction)})`;
      case "store":
        return `${elementAt(instruction)} = ${atom(instruction.value)}`;
      case "accumulate":
        return `${elementAt(instruction)} ${INFIX[instruction.operator]}= ${
          atom(instruction.value)
        }`;
      case "atomic": {
        const { operation, value } = instruction;
        const rest = operation === "notify" ? "" : `, ${atom(value)}, ${WAIT_MILLISECONDS}`;
        return `Atomics.${operation}(i32, ${position(instruction)}${rest})`;
      }
      case "declare":
        return `let ${nameOf(instruction.variable)} = ${atom(instruction.value)}`;
      case "assign":
        return `${nameOf(instruction.variable)} = ${atom(instruction.value)}`;
      case "read":
        return nameOf(instruction.variable);
      case "if":
        return `if (${atom(instruction.condition)}) {\n${printBlock(instruction.body, nameOf)}} ` +
          `else {\n${printBlock(instruction.otherwise, nameOf)}}`;
      case "loop":
        return `for (;;) {\n${printBlock(instruction.body, nameOf)}}`;
      case "exitUnless":
        return `if (!${atom(instruction.condition)}) break`;
      case "call":
        return `${nameOf(instruction.routine)}(${instruction.args.map(atom).join(", ")})`;
      case "host":
        return `host(${atom(instruction.value)}) >>> 0`;
    }
  };
  return block.map((instruction) => {
    const binding = "result" in instruction ? `const ${instruction.result.name} = ` : "";
    return `${binding}${print(instruction)};\n`;
  }).join("");
}

/** The body of a function of `buffer` and `host` that returns the kernel as a function. */
export function printJavaScript(kernel: Routine): string {
  const names = new Map<IrVariable | Routine, string>();
  const nameOf = (named: IrVariable | Routine): string => {
    if (!names.has(named)) names.set(named, `n${names.size}`);
    return names.get(named)!;
  };
  const views = Object.keys(ELEMENT_BYTES).map((element) => {
    const kind = { f: "Float", i: "Int", u: "Uint" }[element[0]];
    return `const ${element} = new ${kind}${element.slice(1)}Array(buffer);`;
  });
  const functions = lower(kernel, () => 1).map(({ source, parameters, body, result }) => {
    const coerced = parameters.map(({ name, type }) => `${name} = ${rounded(type, name)};\n`);
    return `function ${nameOf(source)}(${parameters.map(atom).join(", ")}) {\n${coerced.join("")}` +
      `${printBlock(body, nameOf)}return ${result ? atom(result) : 0};\n}`;
  });
  return [PRELUDE, ...views, ...functions, `return ${nameOf(kernel)};`].join("\n");
}

// How a shader reaches memory. Every binding is an array of u32, and an array that is longer than
// one binding lies in several pages.

import { BackendError, refuseFar } from "../backend.ts";
import * as ir from "../ir/mod.ts";
import { atom, typeName } from "./expressions.ts";

/** Memory on the device, as a shader's text depends on it. */
export interface Paged {
  /** The words in each page but the last, a power of two. */
  readonly pageWords: number;
  readonly pageCount: number;
}

/** An IR buffer whose address counts from the start of `array`. */
export interface DeviceBuffer extends ir.IrBuffer {
  readonly array: Paged;
  /** The first and last page that it can touch. */
  readonly pages: readonly [number, number];
}

/** One page that a shader binds. */
export interface Binding {
  readonly array: Paged;
  readonly page: number;
  readonly writes: boolean;
}

type Use = "read" | "write" | "atomic";
type MemoryInstruction = Extract<ir.Instruction, { kind: "load" | "store" | "accumulate" }>;

/** The whole of `array`, for a routine that is printed as WGSL. */
export function deviceBuffer(array: Paged, element: ir.Element): DeviceBuffer {
  return { ...ir.bufferAt(element, 0), array, pages: [0, array.pageCount - 1] };
}

/** WGSL has no atomic addition of floats. */
const compareAndSwap = (word: string): string =>
  `var seen = atomicLoad(&${word});
loop {
  let sum = bitcast<u32>(bitcast<f32>(seen) + bitcast<f32>(value));
  let swap = atomicCompareExchangeWeak(&${word}, seen, sum);
  if (swap.exchanged) { break; }
  seen = swap.old_value;
}`;

function operationOn(verb: string, word: string, atomic: boolean): string {
  if (verb === "load") return atomic ? `return atomicLoad(&${word});` : `return ${word};`;
  if (verb === "store") return atomic ? `atomicStore(&${word}, value);` : `${word} = value;`;
  if (verb === "add_float") return compareAndSwap(word);
  return `${verb === "or" ? "atomicOr" : "atomicAdd"}(&${word}, value);`;
}

/** The bindings of one shader, and the functions through which it uses them. */
export class ShaderStorage {
  readonly bindings: Binding[] = [];
  readonly #uses = new Map<Paged, Use>();
  readonly #functions = new Map<string, string>();

  /** `blocks` is all that the shader does. An array is atomic only where that is needed. */
  constructor(blocks: readonly (readonly ir.Instruction[])[]) {
    ir.walk(blocks.flat(), (instruction) => {
      if (!("buffer" in instruction)) return;
      refuseFar(instruction.buffer, "webgpu");
      const { array } = instruction.buffer as DeviceBuffer;
      const known = this.#uses.get(array) ?? "read";
      const writes = instruction.kind === "store" && known === "read";
      this.#uses.set(
        array,
        instruction.kind === "accumulate" ? "atomic" : writes ? "write" : known,
      );
    });
  }

  /** A load as an expression, or a store or accumulation as a statement. */
  print(instruction: MemoryInstruction): string {
    const buffer = instruction.buffer as DeviceBuffer;
    const { element } = buffer;
    const type = typeName(ir.loadedType(element));
    const bytes = ir.ELEMENT_BYTES[element];
    const position = `(${atom(buffer.address)} / ${bytes}u + ${atom(instruction.index)})`;
    if (instruction.kind === "load") {
      const perWord = 4 / bytes;
      const load = this.#function("load", buffer);
      if (perWord === 1) return `bitcast<${type}>(${load}${position})`;
      const word = `bitcast<${type}>(${load}(${position} / ${perWord}u))`;
      return `extractBits(${word}, ${position} % ${perWord}u * ${8 * bytes}u, ${8 * bytes}u)`;
    }
    if (bytes < 4) throw new BackendError(`WebGPU cannot store a ${element}.`);
    const verb = instruction.kind === "store"
      ? "store"
      : type === "f32"
      ? "add_float"
      : instruction.operator;
    return `${this.#function(verb, buffer)}(${position}, bitcast<u32>(${atom(instruction.value)}))`;
  }

  /** The declarations of everything that `print` has used. */
  declarations(): string {
    const variables = this.bindings.map(({ array, writes }, slot) => {
      const word = this.#uses.get(array) === "atomic" ? "atomic<u32>" : "u32";
      return `@group(0) @binding(${slot}) var<storage, ${writes ? "read_write" : "read"}> ` +
        `page${slot}: array<${word}>;`;
    });
    return [...variables, ...this.#functions.values()].join("\n");
  }

  #slot(array: Paged, page: number): number {
    const slot = this.bindings.findIndex((own) => own.array === array && own.page === page);
    const writes = this.#uses.get(array) !== "read";
    return slot >= 0 ? slot : this.bindings.push({ array, page, writes }) - 1;
  }

  #function(verb: string, { array, pages: [first, last] }: DeviceBuffer): string {
    const slots = Array.from({ length: last - first + 1 }, (_, k) => this.#slot(array, first + k));
    const name = `${verb}_${slots.join("_")}`;
    const atomic = this.#uses.get(array) === "atomic";
    const within = array.pageCount > 1 ? `word % ${array.pageWords}u` : "word";
    const body = slots.map((slot, k) => {
      const operation = operationOn(verb, `page${slot}[${within}]`, atomic);
      const isLast = k === slots.length - 1;
      const guard = isLast ? "" : `if (word / ${array.pageWords}u == ${first + k}u) `;
      return `${guard}{\n${operation}\n}`;
    }).join(" else ");
    const signature = verb === "load" ? "(word: u32) -> u32" : "(word: u32, value: u32)";
    this.#functions.set(name, `fn ${name}${signature} {\n${body}\n}`);
    return name;
  }
}

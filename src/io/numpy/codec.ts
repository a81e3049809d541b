// Between the bytes of a .npy file and an array in row-major order.

import { describeValue } from "../../../kernels/checks.ts";
import { type Shape, showShape } from "../../tensor/internal.ts";
import { FileFormatError } from "../errors.ts";
import { checkSize } from "../source.ts";
import { fromHalf, toHalf } from "./half.ts";
import { decodeHeader, encodeHeader, pickleError } from "./header.ts";
import { NUMERIC, NUMERIC_DTYPES, type NumpyArray, type NumpyDType } from "./types.ts";

/** How the elements lie in a file. */
export interface NumpyLayout {
  /** `"little"` by default. */
  byteOrder?: "little" | "big";
  /** Whether the first axis changes fastest. */
  fortranOrder?: boolean;
}

/** What a JavaScript string takes beside its characters, roughly. */
const STRING_OVERHEAD = 24;

function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; width > 1 && start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

/** From column-major order to row-major. With the shape reversed, it is the way back. */
function toRowMajor(bytes: Uint8Array, shape: Shape, itemBytes: number): Uint8Array {
  const out = new Uint8Array(bytes.length);
  const strides = shape.map((_, axis) => shape.slice(0, axis).reduce((a, b) => a * b, itemBytes));
  const index = shape.map(() => 0);
  for (let to = 0, from = 0; to < out.length;) {
    for (let byte = 0; byte < itemBytes; byte++) out[to++] = bytes[from + byte];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++index[axis] < shape[axis]) break;
      from -= strides[axis] * shape[axis];
      index[axis] = 0;
    }
  }
  return out;
}

/** An element's type and size, and the size of the words in it that have a byte order. */
function parseDescr(descr: string): { dtype: NumpyDType; itemBytes: number; wordBytes: number } {
  const code = descr.replace(/^[<>|=]/, "");
  if (code.startsWith("O")) throw pickleError();
  if (/^[US]\d{1,9}$/.test(code)) {
    const wordBytes = code[0] === "U" ? 4 : 1;
    return { dtype: "str", itemBytes: Number(code.slice(1)) * wordBytes, wordBytes };
  }
  const dtype = NUMERIC_DTYPES.find((name) => NUMERIC[name].code === code);
  if (dtype === undefined) {
    throw new FileFormatError(
      `The element type ${describeValue(descr)} cannot be read. Convert it, as in ` +
        `array.astype(float).`,
    );
  }
  const wordBytes = NUMERIC[dtype].storage.BYTES_PER_ELEMENT;
  return { dtype, itemBytes: Number(code.slice(1)), wordBytes };
}

function decodeStrings(codes: Uint8Array | Uint32Array, count: number): string[] {
  const width = codes.length / count;
  return Array.from({ length: count }, (_, index) => {
    let end = (index + 1) * width;
    while (end > index * width && codes[end - 1] === 0) end--;
    let text = "";
    for (const code of codes.subarray(index * width, end)) {
      if (code > 0x10ffff) throw new FileFormatError(`Element ${index} is not valid text.`);
      text += String.fromCodePoint(code);
    }
    return text;
  });
}

/** Reads a whole .npy file. The result shares nothing with `bytes`. */
export function decodeArray(bytes: Uint8Array, maxBytes: number): NumpyArray {
  const { descr, fortranOrder, shape, start } = decodeHeader(bytes);
  const { dtype, itemBytes, wordBytes } = parseDescr(descr);
  const count = shape.includes(0) ? 0 : shape.reduce((a, b) => a * b, 1);
  const claimed = count * (itemBytes + (dtype === "str" ? STRING_OVERHEAD : 0));
  checkSize(`The shape ${showShape(shape)} needs`, claimed, maxBytes);
  const [needed, found] = [count * itemBytes, bytes.length - start];
  if (found !== needed) {
    throw new FileFormatError(
      `${found < needed ? "The file is truncated" : "The file holds more than one array"}: the ` +
        `shape ${showShape(shape)} of ${dtype} takes ${needed} bytes, found ${found}.`,
    );
  }
  const body = fortranOrder
    ? toRowMajor(bytes.subarray(start), shape, itemBytes)
    : bytes.slice(start);
  if (descr[0] === ">") swapBytes(body, wordBytes);
  const buffer = body.buffer as ArrayBuffer;
  if (dtype === "str") {
    const codes = wordBytes === 1 ? body : new Uint32Array(buffer);
    return { dtype, shape, data: decodeStrings(codes, count) };
  }
  if (dtype === "bool") return { dtype, shape, data: body.map((byte) => Number(byte !== 0)) };
  if (dtype !== "float16") return { dtype, shape, data: new NUMERIC[dtype].storage(buffer) };
  return { dtype, shape, data: new Float32Array(new Uint16Array(buffer)).map(fromHalf) };
}

function storedElements({ dtype, data }: NumpyArray): { code: string; words: ArrayBufferView } {
  if (dtype === "float16") {
    return { code: "f2", words: Uint16Array.from(data as Float32Array, toHalf) };
  }
  if (dtype !== "str") return { code: NUMERIC[dtype].code, words: data as ArrayBufferView };
  const codes = (data as string[]).map((text) => Array.from(text, (one) => one.codePointAt(0)!));
  const width = codes.reduce((most, { length }) => Math.max(most, length), 1);
  const words = new Uint32Array(codes.length * width);
  codes.forEach((each, index) => words.set(each, index * width));
  return { code: `U${width}`, words };
}

/** The header and the body of a .npy file. The body may share the array's data. */
export function encodeArray(array: NumpyArray, layout: NumpyLayout): [Uint8Array, Uint8Array] {
  const { byteOrder = "little", fortranOrder = false } = layout;
  const { code, words } = storedElements(array);
  const { itemBytes, wordBytes } = parseDescr(code);
  let body: Uint8Array = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  if (fortranOrder) body = toRowMajor(body, array.shape.toReversed(), itemBytes);
  if (byteOrder === "big") swapBytes(body = body.slice(), wordBytes);
  const descr = (wordBytes === 1 ? "|" : byteOrder === "big" ? ">" : "<") + code;
  return [encodeHeader({ descr, fortranOrder, shape: array.shape }), body];
}

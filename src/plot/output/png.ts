// Writes PNG, and animated PNG.

import { zlibSync } from "fflate";
import { concatenateBytes, crc32 } from "../../io/internal.ts";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** Eight bits for each of red, green, blue and alpha. */
const RGBA = Uint8Array.of(8, 6, 0, 0, 0);

function words(...values: number[]): Uint8Array {
  return Uint8Array.from(
    values.flatMap((value) => [value >>> 24, value >>> 16, value >>> 8, value]),
  );
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatenateBytes([new TextEncoder().encode(type), ...parts]);
  return concatenateBytes([words(body.length - 4), body, words(crc32(body))]);
}

/** A frame's rows, deflated. Each starts with the number of its filter, which is none. */
export function packPixels(pixels: Uint8Array, width: number): Uint8Array {
  const [rowBytes, height] = [4 * width, pixels.length / (4 * width)];
  const rows = new Uint8Array((rowBytes + 1) * height);
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
  }
  return zlibSync(rows, { level: 3 });
}

/** A file of packed frames. With several it loops through them. */
export function encodePng(
  frames: readonly Uint8Array[],
  width: number,
  height: number,
  frameMs = 0,
): Uint8Array {
  const moves = frames.length > 1;
  const parts = [SIGNATURE, chunk("IHDR", words(width, height), RGBA)];
  if (moves) parts.push(chunk("acTL", words(frames.length, 0)));
  let sequence = 0;
  frames.forEach((packed, at) => {
    const delay = Math.round(frameMs) << 16 | 1000;
    if (moves) {
      parts.push(chunk("fcTL", words(sequence++, width, height, 0, 0, delay), new Uint8Array(2)));
    }
    parts.push(at === 0 ? chunk("IDAT", packed) : chunk("fdAT", words(sequence++), packed));
  });
  return concatenateBytes([...parts, chunk("IEND")]);
}

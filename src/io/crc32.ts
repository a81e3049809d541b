// The checksum of zip and PNG files.

let tables: Int32Array | undefined;

/** Four tables: for a byte, and for a byte that one, two or three zero bytes follow. */
function makeTables(): Int32Array {
  const made = new Int32Array(1024);
  for (let byte = 0; byte < 256; byte++) {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    made[byte] = value;
  }
  for (let at = 256; at < 1024; at++) {
    made[at] = (made[at - 256] >>> 8) ^ made[made[at - 256] & 255];
  }
  return made;
}

/** The CRC-32 of `bytes`, continued from the checksum of what came before them. */
export function crc32(bytes: Uint8Array, previous: number = 0): number {
  const table = tables ??= makeTables();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = ~previous;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    sum ^= view.getInt32(at, true);
    sum = table[768 + (sum & 255)] ^ table[512 + (sum >>> 8 & 255)] ^
      table[256 + (sum >>> 16 & 255)] ^ table[sum >>> 24];
  }
  for (; at < bytes.length; at++) sum = table[(sum ^ bytes[at]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}

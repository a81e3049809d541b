// Reads a zip archive. fflate's own reader checks neither sizes nor checksums, so it only inflates.

import { crc32 } from "../crc32.ts";
import { FileFormatError } from "../errors.ts";
import { isNpy, isZip } from "./header.ts";

const END = 0x06054b50;
const END_64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
const LOCAL_ENTRY = 0x04034b50;
/** A field that holds this has its value in the zip64 extension. */
const OVERFLOWED = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** Deflate cannot shrink anything more than this. */
const MAX_RATIO = 1032;

/** A file in an archive. */
export interface ZipEntry {
  readonly name: string;
  /** The size that it claims to unpack to. */
  readonly size: number;
  readonly checksum: number;
  readonly method: number;
  readonly packed: Uint8Array;
}

function damaged(what: string): FileFormatError {
  return new FileFormatError(`The archive is damaged or truncated: ${what}.`);
}

/** The archive's directory. Nothing is unpacked. */
export function listZip(bytes: Uint8Array): ZipEntry[] {
  if (!isZip(bytes)) {
    const hint = isNpy(bytes) ? " It is one array, which readNpy reads." : "";
    throw new FileFormatError(`It does not start as a .npz archive does.${hint}`);
  }
  const part = (at: number, length: number) => {
    if (at < 0 || at + length > bytes.length) throw damaged("an entry lies outside the file");
    return bytes.subarray(at, at + length);
  };
  const read = (at: number, width: number) =>
    part(at, width).reduceRight((value, byte) => value * 256 + byte, 0);

  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 0xffff);
  while (end >= earliest && read(end, 4) !== END) end--;
  if (end < earliest) throw damaged("its directory is missing");
  let [count, at] = [read(end + 10, 2), read(end + 16, 4)];
  if (end >= 20 && read(end - 20, 4) === END_64_LOCATOR) {
    end = read(end - 12, 8);
    [count, at] = [read(end + 32, 8), read(end + 48, 8)];
  }

  const entries: ZipEntry[] = [];
  while (entries.length < count) {
    if (read(at, 4) !== DIRECTORY_ENTRY) throw damaged("its directory is broken");
    if (read(at + 8, 2) & 1) throw new FileFormatError("The archive is encrypted.");
    const name = new TextDecoder().decode(part(at + 46, read(at + 28, 2)));
    let extra = at + 46 + read(at + 28, 2);
    const extraEnd = extra + read(at + 30, 2);
    while (extra < extraEnd && read(extra, 2) !== 1) extra += 4 + read(extra + 2, 2);
    let wide = extra - 4;
    const [size, packedSize, local] = [24, 20, 42].map((offset) => read(at + offset, 4))
      .map((value) => value === OVERFLOWED && extra < extraEnd ? read(wide += 8, 8) : value);
    const localName = new TextDecoder().decode(part(local + 30, read(local + 26, 2)));
    if (read(local, 4) !== LOCAL_ENTRY || localName !== name) throw damaged("an entry is missing");
    const packed = part(local + 30 + read(local + 26, 2) + read(local + 28, 2), packedSize);
    entries.push({ name, size, checksum: read(at + 16, 4), method: read(at + 10, 2), packed });
    at = extraEnd + read(at + 32, 2);
  }
  if (at !== end) throw damaged("its directory is broken");
  return entries;
}

async function inflate({ packed, size }: ZipEntry): Promise<Uint8Array> {
  if (size > MAX_RATIO * packed.length) throw damaged("an entry claims more than it can hold");
  const { inflateSync } = await import("fflate");
  try {
    // The spare byte shows an entry that holds more than it claims.
    return inflateSync(packed, { out: new Uint8Array(size + 1) });
  } catch (error) {
    throw damaged((error as Error).message);
  }
}

/** An entry's content, checked against its size and checksum. */
export async function unpack(entry: ZipEntry): Promise<Uint8Array> {
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new FileFormatError(`It is packed by method ${entry.method}; only deflate can be read.`);
  }
  const content = entry.method === STORED ? entry.packed : await inflate(entry);
  if (content.length !== entry.size) throw damaged("the size is not the stated one");
  if (crc32(content) !== entry.checksum) throw damaged("the checksum does not match");
  return content;
}

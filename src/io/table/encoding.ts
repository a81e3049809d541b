// From a file's bytes to its text.

import { describeValue } from "../../../kernels/checks.ts";
import { FileFormatError } from "../errors.ts";

/** The longest string that V8 makes. */
const MAX_TEXT_BYTES = 2 ** 29 - 24;
/** Bytes 0x80 to 0x9f. Some releases of Node decode Windows-1252 as Latin-1, and miss these. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  const zeros = [0, 0];
  const start = bytes.subarray(0, 1024);
  start.forEach((byte, at) => zeros[at & 1] += Number(byte === 0));
  if (Math.max(...zeros) <= start.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new RangeError(`Unknown encoding ${describeValue(encoding)}.`);
  }
  try {
    const text = decoder.decode(bytes);
    if (decoder.encoding !== "windows-1252") return text;
    return text.replace(/[\x80-\x9f]/g, (found) => WINDOWS_1252[found.charCodeAt(0) - 0x80]);
  } catch {
    return undefined;
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** `text` in which every line ends with a line feed. A carriage return before one may stay. */
export function withLineFeeds(text: string): string {
  return text.replace(/\r(?!\r?\n)/g, "\n");
}

/** The text, whose lines end with line feeds. A guess at the encoding is added to `notes`. */
export function decodeText(bytes: Uint8Array, given: string | undefined, notes: string[]): string {
  if (bytes.length > MAX_TEXT_BYTES) throw new FileFormatError("A table holds under 512 MiB.");
  const known = given ?? markedEncoding(bytes);
  let text = decodeAs(known ?? "utf-8", bytes);
  if (text === undefined) {
    const loose = new TextDecoder(known).decode(bytes);
    const line = lineAt(loose, loose.indexOf("\ufffd"));
    // Text in a code page hardly ever forms a valid UTF-8 sequence by chance.
    if (known !== undefined || /[\x80-\u024f\u0370-\u03ff\u2000-\u22ff]/.test(loose)) {
      throw new FileFormatError(
        `Line ${line} is not valid ${known ?? "utf-8"}. The option encoding names another.`,
      );
    }
    text = decodeAs("windows-1252", bytes) ?? "";
    notes.push(`Line ${line} is not UTF-8, so the file was read as Windows-1252.`);
  }
  if (text.includes("\0")) {
    throw new FileFormatError(
      `Line ${lineAt(text, text.indexOf("\0"))} holds a zero byte, so this is not text in UTF-8, ` +
        `UTF-16 or a code page. Save the table as CSV.`,
    );
  }
  // DOS ended a file with Ctrl-Z.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return withLineFeeds(text.slice(0, end).replace(/^\ufeff+/, ""));
}

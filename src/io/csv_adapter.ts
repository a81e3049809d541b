// What `#csv` maps to where JSR cannot be reached: the part of @std/csv's interface that the
// product uses, over csv-parse and csv-stringify.

// The plain builds need Node's Buffer. The browser builds bring their own, which fails in Deno.
const [{ parse: parseRecords }, { stringify: stringifyRecords }] = await Promise.all(
  "Buffer" in globalThis
    ? [import("csv-parse/sync"), import("csv-stringify/sync")]
    : [import("csv-parse/browser/esm/sync"), import("csv-stringify/browser/esm/sync")],
);

/** The records of `input`, which may differ in length. Throws a SyntaxError for a stray quote. */
export function parse(input: string): string[][] {
  try {
    return parseRecords(input, {
      record_delimiter: ["\r\n", "\n"],
      relax_column_count: true,
      skip_empty_lines: true,
    });
  } catch (error) {
    throw new SyntaxError((error as Error).message, { cause: error });
  }
}

/** The records as text, each ended by CRLF. */
export function stringify(records: string[][], options: { separator?: string } = {}): string {
  return stringifyRecords(records, {
    delimiter: options.separator ?? ",",
    record_delimiter: "\r\n",
    quoted_match: /\n/,
  });
}

// Tables in Markdown, written as `deno fmt` would.

/** A row's cells by heading. */
export type TableRow = Readonly<Record<string, string>>;

export function formatTable(headings: readonly string[], rows: readonly TableRow[]): string {
  const body = rows.map((row) => headings.map((heading) => row[heading] ?? ""));
  const widths = headings.map(({ length }, column) =>
    Math.max(length, ...body.map((cells) => cells[column].length))
  );
  return [headings, widths.map((width) => "-".repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`).join("\n");
}

/** The rows of the table in `text` whose first heading is `firstHeading`, if there is one. */
export function parseTable(text: string, firstHeading: string): TableRow[] {
  const table = text.split("\n\n").find((block) => block.startsWith(`| ${firstHeading} `));
  const [headings, , ...body] = (table ?? "").trim().split("\n")
    .map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));
  return body.map((cells) => Object.fromEntries(headings.map((name, k) => [name, cells[k]])));
}

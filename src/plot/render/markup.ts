// Users' text as the text of an SVG or HTML document.

/** Without the characters that XML has no way to write. */
export function printable(text: string): string {
  // deno-lint-ignore no-control-regex
  return `${text}`.replace(/[\x00-\x1f\ufffe\uffff]|\p{Surrogate}/gu, " ");
}

/** Safe between tags and within quotes. */
export function escapeText(text: string): string {
  return printable(text).replace(/[&<>"']/g, (found) => `&#${found.charCodeAt(0)};`);
}

/** A little more than the width of `text`, in pixels. */
export function textWidth(text: string, fontSize: number): number {
  return 0.62 * fontSize * text.length;
}

/** A `<text>` element. `attributes` must not come from a user. */
export function textElement(text: string, x: number, y: number, attributes = ""): string {
  return `<text x="${x}" y="${y}" ${attributes}>${escapeText(text)}</text>`;
}

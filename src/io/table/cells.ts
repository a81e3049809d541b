// What one cell holds.

/** What spreadsheets, R and pandas write for a missing number. */
export const MISSING: readonly string[] = ["NA", "N/A", "n/a", "#N/A", "NULL", "null", "None"];

const [MINUS, POINT, ZERO] = [45, 46, 48];
const EXACT_DIGITS = 15;
const MAX_FORMATTED = 64;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const WITH_COMMA = /^[+-]?(?:\d+,\d+|,\d+)(?:[eE][+-]?\d+)?$/;
/** A thousand and more, or a fraction with three decimals. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED =
  /^[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?$/;
/** The true minus, and the dash that word processors put in its place. */
const OTHER_MINUS = /−|^–/g;
const SPECIAL = /^([+-]?)(?:(nan)|inf|infinity|∞)$/i;
const CURRENCY = /^([+\-−(]?)\s*\p{Sc}\s*|\s*\p{Sc}(?=\s*[)-]?$)/u;
const NEGATED = /^\(\s*([\d.,].*)\)$|^([\d.,].*)[-−]$/;
/** What starts a formula in a spreadsheet, or a comment here, after any marks that guard it. */
const NEEDS_GUARD = /^'*(?:\s*[=+\-@#＝＋－＠]|\t)/;

/** Where semicolons are the custom, a spreadsheet starts a cell at each, whatever the file's commas. */
const AFTER_SEMICOLON = /;(?='*[=+\-@])/g;

/** The character between a number's whole part and its fraction. */
export type DecimalMark = "." | ",";

/** A cell read as a number. */
export interface NumberCell {
  readonly value: number;
  /** The decimal mark that this reading takes. */
  readonly mark?: DecimalMark;
  /** Whether the mark could also group thousands, as in 1,234. */
  readonly doubtful?: boolean;
}

/** Most cells are a few digits around a point, which this reads several times faster. */
function readShort(cell: string, decimal?: DecimalMark): NumberCell | undefined {
  const start = cell.charCodeAt(0) === MINUS ? 1 : 0;
  if (cell.length - start > EXACT_DIGITS) return undefined;
  let [digits, divisor, point] = [0, start === 1 ? -1 : 1, -1];
  for (let at = start; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
      if (point >= 0) divisor *= 10;
    } else if (code === POINT && point < 0 && at > start && decimal !== ",") point = at;
    else return undefined;
  }
  if (cell.length === start) return undefined;
  const doubtful = !decimal && point >= 0 && cell.length - point === 4 && EITHER_WAY.test(cell);
  // Both numbers are exact, so their quotient is rounded as parsing would round it.
  return { value: digits / divisor, mark: point < 0 ? undefined : ".", doubtful };
}

/** The number in a trimmed cell, if it holds one. With `decimal`, the other mark only groups. */
export function readNumber(cell: string, decimal?: DecimalMark): NumberCell | undefined {
  const short = readShort(cell, decimal);
  if (short !== undefined) return short;
  const text = cell.replace(OTHER_MINUS, "-");
  if (decimal !== "," || !text.includes(".")) {
    if (PLAIN.test(text)) {
      if (!text.includes(".")) return { value: Number(text) };
      return { value: Number(text), mark: ".", doubtful: !decimal && EITHER_WAY.test(text) };
    }
  }
  if (decimal !== "." && WITH_COMMA.test(text)) {
    const doubtful = !decimal && EITHER_WAY.test(text);
    return { value: Number(text.replace(",", ".")), mark: ",", doubtful };
  }
  const [, group, written] = GROUPED.exec(text) ?? [];
  if (group !== undefined) {
    const mark = (written ?? { ".": ",", ",": "." }[group]) as DecimalMark | undefined;
    if (decimal && mark && mark !== decimal) return undefined;
    return { value: Number(text.replaceAll(group, "").replace(",", ".")), mark };
  }
  const special = SPECIAL.exec(text);
  if (special === null) return undefined;
  return { value: special[2] ? NaN : special[1] === "-" ? -Infinity : Infinity };
}

/** The number in a cell that a spreadsheet has formatted: `(65.25)`, `65.25-`, `€5` or `5%`. */
export function readFormatted(cell: string, decimal?: DecimalMark): NumberCell | undefined {
  if (cell.length > MAX_FORMATTED || !/\d/.test(cell)) return undefined;
  const bare = cell.replace(CURRENCY, "$1");
  const match = NEGATED.exec(bare);
  const negated = match?.[1] ?? match?.[2];
  const digits = (negated ?? bare).trim();
  const isPercent = digits.endsWith("%");
  const read = readNumber(isPercent ? digits.slice(0, -1).trimEnd() : digits, decimal);
  if (read === undefined) return undefined;
  // 7.1 / 100 is 0.07099999999999999.
  const size = isPercent ? Number((read.value / 100).toPrecision(EXACT_DIGITS)) : read.value;
  return { ...read, value: negated === undefined ? size : -size };
}

/** Whether digits would be lost in a number: those of 007, or of a 20-digit identifier. */
export function isIdentifier(cell: string, value: number): boolean {
  if (cell[0] === "0") return cell.length > 1 && /^\d+$/.test(cell);
  if (cell.length < 16 || !/^-?\d+$/.test(cell) || String(value) === cell) return false;
  return !Number.isFinite(value) || BigInt(value) !== BigInt(cell);
}

/** Text that a spreadsheet shows and does not evaluate. A lone CR would start a row there. */
export function guardText(text: string): string {
  const lines = text.replace(/\r\n?/g, "\n").replace(AFTER_SEMICOLON, ";'");
  return NEEDS_GUARD.test(lines) ? `'${lines}` : lines;
}

/** Undoes {@linkcode guardText}. */
export function unguardText(cell: string): string {
  const text = cell[0] === "'" && NEEDS_GUARD.test(cell) ? cell.slice(1) : cell;
  return text.includes(";'") ? text.replace(/;'(?='*[=+\-@])/g, ";") : text;
}

/** {@linkcode guardText}, and a heading that is a number does not pass for data. */
export function guardHeading(heading: string): string {
  return readNumber(heading) ? `'${heading}` : guardText(heading);
}

/** Undoes {@linkcode guardHeading}. */
export function unguardHeading(cell: string): string {
  return cell[0] === "'" && readNumber(cell.slice(1)) ? cell.slice(1) : unguardText(cell);
}

/** The shortest text that reads back as the same number, in single precision if `single`. */
export function writeNumber(value: number, single: boolean = false): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  // "-Infinity" would be a formula in a spreadsheet, and this is what NumPy and R read.
  if (value === -Infinity) return "-1e999";
  for (let digits = 7; single && digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

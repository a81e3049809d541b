// A column's heading: its name, and perhaps a unit, as in `time (ms)` or `V [mV]`.

import { parseUnit, type Unit, UnitSyntaxError } from "../../units/internal.ts";

const MAX_UNIT_CHARACTERS = 60;
/** The units that a heading in another letter case is taken to mean. */
const USUAL = "mV uV V pA nA uA mA nS uS mS pF nF uF Hz kHz um mm cm".split(" ");
const TIMES: [RegExp, string][] = [
  [/^(s|secs?|seconds?)$/i, "s"],
  [/^(ms|msecs?|milliseconds?)$/i, "ms"],
  [/^([uµμΜ]s|[uµμΜ]secs?|microseconds?)$/i, "us"],
];
const NAME_OF_A_TIME = /^t$|time|delay|duration|tau|latency|interval|onset|start|stop|spike/i;

/** A heading taken apart. */
export interface Heading {
  readonly name: string;
  readonly unit?: Unit;
  /** The unit as written, where it was taken to mean another spelling. */
  readonly respelled?: string;
}

/** Where the bracket opens that the last character closes, or -1. */
function openingBracket(text: string): number {
  if (text.endsWith("]")) return text.lastIndexOf("[");
  if (!text.endsWith(")")) return -1;
  for (let at = text.length - 1, depth = 0; at >= 0; at--) {
    depth += Number(text[at] === ")") - Number(text[at] === "(");
    if (depth === 0) return at;
  }
  return -1;
}

/** The unit that `text` spells, if any. */
export function unitOrNothing(text: string): Unit | undefined {
  if (text.length > MAX_UNIT_CHARACTERS || !/\p{L}/u.test(text)) return undefined;
  // 1e-3 and "10 ms" are values, although a unit may be spelled that way.
  if (/^[\d.+−-]/.test(text) && !/^1 ?\/|^10 ?(\^|\*\*)/.test(text)) return undefined;
  try {
    return parseUnit(text);
  } catch (error) {
    if (error instanceof UnitSyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** `TIME (MS)` is not in megasiemens, nor `V (MV)` in megavolts. */
function intendedSpelling(name: string, text: string): string {
  const time = TIMES.find(([pattern]) => pattern.test(text))?.[1];
  if (time && (text.length > 2 || text === time || NAME_OF_A_TIME.test(name))) return time;
  const literal = unitOrNothing(text);
  if (literal !== undefined && literal.magnitude < 1e6) return text;
  return USUAL.find((unit) => unit.toLowerCase() === text.toLowerCase()) ?? text;
}

/** Takes a heading apart. Brackets that hold no unit, as in `v[3]`, stay in the name. */
export function splitHeading(heading: string): Heading {
  const text = heading.trim().replace(/\s+/g, " ").normalize()
    .replace(/[（）［］]/g, (bracket) => bracket.normalize("NFKC"));
  const open = openingBracket(text);
  if (open < 1) return { name: text };
  const [name, written] = [text.slice(0, open).trim(), text.slice(open + 1, -1).trim()];
  const spelling = intendedSpelling(name, written);
  const unit = unitOrNothing(spelling);
  if (unit === undefined) return { name: text };
  return spelling === written ? { name, unit } : { name, unit, respelled: written };
}

/** The heading of a column with this name and unit. */
export function joinHeading(name: string, unit?: Unit): string {
  if (!unit?.shouldDisplayUnit) return name;
  const heading = `${name} (${unit})`;
  return splitHeading(heading).respelled ? `${name} (${unit.name})` : heading;
}

/** What two spellings of a name have in common. */
export function foldName(name: string): string {
  return name.normalize().toLowerCase().replace(/[\s_-]+/g, "");
}

/** The one of `names` that `wanted` means: itself, or the only one spelled like it. */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  if (names.includes(wanted)) return wanted;
  const alike = names.filter((name) => foldName(name) === foldName(wanted));
  return alike.length === 1 ? alike[0] : undefined;
}

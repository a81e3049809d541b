// Argument checks that every layer words in the same way.

const MAX_SHOWN_CHARACTERS = 60;

/** A short rendering of any value, for error messages. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    const cut = value.length > MAX_SHOWN_CHARACTERS;
    return JSON.stringify(cut ? `${value.slice(0, MAX_SHOWN_CHARACTERS)}…` : value);
  }
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const name = value.constructor?.name;
  return name === undefined || name === "Object" ? "an object" : `an instance of ${name}`;
}

/** Edits needed to turn one word into another. Swapping two neighbours counts as one. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= from.length; row++) {
    rows[row] = [row];
    for (let column = 1; column <= to.length; column++) {
      const swapped = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      rows[row][column] = Math.min(
        rows[row - 1][column] + 1,
        rows[row][column - 1] + 1,
        rows[row - 1][column - 1] + Number(from[row - 1] !== to[column - 1]),
        swapped ? rows[row - 2][column - 2] + 1 : Infinity,
      );
    }
  }
  return rows[from.length][to.length];
}

/** The candidate that `name` is most likely a misspelling of. Earlier candidates win ties. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const allowed = Math.max(1, Math.floor(name.length / 3) + Number(name.length > 3));
  let nearest: string | undefined;
  let least = allowed + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > allowed) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** A sentence to follow an "unknown name" message: the nearest name, or else a short list. */
export function suggestName(name: string, candidates: Iterable<string>): string {
  const known = [...candidates];
  const nearest = nearestName(name, known);
  if (nearest !== undefined) return ` Did you mean "${nearest}"?`;
  return known.length > 0 && known.length <= 16 ? ` Expected one of: ${known.join(", ")}.` : "";
}

/** Refuses anything but an object whose keys are all `known`. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${owner} expects an options object, found ${describeValue(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new TypeError(
      `Unknown option ${describeValue(key)} of ${owner}.${suggestName(key, known)}`,
    );
  }
}

/** Returns `value` if it is one of `choices`. */
export function checkChoice<Choice extends string>(
  what: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  const hint = suggestName(typeof value === "string" ? value : "", choices);
  throw new RangeError(`Unknown ${what} ${describeValue(value)}.${hint}`);
}

/** Returns `value` if it is a whole number from `min` to `max`. */
export function checkInteger(
  what: string,
  value: unknown,
  min: number = 0,
  max: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new RangeError(`${what} must be a whole number ${range}, found ${describeValue(value)}.`);
}

/** Returns `value` if it is a finite number that passes `test`, which `expected` puts in words. */
export function checkNumber(
  what: string,
  value: unknown,
  expected: string = "a finite number",
  test: (value: number) => boolean = () => true,
): number {
  if (typeof value === "number" && Number.isFinite(value) && test(value)) return value;
  throw new RangeError(`${what} must be ${expected}, found ${describeValue(value)}.`);
}

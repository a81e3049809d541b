// What the user edits: a model as plain texts.

/** The texts of a model. Each has a field of the same name on the page. */
export interface Sheet {
  readonly equations: string;
  readonly threshold: string;
  readonly reset: string;
  readonly refractory: string;
  readonly method: string;
  /** Lines of `name = expression`. */
  readonly initial: string;
  /** What a spike of an excitatory neuron does to its targets. */
  readonly excitatory: string;
  /** The same for an inhibitory one. */
  readonly inhibitory: string;
  readonly delay: string;
  /** Lines of `name = number unit [low, high]`, where the range is optional. */
  readonly parameters: string;
}

/** The network that every model is put into. */
export const NETWORK = { excitatory: 800, inhibitory: 200, outdegree: 80, dtMs: 0.1 } as const;

/** One line of `parameters`. */
export interface Setting {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly low: number;
  readonly high: number;
}

const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const SETTING = new RegExp(
  String.raw`^(${NUMBER})\*?([^[]*)(?:\[ *(${NUMBER}) *, *(${NUMBER}) *\])?$`,
);

/** The name and the rest of each line of the form `name = …`. */
export function assignmentsIn(text: string): [string, string][] {
  return text.split("\n").map((line) => line.replace(/#.*/, "").trim()).filter(Boolean)
    .map((line) => {
      const match = /^(\w+) *= *(.+)$/.exec(line);
      if (match) return [match[1], match[2]];
      throw new SyntaxError(`Expected "name = value", found "${line}".`);
    });
}

/** The parameters, each with the range of its slider. */
export function settingsIn(text: string): Setting[] {
  return assignmentsIn(text).map(([name, rest]) => {
    const match = SETTING.exec(rest);
    if (match === null) {
      throw new SyntaxError(
        `Expected a value such as "20 ms [5, 50]" for ${name}, found "${rest}".`,
      );
    }
    const value = Number(match[1]);
    const reach = Math.abs(value) || 1;
    const low = Math.min(value, Number(match[3] ?? value - reach));
    const high = Math.max(value, Number(match[4] ?? value + reach));
    return { name, value, unit: match[2].trim(), low, high };
  });
}

/** The parameters as text, with a column for each part. */
export function settingsText(settings: readonly Setting[]): string {
  const width = Math.max(...settings.map(({ name }) => name.length));
  return settings.map(({ name, value, unit, low, high }) =>
    `${name.padEnd(width)} = ${`${value} ${unit}`.padEnd(9)} [${low}, ${high}]`
  ).join("\n");
}

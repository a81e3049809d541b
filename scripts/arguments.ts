// Command lines: declared once, then parsed, checked and explained from that declaration.

import process from "node:process";
import { parseArgs } from "node:util";
import { suggestName } from "../kernels/internal.ts";

/** A mistake on the command line. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** `--help` was given. The message is the answer. */
export class HelpRequest extends Error {}

/** One option. Its `value` is the placeholder in the help; without one it is a switch. */
export interface Flag {
  readonly help: string;
  readonly value?: string;
}

/** What was given for each flag, and the arguments that are no flags. */
export interface Parsed<Flags> {
  readonly flags: {
    [Name in keyof Flags]?: Flags[Name] extends { value: string } ? string : boolean;
  };
  readonly positionals: string[];
}

/** Names and their descriptions, as two aligned columns. */
export function listing(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, description]) => `  ${name.padEnd(width)}  ${description}`).join("\n");
}

/** Parses `args`. `usage` heads the help, and at most `positionals` arguments may be no flags. */
export function parseArguments<const Flags extends Readonly<Record<string, Flag>>>(
  args: string[],
  usage: string,
  declared: Flags,
  positionals: number = 0,
): Parsed<Flags> {
  const entries = Object.entries<Flag>(declared);
  if (args.includes("--help") || args.includes("-h")) {
    const rows = entries.map(([name, { value, help }]) =>
      [`--${name} ${value ?? ""}`.trimEnd(), help] as const
    );
    throw new HelpRequest(`Usage: saltatory ${usage}\n\n${listing(rows)}`.trimEnd());
  }
  const options = Object.fromEntries(
    entries.map(([name, { value }]) => [name, { type: value ? "string" : "boolean" } as const]),
  );
  // Strict parsing would refuse a negative number, with words that name no remedy.
  const parsed = parseArgs({ args, options, strict: false, allowPositionals: true, tokens: true });
  for (const token of parsed.tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(declared, token.name)) {
      const hint = suggestName(token.rawName, entries.map(([name]) => `--${name}`));
      throw new UsageError(`Unknown option ${token.rawName}.${hint}`);
    }
    const wanted = declared[token.name].value !== undefined;
    const given = token.value !== undefined && !token.value.startsWith("--");
    if (wanted === given) continue;
    throw new UsageError(`${token.rawName} ${wanted ? "needs a" : "takes no"} value.`);
  }
  if (parsed.positionals.length > positionals) {
    throw new UsageError(`Unexpected argument "${parsed.positionals[positionals]}".`);
  }
  return { flags: parsed.values as Parsed<Flags>["flags"], positionals: parsed.positionals };
}

/** The number that a flag's text means, which must not be negative. */
export function numberFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value) && value >= 0) return value;
  throw new UsageError(`--${name} must be a number of at least 0, found "${text}".`);
}

/** Runs a program on the process's arguments, and turns what it throws into words and a status. */
export async function runMain(main: (args: string[]) => Promise<void>): Promise<void> {
  try {
    await main(process.argv.slice(2));
  } catch (error) {
    if (error instanceof HelpRequest) {
      console.log(error.message);
    } else {
      console.error(error instanceof UsageError ? error.message : String(error));
      process.exitCode = error instanceof UsageError ? 2 : 1;
    }
  }
}

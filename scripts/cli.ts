// The `saltatory` command, which every `deno task` runs too.

import { suggestName } from "../kernels/internal.ts";
import { VERSION } from "../kernels/version.ts";
import { listing, runMain, UsageError } from "./arguments.ts";
import { commands } from "./commands/catalogue.ts";

function overview(): string {
  const rows = Object.entries(commands).map(([name, { summary }]) => [name, summary] as const);
  return `Usage: saltatory COMMAND [options]\n\n${listing(rows)}\n\n` +
    "saltatory COMMAND --help lists a command's options, and saltatory --version the version.";
}

async function dispatch([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new UsageError(overview());
  if (["--help", "-h", "help"].includes(name)) return console.log(overview());
  if (name === "--version") return console.log(VERSION);
  if (!Object.hasOwn(commands, name)) {
    throw new UsageError(`Unknown command "${name}".${suggestName(name, Object.keys(commands))}`);
  }
  await (await commands[name].load()).main(args);
}

await runMain(dispatch);

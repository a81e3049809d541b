import { mkdir } from "node:fs/promises";
import { suggestName } from "../../kernels/internal.ts";
import { listing, parseArguments, UsageError } from "../arguments.ts";
import { examples } from "../examples/catalogue.ts";

/** Runs an example, and prints what it measured. */
export async function main(args: string[]): Promise<void> {
  const known = listing(Object.entries(examples).map(([name, { summary }]) => [name, summary]));
  const { flags, positionals: [name, input] } = parseArguments(
    args,
    `example NAME [FILE] [options]\n\n${known}`,
    {
      out: { value: "DIR", help: "where its files go (default: out/NAME)" },
      json: { help: "print the results as one line of JSON" },
    },
    2,
  );
  if (name === undefined) throw new UsageError(`Name an example:\n${known}`);
  if (!Object.hasOwn(examples, name)) {
    throw new UsageError(`Unknown example "${name}".${suggestName(name, Object.keys(examples))}`);
  }
  const out = flags.out ?? `out/${name}`;
  await mkdir(out, { recursive: true });
  const results = await (await examples[name].load()).main({ out, input });
  console.log(flags.json ? JSON.stringify(results) : results);
}

import { suggestName } from "../../kernels/internal.ts";
import { adapterName } from "../../kernels/profile.ts";
import { listing, parseArguments, UsageError } from "../arguments.ts";
import { readFiles, writeResult } from "../sweep/files.ts";
import { fitProfile } from "../sweep/profile.ts";
import { type Measurement, readResults, rowsWith, valuesOf } from "../sweep/results.ts";
import { verdicts } from "../terminal/verdicts.ts";

function chosenBy(rows: readonly Measurement[], condition: string): readonly Measurement[] {
  const [, column, value] = /^([^=]+)=(.+)$/.exec(condition) ?? [];
  if (!column) throw new UsageError(`--where takes COLUMN=VALUE, found "${condition}".`);
  const values = valuesOf(rows, column);
  if (values.includes(value)) return rowsWith(rows, column, value);
  const hint = values.length > 0
    ? suggestName(value, values)
    : suggestName(column, new Set(rows.flatMap(({ cells }) => [...cells.keys()])));
  throw new UsageError(`No row has ${condition}.${hint}`);
}

/** Fits the crossovers of sweeps, and saves them as a profile for dispatch. */
export async function main(args: string[]): Promise<void> {
  const { flags, positionals } = parseArguments(args, "fit-profile FILE… [options]", {
    out: { value: "FILE", help: "where the profile goes (default: out/profile.json)" },
    where: { value: "LIST", help: "fit only such rows, as in weights=many,dtype=f32" },
  }, Infinity);
  if (positionals.length === 0) throw new UsageError("Name the CSV file of a sweep.");
  const files = await readFiles(positionals);
  const results = await Promise.all(files.map(({ name, bytes }) => readResults(name, bytes)));
  // An adapter's name may have commas of its own.
  const conditions = flags.where?.split(/,(?=\w+=)/) ?? [];
  const rows = conditions.reduce(chosenBy, results.flatMap(({ measurements }) => measurements));
  const { profile, notes } = fitProfile(rows);
  const path = flags.out ?? "out/profile.json";
  await writeResult(path, `${JSON.stringify(profile, null, 2)}\n`, positionals);
  const caveat = profile.adapter.software ? ". It is software, and says nothing of a GPU" : "";
  console.log(listing([
    ["adapter", `${adapterName(profile.adapter).replace(/\p{Cc}/gu, " ")}${caveat}`],
    ...(["scatter", "gather"] as const).flatMap((side) =>
      verdicts(side, profile[side]).map(([name, verdict], at) =>
        [name, `${verdict} (${notes[side][at]})`] as const
      )
    ),
    ["profile", path],
  ]));
}

// Measures one shape of real models in this process, and prints the result as one line of JSON.
//
//     deno run -A bench/shapes.ts projections many --backend wasm --threads 1

import { suggestName } from "../kernels/internal.ts";
import { parseArguments, runMain, UsageError } from "../scripts/arguments.ts";
import { BENCHMARK_FLAGS, benchmarkSettings } from "../scripts/benchmark.ts";
import { areas } from "./shapes/areas.ts";
import { learning } from "./shapes/learning.ts";
import { nestTrials } from "./shapes/nest_trials.ts";
import { projections } from "./shapes/projections.ts";
import { recording } from "./shapes/recording.ts";
import type { Shape } from "./shapes/shape.ts";
import { trials } from "./shapes/trials.ts";

const SHAPES: Readonly<Record<string, Shape>> = {
  projections,
  areas,
  trials,
  "nest-trials": nestTrials,
  recording,
  learning,
};

function chosen<Item>(what: string, name: string, items: Readonly<Record<string, Item>>): Item {
  if (Object.hasOwn(items, name)) return items[name];
  throw new UsageError(`Unknown ${what} "${name}".${suggestName(name, Object.keys(items))}`);
}

await runMain(async (args) => {
  const { json: _, ...shared } = BENCHMARK_FLAGS;
  const usage = `shapes ${Object.keys(SHAPES).join("|")} [VARIANT] [options]`;
  const { flags, positionals: [name = "", variant] } = parseArguments(args, usage, {
    ...shared,
    duration: { value: "MS", help: "the model time of a run (default: the shape's own)" },
  }, 2);
  const { milliseconds, variants } = chosen("shape", name, SHAPES);
  const measure = chosen("variant", variant ?? Object.keys(variants)[0], variants);
  const settings = benchmarkSettings({ duration: `${milliseconds}`, ...flags });
  console.log(JSON.stringify(await measure(settings)));
});

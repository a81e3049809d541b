import { availableCores, whyNoThreads } from "../../kernels/internal.ts";
import { builtinBackends } from "../../kernels/mod.ts";
import { listing, parseArguments } from "../arguments.ts";

/** Says of each backend whether it can run here, and if not, why and what to do. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "doctor [options]", {
    json: { help: "print the findings as one line of JSON" },
  });
  const backends = await Promise.all(
    builtinBackends.map(async ({ name, precisions, probe }) => ({
      name,
      precisions,
      ...await probe(),
    })),
  );
  const threads = { cores: availableCores(), obstacle: whyNoThreads() };
  if (flags.json) return console.log(JSON.stringify({ backends, threads }));
  const rows = backends.flatMap((backend): [string, string][] =>
    backend.available
      ? [[backend.name, `available (${backend.precisions.join(", ")}): ${backend.detail}`]]
      : [[backend.name, `not available: ${backend.reason}.`], ["", backend.advice]]
  );
  const cores = threads.obstacle ? `only one: ${threads.obstacle}` : `up to ${threads.cores}`;
  console.log(listing([...rows, ["threads", cores]]));
}

import { numberFlag, parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkNetwork, benchmarkSettings } from "../benchmark.ts";
import { buildCoba, cobaSize } from "../workloads/coba.ts";
import { requireRoom } from "../workloads/size.ts";

/** Runs the COBA benchmark. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "coba [options]", {
    ...BENCHMARK_FLAGS,
    regenerate: { help: "store no synapses, and draw them again at each spike" },
    coupling: { value: "X", help: "a factor on all weights (default: 1)" },
  });
  const coupling = numberFlag("coupling", flags.coupling);
  const { scale, ...placement } = benchmarkSettings(flags);
  requireRoom(cobaSize({ scale, regenerate: flags.regenerate }), placement);
  await benchmarkNetwork(
    flags,
    (net, scale) => buildCoba(net, { scale, coupling, regenerate: flags.regenerate }),
  );
}

import { numberFlag, parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkNetwork } from "../benchmark.ts";
import { buildCoba } from "../workloads/coba.ts";

/** Runs the COBA benchmark. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "coba [options]", {
    ...BENCHMARK_FLAGS,
    coupling: { value: "X", help: "a factor on all weights (default: 1)" },
  });
  const coupling = numberFlag("coupling", flags.coupling);
  await benchmarkNetwork(flags, (net, scale) => buildCoba(net, { scale, coupling }));
}

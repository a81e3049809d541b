import { parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkNetwork } from "../benchmark.ts";
import { buildCobahh } from "../workloads/cobahh.ts";

/** Runs the COBAHH benchmark. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "cobahh [options]", BENCHMARK_FLAGS);
  await benchmarkNetwork(flags, buildCobahh);
}

import { Network } from "../../mod.ts";
import { numberFlag, parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkSettings, report, timed } from "../benchmark.ts";
import { buildCoba } from "../workloads/coba.ts";
import { spikeHash } from "../workloads/spike_hash.ts";

/** Runs the COBA benchmark. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "coba [options]", {
    ...BENCHMARK_FLAGS,
    coupling: { value: "X", help: "a factor on all weights (default: 1)" },
  });
  const { scale, durationMs, ...options } = benchmarkSettings(flags);
  const coupling = numberFlag("coupling", flags.coupling);
  const net = new Network(options);
  try {
    const [spikes, build_s] = await timed(async () => {
      const spikes = net.recordSpikes(buildCoba(net, { scale, coupling }));
      await net.run("0 ms");
      return spikes;
    });
    const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
    report({
      backend: net.backend,
      threads: net.threads,
      ranks: 1,
      neurons: net.neuronCount,
      synapses: net.synapseCount,
      build_s,
      run_s,
      rate_hz: spikes.meanRate().toDecimal("Hz"),
      spikes_sha256: await spikeHash(spikes),
    }, flags.json);
  } finally {
    await net.dispose();
  }
}

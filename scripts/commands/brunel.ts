import { Nest } from "../../src/nest/mod.ts";
import { parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkSettings, report, timed } from "../benchmark.ts";
import { buildBrunel } from "../workloads/brunel.ts";
import { spikeHash } from "../workloads/spike_hash.ts";

/** Runs Brunel's network. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "brunel [options]", {
    ...BENCHMARK_FLAGS,
    plastic: { help: "put STDP between the excitatory neurons" },
  });
  const { scale, durationMs, seed, ...placement } = benchmarkSettings(flags);
  const nest = new Nest({ ...placement, rng_seed: seed });
  try {
    const [{ cells, synapses, recorder }, build_s] = await timed(async () => {
      const built = buildBrunel(nest, { scale, plastic: flags.plastic });
      const recorder = nest.Create("spike_recorder", { time_in_steps: true });
      nest.Connect(built.cells, recorder, null, { delay: nest.min_delay });
      await nest.Prepare();
      return { ...built, recorder };
    });
    const [, run_s] = await timed(() => nest.Run(durationMs));
    for (const fallback of nest.fallbacks) console.error(fallback);
    const { times, senders } = recorder.events;
    report({
      backend: nest.backend,
      threads: nest.local_num_threads,
      ranks: 1,
      neurons: cells.length,
      synapses,
      build_s,
      run_s,
      rate_hz: times.length && times.length / cells.length / durationMs * 1000,
      // NEST stamps a spike with the end of its step, and counts nodes from 1.
      spikes_sha256: await spikeHash({
        steps: times.map((stamp) => stamp - 1),
        indices: senders.map((id) => id - 1),
      }),
    }, flags.json);
  } finally {
    await nest.dispose();
  }
}

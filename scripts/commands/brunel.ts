import { Nest, type NodeCollection } from "../../src/nest/mod.ts";
import { parseArguments } from "../arguments.ts";
import { benchmarkFlagsIn, benchmarkSettings, report, timed } from "../benchmark.ts";
import { brunelSize, buildBrunel } from "../workloads/brunel.ts";
import { spikesByStep } from "../workloads/nest_spikes.ts";
import { requireRoom } from "../workloads/size.ts";
import { spikeHash } from "../workloads/spike_hash.ts";

/** The mean weight of the plastic synapses of the first hundred neurons. */
function meanWeight(nest: Nest, excitatory: NodeCollection): number {
  const sources = excitatory.slice(0, Math.min(100, excitatory.length));
  const weights = [nest.GetConnections(sources, null, "stdp_synapse").get("weight")].flat();
  return (weights as number[]).reduce((sum, weight) => sum + weight, 0) / weights.length;
}

/** Runs Brunel's network. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "brunel [options]", {
    ...benchmarkFlagsIn("f64"),
    plastic: { help: "put STDP between the excitatory neurons" },
  });
  const { scale, durationMs, seed, ...placement } = benchmarkSettings(flags);
  const { backend, precision = "f64" } = placement;
  requireRoom(brunelSize({ scale, plastic: flags.plastic }), { backend, precision });
  const nest = new Nest({ ...placement, rng_seed: seed });
  try {
    const [{ cells, excitatory, synapses, recorder }, build_s] = await timed(async () => {
      const built = buildBrunel(nest, { scale, plastic: flags.plastic });
      const recorder = nest.Create("spike_recorder", { time_in_steps: true });
      nest.Connect(built.cells, recorder, null, { delay: nest.min_delay });
      await nest.Prepare();
      return { ...built, recorder };
    });
    const [, run_s] = await timed(() => nest.Run(durationMs));
    for (const fallback of nest.fallbacks) console.error(fallback);
    const spikes = spikesByStep(recorder.events);
    const count = spikes.steps.length;
    report({
      backend: nest.backend,
      threads: nest.local_num_threads,
      ranks: nest.num_processes,
      neurons: cells.length,
      synapses,
      build_s,
      run_s,
      rate_hz: count && count / cells.length / durationMs * 1000,
      ...flags.plastic && { mean_weight: meanWeight(nest, excitatory) },
      spikes_sha256: await spikeHash(spikes),
    }, flags.json);
  } finally {
    await nest.dispose();
  }
}

import { checkChoice } from "../../kernels/internal.ts";
import { coefficientOfVariation } from "../../src/metrics/mod.ts";
import { Nest } from "../../src/nest/mod.ts";
import { quantity } from "../../src/units/mod.ts";
import { listing, numberFlag, parseArguments, UsageError } from "../arguments.ts";
import { benchmarkFlagsIn, benchmarkSettings, report, timed } from "../benchmark.ts";
import { progressBar } from "../terminal/progress_bar.ts";
import {
  buildMicrocircuit,
  describeMicrocircuit,
  microcircuitSize,
  POPULATIONS,
} from "../workloads/microcircuit.ts";
import { drawMicrocircuit, type PopulationSpikes } from "../workloads/microcircuit_figure.ts";
import { spikesByStep } from "../workloads/nest_spikes.ts";
import { requireRoom } from "../workloads/size.ts";
import { spikeHash } from "../workloads/spike_hash.ts";

const FIGURE = "out/microcircuit.png";
const FLAGS = {
  ...benchmarkFlagsIn("f32"),
  indegree: { value: "X", help: "a factor on each neuron's inputs (default: that of --scale)" },
  input: { value: "KIND", help: "the background: poisson or dc (default: poisson)" },
  warmup: { value: "MS", help: "the model time before rates are taken (default: 500)" },
  figure: { value: "FILE", help: `where the raster goes (default without --json: ${FIGURE})` },
} as const;

/** The spikes after the warm-up, for populations whose neurons follow each other. */
function byPopulation(
  spikes: { steps: Uint32Array; indices: Uint32Array },
  sizes: readonly number[],
  { firstStep, dt }: { firstStep: number; dt: number },
): PopulationSpikes[] {
  let end = 0;
  return sizes.map((size, population) => {
    const start = end;
    end += size;
    const [indices, times]: number[][] = [[], []];
    spikes.indices.forEach((neuron, spike) => {
      if (neuron < start || neuron >= end || spikes.steps[spike] < firstStep) return;
      indices.push(neuron - start);
      times.push(spikes.steps[spike] * dt);
    });
    const { name } = POPULATIONS[population];
    return { name, size, indices, times: quantity(Float64Array.from(times), "ms") };
  });
}

/** The mean CV of the intervals, over the neurons that have two or more; or else null. */
function irregularity(spikes: PopulationSpikes): number | null {
  const known = Array.from(coefficientOfVariation(spikes).data).filter(Number.isFinite);
  return known.length === 0 ? null : known.reduce((sum, each) => sum + each) / known.length;
}

/** Runs the cortical microcircuit. */
export async function main(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, "microcircuit [options]", FLAGS);
  const { scale, durationMs, seed, precision = "f32", ...placement } = benchmarkSettings(flags);
  const warmupMs = numberFlag("warmup", flags.warmup) ?? 500;
  const indegreeScale = numberFlag("indegree", flags.indegree);
  if (indegreeScale === 0) throw new UsageError("--indegree must be more than 0.");
  const input = checkChoice("--input", flags.input ?? "poisson", ["poisson", "dc"]);
  const circuit = describeMicrocircuit({ scale, indegreeScale, input });
  requireRoom(microcircuitSize(circuit), { ...placement, precision });
  const sizes = circuit.populations.map(({ size }) => size);
  const nest = new Nest({ ...placement, rng_seed: seed, precision });
  try {
    const [recorder, build_s] = await timed(async () => {
      const populations = buildMicrocircuit(nest, circuit);
      const recorder = nest.Create("spike_recorder", { time_in_steps: true });
      for (const cells of populations) {
        nest.Connect(cells, recorder, null, { delay: nest.min_delay });
      }
      await nest.Prepare();
      return recorder;
    });
    const run = (label: string, milliseconds: number): Promise<void> => {
      const show = flags.json || nest.mpi_rank > 0 ? undefined : progressBar(label);
      return nest.Run(milliseconds, { onProgress: show && (({ fraction }) => show(fraction)) });
    };
    await run("Warming up", warmupMs);
    const [, run_s] = await timed(() => run("Running   ", durationMs));
    for (const fallback of nest.fallbacks) console.error(fallback);

    const spikes = spikesByStep(recorder.events);
    const dt = nest.resolution;
    const populations = byPopulation(spikes, sizes, { firstStep: Math.round(warmupMs / dt), dt });
    const rateOf = (count: number, size: number): number =>
      count && count / size / durationMs * 1000;
    const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
    const rates_hz = populations.map(({ indices, size }) => rateOf(indices.length, size));
    const cvs = populations.map(irregularity);
    report({
      backend: nest.backend,
      threads: nest.local_num_threads,
      ranks: nest.num_processes,
      neurons: total(sizes),
      synapses: total(circuit.pathways.map(({ count }) => count)),
      build_s,
      run_s,
      rate_hz: rateOf(total(populations.map(({ indices }) => indices.length)), total(sizes)),
      ...flags.json && { rates_hz, cvs },
      spikes_sha256: await spikeHash(spikes),
    }, flags.json);
    if (nest.mpi_rank > 0) return;
    const { figure = flags.json ? undefined : FIGURE } = flags;
    if (figure !== undefined) {
      await drawMicrocircuit(populations, warmupMs + durationMs, durationMs).save(figure);
    }
    if (flags.json) return;
    const columns = (...cells: string[]): string => cells.map((cell) => cell.padStart(12)).join("");
    console.log(`\n${
      listing([
        ["", columns("rate (Hz)", "published", "CV of ISI")],
        ...POPULATIONS.map(({ name, rate }, k) =>
          [name, columns(rates_hz[k].toFixed(3), `${rate}`, cvs[k]?.toFixed(2) ?? "–")] as const
        ),
      ])
    }\n\nThe raster is in ${figure}.`);
  } finally {
    await nest.dispose();
  }
}

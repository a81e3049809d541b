// 3,000 neurons with 120 inputs each: as 60 populations and 3,600 projections, or as one of each.

import { fixedIndegree, Network } from "../../mod.ts";
import { type BenchmarkSettings, timed } from "../../scripts/benchmark.ts";
import { laterRate } from "./later_rate.ts";
import { pacemaker } from "./pacemaker.ts";
import { scaled, type Shape, type ShapeResult } from "./shape.ts";

const AREAS = 60;
const NEURONS_PER_AREA = 50;
const INPUTS_PER_AREA = 2;
const SYNAPSE = { to: "v", weight: "1 uV", delay: "1 ms" };

async function measure(
  { scale, durationMs, ...options }: BenchmarkSettings,
  isMerged: boolean,
): Promise<ShapeResult> {
  const areas = scaled(AREAS, scale);
  const areasPerPopulation = isMerged ? areas : 1;
  await using net = new Network(options);
  const [populations, build_s] = await timed(async () => {
    const populations = Array.from(
      { length: areas / areasPerPopulation },
      () => net.population(pacemaker, NEURONS_PER_AREA * areasPerPopulation, { v: "9 mV" }),
    );
    for (const pre of populations) {
      for (const post of populations) {
        const rule = fixedIndegree(INPUTS_PER_AREA * areasPerPopulation);
        net.connect(pre, post, { rule, ...SYNAPSE });
      }
    }
    await net.run("0 ms");
    return populations;
  });
  const [, run_s] = await timed(() => net.run(`${durationMs} ms`));
  const { backend, threads, synapseCount: synapses } = net;
  return { backend, threads, synapses, build_s, run_s, rate_hz: await laterRate(net, populations) };
}

export const projections: Shape = {
  milliseconds: 10,
  variants: {
    one: (settings) => measure(settings, true),
    many: (settings) => measure(settings, false),
  },
};

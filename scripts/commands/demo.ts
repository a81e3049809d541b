import { Network } from "../../mod.ts";
import { raster } from "../../src/plot/mod.ts";
import { listing, parseArguments } from "../arguments.ts";
import { BENCHMARK_FLAGS, benchmarkSettings, timed } from "../benchmark.ts";
import { progressBar } from "../terminal/progress_bar.ts";
import { terminalRaster } from "../terminal/raster.ts";
import { buildCoba } from "../workloads/coba.ts";

const FIGURE = "out/demo.png";

/** Runs COBA, and shows what it did. */
export async function main(args: string[]): Promise<void> {
  const { json: _, ...declared } = BENCHMARK_FLAGS;
  const { flags } = parseArguments(args, "demo [options]", {
    ...declared,
    figure: { value: "FILE", help: `where to save the figure, by default ${FIGURE}` },
  });
  const { scale, durationMs, ...options } = benchmarkSettings(flags);
  const net = new Network(options);
  try {
    const spikes = net.recordSpikes(buildCoba(net, { scale }));
    const [neurons, synapses] = [net.neuronCount, net.synapseCount]
      .map((count) => count.toLocaleString("en"));
    console.log(`COBA (Vogels and Abbott 2005): ${neurons} neurons, ${synapses} synapses\n`);
    await net.run("0 ms");
    const show = progressBar(`Running ${durationMs} ms`);
    const [, seconds] = await timed(() =>
      net.run(`${durationMs} ms`, { onProgress: ({ fraction }) => show(fraction) })
    );
    const speed = (durationMs / 1000 / seconds).toPrecision(3);
    console.log(`\n${terminalRaster(spikes)}\n`);
    const { figure = FIGURE } = flags;
    await raster(spikes, { title: `COBA: ${neurons} neurons, ${synapses} synapses` }).save(figure);
    console.log(listing([
      ["mean rate", spikes.meanRate().toString(3)],
      ["backend", `${net.backend}, ${net.threads} ${net.threads === 1 ? "thread" : "threads"}`],
      ["speed", `${speed} times real time (${seconds.toPrecision(3)} s)`],
      ["figure", figure],
    ]));
  } finally {
    await net.dispose();
  }
}

import type { Network, Population } from "../../mod.ts";

/** The mean rate in Hz over a further 100 ms, for a shape that is timed without recorders. */
export async function laterRate(net: Network, populations: readonly Population[]): Promise<number> {
  const recorders = populations.map((cells) => net.recordSpikes(cells));
  await net.run("100 ms");
  const spikes = recorders.reduce((sum, { count }) => sum + count, 0);
  return spikes / net.neuronCount / 0.1;
}

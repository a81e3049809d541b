// The bytes and the time of an exchange of spikes, as CSV: `mpiexec -n 2 deno run -A bench/exchange.ts`.
//
// Two ranks are measured. For more, a stand-in for the library hands one rank a message from each of
// the others, which gives the bytes and that rank's own work. Their time in transit is an estimate.

import { defineNeuron } from "saltatory";
import { addGroup, Circuit } from "../src/engine/internal.ts";
import type { Library } from "../kernels/ranks/library.ts";
import { SpikeTrade } from "../src/engine/mpi/spike_trade.ts";
import { Spread } from "../src/engine/state/spread.ts";
import { currentWorld, World } from "../kernels/ranks/world.ts";
import { SI } from "../src/units/internal.ts";

const DT = 1e-4;
/** What is assumed of a cluster's network: 10 Gbit/s. */
const BYTES_PER_MICROSECOND = 1250;
const LOADS = [
  { neurons: 80_000, hertz: 3, steps: 1, repeats: 2000 },
  { neurons: 1_000_000, hertz: 10, steps: 15, repeats: 100 },
];

function median(times: number[]): number {
  return times.sort((a, b) => a - b)[times.length >> 1];
}

/** The median microseconds of `work`. */
function timeOf(repeats: number, work: () => void, prepare = () => {}): number {
  return median(Array.from({ length: repeats }, () => {
    prepare();
    const began = performance.now();
    work();
    return 1000 * (performance.now() - began);
  }));
}

function timeExchange(world: World, load: typeof LOADS[number]): number {
  const { neurons, hertz, steps, repeats } = load;
  const circuit = new Circuit({ dt: DT, seed: 0, precision: "f32", system: SI });
  const group = addGroup(
    circuit,
    defineNeuron({ equations: "v : 1", threshold: "v > 1" }),
    neurons,
  );
  const spread = new Spread(world);
  const { start, end } = spread.owned(group);
  group.spikes.reserve(steps);
  const [trade, write] = [new SpikeTrade(circuit, spread), group.spikes.writer()];
  const spikes = Math.ceil((end - start) * hertz * steps * DT);
  return timeOf(repeats, () => trade.trade(0, steps, false), () => {
    group.spikes.clear(0, steps);
    for (let k = 0; k < spikes; k++) {
      write(k % steps, start + Math.floor(k * (end - start) / spikes));
    }
    world.gather("line up", new Uint8Array());
  });
}

/** A library in which every rank sends what this one does. It notes the last exchange's traffic. */
function standIn(size: number) {
  const traffic = { bytes: 0, calls: 0 };
  const library = {
    rank: 0,
    size,
    machine: "",
    isDone: () => true,
    startGather(own: Uint8Array, all: Uint8Array): void {
      all.set(own);
      for (let done = own.length; done < all.length; done *= 2) all.copyWithin(done, 0, done);
      Object.assign(traffic, { bytes: all.length, calls: 1 });
    },
    startUnevenGather(own: Uint8Array, all: Uint8Array, counts: Int32Array, at: Int32Array): void {
      all.set(own.subarray(0, counts[0]));
      const end = at[1] * size;
      for (let done = at[1]; done < end; done *= 2) {
        all.copyWithin(done, 0, Math.min(done, end - done));
      }
      Object.assign(traffic, { bytes: traffic.bytes + counts[0] * size, calls: 2 });
    },
  };
  return { world: new World(library as unknown as Library), traffic };
}

const world = currentWorld();
if (world?.size !== 2) throw new Error("Run this under mpiexec -n 2.");
const hop = timeOf(20_000, () => world.gather("time a hop", new Uint8Array()));
const measured = LOADS.map((load) => timeExchange(world, load));
if (world.rank === 0) {
  console.log("neurons,hz,steps,ranks,bytes,hop_us,own_work_us,estimate_us,measured_us");
  LOADS.forEach((load, at) => {
    for (const ranks of [2, 10, 100, 1000]) {
      const { world, traffic } = standIn(ranks);
      const own = timeExchange(world, load);
      const estimate = own + traffic.calls * Math.ceil(Math.log2(ranks)) * hop +
        traffic.bytes / BYTES_PER_MICROSECOND;
      const times = [hop, own, estimate, ...ranks === 2 ? [measured[at]] : []];
      console.log(
        [
          load.neurons,
          load.hertz,
          load.steps,
          ranks,
          traffic.bytes,
          ...times.map((us) => us.toFixed(1)),
        ].join(),
      );
    }
  });
}

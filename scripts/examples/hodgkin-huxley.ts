// A Hodgkin–Huxley neuron's action potentials, and its rate as a function of the current.

import { HH } from "saltatory/dynamics";
import { lines, panels } from "saltatory/plot";
import { linspace, type Tensor, zeros } from "saltatory/tensor";
import { Quantity, quantity } from "saltatory/units";

const OPTIONS = { V_initializer: "-65 mV", dt: "0.01 ms" } as const;
const STEPS_PER_MS = 100;

/** 100 ms at 10 µA. */
function trace() {
  const neuron = new HH(1, OPTIONS).initState();
  const samples = { V: [] as number[], m: [] as number[], h: [] as number[], n: [] as number[] };
  let spikes = 0;
  for (let step = 0; step < 100 * STEPS_PER_MS; step++) {
    spikes += neuron.update("10 uA").item();
    samples.V.push(neuron.get("V").toDecimal("mV").item());
    for (const gate of ["m", "h", "n"] as const) {
      samples[gate].push(neuron.get(gate).mantissa.item());
    }
  }
  return {
    ...samples,
    spikes,
    times: quantity(samples.V.map((_, k) => (k + 1) / STEPS_PER_MS), "ms"),
  };
}

/** One neuron for each current. The spikes of 500 ms are counted, after 100 ms to settle. */
function rates(currents: Quantity<Tensor>): Quantity<Tensor> {
  const neurons = new HH(currents.size, { ...OPTIONS, initial: { I: currents } }).initState();
  let counts = zeros([currents.size]);
  for (let step = 0; step < 600 * STEPS_PER_MS; step++) {
    const spikes = neurons.update();
    if (step >= 100 * STEPS_PER_MS) counts = counts.add(spikes);
  }
  return new Quantity(counts.div(0.5), "Hz");
}

/** Draws the potential, the gates and the f–I curve. */
export async function main({ out }: { out: string }): Promise<Record<string, unknown>> {
  const { times, V, m, h, n, spikes } = trace();
  const currents = new Quantity(linspace(0, 20, 41), "uA");
  const curve = rates(currents);
  await panels([
    lines(times, quantity(V, "mV"), { title: "At 10 µA", x: "time", y: "V" }),
    lines(times, { m, h, n }, { x: "time", y: "gates" }),
    lines(currents, curve, { title: "f–I curve", x: "current", y: "rate", markers: true }),
  ]).save(`${out}/hodgkin-huxley.png`);
  return {
    spikes_at_10_uA: spikes,
    peak_mV: Math.max(...V),
    currents_uA: currents.mantissa.toArray(),
    rates_hz: curve.mantissa.toArray(),
  };
}

// One LIF neuron drives another through an alpha synapse.

import { allToAll } from "saltatory/connect";
import { Alpha, CUBA, ModelDynamics, SynapticProjection } from "saltatory/dynamics";
import { lif, withHardReset } from "saltatory/models";
import { lines, panels } from "saltatory/plot";
import { quantity } from "saltatory/units";

/** The LIF of older BrainPy, which resets in the step of the spike. */
const cell = withHardReset(lif).with({
  parameters: { V_reset: "-5 mV", V_th: "20 mV", tau: "10 ms" },
  order: ["integrate", { run: "V += jump" }, "threshold", "reset", "deliver"],
});

/** Runs 150 ms, and draws both potentials and the synapse's two variables. */
export async function main({ out }: { out: string }): Promise<Record<string, unknown>> {
  const dt = "0.1 ms";
  const [pre, post] = [0, 1].map(() => new ModelDynamics(cell, 1, { dt }).initState());
  const synapse = new Alpha(1, { tau: "10 ms" });
  const projection = new SynapticProjection(pre, post, allToAll(), {
    synapse,
    output: new CUBA(),
    g_max: "1 mS",
    dt,
  })
    .initState();
  const [times, spikes, preV, postV, g, h]: number[][] = [[], [], [], [], [], []];
  for (let step = 0; step < 1500; step++) {
    projection.update();
    if (pre.update("25 mA").item()) spikes.push(step / 10);
    post.update();
    times.push((step + 1) / 10);
    preV.push(pre.get("V").toDecimal("mV").item());
    postV.push(post.get("V").toDecimal("mV").item());
    g.push(synapse.get("g").toDecimal("mS").item());
    h.push(synapse.get("h").toDecimal("mS").item());
  }
  const time = quantity(times, "ms");
  await panels([
    lines(time, { pre: quantity(preV, "mV"), post: quantity(postV, "mV") }, { x: "time", y: "V" }),
    lines(time, { g: quantity(g, "mS"), h: quantity(h, "mS") }, { x: "time", y: "conductance" }),
  ]).save(`${out}/alpha-synapse.png`);
  return {
    pre_spikes_ms: spikes,
    first_peak_mS: Math.max(...g.slice(0, spikes[1] * 10)),
    peak_mS: Math.max(...g),
    post_peak_mV: Math.max(...postV),
  };
}

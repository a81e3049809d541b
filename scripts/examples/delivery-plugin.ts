// A way to deliver spikes from outside the library, which a network picks up.
//
// The usual walk along a row reads each synapse's target. In a dense projection most targets follow
// each other, so this plugin stores runs of them, and counts its way through each run.

import { defineNeuron, fixedProbability, Network } from "../../mod.ts";
import { type Backend, type DeliverySearch, ir, type SynapseRows } from "../../kernels/mod.ts";

/** From this density on, a run has five targets or more on average. */
const DENSE = 0.8;
/** Each thread's counter has a cache line to itself. */
const COUNTER_STRIDE = 8;

/** The runs of each source, and the first synapse and target of each run. */
function findRuns({ sources, indptr, indices }: SynapseRows) {
  const firstRun = new Uint32Array(sources + 1);
  const starts: number[] = [];
  for (let source = 0; source < sources; source++) {
    for (let synapse = indptr[source]; synapse < indptr[source + 1]; synapse++) {
      const goesOn = synapse > indptr[source] && indices[synapse] === indices[synapse - 1] + 1;
      if (!goesOn) starts.push(synapse);
    }
    firstRun[source + 1] = starts.length;
  }
  return {
    firstRun,
    firstSynapse: Uint32Array.from([...starts, indices.length]),
    firstTarget: Uint32Array.from(starts, (synapse) => indices[synapse]),
  };
}

function emitWalk({ code, memory, spikes, count, thread, start, end, act }: DeliverySearch): void {
  const span = (starts: ir.IrBuffer, index: ir.Expr): ir.Expr[] =>
    [index, ir.add(index, 1)].map((at) => code.load(starts, at));
  code.for(0, count, (position) => {
    const source = code.load(spikes, position);
    const [firstRun, endRun] = span(memory.firstRun, source);
    code.for(firstRun, endRun, (run) => {
      const [firstSynapse, endSynapse] = span(memory.firstSynapse, run);
      const first = code.load(memory.firstTarget, run);
      const from = ir.max(first, start);
      const to = ir.max(from, ir.min(ir.add(first, ir.sub(endSynapse, firstSynapse)), end));
      code.for(
        from,
        to,
        (target) => act(ir.add(firstSynapse, ir.sub(target, first)), source, target),
      );
      const visited = ir.convert("f64", ir.sub(to, from));
      code.accumulate("add", memory.visits, ir.mul(thread, COUNTER_STRIDE), visited);
    });
  });
}

/** Delivers along runs of targets. At the end, `report` learns how many synapses it has visited. */
export function targetRuns(report?: (visits: number) => void): Backend {
  return {
    name: "target-runs",
    precisions: ["f32", "f64"],
    probe: () => Promise.resolve({ available: true, detail: "IR, for any CPU backend" }),
    delivery: {
      refuses: ({ at, minDelay, maxDelay }) =>
        at === "arrival" && minDelay < maxDelay
          ? "it would walk each row once for every delay"
          : undefined,
      claims: ({ sources, targets, synapses }) =>
        synapses >= DENSE * sources * targets ? "the rows are dense, so runs are long" : undefined,
      load: (rows) => ({
        memory: { ...findRuns(rows), visits: new Float64Array(rows.threads * COUNTER_STRIDE) },
        emit: emitWalk,
        dispose: ({ visits }) => report?.([...visits].reduce((sum, own) => sum + own)),
      }),
    },
  };
}

const cell = defineNeuron({
  equations: "dv/dt = (20*mV - v) / (10*ms) : volt",
  threshold: "v > 15*mV",
  reset: "v = 0*mV",
});

async function simulate(plugins: Backend[]) {
  await using net = new Network({ seed: 1, plugins });
  const cells = net.population(cell, 500, { v: "15*mV*rand()" });
  const common = { to: "v", delay: "1 ms" };
  net.connect(cells, cells, { ...common, rule: fixedProbability(0.95), weight: "-20*uV*rand()" });
  net.connect(cells, cells, { ...common, rule: fixedProbability(0.02), weight: "0.1 mV" });
  await net.run("200 ms");
  const { parts: [, dense, sparse] } = await net.explain();
  return { dense, sparse, voltages: cells.get("v").toDecimal("mV").data };
}

/** Runs a network with and without the plugin, and reports what delivered its spikes. */
export async function main(): Promise<Record<string, unknown>> {
  let visits = 0;
  const builtin = await simulate([]);
  const { dense, sparse, voltages } = await simulate([targetRuns((own) => visits += own)]);
  return {
    dense_projection: `${dense.strategy}: ${dense.reason}`,
    sparse_projection: `${sparse.strategy}: ${sparse.reason}`,
    synapses_visited_by_plugin: visits,
    same_result: voltages.every((value, neuron) => value === builtin.voltages[neuron]),
  };
}

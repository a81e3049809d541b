import assert from "node:assert/strict";
import { describe, it } from "#bdd";
import { firingRates } from "saltatory/metrics";
import { Nest, toSpikes } from "saltatory/nest";

describe("toSpikes", () => {
  it("gives the chosen nodes' spikes to the statistics, silent nodes included", async () => {
    await using nest = new Nest();
    const sources = nest.Create("spike_generator", 3);
    sources.set([{ spike_times: [1] }, { spike_times: [2, 4] }, { spike_times: [] }]);
    const recorder = nest.Create("spike_recorder");
    nest.Connect(sources, recorder);
    await nest.Simulate(10);
    const spikes = toSpikes(recorder.events, sources.slice(1), { duration: 10 });
    assert.equal(`${spikes.times}`, "[2, 4] ms");
    assert.equal(`${firingRates(spikes)}`, "[200, 0] Hz");
    assert.throws(() => firingRates(recorder.events as never), /toSpikes/);
    assert.throws(() => toSpikes(recorder as never, sources), /recorder's events/);
  });
});

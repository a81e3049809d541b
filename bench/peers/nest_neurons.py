"""Times one workload of bench/nest_neurons.ts in NEST, on one thread. Its argument is JSON."""
import json
import sys
import time

import nest

job = json.loads(sys.argv[1])
nest.verbosity = nest.VerbosityLevel.ERROR
cells = nest.Create(job["model"], job["size"], job["params"])
if "synapse" in job:
    nest.Connect(cells, cells, job["rule"], job["synapse"])
else:
    cells.V_m = [v + job["spread"] * k / job["size"] for k, v in enumerate(cells.V_m)]
    # Without a connection, NEST would take the steps one at a time, which is slower.
    nest.Connect(nest.Create("parrot_neuron"), nest.Create("parrot_neuron"))
nest.Simulate(job["warmUp"])
seconds, spikes = [], 0
for _ in range(job["repeats"]):
    began = time.perf_counter()
    nest.Simulate(job["ms"])
    seconds.append(time.perf_counter() - began)
    spikes += nest.local_spike_counter
print("\n" + json.dumps({"seconds": min(seconds), "spikes": spikes}))

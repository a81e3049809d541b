"""Brunel's (2000) model A in NEST, with or without STDP. SETTING is the number of threads."""
import time

import nest
import numpy as np

from serving import milliseconds, peak_mebibytes, scale, seed, serve, setting, workload

EXCITATORY, INHIBITORY = round(10000 * scale), round(2500 * scale)
NEURON = {"C_m": 1., "tau_m": 20., "t_ref": 2., "E_L": 0., "V_reset": 10., "V_m": 0., "V_th": 20.}
# Reading all ten million weights would take minutes.
SAMPLED_SOURCES = 100


def measure():
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(local_num_threads=int(setting), rng_seed=seed)
    began = time.perf_counter()
    cells = nest.Create("iaf_psc_delta", EXCITATORY + INHIBITORY, NEURON)
    excitatory, inhibitory = cells[:EXCITATORY], cells[EXCITATORY:]
    static = {"synapse_model": "static_synapse", "weight": 0.1, "delay": 1.5}
    nest.Connect(nest.Create("poisson_generator", params={"rate": 20000.}), cells, None, static)
    from_excitatory = {"rule": "fixed_indegree", "indegree": 1000}
    if workload == "plastic":
        plastic = {**static, "synapse_model": "stdp_synapse", "Wmax": 0.2}
        nest.Connect(excitatory, excitatory, from_excitatory, plastic)
        nest.Connect(excitatory, inhibitory, from_excitatory, static)
    else:
        nest.Connect(excitatory, cells, from_excitatory, static)
    from_inhibitory = {"rule": "fixed_indegree", "indegree": 250}
    nest.Connect(inhibitory, cells, from_inhibitory, {**static, "weight": -0.5})
    nest.Prepare()
    built = time.perf_counter()
    nest.Run(milliseconds)
    result = {
        "version": nest.__version__,
        "backend": "C++",
        "threads": int(setting),
        "build_s": built - began,
        "run_s": time.perf_counter() - built,
        "rate_hz": nest.local_spike_counter / len(cells) / milliseconds * 1000,
        "memory_mib": peak_mebibytes(),
    }
    nest.Cleanup()
    if workload == "plastic":
        sample = nest.GetConnections(excitatory[:SAMPLED_SOURCES], synapse_model="stdp_synapse")
        result["mean_weight"] = float(np.mean(sample.get("weight")))
    return result


serve(measure)

"""The cortical microcircuit in NEST. SETTING is the number of threads.

A last argument gives the network as JSON, from scripts/workloads/microcircuit.ts, and the warm-up.
"""
import json
import sys
import time
from math import inf

import nest

from serving import milliseconds, peak_mebibytes, seed, serve, setting

circuit = json.loads(sys.argv[6])


def build():
    cells = []
    for population in circuit["populations"]:
        values = {"I_e": population["current"], "V_m": nest.random.normal(*population["voltage"])}
        cells.append(nest.Create("iaf_psc_exp", population["size"], {**circuit["neuron"], **values}))
        if population["rate"] > 0:
            generator = nest.Create("poisson_generator", params={"rate": population["rate"]})
            nest.Connect(generator, cells[-1], None, circuit["background"])
    for pathway in circuit["pathways"]:
        weight, delay = pathway["weight"], pathway["delay"]
        low, high = (0., inf) if weight > 0 else (-inf, 0.)
        nest.Connect(
            cells[pathway["source"]],
            cells[pathway["target"]],
            {"rule": "fixed_total_number", "N": pathway["count"]},
            {
                "weight": nest.math.redraw(nest.random.normal(weight, abs(weight) / 10), low, high),
                "delay": nest.math.redraw(nest.random.normal(delay, delay / 2), nest.resolution / 2, inf),
            },
        )
    return sum(map(len, cells))


def measure():
    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(local_num_threads=int(setting), rng_seed=seed)
    began = time.perf_counter()
    neurons = build()
    nest.Prepare()
    build_s = time.perf_counter() - began
    nest.Run(circuit["warmup"])
    began = time.perf_counter()
    nest.Run(milliseconds)
    result = {
        "version": nest.__version__,
        "backend": "C++",
        "threads": int(setting),
        "build_s": build_s,
        "run_s": time.perf_counter() - began,
        "rate_hz": nest.local_spike_counter / neurons / milliseconds * 1000,
        "memory_mib": peak_mebibytes(),
    }
    nest.Cleanup()
    return result


serve(measure)

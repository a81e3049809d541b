"""COBA and Brunel's (2000) model A in ANNarchy, in float32. SETTING is the number of threads."""
import math
import os
import sys
import tempfile
import time

# ANNarchy's build calls the first Python on the PATH, which has to be this environment's.
os.environ["PATH"] = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]

import ANNarchy as ann
import numpy as np
from scipy.stats import poisson

from serving import milliseconds, peak_mebibytes, scale, seed, serve, setting, workload

THREADS = int(setting)
DT = 0.1


def coba(net):
    size = round(4000 * scale)
    excitatory = round(0.8 * size)
    random = np.random.default_rng(seed)

    def fixed_outdegree(pre, post, dt, ranks):
        """ANNarchy's own fixed_number_post takes quadratic time to build."""
        targets = np.concatenate([random.choice(post.size, 80, replace=False) for _ in ranks])
        sources = np.repeat(ranks, 80)[np.argsort(targets, kind="stable")]
        synapses = ann.LILConnectivity(dt=dt)
        for target, row in enumerate(np.split(sources, np.cumsum(np.bincount(targets))[:-1])):
            synapses.add(target, row.tolist(), [1.], [0.])
        return synapses

    # Forward Euler, the cheapest of its methods.
    cells = net.create(size, ann.Neuron(equations="""
        dv/dt = (-40.0 - v - g_exc*v + g_inh*(-80.0 - v))/20.0
        dg_exc/dt = -g_exc/5.0
        dg_inh/dt = -g_inh/10.0""", spike="v >= -50.0", reset="v = -60.0", refractory=5.))
    cells.v = random.normal(-55, 2, size)
    pathways = (range(excitatory), "exc", 0.6), (range(excitatory, size), "inh", 6.7)
    for ranks, target, weight in pathways:
        synapse = ann.Synapse(pre_spike=f"g_target += {weight}")
        net.connect(cells, cells, target, synapse).from_function(
            fixed_outdegree, ranks=ranks, storage_format="csr", storage_order="pre_to_post")
    return cells


def brunel(net):
    excitatory, inhibitory = round(10000 * scale), round(2500 * scale)
    # ANNarchy has no Poisson distribution, so the drive of 2 spikes a step inverts its
    # distribution function on one uniform number.
    drive = " + ".join(f"ite(u > {p:.8f}, 0.1, 0.0)" for p in poisson.cdf(range(12), 2))
    cells = net.create(excitatory + inhibitory, ann.Neuron(equations=f"""
        u = Uniform(0.0, 1.0)
        v = v*{math.exp(-DT / 20)} + g_exc + {drive}""",
        spike="v >= 20.0", reset="v = 10.0", refractory=2.))
    # On several threads, the faster order has no delays.
    order = "pre_to_post" if THREADS == 1 else "post_to_pre"
    pathways = (cells[:excitatory], 1000, 0.1), (cells[excitatory:], 250, -0.5)
    for sources, indegree, weight in pathways:
        net.connect(sources, cells, "exc").fixed_number_pre(
            indegree, weight, 1.5, allow_self_connections=True,
            storage_format="csr", storage_order=order)
    return cells


with tempfile.TemporaryDirectory() as folder:
    began = time.perf_counter()
    net = ann.Network(dt=DT, seed=seed)
    net.config(num_threads=THREADS, dtype=ann.float32, disable_parallel_rng=False)
    cells = {"coba": coba, "brunel": brunel}[workload](net)
    spikes = net.monitor(cells, "spike")
    net.compile(f"{folder}/build", compiler_flags="-O3 -march=native -ffast-math", silent=True)
    build_s = time.perf_counter() - began

    def measure():
        began = time.perf_counter()
        net.simulate(milliseconds)
        result = {
            "version": ann.__release__,
            "backend": "C++",
            "threads": THREADS,
            "build_s": build_s,
            "run_s": time.perf_counter() - began,
            "memory_mib": peak_mebibytes(),
        }
        count = sum(map(len, spikes.get("spike").values()))
        net.reset()
        return {**result, "rate_hz": count / cells.size / milliseconds * 1000}

    serve(measure)

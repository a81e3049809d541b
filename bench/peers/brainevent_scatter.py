"""brainevent's binary_fcnmv scatter on each of its CPU backends, for bench/scatter.ts.

Its arguments are FOLDER ROWS CONNECTIONS WEIGHTS. It measures once for each line that it reads,
both call by call and inside one compiled loop, and reports the fastest way.
"""
import json
import os
import sys
import time

os.environ["JAX_PLATFORMS"] = "cpu"

import brainevent
import jax
import jax.numpy as jnp
import numpy as np

folder, rows, connections, kind = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]


def load(name, dtype, *shape):
    return jnp.asarray(np.fromfile(f"{folder}/{name}", dtype).reshape(shape))


indices = load("indices", np.int32, rows, connections)
weights = load("weights", np.float32, *((1,) if kind == "one" else (rows, connections)))
spikes = load("spikes", np.bool_, -1, rows)
vectors = list(spikes)


def ways(backend):
    def product(weights, indices, vector):
        return brainevent.binary_fcnmv(
            weights, indices, vector, shape=(rows, rows), transpose=True, backend=backend)

    @jax.jit
    def looped(weights, indices, spikes):
        step = lambda _, vector: (product(weights, indices, vector), None)
        return jax.lax.scan(step, jnp.zeros(rows, jnp.float32), spikes)[0]

    single = jax.jit(product)

    def called():
        for vector in vectors:
            result = single(weights, indices, vector)
        return result

    return {
        f"{backend} in a compiled loop": lambda: looped(weights, indices, spikes),
        f"{backend} call by call": called,
    }


def timed(run):
    began = time.perf_counter()
    result = jax.block_until_ready(run())
    return (time.perf_counter() - began) / len(vectors), result


def fastest_of(run, seconds):
    end = time.perf_counter() + seconds
    best = timed(run)[0]
    while time.perf_counter() < end:
        best = min(best, timed(run)[0])
    return best


candidates = {}
for backend in brainevent.binary_fcnmv_p.available_backends("cpu"):
    # One product tells a backend that visits every connection from one that is worth timing.
    single = jax.jit(lambda w, i, v: brainevent.binary_fcnmv(
        w, i, v, shape=(rows, rows), transpose=True, backend=backend))
    once = lambda: single(weights, indices, vectors[0])
    timed(once)
    candidates[backend] = min(timed(once)[0] for _ in range(2))
runs = {}
for backend, seconds in candidates.items():
    if seconds < 5 * min(candidates.values()):
        runs.update(ways(backend))
for run in runs.values():
    timed(run)

for _ in sys.stdin:
    seconds, name = min((fastest_of(run, 0.05), name) for name, run in runs.items())
    print("\n" + json.dumps({
        "version": brainevent.__version__,
        "backend": name,
        "run_s": seconds,
        "checksum": float(np.asarray(runs[name](), np.float64) @ np.arange(rows)),
    }), flush=True)

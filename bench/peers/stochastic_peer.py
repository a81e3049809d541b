"""Times the sc-neurocore engine for bench/stochastic.ts: one case for each line that it reads.

Its argument is the number of threads. A line is a case's name and the seconds to spend on it. The
answer is the mean microseconds of one call.
"""

import sys
import time

import numpy as np
import sc_neurocore_engine as engine

engine.set_num_threads(int(sys.argv[1]))
random = np.random.default_rng(1)
bits = random.integers(0, 2, 1_000_000, dtype=np.uint8)
packed = engine.pack_bitstream_numpy(bits)
currents = random.integers(0, 256, 100_000, dtype=np.int16)
probabilities = random.uniform(size=1000)
samples = random.uniform(size=(100, 64))
sample, listed = samples[0], samples[0].tolist()
streams = engine.batch_encode_numpy(sample)
layer = engine.DenseLayer(64, 32, 1024)
cases = {
    "pack": lambda: engine.pack_bitstream_numpy(bits),
    "unpack": lambda: engine.unpack_bitstream_numpy(packed, len(bits)),
    "popcount": lambda: engine.popcount_numpy(packed),
    "batchEncode": lambda: engine.batch_encode_numpy(probabilities),
    "batchLifRun": lambda: engine.batch_lif_run(100_000, 20, 256, 128),
    "batchLifRunVarying": lambda: engine.batch_lif_run_varying(20, 256, currents),
    "batchLifRunMulti": lambda: engine.batch_lif_run_multi(100, 100_000, 20, 256, currents[:100]),
    "forward": lambda: layer.forward(listed),
    "forwardFast": lambda: layer.forward_numpy(sample),
    "forwardPrepacked": lambda: layer.forward_prepacked_numpy(streams),
    "forwardBatch": lambda: layer.forward_batch_numpy(samples),
}


def mean_microseconds(run, seconds):
    calls, start = 0, time.perf_counter()
    while calls == 0 or time.perf_counter() - start < seconds:
        run()
        calls += 1
    return 1e6 * (time.perf_counter() - start) / calls


print(f"{engine.__version__} {engine.simd_tier()}", flush=True)
for line in sys.stdin:
    name, seconds = line.split()
    print(mean_microseconds(cases[name], float(seconds)), flush=True)

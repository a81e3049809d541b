"""canns and ripser for bench/cann.ts. Prints its time in seconds, as JSON.

    cann_peer.py step LENGTH MODE
    cann_peer.py cohomology DISTANCES.npy
"""
import json
import sys
import time

import numpy as np


def timed(run, clock):
    start = clock()
    result = run()
    return clock() - start, result


if sys.argv[1] == "step":
    import brainpy.math as bm
    import jax
    from canns.models.basic import CANN2D

    STEPS = 20
    bm.set_dt(0.1)
    model = CANN2D(int(sys.argv[2]), accl_mode=sys.argv[3])
    stimulus = model.get_stimulus_by_pos([1.0, 0.5])
    loop = bm.jit(lambda: bm.for_loop(lambda _: (model.update(stimulus), model.u.value)[1], bm.arange(STEPS)))
    check = float(np.max(loop()[-1]))
    seconds = min(timed(lambda: jax.block_until_ready(loop()), time.perf_counter)[0] for _ in range(3)) / STEPS
else:
    from ripser import ripser

    distances = np.load(sys.argv[2])
    # Without a threshold, ripser would also work through the pairs that are infinitely far apart.
    settings = dict(distance_matrix=True, coeff=47, do_cocycles=True, thresh=distances[distances < np.inf].max())
    seconds, found = timed(lambda: ripser(distances, **settings), time.process_time)
    check = float(np.sum(np.diff(found["dgms"][1].astype(float))))
print("\n" + json.dumps({"seconds": seconds, "check": check}))

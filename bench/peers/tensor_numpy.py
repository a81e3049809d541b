"""Prints NumPy's best time in ms, on one thread, for the cases of bench/tensor.ts as JSON."""

import json
import os
import timeit

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
import numpy as np

random = np.random.default_rng(1)
wide = random.normal(size=(512, 512))
square = wide.astype(np.float32)
other = square.T.copy()
cases = {
    "matmul 512 f32": lambda: square @ other,
    "matmul 512 f64": lambda: wide @ wide,
    "matrix times vector 512 f32": lambda: square @ other[0],
    "add 512x512 f32": lambda: square + other,
    "tanh 512x512 f32": lambda: np.tanh(square),
}
print(json.dumps({name: 1000 * min(timeit.repeat(run, number=1, repeat=30)) for name, run in cases.items()}))

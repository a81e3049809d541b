"""Records the answers of canns and ripser in recorded.json: pip install canns ripser."""
import json
from importlib.metadata import version
from pathlib import Path

import jax

jax.config.update("jax_enable_x64", True)
import brainpy.math as bm
import numpy as np
from canns.models import basic
from canns.models.basic import theta_sweep_model as theta
from canns.models.brain_inspired import AmariHopfieldNetwork
from canns.task.tracking import SmoothTracking1D, SmoothTracking2D
from canns.trainer import HebbianTrainer
from ripser import ripser

bm.enable_x64()
random = np.random.default_rng(1)


def digits(values):
    return [float(f"{each:.9g}") for each in np.ravel(values)]


def tracking(name, size, keys, **options):
    bm.set_dt(0.1)
    model = getattr(basic, name)(size, **options)
    kind = SmoothTracking1D if "1D" in name else SmoothTracking2D
    task = kind(cann_instance=model, Iext=keys, duration=(4.0, 6.0), time_step=0.1)
    task.get_data()
    rows = []
    for step, stimulus in enumerate(task.data):
        model.update(stimulus)
        if step % 33 == 0:
            rows.append(digits(model.u.value))
    return {"name": name, "size": size, "keys": keys, "options": options, "u": rows}


def sweeps(side):
    bm.set_dt(1.0)
    directions = theta.DirectionCellNetwork(30, noise_strength=0.0)
    grid = theta.GridCellNetwork(30, side, noise_strength=0.0, adaptation_strength=8, mapping_ratio=5)
    rows = []
    for step in range(150):
        position, heading = np.array([0.3 + 0.004 * step, 1.1 - 0.002 * step]), 2.5 + 0.01 * step
        _, hd, gc = theta.calculate_theta_modulation(step, 0.8, 0.2, 1.0, 0.5, 100.0, 1.0)
        directions.update(heading, hd)
        grid.update(position, directions.r.value, gc)
        if step % 50 == 49:
            rows.append({
                "direction": digits(directions.center.value)[0],
                "position": digits(grid.center_position.value),
                "dc": digits(directions.r.value),
                "gc": digits(grid.r.value),
            })
    return {"side": side, "rows": rows}


def hopfield(activation):
    patterns = random.choice([-1.0, 1.0], (3, 21))
    start = random.choice([-1.0, 1.0], 21)
    model = AmariHopfieldNetwork(21, activation=activation, threshold=0.1, temperature=4.0)
    HebbianTrainer(model).train(list(patterns))
    model.s.value = bm.asarray(start, dtype=model.s.value.dtype)
    for _ in range(3):
        model.update(0.0)
    return {
        "activation": activation,
        "patterns": patterns.tolist(),
        "start": start.tolist(),
        "s": digits(model.s.value),
        "energy": float(model.energy),
    }


def barcode(name, points, **options):
    points = np.round(points, 3)
    bars = ripser(points, **{"coeff": 47, **options})["dgms"]
    listed = [[[float(x) if np.isfinite(x) else None for x in bar] for bar in each] for each in bars]
    return {"name": name, "points": points.tolist(), "options": options, "bars": listed}


def circles(count, axes):
    angles = random.uniform(0, 2 * np.pi, (count, axes))
    return np.hstack([np.cos(angles), np.sin(angles)]) + random.normal(0, 0.05, (count, 2 * axes))


def projective_plane(count):
    x, y, z = (lambda p: (p / np.linalg.norm(p, axis=1, keepdims=True)).T)(random.normal(size=(count, 3)))
    return np.stack([x * x, y * y, z * z, 2**0.5 * x * y, 2**0.5 * x * z, 2**0.5 * y * z], axis=1)


plane = projective_plane(120)
recorded = {
    "versions": {name: version(name) for name in ["canns", "ripser"]},
    "tracking": [
        tracking("CANN1D", 64, [1.0, 2.5, 4.0]),
        tracking("CANN1D", 33, [0.0, -1.0, 1.0], k=0.5, a=0.9, J0=9.0, A=2.0),
        tracking("CANN1D_SFA", 64, [1.0, 2.5, 4.0]),
        tracking("CANN2D", 12, [[0.0, 1.0], [2.0, -1.0], [3.5, 0.5]]),
        tracking("CANN2D_SFA", 13, [[0.0, 1.0], [2.0, -1.0], [3.5, 0.5]]),
    ],
    "sweeps": [sweeps(15), sweeps(16)],
    "hopfield": [hopfield(name) for name in ["sign", "tanh", "sigmoid"]],
    "barcodes": [
        barcode("a circle", circles(80, 1)),
        barcode("a torus", circles(300, 2)),
        barcode("a torus below a threshold", circles(150, 2), thresh=1.0),
        barcode("noise", random.normal(size=(150, 5))),
        barcode("a lattice with ties", random.integers(0, 9, (70, 2)).astype(float)),
        barcode("a projective plane mod 2", plane, coeff=2),
        barcode("a projective plane mod 3", plane, coeff=3),
    ],
}
Path(__file__).with_name("recorded.json").write_text(json.dumps(recorded, separators=(",", ":")) + "\n")

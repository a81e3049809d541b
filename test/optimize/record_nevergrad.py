"""Records Nevergrad's median best loss over 10 seeds, on the problems of problems.ts.

Usage: python record_nevergrad.py > nevergrad.json
"""

import json
import warnings

import nevergrad as ng
import numpy as np

warnings.simplefilter("ignore")
# Off the centre of the box, where several methods start.
SHIFT = np.array([1.3, -2.1, 0.7, 2.4, -0.9, -1.6, 1.9, -0.4, 2.8, -2.6])
PROBLEMS = {
    "sphere": lambda z: np.sum(z**2),
    "rosenbrock": lambda z: np.sum(100 * (z[1:] + 1 - (z[:-1] + 1) ** 2) ** 2 + z[:-1] ** 2),
    "rastrigin": lambda z: np.sum(z**2 + 10 - 10 * np.cos(2 * np.pi * z)),
}


def best_loss(method, problem, budget, batch, seed):
    np.random.seed(seed)
    space = ng.p.Array(shape=(10,), lower=-5.0, upper=5.0)
    space.random_state.seed(seed)
    optimizer = ng.optimizers.registry[method](space, budget=budget, num_workers=batch)
    best = np.inf
    for _ in range(budget // batch):
        for candidate in [optimizer.ask() for _ in range(batch)]:
            loss = float(PROBLEMS[problem](candidate.value - SHIFT))
            optimizer.tell(candidate, loss)
            best = min(best, loss)
    return best


CASES = [
    {"method": method, "problem": problem, "budget": budget, "batch": batch}
    for budget, batch in [(1000, 1), (3000, 20)]
    for method in ["DE", "TwoPointsDE", "CMA", "PSO", "OnePlusOne"]
    for problem in PROBLEMS
]


def row(case):
    return {**case, "median": np.median([best_loss(**case, seed=seed) for seed in range(10)])}


if __name__ == "__main__":
    rows = [row(case) for case in CASES]
    print(json.dumps({"nevergrad": ng.__version__, "shift": SHIFT.tolist(), "rows": rows}, indent=1))

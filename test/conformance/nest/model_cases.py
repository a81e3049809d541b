"""Make and record cases in which every parameter of a neuron model has a value of its own.

    python model_cases.py FOLDER [FIRST_SEED [SEEDS]]

Each case has three neurons, takes a resolution from RESOLUTIONS, and changes parameters in mid-run.
"""

import sys

import nest
import numpy as np

from record import record, write

RESOLUTIONS = [0.01, 0.05, 0.1, 0.25, 0.5, 1.0]
# For each model: a current that makes it fire, and a typical weight.
SPIKING = {
    **dict.fromkeys(["iaf_psc_delta"], (500, 3)),
    **dict.fromkeys(["iaf_psc_alpha", "iaf_psc_exp", "iaf_psc_exp_htum"], (550, 300)),
    **dict.fromkeys(["iaf_psc_alpha_multisynapse", "iaf_psc_exp_multisynapse"], (550, 300)),
    **dict.fromkeys(["mat2_psc_exp", "amat2_psc_exp"], (700, 300)),
    **dict.fromkeys(["iaf_cond_alpha", "iaf_cond_beta", "iaf_cond_exp", "iaf_cond_exp_sfa_rr"], (700, 15)),
    **dict.fromkeys(["aeif_cond_alpha", "aeif_cond_exp"], (1100, 15)),
    **dict.fromkeys(["aeif_cond_alpha_multisynapse", "aeif_cond_beta_multisynapse"], (1100, 6)),
    **dict.fromkeys(["aeif_psc_alpha", "aeif_psc_exp"], (1100, 300)),
    "aeif_psc_delta": (1100, 3),
    "hh_psc_alpha": (900, 200),
    "hh_cond_exp_traub": (300, 8),
    "ht_neuron": (20, 10),
    "izhikevich": (10, 4),
}
RATE = ["lin_rate_ipn", "lin_rate_opn", "tanh_rate_ipn", "sigmoid_rate_ipn", "threshold_lin_rate_ipn"]
# What is random, derived, or about other things than the model's dynamics.
LEFT_ALONE = {
    "beta_Ca", "tau_Ca", "Ca", "t_spike", "post_trace", "tau_minus", "tau_minus_triplet", "ignore_and_spike",
    "ignore_and_spike_interval", "ignore_and_spike_offset", "frozen", "local", "node_uses_wfr", "has_connections",
    "delta", "noise", "noisy_rate", "sigma", "std", "mean", "available", "voltage_clamp",
}


def drawn(model, name, default, rng):
    """A value for one parameter or state, near enough to the default to be accepted."""
    if isinstance(default, bool):
        return bool(rng.integers(2))
    if model in RATE:
        special = {"alpha": (0.5, 2), "rectify_rate": (0, 0.3), "tau": (8, 20), "theta_ex": (0, 1), "theta_in": (0, 1), "mu": (0, 1), "rate": (0, 1)}
        low, high = special.get(name, (0.5, 1.5) if default else (-1, 1))
        return 0.0 if name == "lambda" and rng.integers(3) == 0 else rng.uniform(low, high)
    if name == "I_e":
        return SPIKING[model][0] * rng.uniform(0.7, 1.2)
    special = {
        "V_min": (-74, -71), "t_ref": (0.3, 4), "t_ref_abs": (0.5, 2), "t_ref_tot": (2, 9), "V_peak": (-30, 5),
        "beta": (-0.2, 0.4), "Inact_h": (0.5, 0.9), "gsl_error_tol": (1e-7, 1e-5),
    }
    if name in special:
        return rng.uniform(*special[name])
    if name.startswith(("V_", "E_")) and "V_th_" not in name or name in ("omega", "c", "theta", "theta_eq"):
        return default + rng.uniform(-2, 2)
    return default * rng.uniform(0.75, 1.3) if default else rng.uniform(0, 2)


def parameters(model, rng, count, part=1.0):
    """Values for about `part` of the names: some for all neurons, and some for each."""
    given = {}
    for name, default in sorted(nest.GetDefaults(model).items()):
        derived = name == "V_th" and "mat2" in model
        # With this switch, NEST 3.10's own potential turns NaN after the first spike.
        if (model, name) == ("aeif_psc_delta", "refractory_input"):
            continue
        if name in LEFT_ALONE or derived or not isinstance(default, (float, bool)) or rng.random() > part:
            continue
        values = [drawn(model, name, default, rng) for _ in range(count)]
        values = [value if isinstance(value, bool) else float(f"{value:.5g}") for value in values]
        given[name] = values if rng.integers(3) == 0 else values[0]
    return given


def lists(model, rng):
    times = lambda low, high: np.round(rng.uniform(low, high, 3), 2).tolist()
    if "beta_multi" in model:
        return {"E_rev": [0.0, -80.0, -10.0], "tau_rise": times(0.3, 2), "tau_decay": times(2, 12)}
    if "cond_alpha_multi" in model:
        return {"E_rev": [0.0, -80.0, -10.0], "tau_syn": times(0.5, 6)}
    return {"tau_syn": times(0.5, 6)} if "multi" in model else {}


def create(name, model, params, n=1):
    return {"op": "Create", "as": name, "model": model, "n": n, "params": params}


def connect(pre, post, **syn):
    return {"op": "Connect", "pre": pre, "post": post, **({"syn": syn} if syn else {})}


def observed(model, steps, change, tolerance, ports=0):
    """The steps, then two runs with a change between them, and the reading of all recordables."""
    names = sorted(str(name) for name in nest.GetDefaults(model)["recordables"])
    names += [name.replace("_1", f"_{ports}") for name in names if name.endswith("_1") and ports]
    steps += [create("mm", "multimeter", {"record_from": names, "interval": 7.0}), connect("mm", "n")]
    if model in SPIKING:
        steps += [create("sr", "spike_recorder", {}), connect("n", "sr")]
    steps += [{"op": "Simulate", "ms": 30.0}, {"op": "Set", "node": "n", "params": change}, {"op": "Simulate", "ms": 30.0}]
    if model in SPIKING:
        steps.append({"op": "Read", "events": "sr", "keys": ["times", "senders"], "tolerance": 1e-9})
    keys = ["times", "senders", *names]
    steps.append({"op": "Read", "events": "mm", "keys": keys, "tolerance": tolerance, "sampled": True})
    steps.append({"op": "Read", "status": "n", "keys": ["rate" if model in RATE else "V_m"], "tolerance": tolerance})
    return steps


def spiking_case(model, dt, rng, fixed=None):
    current, weight = SPIKING[model]
    fixed = fixed or {}
    ported = {name: fixed.get(name, values) for name, values in lists(model, rng).items()}
    own = {name: value for name, value in fixed.items() if name not in ported}
    steps = [{"op": "SetDefaults", "model": model, "params": ported}] if ported else []
    steps.append(create("n", model, {**parameters(model, rng, 3), **own}, 3))
    steps += [create("dc", "dc_generator", {"amplitude": 0.5 * current, "start": 9.0, "stop": 47.0}), connect("dc", "n")]
    if model == "iaf_psc_exp":
        steps.append(connect("dc", "n", receptor_type=1, weight=0.4))
    if model == "ht_neuron":
        steps.append(connect("dc", "n", weight=2.0))
    receptors = [1, 2, 3, 4] if model == "ht_neuron" else [1, 2, 3] if ported else [0, 0]
    for k, receptor in enumerate(receptors):
        times = sorted(round(float(step * dt), 3) for step in rng.integers(1, 58 / dt, 12))
        sign = -1 if k == 1 and "psc" in model or k == 1 and receptor == 0 else 1
        steps.append(create(f"g{k}", "spike_generator", {"spike_times": times}))
        steps.append(connect(f"g{k}", "n", weight=round(sign * weight * rng.uniform(0.5, 1.5), 3), receptor_type=receptor))
    steps.append(connect("n", "n", weight=0.3 * weight, delay=2.0, receptor_type=receptors[0]))
    change = {name: value for name, value in parameters(model, rng, 3, 0.4).items() if name not in fixed}
    # NEST reads this one only in the first run.
    change.pop("gsl_error_tol", None)
    adaptive = "cond" in model or model.startswith(("aeif", "h"))
    return {"kernel": {"resolution": dt}, "steps": observed(model, steps, change, 1e-4 if adaptive else 1e-9, 3 if ported else 0)}


def rate_case(model, dt, rng, use_wfr):
    weights = lambda: np.round(rng.uniform(-0.6, 0.6, (3, 3)), 3).tolist()
    delays = rng.integers(1, 5, (3, 3)).astype(float).tolist()
    amplitudes = {"amplitude_times": [5.0, 21.0, 40.0], "amplitude_values": [0.8, -0.6, 1.1], "start": 8.0, "stop": 50.0}
    steps = [
        create("n", model, {**parameters(model, rng, 3), "sigma": 0.0}, 3),
        create("other", RATE[rng.integers(len(RATE))], {"mu": 0.7, "sigma": 0.0, "rate": 0.2}),
        create("g", "step_rate_generator", amplitudes),
        connect("n", "n", synapse_model="rate_connection_instantaneous", weight=weights()),
        connect("n", "n", synapse_model="rate_connection_delayed", weight=weights(), delay=delays),
        connect("other", "n", synapse_model="rate_connection_instantaneous", weight=-0.4),
        connect("n", "other", synapse_model="rate_connection_delayed", weight=0.3, delay=3.0),
        connect("g", "n", synapse_model="rate_connection_delayed", weight=0.9, delay=2.0),
    ]
    kernel = {"resolution": dt, "use_wfr": use_wfr, **({"wfr_tol": 1e-12, "wfr_max_iterations": 60} if use_wfr else {})}
    # NEST applies a new gain function also to the rates of the last interval before the change.
    gain = ("g", "beta", "theta", "alpha", "linear_summation", "mult_coupling")
    change = {name: value for name, value in parameters(model, rng, 3, 0.6).items() if name not in gain}
    return {"kernel": kernel, "steps": observed(model, steps, change, 1e-9)}


def generator_case(rng):
    """The timing of a generator's rate depends on the slice, and on whether its id is below its target's."""
    model, quiet = "sigmoid_rate_ipn", {"sigma": 0.0, "linear_summation": [False, True, False]}
    amplitudes = {"amplitude_times": [5.3, 21.7, 40.0], "amplitude_values": [0.8, -0.6, 1.1], "start": 3.5, "stop": 45.4}
    steps = [create("before", "step_rate_generator", amplitudes), create("n", model, quiet, 3)]
    steps.append(create("after", "step_rate_generator", amplitudes))
    for name in ("before", "after"):
        delays = [[1.0], [round(rng.uniform(1.1, 1.9), 1)], [round(rng.uniform(2, 4), 1)]]
        steps.append(connect(name, "n", synapse_model="rate_connection_delayed", weight=0.9, delay=delays))
    return {"kernel": {"resolution": 0.1}, "steps": observed(model, steps, {"mu": 0.3}, 1e-9)}


# The limits at which formulas are singular, and the switches that one random case could miss.
EDGES = {
    "equal-taus": [
        ("iaf_psc_alpha_multisynapse", {"tau_m": 4.0, "tau_syn": [4.0, 4.000000001, 2.0]}),
        ("iaf_psc_exp_htum", {"tau_m": 4.0, "tau_syn_ex": 4.0, "tau_syn_in": 4.000000001}),
        ("iaf_cond_beta", {"tau_rise_ex": 1.5, "tau_decay_ex": 1.5, "tau_rise_in": 6.0, "tau_decay_in": 2.0}),
    ],
    "zero-slope": [(model, {"Delta_T": [0.0, 2.0, 0.0]}) for model in ["aeif_psc_delta", "aeif_cond_beta_multisynapse"]],
    "zero-t_ref": [(model, {"t_ref": 0.0}) for model in ["iaf_psc_delta", "iaf_cond_exp", "aeif_psc_exp", "hh_psc_alpha", "ht_neuron"]],
    "refractory-input": [("iaf_psc_delta", {"refractory_input": True, "t_ref": 5.0})],
    # With a lower peak or a wider tolerance, a change in the last digit of I_e moves NEST's own trace by 1e-4.
    "bursts": [("aeif_cond_exp", {"t_ref": 0.0, "I_e": 15000.0, "b": 600.0, "V_peak": 0.0, "gsl_error_tol": 1e-8})],
    "equilibrate": [("ht_neuron", {"equilibrate": True, "V_m": -85.0, "voltage_clamp": [False, True, False]})],
}


def cases(seed):
    rng = np.random.default_rng(seed)
    for k, model in enumerate(SPIKING):
        yield f"neuron-{model}-varied", spiking_case(model, RESOLUTIONS[(k + seed) % len(RESOLUTIONS)], rng)
    for k, model in enumerate(RATE):
        for use_wfr in (False, True):
            dt = RESOLUTIONS[(k + seed + use_wfr) % len(RESOLUTIONS)]
            yield f"rate-{model}-varied{'-relaxation' * use_wfr}", rate_case(model, dt, rng, use_wfr)
    for name, models in EDGES.items():
        for model, fixed in models:
            dt = 1.0 if name == "bursts" else float(rng.choice(RESOLUTIONS[2:]))
            yield f"edge-{name}-{model}", spiking_case(model, dt, rng, fixed)
    yield "edge-rate-generator-timing", generator_case(rng)


if __name__ == "__main__":
    nest.verbosity = nest.VerbosityLevel.ERROR
    folder, first, count = sys.argv[1], *map(int, (sys.argv[2:] + ["0", "1"][len(sys.argv) - 2:]))
    for seed in range(first, first + count):
        nest.ResetKernel()
        for name, case in list(cases(seed)):
            try:
                write(record(case), f"{folder}/{name}{f'-{seed}' if seed else ''}.json")
            except nest.NESTError as error:
                print(f"{name} with seed {seed}: {error}")

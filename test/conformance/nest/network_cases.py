"""Make and record cases for synapses, devices and rules, each with parameters and a resolution of its own.

    python network_cases.py FOLDER [FIRST_SEED [SEEDS]]

Runs end at any time, also with spikes in flight, and things change between them.
"""

import sys

import nest
import numpy as np

from record import record, write

RESOLUTIONS = [0.05, 0.1, 0.125, 0.25, 0.5]


class Script:
    """The steps of one case."""

    def __init__(self, rng):
        self.rng, self.steps, self.h = rng, [], float(rng.choice(RESOLUTIONS))

    def number(self, low, high, shape=None):
        return np.round(self.rng.uniform(low, high, shape), 3).tolist()

    def time(self, low, high, shape=None):
        return np.round(np.ceil(self.rng.uniform(low, high, shape) / self.h) * self.h, 3).tolist()

    def times(self, low, high, count):
        return sorted(set(self.time(low, high, count)))

    def create(self, name, model, n=1, **params):
        self.steps.append({"op": "Create", "as": name, "model": model, "n": n, "params": params})

    def connect(self, pre, post, conn=None, **syn):
        self.steps.append({"op": "Connect", "pre": pre, "post": post, "conn": conn, "syn": syn or None})

    def do(self, op, **fields):
        self.steps.append({"op": op, **fields})

    def simulate(self, low, high):
        self.do("Simulate", ms=self.time(low, high))

    def read(self, keys, tolerance=1e-9, **source):
        self.do("Read", keys=keys, tolerance=tolerance, **source)

    def watch(self, nodes, name="mm", interval=5, keys=("V_m",)):
        self.create(name, "multimeter", record_from=list(keys), interval=self.time(interval, interval))
        self.connect(name, nodes)

    def read_meter(self, name="mm", keys=("V_m",)):
        self.read(["times", "senders", *keys], 1e-8, events=name, sampled=True)


def synapse_parameters(s, model):
    """What all connections share, and what Connect gives them, for n by n connections."""
    shape = (4, 4)
    power = {"tau_plus": s.number(10, 30), "lambda": s.number(0.01, 0.1), "alpha": s.number(0.5, 1.5),
             "mu_plus": s.number(0, 1), "mu_minus": float(s.rng.integers(2)), "Wmax": s.number(100, 150)}
    release = {"U": s.number(0.1, 0.9, shape), "tau_rec": s.number(20, 200), "tau_fac": s.number(0, 100)}
    if model in ("stdp_synapse", "stdp_nn_symm_synapse", "stdp_nn_restr_synapse", "stdp_nn_pre_centered_synapse"):
        return {}, {**power, "tau_plus": s.number(10, 30, shape) if s.rng.integers(2) else power["tau_plus"]}
    return {
        "static_synapse": ({}, {}),
        "stdp_synapse_hom": (power, {"Kplus": s.number(0, 1)}),
        "stdp_pl_synapse_hom": ({"lambda": s.number(0.1, 1), "alpha": s.number(0.05, 0.2), "mu": s.number(0, 1)}, {}),
        "jonke_synapse": ({"lambda": s.number(0.5, 3), "beta": s.number(0, 0.2), "mu_plus": s.number(-0.01, 0.01),
                           "mu_minus": s.number(-0.01, 0.01), "tau_plus": s.number(10, 40)}, {}),
        "stdp_triplet_synapse": ({}, {"Aplus": s.number(0, 2), "Aminus": s.number(0, 2), "Aplus_triplet": s.number(0, 1),
                                      "Aminus_triplet": s.number(0, 0.5), "Kplus_triplet": s.number(0, 1)}),
        "vogels_sprekeler_synapse": ({}, {"Wmax": 120.0, "eta": s.number(0.5, 3), "alpha": s.number(0.1, 2), "tau": s.number(10, 30)}),
        "stdp_dopamine_synapse": ({"A_plus": s.number(0.5, 3), "A_minus": s.number(0.5, 3), "tau_c": s.number(20, 200),
                                   "tau_n": s.number(10, 100), "b": s.number(0, 0.05), "Wmin": s.number(-20, 10),
                                   "Wmax": 100.0, "volume_transmitter": {"$node": "vt"}}, {}),
        "ht_synapse": ({}, {"tau_P": s.number(20, 300), "delta_P": s.number(0, 1, shape), "P": s.number(0, 1)}),
        "tsodyks_synapse": ({}, {**release, "tau_psc": s.number(1, 10), "x": s.number(0, 0.5), "y": s.number(0, 0.5)}),
        "tsodyks2_synapse": ({}, {**release, "x": s.number(0.2, 1), "u": s.number(0.1, 1)}),
    }[model]


def recurrent(s, model):
    """Neurons that drive each other through a model's synapses."""
    s.create("n", "iaf_psc_exp", 4, I_e=s.number(420, 700, 4), tau_minus=s.number(10, 30, 4), tau_minus_triplet=s.number(50, 150))
    s.create("vt", "volume_transmitter", deliver_interval=int(s.rng.integers(1, 5)))
    s.connect("n", "vt", delay=s.time(1, 3))
    s.create("wr", "weight_recorder", start=s.time(0, 30))
    common, own = synapse_parameters(s, model)
    s.do("CopyModel", model=model, params={**common, "weight_recorder": {"$node": "wr"}}, **{"as": "syn"})
    s.connect("n", "n", synapse_model="syn", weight=s.number(20, 90, (4, 4)), delay=s.time(0.4, 4, (4, 4)), **own)
    s.create("sr", "spike_recorder")
    s.connect("n", "sr")
    for _ in range(3):
        s.simulate(15, 40)
        s.read(["source", "target", "weight"], 1e-8, connections=["n", "n"])
        s.do("Set", node="n", params={"I_e": s.number(420, 900, 4)})
    s.read(["times", "senders"], events="sr")
    s.read(["times", "senders", "targets", "weights"], 1e-8, events="wr")


def repeated(s, model):
    """Parrots that spike several times in a step, on both sides of a synapse."""
    for side in ("pre", "post"):
        times = s.times(1, 60, 10)
        s.create(f"{side}_in", "spike_generator", spike_times=times, spike_multiplicities=s.rng.integers(0, 4, len(times)).tolist())
        s.create(side, "parrot_neuron")
        s.connect(f"{side}_in", side)
    s.connect("pre", "post", synapse_model=model, receptor_type=1, weight=s.number(20, 60), delay=s.time(0.5, 3))
    for _ in range(4):
        s.simulate(10, 25)
        s.read(["weight"], connections=["pre", "post"])


def currents(s):
    """Each generator of currents, changed while its current is on its way."""
    s.create("n", "iaf_psc_alpha", 2, V_th=1e6)
    window = lambda: {"origin": s.time(0, 3), "start": s.time(0, 10), "stop": s.time(30, 60)}
    s.create("dc", "dc_generator", 2, amplitude=s.number(-200, 200, 2), **window())
    s.create("ac", "ac_generator", amplitude=s.number(50, 200), offset=s.number(0, 50), frequency=s.number(10, 90), phase=s.number(0, 360), **window())
    s.create("step", "step_current_generator", amplitude_times=[3.03, 9.51, 27.2], amplitude_values=s.number(-200, 200, 3), allow_offgrid_times=True, **window())
    s.create("noise", "noise_generator", mean=s.number(10, 90), dt=s.time(1, 2), **window())
    s.connect("dc", "n", "one_to_one", weight=s.number(-2, 2, 2), delay=s.time(0.5, 3, 2))
    for generator in ("ac", "step", "noise"):
        s.connect(generator, "n", weight=s.number(-2, 2), delay=s.time(0.5, 3))
    s.watch("n", interval=3)
    s.watch("ac", "ac_meter", keys=["I"])
    s.watch("step", "step_meter", keys=["I"])
    s.simulate(12, 20)
    s.do("Set", node="dc", params={"amplitude": s.number(-200, 200)})
    s.do("Set", node="ac", params={"frequency": s.number(10, 90)})
    s.do("Set", node="step", params={"amplitude_times": [5.0, 33.0, 41.0], "amplitude_values": s.number(-200, 200, 3)})
    s.simulate(40, 50)
    s.read_meter()
    s.read_meter("ac_meter", ["I"])
    s.read_meter("step_meter", ["I"])


def growing(s):
    """Nodes of the same model that are added between runs, with spikes in flight."""
    s.create("sr", "spike_recorder")
    s.create("a", "iaf_psc_alpha", 3, I_e=s.number(500, 900, 3))
    s.connect("a", "a", weight=s.number(-200, 200, (3, 3)), delay=5.0)
    s.connect("a", "a", "one_to_one", weight=s.number(-200, 200, 3), delay=[0.5, 2.0, 4.5])
    s.connect("a", "sr")
    s.watch("a")
    s.do("Simulate", ms=20.0)
    s.create("b", "iaf_psc_alpha", 2, I_e=s.number(500, 900), C_m=s.number(200, 300))
    s.create("g", "spike_train_injector", spike_times=s.times(10, 50, 12))
    s.connect("b", "a", weight=s.number(100, 300), delay=s.time(1, 4))
    s.connect("g", "b", synapse_model="tsodyks2_synapse", weight=s.number(300, 900))
    s.connect("b", "sr")
    s.connect("mm", "b")
    s.simulate(30, 40)
    s.read(["times", "senders"], events="sr")
    s.read_meter()


def weighted(s):
    """Spikes with weights of both signs in one step, and a meter with an offset."""
    times = sorted(s.times(1, 30, 5) * 2)
    s.create("g", "spike_generator", spike_times=times, spike_weights=s.number(-2, 2, len(times)),
             spike_multiplicities=s.rng.integers(1, 3, len(times)).tolist(), origin=s.time(0, 2), start=s.time(0, 5))
    s.create("n", "iaf_psc_exp", 2, tau_syn_ex=s.number(1, 3), tau_syn_in=s.number(4, 9))
    s.create("p", "parrot_neuron")
    s.create("sr", "spike_recorder", time_in_steps=True)
    s.connect("g", "n", weight=[[s.number(50, 90)], [-s.number(50, 90)]])
    s.connect("g", "p")
    s.connect("p", "sr")
    keys = ["V_m", "I_syn_ex", "I_syn_in"]
    s.create("mm", "multimeter", record_from=keys, interval=s.time(2, 4), offset=s.time(0.5, 7), stop=s.time(30, 40))
    s.connect("mm", "n")
    s.simulate(45, 50)
    s.read_meter(keys=keys)
    s.read(["times", "senders"], events="sr")


def correlated(s):
    """NEST takes a slice's spikes node by node, and miscounts a few pairs unless a slice is one step."""
    width = s.time(0.2, 1)
    s.create("cd", "correlation_detector", delta_tau=width, tau_max=round(6 * width, 3), Tstart=s.time(5, 20), Tstop=s.time(60, 90))
    for receptor, side in enumerate("ab"):
        s.create(f"{side}_in", "spike_generator", 2, spike_times=s.times(1, 100, 30))
        s.create(side, "parrot_neuron", 2)
        s.connect(f"{side}_in", side, "one_to_one", delay=[s.h, s.time(0.6, 3)])
        s.connect(side, "cd", receptor_type=receptor, weight=[s.number(0.5, 2, 2)])
    s.simulate(110, 120)
    s.read(["count_histogram", "histogram", "n_events"], status="cd")


def random_trains(s, model):
    """A random generator within a window, seen through parrots and directly."""
    params = {
        "poisson_generator": {"rate": s.number(50, 3000)},
        "inhomogeneous_poisson_generator": {"rate_times": [10.0, 40.0, 70.0], "rate_values": s.number(0, 2000, 3)},
        "sinusoidal_poisson_generator": {"rate": s.number(100, 500), "amplitude": s.number(100, 900), "frequency": s.number(5, 20), "phase": s.number(0, 360)},
        "sinusoidal_gamma_generator": {"rate": s.number(60, 90), "amplitude": s.number(0, 60), "frequency": s.number(5, 20), "order": s.number(1, 6), "phase": s.number(0, 360)},
        "gamma_sup_generator": {"rate": s.number(20, 90), "gamma_shape": int(s.rng.integers(1, 8)), "n_proc": int(s.rng.integers(1, 30))},
        "ppd_sup_generator": {"rate": s.number(20, 90), "dead_time": s.number(0, 9), "n_proc": int(s.rng.integers(1, 30)), "frequency": s.number(5, 20), "relative_amplitude": s.number(0, 1)},
        "mip_generator": {"rate": s.number(2000, 9000), "p_copy": s.number(0.01, 0.1)},
        # NEST sends a pulse again if a run starts within ten deviations of it.
        "pulsepacket_generator": {"pulse_times": [75.0, 25.5], "activity": int(s.rng.integers(20, 90)), "sdev": s.number(0.5, 2)},
    }[model]
    s.create("g", model, start=float(s.rng.integers(0, 15)), stop=float(s.rng.integers(85, 100)), **params)
    s.create("p", "parrot_neuron", 40)
    s.connect("g", "p")
    for name, source in (("sr", "p"), ("direct", "g")):
        s.create(name, "spike_recorder")
        s.connect(source, name)
    s.do("Simulate", ms=50.0)
    s.do("Simulate", ms=60.0)
    for of in ("count", "mean", "std"):
        s.do("Statistic", of=of, keys=["times"], events="sr")
    s.do("Statistic", of="count", keys=["times"], events="direct")


def noisy(s):
    s.create("n", "iaf_psc_delta", 60, V_th=1e6)
    s.create("g", "noise_generator", mean=s.number(-50, 50), std=400.0, std_mod=s.number(0, 400), frequency=s.number(5, 20), dt=s.time(0.5, 4))
    s.connect("g", "n", weight=s.number(0.5, 2))
    s.watch("n")
    s.do("Simulate", ms=150.0)
    for of in ("mean", "std"):
        s.do("Statistic", of=of, keys=["V_m"], events="mm")


def quantal(s):
    s.create("g", "spike_generator", spike_times=s.times(1, 150, 15))
    s.create("pre", "parrot_neuron")
    s.create("n", "iaf_psc_delta", 60, V_th=1e6, tau_m=1e6)
    s.connect("g", "pre")
    s.connect("pre", "n", synapse_model="quantal_stp_synapse", n=7, a=int(s.rng.integers(8)), U=s.number(0.1, 0.6),
              u=s.number(0.1, 0.6), tau_rec=s.number(10, 90), tau_fac=s.number(0, 50))
    s.do("Simulate", ms=160.0)
    for of in ("mean", "std"):
        s.do("Statistic", of=of, keys=["V_m"], status="n")


PLASTIC = ["stdp_synapse", "stdp_nn_symm_synapse", "stdp_nn_restr_synapse", "stdp_nn_pre_centered_synapse", "stdp_triplet_synapse"]
SYNAPSES = PLASTIC + ["static_synapse", "stdp_synapse_hom", "stdp_pl_synapse_hom", "jonke_synapse", "vogels_sprekeler_synapse",
                      "stdp_dopamine_synapse", "ht_synapse", "tsodyks_synapse", "tsodyks2_synapse"]
GENERATORS = [f"{name}_generator" for name in ("poisson", "inhomogeneous_poisson", "sinusoidal_poisson", "sinusoidal_gamma",
                                               "gamma_sup", "ppd_sup", "mip", "pulsepacket")]
CASES = [(recurrent, model) for model in SYNAPSES] + [(repeated, model) for model in PLASTIC] + \
    [(random_trains, model) for model in GENERATORS] + [(make,) for make in (currents, growing, weighted, correlated, noisy, quantal)]

if __name__ == "__main__":
    nest.verbosity = nest.VerbosityLevel.ERROR
    folder, first, count = sys.argv[1], *map(int, (sys.argv[2:] + ["1", "1"])[:2])
    for seed in range(first, first + count):
        for number, (make, *models) in enumerate(CASES):
            script = Script(np.random.default_rng([seed, number]))
            make(script, *models)
            name = "-".join([make.__name__, *models, str(seed)])
            write(record({"kernel": {"resolution": script.h}, "steps": script.steps}), f"{folder}/{name}.json")

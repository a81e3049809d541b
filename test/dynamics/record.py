"""Records traces of brainpy and brainpy.state, in double precision, into traces.json.

    python test/dynamics/record.py

Each case names a class, its options, and a drive; peers_test.ts replays them.
"""

import json
import pathlib

import jax

jax.config.update("jax_enable_x64", True)

import brainpy as bp
import brainpy.math as bm
import brainstate
import braintools
import jax.numpy as jnp
import numpy as np
import saiunit as u

brainstate.environ.set(precision=64)
bm.enable_x64()

STEPS = 600
EVERY = 15
UNITS = {"mV": u.mV, "ms": u.ms, "mA": u.mA, "uA": u.uA, "mS": u.mS, "S": u.siemens,
         "mV/ms": u.mV / u.ms, "1": 1.0}
k = np.arange(STEPS)
WAVE = 1 + 0.5 * np.sin(k / 40)
PULSES = (k % 70 == 5) * 1.0


def quantity(text):
    number, unit = text.split()
    return float(number) * UNITS[unit]


def upstream(options):
    def convert(name, value):
        if name == "spkReset":
            return "spk_reset", value
        if name.endswith("_initializer"):
            return name, braintools.init.Constant(quantity(value))
        return name, quantity(value) if isinstance(value, str) else value
    return dict(convert(*item) for item in options.items())


def sampled(values):
    return [float(f"{x:.12g}") for x in np.ravel(values)[EVERY - 1::EVERY]]


def plain(value, unit):
    return u.get_magnitude(value) if unit == "1" else value.to_decimal(UNITS[unit])


def neuron(name, options, current, variables, dt=0.1, jump=None, conductance=None, peer=None):
    """The current follows WAVE, the jump PULSES, and the conductance has E = 5 mV."""
    with brainstate.environ.context(dt=dt * u.ms):
        group = getattr(bp.state, peer or name)(1, **upstream(options))
        group.init_state()
        if conductance:
            group.add_current_input("g", lambda v: quantity(conductance) * (5 * u.mV - v))

        def step(index, wave, pulse):
            with brainstate.environ.context(t=index * dt * u.ms):
                if jump:
                    group.add_delta_input("jump", pulse * quantity(jump))
                spike = group.update(wave * quantity(current))
                return spike, {x: plain(getattr(group, x).value, unit) for x, unit in variables.items()}

        spikes, traces = brainstate.transform.for_loop(step, k, WAVE, PULSES)
    return {"class": name, "options": options, "dt": dt, "current": current, "jump": jump,
            "conductance": conductance, "spikes": np.flatnonzero(spikes).tolist(),
            "traces": {x: {"unit": variables[x], "values": sampled(traces[x])} for x in variables}}


def synapse(name, options, unit):
    """It takes PULSES, in `unit`."""
    with brainstate.environ.context(dt=0.1 * u.ms):
        group = getattr(bp.state, name)(1, **upstream(options))
        group.init_state()
        output = brainstate.transform.for_loop(lambda x: plain(group.update(x * UNITS[unit]), unit), PULSES)
    return {"class": name, "options": options, "unit": unit, "sums": sampled(np.cumsum(output))}


def composed(sodium, potassium, method, dt, area, current):
    group = bp.dyn.CondNeuGroup(
        1, A=area, V_initializer=bp.init.Constant(-65.0), method=method,
        Na=getattr(bp.dyn, sodium)(1), K=getattr(bp.dyn, potassium)(1), L=bp.dyn.IL(1))
    group.reset_state()
    for channel in group.children.values():
        channel.reset_state(group.V.value)

    def step(index, wave):
        bp.share.save(t=index * dt, dt=dt, i=index)
        spike = group.update(wave * current)
        group.clear_input()
        return spike, group.V.value

    spikes, potential = bm.for_loop(step, (k, WAVE))
    return {"sodium": sodium, "potassium": potassium, "dt": dt, "area": area, "current": current,
            "spikes": np.flatnonzero(spikes).tolist(), "V": sampled(potential)}


def gradient(name, options, surrogate):
    """The slope of the spike count of 40 steps of 1 ms by each neuron's current."""
    currents = [0.8, 1.3, 2.1, 3.7]
    with brainstate.environ.context(dt=1 * u.ms):
        def count(current):
            spike = getattr(braintools.surrogate, {"SuperSpike": "InvSquareGrad"}.get(surrogate, surrogate))()
            group = getattr(bp.state, name)(len(currents), spk_fun=spike, **upstream(options))
            group.init_state()
            total = 0
            for index in range(40):
                with brainstate.environ.context(t=index * u.ms):
                    total += group.update(current * u.mA).sum()
            return total
        slopes = jax.grad(count)(jnp.array(currents))
    return {"class": name, "options": options, "surrogate": surrogate, "currents": currents,
            "slopes": np.asarray(slopes).tolist()}


V = {"V": "mV"}
REST = {"V_initializer": "-65 mV"}
GATES = {**V, "m": "1", "h": "1", "n": "1"}
recorded = {
    "versions": {"brainpy": bp.__version__, "brainpy.state": bp.state.__version__},
    "steps": STEPS,
    "every": EVERY,
    "neurons": [
        neuron("LIF", {}, "2 mA", V),
        neuron("LIF", {"V_initializer": "1.5 mV"}, "1 mA", V, jump="0.4 mV"),
        neuron("LIF", {"spkReset": "hard", "V_reset": "-0.5 mV"}, "1 mA", V, conductance="0.3 S"),
        # Upstream compares floats, so a period that is a whole number of steps would be left to rounding.
        neuron("LIFRef", {"tau_ref": "3.05 ms"}, "2 mA", V, jump="2.2 mV"),
        neuron("LIFRef", {"tau_ref": "2 ms", "spkReset": "hard"}, "3 mA", V, dt=0.125),
        neuron("ALIF", {}, "2 mA", {**V, "a": "1"}, jump="0.3 mV"),
        neuron("ALIF", {"spkReset": "hard"}, "2 mA", {**V, "a": "1"}, conductance="0.2 S"),
        neuron("AdEx", {}, "20 mA", {**V, "w": "mA"}, jump="1 mV", peer="AdExIF"),
        neuron("AdEx", {"spkReset": "hard"}, "25 mA", {**V, "w": "mA"}, peer="AdExIF"),
        neuron("Izhikevich", {}, "15 mV/ms", {**V, "u": "mV/ms"}, jump="2 mV"),
        neuron("HH", REST, "10 uA", GATES),
        neuron("HH", {**REST, "gL": "0.3 mS"}, "5 uA", GATES, jump="3 mV", conductance="0.1 mS"),
        neuron("MorrisLecar", REST, "100 uA", {**V, "W": "1"}, dt=0.5),
        neuron("WangBuzsakiHH", {}, "2 uA", {**V, "h": "1", "n": "1"}, dt=0.05),
    ],
    "synapses": [
        synapse("Expon", {}, "mS"),
        synapse("Alpha", {"tau": "3 ms"}, "mS"),
        synapse("DualExpon", {}, "mS"),
        synapse("STD", {"U": 0.3, "tau": "20 ms"}, "1"),
        synapse("STP", {}, "1"),
    ],
    "composed": [
        composed("INa_TM1991", "IK_TM1991", "exp_auto", 0.05, 1e-3, 5.0),
        composed("INa_HH1952", "IK_HH1952", "exp_auto", 0.05, 4e-3, 30.0),
    ],
    "gradients": [
        gradient("LIF", {}, "ReluGrad"),
        gradient("LIF", {"spkReset": "hard"}, "Sigmoid"),
        gradient("ALIF", {}, "Arctan"),
        gradient("LIFRef", {"tau_ref": "2.5 ms"}, "SuperSpike"),
    ],
}
pathlib.Path(__file__).with_name("traces.json").write_text(json.dumps(recorded) + "\n")

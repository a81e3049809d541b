"""COBA in brainpy.state over brainevent, in float32. SETTING is brainevent's CPU backend."""
import os
import time

os.environ["JAX_PLATFORMS"] = "cpu"

import brainevent
import brainpy
import brainstate
import braintools
import brainunit as u
import jax
import jax.numpy as jnp
import numpy as np

from serving import milliseconds, peak_mebibytes, scale, seed, serve, setting

SIZE = round(4000 * scale)
EXCITATORY = round(0.8 * SIZE)
DT = 0.1


class Coba(brainstate.nn.Module):
    """The membrane's resistance is 1 ohm, so a siemens is one leak conductance."""

    def __init__(self):
        super().__init__()
        self.cells = brainpy.state.LIFRef(
            SIZE, V_rest=-60. * u.mV, V_th=-50. * u.mV, V_reset=-60. * u.mV, tau=20. * u.ms,
            tau_ref=5. * u.ms, spk_reset="hard",
            V_initializer=braintools.init.Normal(-55. * u.mV, 2. * u.mV))
        self.random = np.random.default_rng(seed)
        self.excitation = self.projection(EXCITATORY, 0.6, 5., 0.)
        self.inhibition = self.projection(SIZE - EXCITATORY, 6.7, 10., -80.)

    def projection(self, sources, weight, tau, reversal):
        targets = jnp.asarray(self.random.integers(SIZE, size=(sources, 80), dtype=np.int32))
        matrix = brainevent.FixedNumPerPre(
            (jnp.float32(weight), targets), shape=(sources, SIZE), backend=setting)
        return brainpy.state.AlignPostProj(
            comm=lambda spikes: (brainevent.BinaryArray(spikes) @ matrix) * u.siemens,
            syn=brainpy.state.Expon.desc(
                SIZE, tau=tau * u.ms, g_initializer=braintools.init.Constant(0. * u.siemens)),
            out=brainpy.state.COBA.desc(E=reversal * u.mV),
            post=self.cells)

    def update(self, step):
        with brainstate.environ.context(t=step * DT * u.ms):
            spikes = self.cells.get_spike() != 0
            self.excitation(spikes[:EXCITATORY])
            self.inhibition(spikes[EXCITATORY:])
            self.cells(20. * u.mA)
            return spikes.sum()


brainstate.environ.set(dt=DT * u.ms)
brainstate.random.seed(seed)
began = time.perf_counter()
net = Coba()
brainstate.nn.init_all_states(net)
states = list(net.states().values())
initial = [state.value for state in states]
steps = jnp.arange(round(milliseconds / DT))
run = brainstate.transform.jit(lambda: brainstate.transform.for_loop(net.update, steps).sum())


def timed_run():
    for state, value in zip(states, initial):
        state.value = value
    began = time.perf_counter()
    count = int(jax.block_until_ready(run()))
    return count, time.perf_counter() - began


# The first call compiles. What it takes beyond a later one counts as building.
timed_run()
first_s = time.perf_counter() - began


def measure():
    count, run_s = timed_run()
    return {
        "version": f"{brainevent.__version__} with jax {jax.__version__}",
        "backend": setting,
        "threads": os.cpu_count(),
        "build_s": max(first_s - run_s, 0),
        "run_s": run_s,
        "rate_hz": count / SIZE / milliseconds * 1000,
        "memory_mib": peak_mebibytes(),
    }


serve(measure)

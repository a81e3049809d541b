"""Networks in Brian2's C++ standalone mode. SETTING is the number of threads.

COBA and COBAHH are in float32, and the neuron that learns is in float64.
"""
import pathlib
import tempfile
import time

import brian2 as b
import numpy as np

from serving import milliseconds, scale, seed, serve, setting, workload

SIZE = round(4000 * scale)
EXCITATORY = round(0.8 * SIZE)


def connect_at_random(cells, excite, inhibit):
    projections = []
    for sources, on_pre in ((cells[:EXCITATORY], excite), (cells[EXCITATORY:], inhibit)):
        projections.append(b.Synapses(sources, cells, on_pre=on_pre))
        projections[-1].connect(j="k for k in sample(N_post, size=80)")
    return projections


def coba():
    cells = b.NeuronGroup(SIZE, """
        dv/dt = (-40 - v - ge*v + gi*(-80 - v))/(20*ms) : 1 (unless refractory)
        dge/dt = -ge/(5*ms) : 1
        dgi/dt = -gi/(10*ms) : 1""",
        threshold="v >= -50", reset="v = -60", refractory=5 * b.ms, method="exponential_euler")
    cells.v = "-55 + 2*randn()"
    return cells, connect_at_random(cells, "ge += 0.6", "gi += 6.7")


def cobahh():
    cells = b.NeuronGroup(SIZE, """
        dv/dt = (10*nS*(-60*mV - v) - ge*v + gi*(-80*mV - v)
                 + 20*uS*m**3*h*(50*mV - v) + 6*uS*n**4*(-90*mV - v))/(200*pF) : volt
        x = v/mV + 63 : 1
        dm/dt = (1.28/exprel((13 - x)/4)*(1 - m) - 1.4/exprel((x - 40)/5)*m)/ms : 1
        dh/dt = (0.128*exp((17 - x)/18)*(1 - h) - 4/(1 + exp((40 - x)/5))*h)/ms : 1
        dn/dt = (0.16/exprel((15 - x)/5)*(1 - n) - 0.5*exp((10 - x)/40)*n)/ms : 1
        dge/dt = -ge/(5*ms) : siemens
        dgi/dt = -gi/(10*ms) : siemens""",
        threshold="v > -20*mV", refractory=3 * b.ms, method="exponential_euler")
    cells.v = "(-65 + 5*randn())*mV"
    cells.ge = "(40 + 15*randn())*nS"
    cells.gi = "(200 + 120*randn())*nS"
    return cells, connect_at_random(cells, "ge += 6*nS", "gi += 67*nS")


def learning():
    sources = b.PoissonGroup(round(1000 * scale), 15 * b.Hz)
    cell = b.NeuronGroup(1, """
        dv/dt = (-ge*v - 74*mV - v)/(10*ms) : volt
        dge/dt = -ge/(5*ms) : 1""", threshold="v > -54*mV", reset="v = -60*mV", method="euler")
    cell.v = -60 * b.mV
    inputs = b.Synapses(sources, cell, """
        w : 1
        dpre_trace/dt = -pre_trace/(20*ms) : 1 (event-driven)
        dpost_trace/dt = -post_trace/(20*ms) : 1 (event-driven)""",
        on_pre="ge += w; pre_trace += 1e-4; w = clip(w + post_trace, 0, 0.01)",
        on_post="post_trace -= 1.05e-4; w = clip(w + pre_trace, 0, 0.01)", name="inputs")
    inputs.connect()
    inputs.w = "0.01*(i + 0.5)/N_pre"
    return cell, [sources, inputs]


def compile_network(folder):
    threads = int(setting)
    b.set_device("cpp_standalone", build_on_run=False)
    b.prefs.devices.cpp_standalone.openmp_threads = threads if threads > 1 else 0
    b.prefs.core.default_float_dtype = np.float64 if workload == "learning" else np.float32
    b.seed(seed)
    cells, others = {"coba": coba, "cobahh": cobahh, "learning": learning}[workload]()
    spikes = b.SpikeMonitor(cells, record=False)
    net = b.Network(cells, spikes, *others)
    net.run(milliseconds * b.ms, namespace={})
    # The memory of the compiled program alone, without Python's or the compiler's.
    b.device.insert_code("main", """{
        std::ifstream status("/proc/self/status");
        std::ofstream("status.txt") << status.rdbuf();
    }""")
    b.device.build(directory=folder, run=False, with_output=False)
    return net, spikes


with tempfile.TemporaryDirectory() as folder:
    began = time.perf_counter()
    net, spikes = compile_network(folder)
    compile_s = time.perf_counter() - began

    def measure():
        began = time.perf_counter()
        b.device.run(directory=folder, with_output=False)
        wiring_s = time.perf_counter() - began - b.device._last_run_time
        status = pathlib.Path(folder, "status.txt").read_text().split()
        return {
            "version": b.__version__,
            "backend": "C++ standalone",
            "threads": int(setting),
            "build_s": compile_s + wiring_s,
            "run_s": b.device._last_run_time,
            "rate_hz": int(spikes.num_spikes) / len(spikes.source) / milliseconds * 1000,
            "mean_weight": float(np.mean(net["inputs"].w[:])) if workload == "learning" else None,
            "memory_mib": int(status[status.index("VmHWM:") + 1]) / 1024 if status else None,
        }

    serve(measure)

"""Record which of some extreme values NEST refuses for each number of each neuron model.

    python model_limits.py > model_limits.json
"""

import json
import os

os.environ["PYNEST_QUIET"] = "1"

import nest

from model_cases import RATE, SPIKING

PROBES = [-2000.0, -1.0, 0.0, 2000.0]
NOT_OF_THE_MODEL = ("Ca", "beta_Ca", "tau_Ca", "t_spike", "post_trace", "ignore_and_spike")


def is_refused(model, name, value):
    try:
        nest.Create(model).set({name: value})
    except nest.NESTError:
        return True
    return False


def limits(model):
    found = {}
    for name, default in sorted(nest.GetDefaults(model).items()):
        is_list = name in ("tau_syn", "tau_rise", "tau_decay", "E_rev")
        if (isinstance(default, float) or is_list) and not name.startswith(NOT_OF_THE_MODEL):
            found[name] = [x for x in PROBES if is_refused(model, name, [x] if is_list else x)]
    return found


nest.verbosity = nest.VerbosityLevel.ERROR
lines = [f'"{model}": {json.dumps(limits(model), separators=(",", ":"))}' for model in [*SPIKING, *RATE]]
print(f'{{"nest": "{nest.__version__}", "probes": {PROBES}, "refused": {{\n' + ",\n".join(lines) + "\n}}")

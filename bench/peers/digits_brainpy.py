"""The training of scripts/examples/digits in brainpy.state. bench/digits.ts runs it.

Arguments: a folder with each set's pixels and labels, and the settings as JSON.
"""

import json
import sys
import time

import brainpy
import brainstate
import braintools
import jax
import jax.numpy as jnp
import numpy as np
import saiunit as u

folder, settings = sys.argv[1], json.loads(sys.argv[2])
steps, batch, epochs = settings["steps"], settings["batch"], settings["epochs"]


def load(name):
    pixels = np.fromfile(f"{folder}/{name}.pixels", np.float32).reshape(-1, 784)
    return pixels, np.fromfile(f"{folder}/{name}.labels", np.int32)


class Classifier(brainstate.nn.Module):
    def __init__(self):
        super().__init__()
        self.input = brainstate.nn.Linear(784, settings["hidden"], b_init=None)
        self.hidden = brainpy.state.LIF(settings["hidden"], spk_reset="hard")
        self.readout = brainpy.state.LeakyRateReadout(settings["hidden"], 10)

    def update(self, pixels):
        spikes = (brainstate.random.rand(*pixels.shape) < pixels).astype(jnp.float32)
        self.hidden.add_delta_input("pixels", self.input(spikes) * u.mV)
        return self.readout(self.hidden())


def scores(pixels):
    brainstate.nn.init_all_states(model, batch_size=len(pixels))
    return brainstate.transform.for_loop(lambda _: model(pixels), jnp.arange(steps)).mean(axis=0)


@brainstate.transform.jit
def update(pixels, labels):
    def loss():
        return braintools.metric.softmax_cross_entropy_with_integer_labels(scores(pixels), labels).mean()

    optimizer.update(brainstate.transform.grad(loss, weights)())
    schedule.step()


(pixels, labels), (test_pixels, test_labels) = load("training"), load("test")
brainstate.environ.set(dt=1 * u.ms)
brainstate.random.seed(1)
model = Classifier()
weights = model.states(brainstate.ParamState)
updates = epochs * -(-len(labels) // batch)
schedule = braintools.optim.PolynomialLR(settings["learningRate"], total_iters=updates, power=1.0)
optimizer = braintools.optim.Adam(schedule)
optimizer.register_trainable_weights(weights)

shuffler = np.random.default_rng(1)
start = time.perf_counter()
for _ in range(epochs):
    order = shuffler.permutation(len(labels))
    shifts = shuffler.integers(-1, 2, (len(labels), 2)) @ [28, 1]
    jittered = np.array([np.roll(picture, shift) for picture, shift in zip(pixels, shifts)])
    for first in range(0, len(order), batch):
        chosen = order[first:first + batch]
        update(jittered[chosen], labels[chosen])
jax.block_until_ready([weight.value for weight in weights.values()])
seconds = time.perf_counter() - start
accuracy = float((scores(test_pixels).argmax(axis=-1) == test_labels).mean())
print(json.dumps({"train_s": seconds, "test_accuracy": accuracy}))

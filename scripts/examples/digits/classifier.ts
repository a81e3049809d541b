// Pixels → LIF neurons → a leaky readout, trained by backpropagation through time.

import { eventProduct, initAllStates, LeakyRateReadout, LIF } from "saltatory/dynamics";
import { crossEntropy } from "saltatory/metrics";
import { kaimingNormal, lossAndGradients, Module, Parameter } from "saltatory/nn";
import { Adam } from "saltatory/optimize";
import { RandomStream } from "saltatory/random";
import { argmax, type Tensor, unstack, zeros } from "saltatory/tensor";
import { Quantity } from "saltatory/units";
import { type Digit, encode, jittered, PIXELS } from "./data.ts";

/** These were chosen on the validation digits. */
export const SETTINGS = { hidden: 128, steps: 10, batch: 50, epochs: 6, learningRate: 0.004 };

/** The time step. */
export const dt = "1 ms";

/** Gives a score for each of the ten classes. */
export class Classifier extends Module {
  readonly input: Parameter = new Parameter(
    kaimingNormal()([PIXELS, SETTINGS.hidden], new RandomStream(1)).astype("f32"),
  );
  readonly hidden: LIF = new LIF(SETTINGS.hidden, { spkReset: "hard", dt });
  readonly readout: LeakyRateReadout = new LeakyRateReadout(SETTINGS.hidden, 10, { seed: 2, dt });

  /** The readout's mean over the time that the digits are shown. */
  scores(digits: readonly Digit[], random: RandomStream): Tensor {
    initAllStates(this, digits.length);
    let total = zeros([], { dtype: "f32" });
    const spikes = encode(digits, SETTINGS.steps, random);
    for (
      const jumps of unstack(eventProduct({ weights: this.input.value, spikes, transpose: true }))
    ) {
      this.hidden.addDeltaInput("pixels", new Quantity(jumps, "mV"));
      total = total.add(this.readout.update(this.hidden.update()));
    }
    return total.div(SETTINGS.steps);
  }

  /** The part of `digits` that it names rightly. */
  accuracy(digits: readonly Digit[]): number {
    const random = new RandomStream(4);
    let right = 0;
    for (const batch of batchesOf(digits)) {
      const guesses = argmax(this.scores(batch, random), { axis: -1 }).data;
      right += batch.filter(({ label }, row) => label === guesses[row]).length;
    }
    return right / digits.length;
  }
}

function* batchesOf(digits: readonly Digit[]): Generator<Digit[]> {
  for (let start = 0; start < digits.length; start += SETTINGS.batch) {
    yield digits.slice(start, start + SETTINGS.batch);
  }
}

/** Trains `model`, and gives the mean loss of each epoch as it ends. */
export function* train(model: Classifier, digits: readonly Digit[]): Generator<number> {
  const random = new RandomStream(3);
  const updates = SETTINGS.epochs * Math.ceil(digits.length / SETTINGS.batch);
  const learningRate = (step: number) => SETTINGS.learningRate * (1 - step / updates);
  const optimizer = new Adam(model, { learningRate });
  for (let epoch = 0; epoch < SETTINGS.epochs; epoch++) {
    let total = 0;
    for (const originals of batchesOf(random.shuffle([...digits]))) {
      const batch = originals.map((digit) => jittered(digit, random));
      const labels = batch.map(({ label }) => label);
      const [loss, gradients] = lossAndGradients(
        model,
        () => crossEntropy(model.scores(batch, random), labels),
      );
      optimizer.step(gradients);
      total += loss.item() * batch.length;
    }
    yield total / digits.length;
  }
}

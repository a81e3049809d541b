// The trained classifier as a compiled Network.

import { allToAll, defineNeuron, Network, Quantity, quantity } from "saltatory";
import { RandomStream } from "saltatory/random";
import { argmax } from "saltatory/tensor";
import { type Classifier, dt, SETTINGS } from "./classifier.ts";
import { type Digit, encode, PIXELS } from "./data.ts";

const readout = defineNeuron({
  equations: "dr/dt = -r / (5*ms) : 1\nscore : 1",
  order: ["integrate", "threshold", "deliver", { run: "score += r" }, "reset"],
});

/** The class that the network gives each digit. They are shown one after another. */
export async function classifyInNetwork(
  model: Classifier,
  digits: readonly Digit[],
): Promise<number[]> {
  // A spike acts in the next step, so each digit needs one step more.
  const period = SETTINGS.steps + 1;
  const [indices, times]: number[][] = [[], []];
  const random = new RandomStream(5);
  digits.forEach((digit, position) => {
    encode([digit], SETTINGS.steps, random).data.forEach((spike, at) => {
      if (spike === 0) return;
      indices.push(at % PIXELS);
      times.push(position * period + Math.floor(at / PIXELS));
    });
  });
  await using net = new Network({ dt });
  const pixels = net.spikeSource(PIXELS, { indices, times: quantity(times, "ms") });
  const hidden = net.population(model.hidden.model, SETTINGS.hidden);
  const classes = net.population(readout, 10);
  const rule = allToAll();
  net.connect(pixels, hidden, {
    rule,
    to: "jump",
    weight: new Quantity(model.input.value, "mV"),
  });
  net.connect(hidden, classes, { rule, to: "r", weight: model.readout.weight.value });
  const guesses: number[] = [];
  for (const _ of digits) {
    await net.run(`${period} ms`);
    guesses.push(argmax(classes.get("score").toDecimal()).item());
    hidden.set({ V: "0 mV" });
    classes.set({ r: 0, score: 0 });
  }
  return guesses;
}

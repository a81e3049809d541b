// Trains a spiking classifier of handwritten digits, and runs the result in a Network.

import { lines, panels } from "saltatory/plot";
import { Classifier, train } from "./digits/classifier.ts";
import { loadDigits } from "./digits/data.ts";
import { liveMebibytes } from "./digits/memory.ts";
import { classifyInNetwork } from "./digits/network.ts";

/** Draws the learning curves. The test digits are used only after the training has ended. */
export async function main({ out }: { out: string }): Promise<Record<string, unknown>> {
  const { training, validation, test } = loadDigits();
  const model = new Classifier();
  const [losses, accuracies, memory]: number[][] = [[], [], []];
  const start = performance.now();
  for (const loss of train(model, training)) {
    losses.push(loss);
    accuracies.push(model.accuracy(validation));
    memory.push(liveMebibytes());
    console.error(
      `epoch ${losses.length}: loss ${loss.toFixed(3)}, validation ${
        accuracies.at(-1)!.toFixed(3)
      }`,
    );
  }
  const seconds = (performance.now() - start) / 1000;
  const guesses = await classifyInNetwork(model, test);
  const epochs = losses.map((_, index) => index + 1);
  await panels([
    lines(epochs, losses, { x: "epoch", y: "training loss", markers: true }),
    lines(epochs, accuracies, { x: "epoch", y: "validation accuracy", markers: true }),
  ]).save(`${out}/train-digits.png`);
  return {
    test_accuracy: model.accuracy(test),
    network_test_accuracy: test.filter(({ label }, at) => label === guesses[at]).length /
      test.length,
    validation_accuracy: accuracies.at(-1),
    training_digits: training.length,
    test_digits: test.length,
    train_s: seconds,
    live_mib_by_epoch: memory,
  };
}

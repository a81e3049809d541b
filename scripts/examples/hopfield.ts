// A Hopfield network of 16,384 neurons recalls four pictures from copies with 30% of pixels flipped.

import { AmariHopfieldNetwork, HebbianTrainer } from "../../src/cann/mod.ts";
import { heatMap, panels } from "../../src/plot/mod.ts";
import { RandomStream } from "../../src/random/mod.ts";
import { equal, Tensor } from "../../src/tensor/mod.ts";
import type { Example } from "./example.ts";

const SIDE = 128;
const NOISE = 0.3;

/** Each is white where its function of x and y, from −1 to 1, is positive. */
const PICTURES: ((x: number, y: number) => number)[] = [
  (x, y) => Math.sin(12 * Math.hypot(x, y)),
  (x, y) => Math.sin(2 * Math.PI * x) * Math.sin(2 * Math.PI * y),
  (x, y) => 0.75 + 0.25 * Math.sin(5 * Math.atan2(y, x)) - Math.hypot(x, y),
  (x, y) => Math.sin(9 * y + 2 * Math.sin(5 * x)),
];

function draw(picture: (x: number, y: number) => number): Tensor {
  const place = (pixel: number) => (2 * pixel + 1) / SIDE - 1;
  const pixels = new Float64Array(SIDE * SIDE)
    .map((_, at) => picture(place(at % SIDE), place(Math.floor(at / SIDE))) > 0 ? 1 : -1);
  return new Tensor(pixels, [SIDE, SIDE]);
}

/** Stores the pictures, recalls them, and draws all three stages. */
export const main: Example = async ({ out }) => {
  const start = performance.now();
  const random = new RandomStream(42);
  const stored = PICTURES.map(draw);
  const noisy = stored.map(({ data, shape }) =>
    new Tensor(data.map((pixel) => random.uniform() < NOISE ? -pixel : pixel), shape)
  );
  const trainer = new HebbianTrainer(new AmariHopfieldNetwork(SIDE * SIDE));
  trainer.train(stored);
  const recalled = trainer.predictBatch(noisy);
  const recallSeconds = (performance.now() - start) / 1000;

  const stages = Object.entries({ Stored: stored, Noisy: noisy, Recalled: recalled });
  await panels(
    stages.flatMap(([title, pictures]) =>
      pictures.map((picture) => heatMap(picture, { title, width: 300, height: 250 }))
    ),
    { columns: 4 },
  ).save(`${out}/hopfield.png`, { scale: 1 });
  const agreement = (pictures: Tensor[]) =>
    pictures.map((picture, at) => equal(picture, stored[at]).mean().item());
  return {
    correct_before: agreement(noisy),
    correct_after: agreement(recalled),
    recall_s: recallSeconds,
    elapsed_s: (performance.now() - start) / 1000,
  };
};

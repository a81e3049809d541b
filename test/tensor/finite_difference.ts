import assert from "node:assert/strict";
import { RandomStream } from "saltatory/random";
import { grad, type Shape, Tensor, zeros } from "saltatory/tensor";

const STEP = 1e-6;

/** Normal numbers. */
export function randomTensor(random: RandomStream, shape: Shape): Tensor {
  return new Tensor(random.fillNormal(zeros(shape).data), shape);
}

/** A shape of `least` to `most` axes, each of length 1 to 4. */
export function randomShape(random: RandomStream, least = 0, most = 3): number[] {
  const length = least + random.integer(most - least + 1);
  return Array.from({ length }, () => 1 + random.integer(4));
}

type Differentiable = (...inputs: Tensor[]) => Tensor;

function assertSlopes(fn: Differentiable, inputs: Tensor[], random: RandomStream): Differentiable {
  const weights = randomTensor(random, fn(...inputs).shape);
  const total: Differentiable = (...given) => fn(...given).mul(weights).sum();
  const directions = inputs.map(({ shape }) => randomTensor(random, shape));
  const gradients = grad(total, { argnums: [...inputs.keys()] });
  gradients(...inputs).forEach((gradient, index) => {
    assert.deepEqual(gradient.shape, inputs[index].shape);
    const at = (step: number) =>
      total(...inputs.with(index, inputs[index].add(directions[index].mul(step)))).item();
    const expected = (at(STEP) - at(-STEP)) / (2 * STEP);
    const found = gradient.mul(directions[index]).sum().item();
    const shapes = JSON.stringify(inputs.map(({ shape }) => shape));
    assert.ok(
      Math.abs(found - expected) < 1e-6 * Math.max(1, Math.abs(expected), Math.abs(at(0))),
      `the slope by input ${index} of ${shapes} is ${found}, and differences give ${expected}`,
    );
  });
  return (...given) =>
    gradients(...given).map((each, at) => each.mul(directions[at]).sum()).reduce((a, b) =>
      a.add(b)
    );
}

/** Checks first and second derivatives against central differences, on several seeded cases. */
export function assertGradients(
  makeCase: (random: RandomStream) => [fn: Differentiable, ...inputs: Tensor[]],
  cases = 6,
): void {
  for (let seed = 0; seed < cases; seed++) {
    const random = new RandomStream(seed);
    const [fn, ...inputs] = makeCase(random);
    assertSlopes(assertSlopes(fn, inputs, random), inputs, random);
  }
}

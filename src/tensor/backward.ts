// Plays a tape backwards.

import { add } from "./arithmetic.ts";
import { zerosLike } from "./create.ts";
import type { PartialGradient, Tape } from "./tape.ts";
import { copyAs, isRecording, serialOf, spreadView, Tensor } from "./tensor.ts";
import { addIntoView } from "./strides.ts";
import { astype, sumToShape } from "./views.ts";

/** The gradients found so far, by serial number. */
class Totals {
  readonly #gradients = new Map<number, Tensor>();
  /** Those that were allocated here, and that nothing else can therefore be looking at. */
  readonly #owned = new Set<number>();

  add(target: Tensor, gradient: Tensor | PartialGradient<Tensor>): void {
    const serial = serialOf(target);
    const earlier = this.#gradients.get(serial);
    // A gradient of a gradient must see each addition as an operation.
    const inPlace = earlier !== undefined && this.#owned.has(serial) && !isRecording();
    if (inPlace && !(gradient instanceof Tensor)) {
      return addIntoView(earlier.data, gradient.view, gradient.values.data);
    }
    const whole = gradient instanceof Tensor
      ? sumToShape(gradient, target.shape)
      : spreadView(gradient.values, gradient.view, target.shape);
    const term = astype(whole, target.dtype);
    if (inPlace) {
      const [total, extra] = [earlier.data, term.data];
      for (let at = 0; at < total.length; at++) total[at] += extra[at];
      return;
    }
    this.#gradients.set(serial, earlier === undefined ? term : add(earlier, term));
    if (earlier !== undefined || term !== gradient) this.#owned.add(serial);
  }

  /** Hands a finished gradient over, and lets go of it. */
  take(serial: number): Tensor | undefined {
    const gradient = this.#gradients.get(serial);
    this.#gradients.delete(serial);
    this.#owned.delete(serial);
    return gradient;
  }

  /** The gradient of an argument, in memory of its own. */
  finish(source: Tensor): Tensor {
    const gradient = this.#gradients.get(serialOf(source));
    if (gradient === undefined) return zerosLike(source);
    return this.#owned.has(serialOf(source)) ? gradient : copyAs(gradient, gradient.dtype);
  }
}

/** The gradients of `sources`, given the gradient of each of some outputs. */
export function propagate(
  tape: Tape<Tensor>,
  seeds: readonly (readonly [output: Tensor, gradient: Tensor])[],
  sources: readonly Tensor[],
): Tensor[] {
  const isOnTape = (tensor: Tensor) => serialOf(tensor) >= tape.firstSerial;
  const totals = new Totals();
  for (const [output, gradient] of seeds) if (isOnTape(output)) totals.add(output, gradient);
  for (let index = tape.steps.length - 1; index >= 0; index--) {
    const { serial, outputs, inputs, backward } = tape.steps[index];
    const gradients: (Tensor | undefined)[] = [];
    for (let output = 0; output < outputs; output++) gradients.push(totals.take(serial + output));
    if (gradients.every((gradient) => gradient === undefined)) continue;
    const needed = inputs.map(isOnTape);
    const results = backward(gradients, needed);
    for (let input = 0; input < inputs.length; input++) {
      const gradient = results[input];
      if (needed[input] && gradient) totals.add(inputs[input], gradient);
    }
  }
  return sources.map((source) => totals.finish(source));
}

// What each operation does in one clock. The hardware modules must give the same bits.

import { BitstreamEncoder, LFSR_PERIOD } from "../lfsr.ts";
import { FixedPointLif } from "../lif.ts";
import { lifParameters } from "../lif_rule.ts";
import type { OperationOf, ScOperation } from "./operation.ts";
import { rescale, rescalingOf } from "./rescale.ts";
import { type Format, type Layout, layoutOf, quantise } from "./types.ts";

/** A value as the integers that stand for its numbers. A scalar has one. */
export type Signal = readonly bigint[];

/** An operation with its state. Each call is one clock, from its operands to its results. */
export type Unit = (operands: Signal[]) => Signal[];

/** The seed `distance` after `seed`. Seeds go round from 65535 to 1. */
export function seedAfter(seed: number, distance: number): number {
  return (seed - 1 + distance) % LFSR_PERIOD + 1;
}

function encoder(seed: number, { fraction }: Format): (value: bigint) => number {
  const own = new BitstreamEncoder(seed);
  return (value) => {
    const level = Number((value << 16n) >> BigInt(fraction));
    return own.step(Math.min(Math.max(level, 0), 0x10000));
  };
}

function denseUnit({ attributes }: OperationOf<"dense_forward">, layouts: Layout[]): Unit {
  const { inputs, length, inputSeed, weightSeed, currentMin, currentMax } = attributes;
  const bank = (layout: Layout, seed: number, stride: number) =>
    Array.from({ length: layout.count! }, (_, k) => encoder(seedAfter(seed, stride * k), layout));
  const [sources, synapses] = [bank(layouts[0], inputSeed, 7), bank(layouts[1], weightSeed, 13)];
  const neurons = Array.from(
    { length: attributes.neurons },
    () => new FixedPointLif(lifParameters(attributes)),
  );
  let clock = 0;
  return ([values, weights, [leak], [gain]]) => {
    const bits = sources.map((source, input) => source(values[input]));
    const spikes = neurons.map((neuron, row) => {
      if (clock === 0) neuron.reset();
      let ones = 0;
      for (let input = 0, at = row * inputs; input < inputs; input++, at++) {
        ones += bits[input] & synapses[at](weights[at]);
      }
      const current = currentMin + Math.trunc((currentMax - currentMin) * ones / inputs);
      return BigInt(neuron.step({ current, leakK: Number(leak), gainK: Number(gain) }).spike);
    });
    clock = (clock + 1) % length;
    return [spikes];
  };
}

/** An operation other than a port, just after reset. `layouts` are those of its operands. */
export function unitOf(
  operation: Exclude<ScOperation, { kind: "input" | "output" }>,
  layouts: Layout[],
): Unit {
  const result = layoutOf(operation.types[0]);
  switch (operation.kind) {
    case "constant": {
      const value = quantise("The constant", result, operation.attributes.value);
      return () => [value];
    }
    case "encode": {
      const next = encoder(operation.attributes.seed, layouts[0]);
      return ([[value]]) => [[BigInt(next(value))]];
    }
    case "and":
      return ([[left], [right]]) => [[left & right]];
    case "popcount": {
      let [clock, count] = [0, 0n];
      return ([[bit]]) => {
        count = (clock === 0 ? 0n : count) + bit;
        clock = (clock + 1) % layouts[0].length!;
        return [[count]];
      };
    }
    case "lif_step": {
      const neuron = new FixedPointLif(operation.attributes);
      return (operands) => {
        const [current, leakK, gainK, noise] = operands.map(([value]) => Number(value));
        const { spike, voltage } = neuron.step({ current, leakK, gainK, noise });
        return [[BigInt(spike)], [BigInt(voltage)]];
      };
    }
    case "dense_forward":
      return denseUnit(operation, layouts);
    case "scale":
    case "offset":
    case "div_const": {
      const rescaling = rescalingOf(operation, layouts[0], result);
      return ([[value]]) => [[rescale(rescaling, value)]];
    }
  }
}

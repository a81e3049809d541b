// Seeded graphs that verify, with every operation and awkward types, and inputs for them.

import type { RandomStream } from "saltatory/random";
import {
  type ScGraph,
  ScGraphBuilder,
  type ScInputs,
  type ScNumbers,
  type ScScalarType,
  type ScType,
  type ScValue,
} from "saltatory/stochastic";
import { layoutOf, rangeOf } from "../../src/stochastic/graph/types.ts";

const NUMBERS: ScScalarType[] = ["rate", "u1", "u7", "u64", "i2", "i33", "i64", "fixed<16,8>"];
const PROBABILITIES: ScScalarType[] = ["rate", "fixed<16,8>", "fixed<5,3>", "fixed<24,21>"];

function pick<Item>(random: RandomStream, items: readonly Item[]): Item {
  return items[random.integer(items.length)];
}

/** A value of a type: often an end of its range, and often between 0 and 1. */
function randomNumbers(random: RandomStream, type: ScType): ScNumbers {
  const layout = layoutOf(type);
  const [lowest, highest] = rangeOf(layout);
  const one = () => {
    const bits = BigInt(random.word()) << 32n | BigInt(random.word());
    const any = lowest + bits % (highest - lowest + 1n);
    const small = bits % (1n << BigInt(layout.fraction));
    const whole = pick(random, [lowest, highest, any, any, small, small, small]);
    return layout.fraction === 0 ? whole : Number(whole) / 2 ** layout.fraction;
  };
  return layout.count === undefined ? one() : Array.from({ length: layout.count }, one);
}

/** A graph of `size` operations, beside its ports and constants. */
export function randomGraph(random: RandomStream, name: string, size: number): ScGraph {
  const builder = new ScGraphBuilder(name);
  const values: ScValue[] = [];
  const some = (type: ScType): ScValue => {
    const known = values.filter((value) => value.type === type);
    if (known.length > 0 && random.uniform() < 0.7) return pick(random, known);
    const fixed = random.uniform() < 0.3 && !type.startsWith("bitstream");
    const value = fixed
      ? builder.constant(randomNumbers(random, type), type)
      : builder.input(`in ${values.length}`, type);
    values.push(value);
    return value;
  };
  const seed = () => pick(random, [1, 0xffff, 0xfff9, 1 + random.integer(0xffff)]);
  const length = pick(random, [1, 7, 16, 100]);
  const stream = () => some(`bitstream<${length}>`);
  const number = () => some(pick(random, [...NUMBERS, "u64"]));
  const result = () => ({ type: pick(random, [...NUMBERS, ...PROBABILITIES]) });
  const [width, fraction] = pick(random, [[16, 8], [16, 8], [5, 3], [12, 0]]);
  const fixed = () => some(`fixed<${width},${fraction}>`);
  const level = () => random.integer(2 ** width) - 2 ** (width - 1) >> pick(random, [0, width - 4]);
  const neuron = () => ({
    rest: level(),
    reset: level(),
    threshold: level(),
    refractory: random.integer(5),
    order: pick(random, ["refractory-first", "refractory-first", "threshold-first"] as const),
  });
  const vector = (count: number) =>
    some(`vec<${pick(random, [...PROBABILITIES, "bool"] as const)},${count}>`);
  const operations: (() => ScValue[])[] = [
    () => [builder.encode(some(pick(random, PROBABILITIES)), { length, seed: seed() })],
    () => [builder.bitwiseAnd(stream(), stream())],
    () => [builder.popcount(stream())],
    () =>
      Object.values(builder.lifStep(fixed(), fixed(), fixed(), { noise: fixed(), ...neuron() })),
    () => {
      const [inputs, neurons] = [1 + random.integer(3), 1 + random.integer(3)];
      const seeds = { inputSeed: seed(), weightSeed: seed() };
      const options = { length, currentMin: level(), currentMax: level(), ...seeds, ...neuron() };
      const operands = [vector(inputs), vector(inputs * neurons), fixed(), fixed()] as const;
      return [builder.denseForward(...operands, options)];
    },
    () => [builder.scale(number(), pick(random, [0, 1, -0.5, 1 / 3, 300]), result())],
    () => [builder.offset(number(), pick(random, [0, 0.1, -0.25, -1000]), result())],
    () => [builder.divConst(number(), pick(random, [1, 3, 64, 1000]), result())],
  ];
  for (let count = 0; count < size; count++) {
    for (const value of pick(random, operations)()) {
      values.push(value);
      if (random.uniform() < 0.85) builder.output(`out ${value.id}`, value);
    }
  }
  return builder.build();
}

/** A value for every input of a graph. */
export function randomInputs(random: RandomStream, { operations }: ScGraph): ScInputs {
  return Object.fromEntries(
    operations.flatMap(({ kind, attributes, types }) =>
      kind === "input" ? [[attributes.name, randomNumbers(random, types[0])]] : []
    ),
  );
}

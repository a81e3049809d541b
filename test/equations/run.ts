import {
  defineNeuron,
  Network,
  type NetworkOptions,
  type NeuronDefinition,
  type TimeLike,
} from "saltatory";

/** Runs `size` neurons in f64, and gives a function that reads a variable in SI. */
export async function run(
  definition: NeuronDefinition,
  duration: TimeLike,
  { size = 1, ...options }: NetworkOptions & { size?: number } = {},
): Promise<(name: string) => number[]> {
  const net = new Network({ precision: "f64", ...options });
  const cells = net.population(defineNeuron(definition), size);
  await net.run(duration);
  return (name) => Array.from(cells.get(name).mantissa.data);
}

/** The value of a dimensionless expression. */
export function valueOf(expression: string): number {
  const model = defineNeuron({ equations: `x = ${expression} : 1` });
  return new Network({ precision: "f64" }).population(model, 1).get("x").toDecimal().item();
}

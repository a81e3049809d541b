import { checkOptions, describeValue } from "../../../kernels/internal.ts";
import { checkLength, DEFAULT_SEED } from "../arguments.ts";
import { LIF_OPTIONS, type LifOptions, lifParameters } from "../lif_rule.ts";
import { ScGraph } from "./graph.ts";
import { checkName, checkOperation, type ScDenseOptions, type ScOperation } from "./operation.ts";
import { layoutOf, type ScNumbers, type ScScalarType, type ScType } from "./types.ts";
import { seedAfter } from "./units.ts";

/** A value of the graph that is being built. */
export interface ScValue {
  /** Its number, which the text shows after a %. */
  readonly id: number;
  /** Its type. */
  readonly type: ScType;
}

/** The option of the arithmetic operations. */
export interface ScResultOptions {
  /** The type of the result, which is rounded down to it and saturates at its ends. */
  type?: ScScalarType;
}

/** Spreads the default seeds over the register's range. */
const SEED_STRIDE = 40507;

/** A neuron computes in the format of its leak, unless its options say otherwise. */
function formatOf(leak: ScValue): LifOptions {
  const { kind, width, fraction } = layoutOf(leak.type);
  return kind === "fixed" ? { width, fraction } : {};
}

/** Builds an {@link ScGraph} an operation at a time. Types are checked by the graph's `verify`. */
export class ScGraphBuilder {
  readonly #name: string;
  readonly #operations: ScOperation[] = [];
  readonly #values = new Set<ScValue>();
  #encoders = 0;

  /** Starts an empty graph. */
  constructor(name: string) {
    this.#name = checkName("A graph's name", name);
  }

  /** A port that is read each clock. */
  input(name: string, type: ScType): ScValue {
    return this.#add("input", [], [type], { name })[0];
  }

  /** A port that shows `value`. */
  output(name: string, value: ScValue): void {
    this.#add("output", [value], [], { name });
  }

  /** A real number or a flat vector, cut towards zero to its type. The default type is Q8.8. */
  constant(value: ScNumbers, type?: ScType): ScValue {
    const count = (value as ArrayLike<number> | undefined)?.length;
    type ??= count === undefined ? "fixed<16,8>" : `vec<fixed<16,8>,${count}>`;
    return this.#add("constant", [], [type], { value })[0];
  }

  /**
   * A rate or fixed-point probability as a stream, in windows of `length` clocks (1024). Streams
   * that are to be multiplied need different seeds, and by default they get them.
   */
  encode(value: ScValue, options: { length?: number; seed?: number } = {}): ScValue {
    checkOptions("encode", options, ["length", "seed"]);
    const length = checkLength(options.length);
    const seed = options.seed ?? seedAfter(DEFAULT_SEED, SEED_STRIDE * this.#encoders);
    const [stream] = this.#add("encode", [value], [`bitstream<${length}>`], { length, seed });
    this.#encoders++;
    return stream;
  }

  /** The AND of two streams, which multiplies their probabilities. */
  bitwiseAnd(left: ScValue, right: ScValue): ScValue {
    return this.#add("and", [left, right], [this.#own(left).type], {})[0];
  }

  /** The ones of a stream so far in its window. On the window's last clock, that is all of them. */
  popcount(stream: ScValue): ScValue {
    return this.#add("popcount", [stream], ["u64"], {})[0];
  }

  /** A {@link FixedPointLif} that takes a step each clock. */
  lifStep(
    current: ScValue,
    leak: ScValue,
    gain: ScValue,
    options: LifOptions & { noise?: ScValue } = {},
  ): { spike: ScValue; voltage: ScValue } {
    checkOptions("lifStep", options, [...LIF_OPTIONS, "noise"]);
    const parameters = lifParameters({ ...formatOf(this.#own(leak)), ...options });
    const type = `fixed<${parameters.width},${parameters.fraction}>` as const;
    const operands = [this.#own(current), leak, this.#own(gain)];
    operands.push(options.noise ?? this.constant(0, type));
    const [spike, voltage] = this.#add("lif_step", operands, ["bool", type], parameters);
    return { spike, voltage };
  }

  /**
   * The spikes of a layer of neurons. `weights` has a row for each neuron. Each clock, a neuron's
   * current is the share of its synapses whose input and weight both give a 1.
   */
  denseForward(
    inputs: ScValue,
    weights: ScValue,
    leak: ScValue,
    gain: ScValue,
    options: ScDenseOptions = {},
  ): ScValue {
    const [count, all] = [inputs, weights].map((own) => layoutOf(this.#own(own).type).count ?? 1);
    const sizes = { inputs: count, neurons: Math.ceil(all / count) };
    const attributes = { ...sizes, ...formatOf(this.#own(leak)), ...options };
    const type = `vec<bool,${attributes.neurons}>` as const;
    return this.#add("dense_forward", [inputs, weights, leak, gain], [type], attributes)[0];
  }

  /** `value` times a constant. The result is a rate by default. */
  scale(value: ScValue, factor: number, options: ScResultOptions = {}): ScValue {
    checkOptions("scale", options, ["type"]);
    return this.#add("scale", [value], [options.type ?? "rate"], { factor })[0];
  }

  /** `value` plus a constant. The result is a rate by default. */
  offset(value: ScValue, offset: number, options: ScResultOptions = {}): ScValue {
    checkOptions("offset", options, ["type"]);
    return this.#add("offset", [value], [options.type ?? "rate"], { offset })[0];
  }

  /**
   * `value` over a whole number. The result is `fixed<64,16>` by default, so that a count over its
   * stream's length is a fraction. With the type `u64` it is the integer quotient.
   */
  divConst(value: ScValue, divisor: number, options: ScResultOptions = {}): ScValue {
    checkOptions("divConst", options, ["type"]);
    return this.#add("div_const", [value], [options.type ?? "fixed<64,16>"], { divisor })[0];
  }

  /** The graph so far. */
  build(): ScGraph {
    return new ScGraph(this.#name, this.#operations);
  }

  #own(value: ScValue): ScValue {
    if (this.#values.has(value)) return value;
    throw new TypeError(`Expected a value that this builder gave, found ${describeValue(value)}.`);
  }

  #add(
    kind: ScOperation["kind"],
    given: ScValue[],
    types: ScType[],
    attributes: object,
  ): ScValue[] {
    const operands = given.map((value) => this.#own(value).id);
    const results = types.map((_, position) => this.#values.size + position);
    const operation = checkOperation({ kind, operands, results, types, attributes });
    this.#operations.push(operation);
    const values = results.map((id, k) => Object.freeze({ id, type: operation.types[k] }));
    for (const value of values) this.#values.add(value);
    return values;
  }
}

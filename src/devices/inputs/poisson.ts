// Poisson spikes: from neurons of their own, or straight into their targets.

import { ir } from "../../../kernels/mod.ts";
import { checkInteger, checkOptions } from "../../../kernels/internal.ts";
import {
  addGroup,
  type Circuit,
  type Group,
  type GroupCheck,
  isFormula,
  namesRead,
  parseSetting,
  readValues,
  type Slice,
  type Substrate,
  symbolFor,
  TIME,
  type ValueLike,
} from "../../engine/internal.ts";
import {
  amountFor,
  defineNeuron,
  isTimeSeries,
  type NeuronModel,
  neuronProgram,
  type Sink,
  type TimeSeries,
} from "../../equations/internal.ts";
import type { QuantityLike } from "../../units/internal.ts";
import { addDrive, driveTerm } from "./drive.ts";

/** The options of `poissonSource`. */
export interface PoissonSourceOptions {
  /**
   * One rate, one for each neuron or a distribution, which becomes the variable `rate`; or a rate
   * that changes, as an expression of `t` or a time series.
   */
  readonly rate: ValueLike | TimeSeries;
}

/** The options of `poissonInput`. The rate and the weight may be expressions. */
export interface PoissonInputOptions {
  /** The variable or receptor to which each spike adds the weight. By default the only receptor. */
  readonly to?: string;
  /** The rate of each source. */
  readonly rate: QuantityLike;
  /** What a spike adds. */
  readonly weight: QuantityLike | number;
  /** The number of independent sources that each neuron has. The default is 1. */
  readonly sources?: number;
}

const RATE = { dimension: TIME.pow(-1), what: "The rate" };
/** Beyond the draws of any expression that a user can write. */
const COUNT_DRAW = 0x7fffffff;

function poissonModel(rate: string, parameters = {}): NeuronModel {
  return defineNeuron({
    equations: `${rate} : Hz\n spikes : integer`,
    parameters,
    threshold: "spikes > 0",
    order: [{ run: "spikes = poisson(rate*dt)" }, "integrate", "threshold", "deliver", "reset"],
  });
}

function checkRate(circuit: Substrate, rate: number, where = ""): void {
  // Beyond this, a count has more digits than f32 holds.
  const highest = (1 << 20) / circuit.settings.dt;
  if (rate >= 0 && rate <= highest) return;
  throw new RangeError(`The rate must be from 0 to ${highest} Hz, found ${rate} Hz${where}.`);
}

function checkRates(group: Group): void {
  readValues({ store: group, range: group.range }, group.formula("rate").value)
    .forEach((rate, neuron) => checkRate(group.circuit, rate, ` for neuron ${neuron}`));
}

function changingRateModel(circuit: Circuit, rate: unknown): NeuronModel | undefined {
  if (isTimeSeries(rate)) {
    return poissonModel(`rate = series(${rate.shape.length > 1 ? "t, i" : "t"})`, { series: rate });
  }
  if (typeof rate !== "string") return undefined;
  const { system } = circuit.settings;
  const setting = parseSetting(neuronProgram(poissonModel("rate"), system), system, rate, RATE);
  const changes = isFormula(setting) && namesRead([setting], "own").has("t");
  return changes ? poissonModel(`rate = (${rate}\n)`) : undefined;
}

/** Adds neurons that spike at random. */
export function addPoissonSource(
  circuit: Circuit,
  size: number,
  options: PoissonSourceOptions,
): { group: Group; check?: GroupCheck } {
  checkOptions("poissonSource", options, ["rate"]);
  const spikes = { multiplicity: "spikes" };
  const changing = changingRateModel(circuit, options.rate);
  const check = changing ? undefined : checkRates;
  const initial = changing ? {} : { rate: options.rate };
  const model = changing ?? poissonModel("rate");
  const group = addGroup(circuit, model, size, { initial, spikes, check });
  return { group, check };
}

/** The input of a receptor that takes a weight, and what the weight adds to it. */
function inputFor(sink: Sink, weight: ir.Expr, name: string): [string, ir.Expr] {
  const { positive, negative } = sink;
  const amount = amountFor(sink, weight);
  if (positive === negative) return [positive, amount];
  if (weight.kind !== "constant") {
    throw new TypeError(
      `The receptor "${name}" goes by the sign, so it needs one value as its weight.`,
    );
  }
  const input = weight.value < 0 ? negative : positive;
  if (input !== undefined) return [input, amount];
  throw new RangeError(`The receptor "${name}" takes no negative weight.`);
}

/** Gives each neuron of a slice its own Poisson spikes, with no synapses behind them. */
export function addPoissonInput(
  circuit: Circuit,
  slice: Slice,
  options: PoissonInputOptions,
): void {
  checkOptions("poissonInput", options, ["to", "rate", "weight", "sources"]);
  const { group } = slice;
  const { receptors } = group.program;
  const to = options.to ?? (receptors.size === 1 ? [...receptors.keys()][0] : undefined);
  if (to === undefined) {
    throw new TypeError('poissonInput needs "to", the variable or receptor that takes its weight.');
  }
  const receptor = receptors.get(to);
  const { dimension } = receptor ?? group.holderOf(to);
  const sources = checkInteger("The number of sources", options.sources ?? 1);
  const rate = ir.mul(driveTerm(group, options.rate, RATE), sources);
  if (rate.kind === "constant") checkRate(group.circuit, rate.value);
  const weight = driveTerm(group, options.weight, {
    dimension,
    what: `The weight for "${to}"`,
  });
  const count = ir.external("poisson", "f64", [
    ir.mul(rate, group.circuit.settings.dt),
    symbolFor({ kind: "random", distribution: "uniform", draw: COUNT_DRAW }),
  ]);
  const [name, amount] = receptor
    ? inputFor(receptor, weight, to)
    : [group.holderOf(to).name, weight];
  addDrive(circuit, slice, name, "jump", ir.mul(amount, count));
}

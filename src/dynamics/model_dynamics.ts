// Any model from defineNeuron, stepped from a script.

import { checkChoice, checkInteger, checkOptions, describeValue } from "../../kernels/checks.ts";
import type { ir } from "../../kernels/mod.ts";
import {
  formulaIn,
  type NeuronProgram,
  neuronProgram,
  type Variable,
} from "../equations/internal.ts";
import type { NeuronModel } from "../equations/mod.ts";
import { NEVER, NonFiniteStateError } from "../engine/internal.ts";
import { borrow, refuseParameters, warnOfUnused } from "../nn/internal.ts";
import { State } from "../nn/mod.ts";
import { deriveKey, type RandomKey, seedKey } from "../random/internal.ts";
import { RandomStream } from "../random/mod.ts";
import { type Shape, sizeOf, type Tensor } from "../tensor/internal.ts";
import { broadcastTo, full, tensor, zeros } from "../tensor/mod.ts";
import {
  type Dimension,
  type Operand,
  putTogether,
  Quantity,
  SI,
  takeApart,
  unitIn,
} from "../units/internal.ts";
import { CompiledModel, nameOf, OUTPUT, type Situation } from "./compiled_model.ts";
import { sumInputs } from "./currents.ts";
import { Dynamics, inputsOf } from "./dynamics.ts";
import { cached } from "./elementwise.ts";
import {
  excessOf,
  formulaNamed,
  isWritten,
  PORT_OPTIONS,
  type Ports,
  portsOf,
  unknownName,
} from "./ports.ts";
import { type ModelDynamicsOptions, STEPPING_OPTIONS, usualStarts } from "./options.ts";
import { durationsOf, ParameterTable } from "./parameters.ts";
import { PrecisionWatch } from "./precision_watch.ts";
import { type Numbers, ResidentStates, tensorOf } from "./resident.ts";
import { weighted } from "./inputs.ts";
import { entriesOf, fitted, type Size } from "./shapes.ts";
import type { StepSettings } from "./step.ts";
import { ReluGrad, Surrogate } from "./surrogate.ts";
import { GIVEN } from "./symbols.ts";
import { modelWith, withHeldValues } from "./trained_model.ts";
import { Workspace } from "./workspace.ts";

// deno-fmt-ignore
const ONLY_IN_NETWORKS = [
  "receptors", "multiplicity", "settable", "drawn", "commands", "afterSet", "check",
] as const;

/** A starting value that is no expression, in SI. */
function givenStart({ name, dimension }: Variable, given: unknown, at: Situation): Tensor {
  const value = typeof given === "function" ? given(at.shape, new RandomStream(at.key())) : given;
  return fitted(`The initial value of "${name}"`, value, dimension, at.shape);
}

/** The time step, in seconds, that a group expects until it is given one. */
const USUAL_DT = 1e-4;

type AnyGroup = ModelDynamics<Tensor | Quantity<Tensor>>;

/** The parameters of a group, for the classes of this folder. */
export let parametersOf: (group: AnyGroup) => ParameterTable;

/** Calls `start` while `values` stand in place of the group's own starting values. */
export let startingFrom: <Result>(
  group: AnyGroup,
  values: Readonly<Record<string, Operand>>,
  start: () => Result,
) => Result;

/**
 * A group of any `defineNeuron` model. Its step, and the gradient of its step, each run as one SIMD
 * kernel. `update` takes a current, and gives the spikes; a model without a threshold gives its
 * `output` as a quantity, so write `ModelDynamics<Quantity<Tensor>>` for it.
 *
 * ```ts
 * import { ModelDynamics } from "saltatory/dynamics";
 * import { defineNeuron } from "saltatory/equations";
 *
 * const cell = defineNeuron({
 *   equations: "dv/dt = (I - v) / (10*ms) : volt\n I : volt",
 *   threshold: "v > 15*mV",
 *   reset: "v = 0*mV",
 * });
 * const group = new ModelDynamics(cell, 100).initState();
 * const spikes = group.update("20 mV", { dt: "0.1 ms" });
 * console.log(spikes.shape, group.get("v").toDecimal("mV").data[0]);
 * ```
 */
export class ModelDynamics<Output extends Tensor | Quantity<Tensor> = Tensor>
  extends Dynamics<Output> {
  /** The parameters that were given as a `Parameter` or a `State`. */
  private readonly learnt: ReadonlyMap<string, Operand>;
  /** How often the state has been made. Each time has random numbers of its own. */
  private readonly episodes: State = new State(tensor(0));
  readonly #model: NeuronModel;
  readonly #program: NeuronProgram;
  #compiled: CompiledModel;
  readonly #ports: Ports;
  #options: ModelDynamicsOptions;
  readonly #usualStarts: readonly string[];
  #precision: ir.FloatType;
  /** Left out once the group is in f64, or has warned that it should be. */
  #watch: PrecisionWatch | undefined;
  readonly #surrogate: Surrogate;
  readonly #seed: RandomKey;
  readonly #parameters: ParameterTable;
  readonly #residents = new ResidentStates();
  readonly #formulas = new Map<string, ir.Expr>();
  /** The values that only the script changes. While one is `#zeros`, kernels leave it out. */
  readonly #passive: readonly Variable[];
  /** Spares a loop the parsing of the same input in every step. */
  #lastText: { input: string; numbers: Tensor } | undefined;
  #zeros: Tensor = zeros([]);

  static {
    parametersOf = (group) => group.#parameters;
    startingFrom = (group, values, start) => {
      const usual = group.#options;
      // As functions they are taken as values: a text would be parsed once, and kept.
      const given = Object.entries(values).map(([name, value]) => [name, () => value]);
      group.#options = { ...usual, initial: { ...usual.initial, ...Object.fromEntries(given) } };
      try {
        return start();
      } finally {
        group.#options = usual;
      }
    };
  }

  /** `size` elements of `model`. */
  constructor(model: NeuronModel, size: Size, options: ModelDynamicsOptions = {}) {
    const known = [...STEPPING_OPTIONS, ...PORT_OPTIONS, "parameters", "freezeCurrents"];
    checkOptions(new.target.name, options, known);
    refuseParameters(new.target.name, options, ["weight"]);
    super(size, { name: options.name, dt: options.dt });
    const { parameters = {}, initial = {}, precision = "f32", spkFun = new ReluGrad() } = options;
    const { method } = options;
    if (method !== undefined) model = model.with({ method });
    const program = this.#program = neuronProgram(this.#model = model, SI);
    if (program.substeps) {
      throw new RangeError('The method "rkf45" runs only in a Network. Step with "rk4" instead.');
    }
    for (const option of ONLY_IN_NETWORKS) {
      if (model.definition[option] === undefined) continue;
      throw new RangeError(`A model with "${option}" runs only in a Network.`);
    }
    if (!(spkFun instanceof Surrogate)) {
      throw new TypeError(`spkFun must be a Surrogate, found ${describeValue(spkFun)}.`);
    }
    this.#surrogate = spkFun;
    const starts = withHeldValues(model, "initial", this.varshape, initial);
    this.#options = { ...options, initial: starts };
    this.#usualStarts = usualStarts.get(options) ?? [];
    this.#precision = checkChoice("precision", precision, ["f32", "f64"]);
    this.#ports = portsOf(this.name, program, options);
    const seed = options.seed ?? Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
    this.#seed = seedKey(checkInteger("The seed", seed));
    this.#compiled = this.#compile();
    const variables = [...program.variables.values()];
    this.#passive = variables.filter((each) =>
      each.role === "value" && !isWritten(program, each) &&
      (each !== this.#ports.delta || each.flags.has("input"))
    );
    this.#parameters = new ParameterTable(
      this.name,
      program,
      this.varshape,
      withHeldValues(model, "parameters", this.varshape, parameters),
      durationsOf(model),
    );
    this.learnt = this.#parameters.learnt;
    if (precision === "f32") {
      this.#watch = new PrecisionWatch(this.name, program, this.#ports, this.#parameters.constants);
    }
    const stored = variables.filter(({ role }) => role !== "parameter").map(({ name }) => name);
    for (const [name, value] of entriesOf("initial", initial)) {
      if (!stored.includes(name)) unknownName(this.name, name, stored);
      borrow(this, `initial.${name}`, value);
    }
    borrow(this, "input.weight", options.weight);
    if (!program.threshold) {
      warnOfUnused(this.name, options, ["spkFun", "spikeScale"], "it has no threshold");
    }
    if (!this.#ports.current) {
      warnOfUnused(this.name, options, ["freezeCurrents"], "it takes no currents");
    }
  }

  /**
   * The model, with its parameters and the starting values that it was given, as they are now. A
   * `Network` takes it. Values for each element fit only a population of this size.
   */
  get model(): NeuronModel {
    const [table, shape] = [this.#parameters, this.varshape];
    const initial = this.#starts().flatMap(([name, given], position) => {
      if (!Object.hasOwn(this.#options.initial!, name) || this.#usualStarts.includes(name)) {
        return [];
      }
      const at = this.#situation(shape, (each) => this.#stored(each), [3, position]);
      const variable = this.#program.variables.get(name)!;
      const key = at.key();
      const draw = (shape: Shape) => givenStart(variable, given, { ...at, shape, key: () => key });
      const start = typeof given === "function"
        ? draw
        : typeof given === "string"
        ? given
        : draw(shape);
      return [[name, start] as const];
    });
    const parameters = table.names.map((name) => [name, table.get(name)] as const);
    return modelWith(this.#model, this.#program, shape, { parameters, initial });
  }

  #compile(): CompiledModel {
    const { parameters: _, ...texts } = this.#model.definition;
    const { backend, precision = "f32" } = this.#options;
    const workspace = new Workspace(this.#precision, backend);
    const size = sizeOf(this.varshape);
    return new CompiledModel(this.#program, size, workspace, JSON.stringify(texts), precision);
  }

  /** If f32 is not safe with these variables, warns where it was asked for, and else moves to f64. */
  #widens(dt: number, variables: readonly (readonly [string, Tensor])[]): boolean {
    const doubt = this.#watch!.doubt(dt, [...this.#parameters.changeable(), ...variables]);
    if (doubt === undefined) return false;
    this.#watch = undefined;
    if (this.#options.precision !== undefined) {
      console.warn(doubt);
      return false;
    }
    this.#precision = "f64";
    this.#compiled = this.#compile();
    return true;
  }

  /** Looks at what the script may have changed since the last step. */
  #reviewPrecision(dt: number): void {
    const set = this.#passive.map(({ name }) => [name, tensorOf(this.#stored(name))] as const);
    if (!this.#widens(dt, set)) return;
    for (const state of this.state.values()) {
      const [numbers, unit] = takeApart(state.value);
      if (numbers.dtype === "f32") state.value = putTogether(numbers.astype("f64"), unit);
    }
  }

  #starts(): [string, unknown][] {
    return Object.entries({ ...this.#model.definition.initial, ...this.#options.initial });
  }

  /** The spikes of the last step. */
  get spike(): Tensor {
    return super.get("spike").mantissa;
  }

  /** A variable, parameter or subexpression, or "spike". */
  override get(name: string): Quantity<Tensor> {
    if (this.state.has(name)) return super.get(name);
    if (!this.#parameters.has(name)) return this.evaluate(name);
    const { dimension } = this.#program.variables.get(name)!;
    return new Quantity(this.#parameters.get(name), unitIn(SI, dimension));
  }

  /** A subexpression as it would be with some variables at other `values`. Nothing is changed. */
  evaluate(name: string, values: Readonly<Record<string, Operand>> = {}): Quantity<Tensor> {
    const { value, dimension } = formulaNamed(this.name, this.#program, name);
    return new Quantity(this.#assuming(value, values), unitIn(SI, dimension));
  }

  /** The spike function at a potential, by default the present one: 1 from the threshold up. */
  getSpike(V?: Operand): Tensor {
    const excess = excessOf(this.name, this.#program, this.#ports);
    const values = V === undefined ? {} : { [this.#ports.potential!.name]: V };
    return this.#surrogate.forward(this.#assuming(excess, values));
  }

  #assuming(expr: ir.Expr, values: Readonly<Record<string, Operand>>): Tensor {
    const { shape } = this;
    const others = new Map(
      entriesOf("What is assumed", values).map((
        [each, given],
      ) => [each, fitted(`The value of "${each}"`, given, super.get(each).dim, shape)]),
    );
    const at = this.#situation(shape, (each) => others.get(each) ?? this.#stored(each));
    return this.#evaluate(expr, at);
  }

  /** Sets variables and parameters. If one value is refused, nothing is changed. */
  override set(values: Readonly<Record<string, Operand>>): this {
    const entries = entriesOf("What is set", values);
    const changes = entries.filter(([name]) => this.#parameters.has(name))
      .map(([name, value]) => this.#parameters.change(name, value));
    const variables = entries.filter(([name]) => !this.#parameters.has(name));
    if (variables.length > 0) super.set(Object.fromEntries(variables));
    for (const change of changes) change();
    return this;
  }

  /** State in SI. The names after an "@" are hidden from the model, and `spike` from them. */
  #stored(name: string): Numbers {
    return this.#residents.peek(this.state.get(this.#stateName(name))!);
  }

  #stateName(name: string): string {
    return name === "@spike" && !this.#program.variables.has("spike") ? "spike" : name;
  }

  #situation(shape: Shape, read: Situation["read"], purpose = [0, 0]): Situation {
    // These are the streams of a network's populations, so the first episode has the same noise.
    const key = () =>
      deriveKey(deriveKey(this.#seed, 0, Math.max(0, this.episodes.value.item() - 1)), ...purpose);
    return {
      shape,
      step: this.steps,
      key,
      read: (name) => this.#parameters.has(name) ? this.#parameters.get(name) : read(name),
    };
  }

  #evaluate(expr: ir.Expr, at: Situation): Tensor {
    const settings = { dt: this.dt?.mantissa, known: this.#parameters.constants };
    const value = this.#compiled.evaluate(expr, settings, at);
    return typeof value === "number" ? full(at.shape, value, { dtype: this.#precision }) : value;
  }

  /** The model's starting values, and then those of the option `initial`. */
  protected initialState(shape: Shape): Record<string, Operand> {
    const { variables } = this.#program;
    this.episodes.value = this.episodes.value.add(1);
    let values = this.#startingValues(shape);
    const own = [...values].filter(([name]) => variables.has(name));
    // Deciding now, and not at the first step, keeps all the digits of the start.
    const dt = this.dt?.mantissa ?? (this.#options.precision ? undefined : USUAL_DT);
    if (this.#watch && dt && this.#widens(dt, own)) values = this.#startingValues(shape);
    this.#residents.settle();
    return Object.fromEntries([...values].map(([name, value]) => {
      const dimension = variables.get(name)?.dimension;
      const unit = dimension && !dimension.isDimensionless ? unitIn(SI, dimension) : undefined;
      return [this.#stateName(name), putTogether(value, unit)];
    }));
  }

  #startingValues(shape: Shape): Map<string, Tensor> {
    const { variables, threshold } = this.#program;
    const dtype = this.#precision;
    const blank = zeros(shape, { dtype });
    const values = new Map<string, Tensor>();
    for (const { name, role, initial } of variables.values()) {
      if (role !== "parameter") {
        values.set(name, initial === 0 ? blank : full(shape, initial, { dtype }));
      }
    }
    if (threshold) values.set("@spike", blank);
    for (const name of this.#compiled.remembered) {
      values.set(`@${name}`, full(shape, name === "blocked" ? 0 : NEVER, { dtype: "i32" }));
    }
    this.#starts().forEach(([name, given], position) => {
      const at = { ...this.#situation(shape, (each) => values.get(each)!, [3, position]), step: 0 };
      values.set(name, this.#startingValue(variables.get(name)!, given, at));
    });
    this.#zeros = blank;
    return values;
  }

  #startingValue(variable: Variable, given: unknown, at: Situation): Tensor {
    const { name, dimension } = variable;
    if (typeof given !== "string") {
      const numbers = broadcastTo(givenStart(variable, given, at), at.shape);
      return tensor(numbers, { dtype: this.#precision });
    }
    const what = `The initial value of "${name}"`;
    const parse = () => formulaIn(this.#program, given, { dimension, what });
    return this.#evaluate(cached(this.#formulas, name, parse), at);
  }

  /** The dimension of the variable that takes inputs of a kind. */
  protected override inputDimension(kind: "current" | "delta"): Dimension {
    const port = this.#ports[kind];
    if (port) return port.dimension;
    throw new TypeError(`${this.name} has no variable for ${kind} inputs. Name one as "${kind}".`);
  }

  /** The argument of `update`, in SI. */
  #argument(input: Operand, kind: "current" | "delta"): Tensor {
    if (input === this.#lastText?.input) return this.#lastText.numbers;
    const value = weighted(input, this.#options.weight);
    const numbers = fitted(
      `The input of ${this.name}`,
      value,
      this.inputDimension(kind),
      this.shape,
    );
    if (typeof value === "string" && numbers.ndim === 0) this.#lastText = { input: value, numbers };
    return numbers;
  }

  /** Takes one step of the model. */
  protected advance(input: Operand | undefined, dt: Quantity<number>): Output {
    if (this.#watch) this.#reviewPrecision(dt.mantissa);
    const ports = this.#ports;
    const known = new Map(this.#parameters.constants);
    for (const { name } of this.#passive) {
      if (tensorOf(this.#stored(name)).data === this.#zeros.data) known.set(name, 0);
    }
    const given = new Map<ir.Expr, Tensor>();
    const isFirst = this.steps === 0 && this.#compiled.resetsFirst;
    const settings = (): StepSettings => (
      {
        dt: dt.mantissa,
        known,
        given: new Set(given.keys()),
        ports,
        surrogate: this.#surrogate,
        isFirst,
      }
    );
    const at = this.#situation(
      this.shape,
      (name) => given.get(GIVEN[name.slice(1) as "delta"]) ?? this.#stored(name),
    );
    let start: Tensor | undefined;
    const potential = ports.potential && {
      dimension: ports.potential.dimension,
      value: () => start ??= this.#compiled.startingPotential(settings(), at),
    };
    const tables = inputsOf(this);
    const isFrozen = this.#options.freezeCurrents ?? this.#program.variables.has("V_old");
    for (const kind of ["delta", "current"] as const) {
      const isArgument = input !== undefined &&
        (kind === "current") === (ports.current !== undefined);
      const first = isArgument ? this.#argument(input, kind) : undefined;
      if (ports[kind] === undefined) continue;
      const { offset, slope } = sumInputs(first, tables[kind], {
        dimension: ports[kind].dimension,
        shape: at.shape,
        potential: kind === "current" ? potential : undefined,
        isFrozen,
      });
      if (offset) given.set(GIVEN[kind], offset);
      if (slope) given.set(GIVEN.conductance, slope);
    }
    const { values, isSuspect } = this.#compiled.step(settings(), at);
    if (isSuspect) {
      this.#checkFinite(new Map([...values].map(([name, each]) => [name, tensorOf(each)])));
    }
    for (const table of Object.values(tables)) table.consume();
    this.#commit(values);
    if (ports.output === undefined) {
      // Spikes are exact in f32, and what they are multiplied by next stays as fast.
      return tensorOf(values.get("@spike")!).astype(this.#options.precision ?? "f32") as Output;
    }
    const output = tensorOf(values.get(OUTPUT) ?? values.get(nameOf(ports.output.value))!);
    return new Quantity(output, unitIn(SI, ports.output.dimension)) as Output;
  }

  #commit(values: Map<string, Numbers>): void {
    for (const { name, flags } of this.#program.variables.values()) {
      if (flags.has("input") && !values.has(name)) values.set(name, this.#zeros);
    }
    for (const [name, value] of values) {
      const state = this.state.get(this.#stateName(name));
      if (state) this.#residents.put(state, value);
    }
  }

  /** An upstroke may run off to infinity, as long as the reset brings it back. */
  #checkFinite(values: ReadonlyMap<string, Tensor>): void {
    const { reset, system } = this.#program;
    const spikes = values.get("@spike")?.data;
    for (const state of system.states) {
      const isReset = reset.some(({ target }) => target === state);
      const index = values.get(nameOf(state))!.data.findIndex((value, at) =>
        !Number.isFinite(value) && !(isReset && spikes?.[at])
      );
      if (index < 0) continue;
      throw new NonFiniteStateError(
        `neuron ${index} in ${this.name}`,
        [nameOf(state)],
        index,
        this.time,
      );
    }
  }
}

// How a NEST neuron model is described. The engine runs its `define`d equations in NEST's units.
//
// One step of a model, from t to t + dt, sees its inputs as `(input)` variables, which the engine
// empties afterwards:
// - A port's variables hold the summed weights of the spikes that arrive at t + dt, as bare numbers
//   with their signs. The model adds them to its state wherever NEST does.
// - The current's variable holds what generators inject during this step.
// Every phase therefore stands before "deliver". Meters see the state after the step.

import type { NeuronDefinition } from "../../equations/mod.ts";
import type { Declarations, Status } from "../schema/declarations.ts";

/** Where the spikes of one receptor type go. */
export interface Port {
  /** The input that sums positive weights. */
  readonly positive: string;
  /** The input that sums negative weights, which may be the same. Without one they are refused. */
  readonly negative?: string;
  /** The unit of a weight. With "spikes", each spike adds 1 whatever its weight. */
  readonly unit: string;
}

/** What the equations must provide for. All nodes of a model run together, as one population. */
export interface Shape {
  /** The length of the longest list among the nodes. Shorter ones are padded, and get no input. */
  readonly ports: number;
  /** The booleans that are true, the `switches` that are not 0 and the `currents` in use. */
  readonly enabled: ReadonlySet<string>;
}

/** A state that the equations hold as its distance from a parameter, as NEST does with `V_m`. */
export interface RelativeState {
  readonly variable: string;
  readonly origin: string;
}

/** The circumstances in which a node gets new values. */
export interface Change<Values> {
  /** The values before. For a new node, the model's defaults. */
  readonly previous: Values;
  readonly given: ReadonlySet<string>;
  /** Whether spikes have been connected to the node. */
  readonly hasConnections: boolean;
}

/** A neuron model under NEST's names. */
export interface NestNeuron<
  Parameters extends Declarations = Declarations,
  States extends Declarations = Declarations,
> {
  /**
   * They are added to the definition's own `parameters`. A boolean is 0 or 1 there, and the list
   * `tau_syn` is `tau_syn_1`, `tau_syn_2`, …. The layer adds `tau_minus` and its like to each
   * model.
   */
  readonly parameters: Parameters;
  /** What `get` and `set` know of the state. Each is a variable of the equations, or `relative`. */
  readonly states: States;
  readonly relative?: Readonly<Record<string, RelativeState>>;
  /** Other spellings of parameters and states. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** NEST's parameters that are not implemented. Any value but this default is refused. */
  readonly unsupported?: Readonly<Record<string, number | boolean>>;
  /** Numbers among the parameters that need other equations unless they are 0. */
  readonly switches?: readonly string[];
  /** Lists that `get` shows: `g` has the variables `g_1`, `g_2`, … of a node's ports. */
  readonly portStates?: readonly string[];
  /** Names that `set` takes as true, and then the formulas that variables are set to. */
  readonly commands?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Formulas that variables of the equations start from, at each new node. */
  readonly drawn?: Readonly<Record<string, string>>;
  /** What `adjust` does, as formulas that a `Network` assigns after each change. */
  readonly afterSet?: Readonly<Record<string, string>>;
  define(shape: Shape): NeuronDefinition;
  /** The equations within `Nest`, where NEST's meters show something else than `get` does. */
  asMetered?(equations: string): string;
  /** A variable that holds the number of spikes in this step, if there can be several. */
  readonly multiplicity?: string;
  /**
   * The port of a receptor type, `null` if its spikes have no effect, or nothing if it is refused.
   */
  port(receptor: number, ports: number): Port | null | undefined;
  /**
   * For each receptor type from 0 on, the name under which the equations read its current. The
   * layer declares it: as an input once a generator is connected, and until then as 0, which costs
   * nothing.
   */
  readonly currents?: readonly string[];
  /** The variables and subexpressions that a multimeter can read, under NEST's names. */
  recordables(ports: number): readonly string[];
  /**
   * Why NEST refuses these values, if it does. This and the next two read a status by name, and do
   * not keep or spread it. They are asked once for nodes that agree in all that they read.
   */
  check?(status: Status<Parameters & States>): string | undefined | false;
  /** Like `check`, where the answer depends on more than the new values. */
  checkChange?(
    status: Status<Parameters & States>,
    change: Change<Status<Parameters & States>>,
  ): string | undefined | false;
  /**
   * What else changes when `given` is set: status entries, or variables of the equations. `next`
   * already has the given values. For a new node, `previous` is the model's defaults. The result
   * has the same names for every node.
   */
  adjust?(
    next: Status<Parameters & States>,
    given: ReadonlySet<string>,
    previous: Status<Parameters & States>,
  ): Readonly<Record<string, number>>;
  /** Entries that `get` shows and `set` refuses, such as `receptor_types`. */
  readOnly?(
    status: Status<Parameters & States>,
    hasConnections?: boolean,
  ): Readonly<Record<string, unknown>>;
}

/** Describes a model, and keeps the names of its parameters in its type. */
export function describeNeuron<Parameters extends Declarations, States extends Declarations>(
  model: NestNeuron<Parameters, States>,
): NestNeuron<Parameters, States> {
  return model;
}

/** The whole steps in a time, as an expression. NEST rounds to microseconds, and then up. */
export function stepsOf(time: string): string {
  return `ceil(floor(${time}/us + 0.5) / floor(dt/us + 0.5))`;
}

/** A definition's `refractory`. The engine counts the step of the spike, and NEST does not. */
export function heldFor(time: string): string {
  return `(${stepsOf(time)} + 1) * dt`;
}

/** The same, except that without a period a neuron may spike again within the step. */
export function heldUnlessZero(time: string): string {
  return `where(${stepsOf(time)} > 0, ${heldFor(time)}, 0*ms)`;
}

/** A model's `port`, if it has only receptor type 0. */
export function onlyReceptor<Input>(input: Input): (receptor: number) => Input | undefined {
  return (receptor) => receptor === 0 ? input : undefined;
}

// What a checked model is to the engine: f64 expressions without units, over named symbols.

import type { Expr, IrSymbol } from "../../kernels/ir/mod.ts";
import type { Dimension } from "../units/mod.ts";

/** Whose variable a name means: the neuron's or synapse's own, or a synapse's source or target. */
export type Side = "own" | "pre" | "post";

/** A stored variable or a parameter. */
export interface VariableReference {
  readonly kind: "variable";
  readonly side: Side;
  readonly name: string;
}

/**
 * A name that the engine provides. All are f64 but `not_refractory`, a boolean. For a synapse, `i`
 * and `j` are `i` of its two sides, and `N_pre` and `N_post` are their `N`.
 */
export interface BuiltinReference {
  readonly kind: "builtin";
  readonly side: Side;
  readonly name:
    | "t"
    | "dt"
    | "i"
    | "N"
    | "N_incoming"
    | "N_outgoing"
    | "lastspike"
    | "lastupdate"
    | "not_refractory"
    | "delay"
    | Circumstance;
}

/** What the statements of a dendritic synapse can read of the event that they run for. */
export type Circumstance = "elapsed" | "is_first" | "posts" | "count" | `trace ${number}`;

/** One random number for each element and step. Equal `draw`s within a program are one number. */
export interface RandomReference {
  readonly kind: "random";
  readonly distribution: "uniform" | "normal";
  readonly draw: number;
}

/** What a symbol in a program stands for. */
export type Reference = VariableReference | BuiltinReference | RandomReference;

/** A symbol of a program. There is one for each distinct reference in it. */
export interface ModelSymbol extends IrSymbol {
  readonly reference: Reference;
}

/** Something with a value for each element. A parameter starts with one value for all of them. */
export interface Variable {
  readonly name: string;
  readonly symbol: ModelSymbol;
  readonly dimension: Dimension;
  readonly role: "state" | "value" | "parameter";
  /** Integers and booleans are held as floats; assignments to them are already rounded. */
  readonly type: "float" | "integer" | "boolean";
  /** The flags after the unit, such as "unless refractory", "constant" and "event-driven". */
  readonly flags: ReadonlySet<string>;
  readonly initial: number;
}

/** An expression, with every subexpression written into it, and its dimension. */
export interface Formula {
  readonly value: Expr;
  readonly dimension: Dimension;
}

/** One statement. Each sees the results of those before it. */
export interface Assignment {
  readonly target: ModelSymbol;
  readonly value: Expr;
  /** Set when `value` is the target plus this, and this does not read the target. */
  readonly increment?: Expr;
}

/** Differential equations with the method chosen for them. */
export interface OdeSystem {
  /** The variables that advance. */
  readonly states: readonly ModelSymbol[];
  /** The right-hand side of each. */
  readonly slopes: readonly Expr[];
  /**
   * Each state's value after `dt`, from the old values. `bind` is applied to the right-hand sides
   * first, and puts in the constants that are known. While `active` is false, the variables marked
   * `(unless refractory)` keep their values.
   */
  advance(options: { dt: Expr; active: Expr; bind: (expr: Expr) => Expr }): Map<ModelSymbol, Expr>;
}

/** A part of a neuron's step. Spikes act on their targets in "deliver". */
export type NeuronPhase =
  | { readonly kind: "threshold" | "deliver" | "reset" }
  /** `eachSubstep` is given only with the `substeps` of a program. */
  | { readonly kind: "integrate"; readonly eachSubstep?: readonly NeuronPhase[] }
  | { readonly kind: "run"; readonly statements: readonly Assignment[] };

/** What neurons and synapses have in common. */
export interface ElementProgram {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly subexpressions: ReadonlyMap<string, Formula>;
  /** The equations that advance in every step. */
  readonly system: OdeSystem;
  /** The time series among the parameters. A call is an `External` node with that name. */
  readonly series: ReadonlyMap<string, SeriesTable>;
}

/** Samples at equal intervals from time 0: a row for each time, a column for each index. */
export interface SeriesTable {
  readonly values: Float64Array;
  readonly columns: number;
  readonly interval: number;
}

/** Equations that each neuron advances in sub-steps of its own size, in place of `system`. */
export interface Substeps {
  readonly equations: readonly {
    readonly name: string;
    readonly state: ModelSymbol;
    readonly slope: Expr;
    /** Whether it stands still while the neuron is refractory. */
    readonly held: boolean;
    /** The error that it may have in any case. */
    readonly absolute: Expr;
  }[];
  readonly relative: Expr;
  readonly ofChange: Expr;
  /** The most tries in one step. */
  readonly limit: number;
  /** The variable that holds the size of the next sub-step. Zero stands for the whole step. */
  readonly size: string;
}

/** Where the weights go that a synapse sends: into variables of its target. */
export interface Sink {
  /** The variable that a positive weight is added to. */
  readonly positive: string;
  /** The same for a negative weight, which keeps its sign. Without it there may be none. */
  readonly negative?: string;
  /** The dimension of a weight. */
  readonly dimension: Dimension;
  /** The weight that adds 1 to the variable, or "spikes" if any weight does. */
  readonly unit: number | "spikes";
}

/** A neuron model in one system of units. */
export interface NeuronProgram extends ElementProgram {
  readonly threshold?: Expr;
  readonly reset: readonly Assignment[];
  /** A duration (f64), or a condition (bool) that holds from the spike until it is first false. */
  readonly refractory?: Expr;
  /** Whether the duration is worked out once, at the spike, and not in every step. */
  readonly refractoryAtSpike?: boolean;
  readonly order: readonly NeuronPhase[];
  readonly receptors: ReadonlyMap<string, Sink>;
  readonly substeps?: Substeps;
  /** The variable that counts the spikes of a step, where each sub-step tests the threshold. */
  readonly spikeCount?: string;
}

/** A weight that sets off for the target, where a condition holds. Without a sink it is lost. */
export interface Send {
  readonly value: Expr;
  readonly when: Expr;
  readonly sink?: Sink;
}

/** A trace of a target's spikes, which jumps by 1 at each and decays in between. */
export interface Trace {
  /** A constant, or the symbol of a parameter of the synapse or its target. */
  readonly timeConstant: Expr;
  /** Whether it jumps to 1, so that only the latest spike counts. */
  readonly isNearest: boolean;
}

/**
 * What a synapse does whose delay is dendritic. It rests until its source spikes. Then it goes
 * through all that has reached it since its last update, and runs `passage`.
 */
export interface DendriticRule {
  /** The program's `onPre`, with what is sent in between. */
  readonly passage: readonly (Assignment | Send)[];
  /** The circumstance `trace k` is the `k`th of these. */
  readonly traces: readonly Trace[];
  /** Takes the variables from one event to the next. */
  readonly betweenEvents: readonly Assignment[];
  readonly onModulator: readonly Assignment[];
}

/** A synapse model between two given kinds of neuron. */
export interface SynapseProgram extends ElementProgram {
  /** Equations that are solved exactly over the time since the synapse's last event. */
  readonly eventDriven: OdeSystem;
  readonly onPre: readonly Assignment[];
  readonly onPost: readonly Assignment[];
  /** Variables of a neuron that are set to a sum over its synapses in every step. */
  readonly summed: readonly Assignment[];
  /** Inputs of the target that get a term in every step, as it was a delay ago. */
  readonly continuous: readonly Assignment[];
  /** Where `send` leads, if the model has that statement. */
  readonly sink?: Sink;
  readonly dendritic?: DendriticRule;
}

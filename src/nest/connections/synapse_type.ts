import { ir } from "../../../kernels/mod.ts";
import { onceFor } from "../../../kernels/internal.ts";
import { eventAssignments, extremes } from "../../engine/internal.ts";
import {
  decidesUnits,
  formulasOf,
  type NeuronProgram,
  referenceOf,
  type Sink,
  type SynapseDefinition,
  type SynapseProgram,
  synapseProgram,
} from "../../equations/internal.ts";
import { NEST_UNITS } from "../../units/internal.ts";
import type { Directory } from "../nodes/directory.ts";
import { fieldUnitOf, type Status } from "../schema/declarations.ts";
import { type Field, Schema, type Values, withoutDefaults } from "../schema/schema.ts";
import { modelOf, type NestSynapse, NO_DELAY } from "../synapses/synapse_model.ts";

/** A number for all connections, or one for each, by name. */
export type Columns = ReadonlyMap<string, number | ArrayLike<number>>;

/** How a target takes what connections bring. */
export interface Inlet {
  /** The unit of a weight. */
  readonly unit: string;
  readonly refusesNegative?: boolean;
  /** The synapses' program, in place of the model's bare variables. */
  readonly program?: SynapseProgram;
}

/** Connections are bundled by how they were made, so a count within a bundle means nothing. */
const readsIndices = onceFor((program: SynapseProgram): string | false => {
  const { dendritic, system, eventDriven } = program;
  const formulas = formulasOf([...dendritic?.passage ?? [], ...eventAssignments(program)]);
  const counts = ir.symbolsOf(...formulas, ...system.slopes, ...eventDriven.slopes).map(referenceOf)
    .some((read) => read?.kind === "builtin" && (read.name === "i" || read.name.startsWith("N")));
  if (!counts) return false;
  return "a Nest has no i, j, N, N_pre, N_post, N_incoming or N_outgoing. Give Connect a parameter for it";
});

/** A synapse model under one name, with its defaults. */
export class SynapseType {
  readonly schema: Schema;
  defaults: Values;
  /** The variables that each connection has for itself. */
  readonly own: readonly string[];

  /** Its weight recorder and its volume transmitter are among `nodes`. */
  constructor(readonly nodes: Directory, readonly name: string, readonly model: NestSynapse) {
    const variables = { ...model.parameters, ...model.states };
    this.schema = new Schema(name, {
      ...variables,
      delay: [1, "ms"],
      receptor_type: [0, "count"],
      weight_recorder: { nodes: [] },
      ...this.isModulated && { volume_transmitter: { nodes: [] } },
    }, {
      aliases: model.registered?.weight === "w" ? { w: "weight" } : {},
      unsupported: withoutDefaults("synapse_label port sizeof synapse_id target_thread"),
      readOnly: ["has_delay", "requires_symmetric", "num_connections"],
    });
    const { clock } = nodes.context;
    this.defaults = { ...this.schema.initial, delay: clock.ms(clock.steps(1)) };
    this.own = Object.keys(variables).filter((each) => !model.common?.includes(each));
  }

  /** Whether a spike passes with the weight as it is. */
  get isStatic(): boolean {
    return this.#rule.onPre === undefined && this.model.registered === undefined;
  }

  /** Whether it needs a volume transmitter. */
  get isModulated(): boolean {
    return Boolean(this.#rule.onModulator?.trim());
  }

  /** Whether the spikes of its targets change it. */
  get readsTargetSpikes(): boolean {
    return this.#rule.onPost !== undefined || this.#rule.history !== undefined;
  }

  get #rule(): Pick<SynapseDefinition, "onPre" | "onPost" | "history" | "onModulator"> {
    return this.model.registered?.model.definition ?? this.model;
  }

  /** The variable of its model that a field stands for. */
  variableOf(field: string): string {
    return field === "weight" ? this.model.registered?.weight ?? field : field;
  }

  /** A field with the unit that it has for a target. */
  fieldAt(field: Field, inlet?: Inlet): Field {
    const variable = this.model.registered &&
      inlet?.program?.variables.get(this.variableOf(field.name));
    if (variable) {
      return { ...field, unit: variable.type === "boolean" ? "count" : fieldUnitOf(variable) };
    }
    return field.unit === "weight" ? { ...field, unit: inlet?.unit ?? "weight" } : field;
  }

  /** Its program between two kinds of node. */
  programBetween(pre: NeuronProgram, post: NeuronProgram, sink?: Sink): SynapseProgram {
    const program = synapseProgram(modelOf(this.model), { pre, post, sink }, NEST_UNITS);
    this.schema.accept(readsIndices(program));
    return program;
  }

  /** The id of its weight recorder, if it has one. */
  get recorder(): number | undefined {
    return (this.defaults.weight_recorder as number[])[0];
  }

  /** The id of its volume transmitter, if it has one. */
  get transmitter(): number | undefined {
    return (this.defaults.volume_transmitter as number[] | undefined)?.[0];
  }

  copy(name: string): SynapseType {
    return Object.assign(new SynapseType(this.nodes, name, this.model), {
      defaults: this.defaults,
    });
  }

  /** Refuses a name that single connections cannot be given. */
  requireOwn(name: string): void {
    if (name === "delay" && this.model.hasDelay === false) {
      throw new TypeError(`${this.name} ${NO_DELAY}`);
    }
    if (name === "delay" || name === "receptor_type" || this.own.includes(name)) return;
    throw new TypeError(
      `All connections of ${this.name} share "${name}". Set it with SetDefaults or CopyModel.`,
    );
  }

  /** Refuses delays from `min` to `max` steps, unless its connections have none. */
  checkDelays(min: number, max: number): void {
    if (this.model.hasDelay !== false) this.nodes.context.slices.check(min, max);
  }

  /** Delays in ms as whole steps, and their range, which has been checked. */
  delaySteps(times: number | Float64Array): [number | Float64Array, [number, number]] {
    const round = (time: number) => this.nodes.context.clock.delaySteps(time);
    const steps = typeof times === "number" ? round(times) : times.map(round);
    const [min, max] = extremes(steps);
    this.checkDelays(min, max);
    return [steps, [min, max]];
  }

  /** Refuses connections that the model or their target cannot have. Defaults fill the gaps. */
  check(columns: Columns, count: number, inlet?: Inlet): void {
    const status = { ...this.defaults } as Record<string, number>;
    const varying: [string, ArrayLike<number>][] = [];
    for (const [name, values] of columns) {
      if (typeof values === "number") status[name] = values;
      else varying.push([name, values]);
    }
    const weights = columns.get("weight") ?? status.weight ?? 0;
    const [least] = inlet?.refusesNegative ? extremes(weights) : [0];
    this.schema.accept(least < 0 && `the target takes no negative weight, found ${least}`);
    if (this.model.registered && inlet?.program) this.#checkExponents(columns, inlet.program);
    const { check } = this.model;
    for (let k = 0; check && k < (varying.length > 0 ? count : 1); k++) {
      for (const [name, values] of varying) status[name] = values[k];
      this.schema.accept(check(status as Status, inlet?.program));
    }
  }

  /** The exponent of a quantity is part of a model, where another value would have no effect. */
  #checkExponents(columns: Columns, program: SynapseProgram): void {
    for (const [name, values] of columns) {
      const variable = program.variables.get(this.variableOf(name));
      if (variable === undefined || !decidesUnits(program, variable)) continue;
      const isKept = extremes(values).every((value) => value === variable.initial);
      this.schema.accept(
        !isKept && `${name} is the exponent of a quantity, and must stay ${variable.initial}`,
      );
    }
  }
}

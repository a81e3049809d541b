// What some given values lead to for many neurons of one model, column by column.

import type { Change, NestNeuron } from "../neurons/neuron_model.ts";
import { complaintAbout, endlessState } from "../neurons/neuron_rules.ts";
import type { Status } from "../schema/declarations.ts";
import { Each, type Schema } from "../schema/schema.ts";
import type { Column, Columns } from "./rows.ts";
import { type ColumnSource, statusViews, Survey } from "./survey.ts";

/** A change to some neurons, or the making of new ones. */
export interface Proposal {
  readonly count: number;
  /** The values that stay unless they are given. */
  readonly base: ColumnSource;
  /** The values before. For new nodes, the model's defaults. */
  readonly previous: ColumnSource;
  /** What `SetDefaults` has given, for new nodes. */
  readonly preset?: Columns;
  readonly given: Columns;
  readonly hasConnections: () => Column;
}

/** The circumstances of the node that a survey is at. */
class SurveyedChange implements Change<Status> {
  readonly given: ReadonlySet<string>;
  #connections?: Column;

  constructor(readonly survey: Survey, readonly proposal: Proposal, readonly previous: Status) {
    this.given = new Set(Object.keys(proposal.given));
  }

  get hasConnections(): boolean {
    return this.survey.read(this.#connections ??= this.proposal.hasConnections()) as boolean;
  }
}

/** Applies a model's adjustments and checks. */
export class Settler {
  readonly #view: ReturnType<typeof statusViews>;

  constructor(readonly model: NestNeuron, readonly schema: Schema, readonly isDevice: boolean) {
    this.#view = statusViews(schema.fields.keys());
  }

  /** What is given, and what else changes with it. It throws for the first node that is refused. */
  settle(proposal: Proposal): Columns {
    const { model, schema, isDevice } = this;
    const survey = new Survey(proposal.count);
    const changed = this.adjusted(proposal);
    const next = this.status(survey, proposal.base, changed);
    const change = new SurveyedChange(survey, proposal, this.status(survey, proposal.previous));
    survey.run(() => {
      schema.accept(endlessState(model, next) || complaintAbout(model, next, change, isDevice));
    });
    return changed;
  }

  /** What is given, and what else changes with it, unchecked. */
  adjusted({ count, base, previous, preset, given }: Omit<Proposal, "hasConnections">): Columns {
    const all: Record<string, Column> = { ...preset, ...given };
    const { model } = this;
    if (model.adjust === undefined) return all;
    const survey = new Survey(count);
    const [next, before] = [this.status(survey, base, all), this.status(survey, previous)];
    const names = new Set(Object.keys(all));
    const adjusted: Record<string, Column> = {};
    survey.run(() => model.adjust!(next, names, before), (values, start, end) => {
      if (end - start === count) return void Object.assign(adjusted, values);
      for (const name in values) {
        const column = (adjusted[name] ??= new Each(new Float64Array(count))) as Each;
        for (let at = start; at < end; at++) (column.values as Float64Array)[at] = values[name];
      }
    });
    return { ...all, ...adjusted };
  }

  /** The status of the node that a survey is at, with some columns in place of their own. */
  status(survey: Survey, base: ColumnSource, changed: Columns = {}): Status {
    return this.#view(
      survey,
      (name) => Object.hasOwn(changed, name) ? changed[name] : base(name),
    ) as Status;
  }
}

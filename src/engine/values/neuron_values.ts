// Gives neurons the values that a user names, by the rules of their model.

import { ir } from "../../../kernels/mod.ts";
import { describeValue } from "../../../kernels/internal.ts";
import {
  type Settable,
  type SettingRules,
  settingRules,
  type Variable,
} from "../../equations/internal.ts";
import { Tensor } from "../../tensor/internal.ts";
import type { Selection } from "../lowering/evaluate.ts";
import type { Group } from "../state/group.ts";
import { assign } from "./assign.ts";
import { runCheck } from "./check.ts";
import { readValues } from "./read.ts";
import { entriesOf, isFormula, oneForEach, parseSetting, type Setting } from "./setting.ts";

/** One value that a user has given. With `offset`, the variable gets that much less. */
interface Entry {
  readonly name: string;
  readonly variable: Variable;
  readonly setting: Setting;
  readonly offset?: ir.Expr;
}

/** Values for neurons of one group, whose names and units have been checked. */
export class NeuronValues {
  readonly #rules: SettingRules;
  readonly #entries: Entry[] = [];
  /** What the commands assign, and then what the model does after any change. */
  readonly #sequels: ReadonlyMap<Variable, Setting>[] = [];

  /** `owner` is who was given the values. */
  constructor(readonly group: Group, values: unknown, owner: string) {
    const rules = this.#rules = settingRules.get(group.program)!;
    for (const [name, value] of entriesOf(values, owner)) {
      const command = rules.commands.get(name);
      if (command === undefined) this.#entries.push(this.#entry(name, value));
      else if (value === true) this.#sequels.push(command);
      else if (value !== false) {
        throw new TypeError(`"${name}" must be true or false, found ${describeValue(value)}.`);
      }
    }
    this.#sequels.push(rules.afterSet);
  }

  /** Every variable that may change. */
  get variables(): Set<Variable> {
    return new Set([
      ...this.#entries.flatMap(({ variable }) => [
        variable,
        ...this.#countedFrom(variable).map((each) => this.group.variable(each.variable)),
      ]),
      ...this.#sequels.flatMap((sequel) => [...sequel.keys()]),
    ]);
  }

  /** Assigns the values in order. If it throws, some of {@link variables} may have changed. */
  assignTo(selection: Selection): void {
    for (const entry of this.#entries) this.#assign(selection, entry);
    for (const sequel of this.#sequels) assign(selection, sequel);
    const { check, settable } = this.#rules;
    const given = new Set(this.#entries.map(({ name }) => name));
    if (check) runCheck(selection, check, given, settable.keys());
  }

  /** The same for new neurons, which first draw the model's starting values. */
  start(selection: Selection): void {
    assign(selection, this.#rules.drawn);
    this.assignTo(selection);
  }

  #entry(name: string, value: unknown): Entry {
    const { group } = this;
    const settable = this.#rules.settable.get(name);
    // The hint for an unknown name must then know the subexpressions too.
    if (this.#rules.settable.size > 0) group.formula(name);
    const variable = group.variable(settable?.variable ?? name);
    const expected = { dimension: variable.dimension, what: `The value of "${name}"` };
    const setting = parseSetting(group.program, group.circuit.settings.system, value, expected);
    return { name, variable, setting, offset: settable?.offset };
  }

  /** The settable subexpressions whose offset reads a variable. */
  #countedFrom({ symbol }: Variable): Settable[] {
    return [...this.#rules.settable.values()]
      .filter(({ offset }) => ir.symbolsOf(offset).includes(symbol));
  }

  #assign(selection: Selection, entry: Entry): void {
    const kept = this.#countedFrom(entry.variable);
    const before = kept.map(({ offset }) => readValues(selection, offset));
    const setting = withoutOffset(selection, entry);
    try {
      assign(selection, new Map([[entry.variable, setting]]));
      kept.forEach(({ variable: name, offset }, k) => {
        const variable = this.group.variable(name);
        const after = readValues(selection, offset);
        const moved = Float64Array.from(
          readValues(selection, variable.symbol),
          (value, neuron) => value + (before[k][neuron] - after[neuron]),
        );
        assign(selection, new Map([[variable, new Tensor(moved)]]));
      });
    } catch (error) {
      // The message may name a variable that the user has not.
      const isIndirect = entry.offset !== undefined || kept.length > 0;
      if (isIndirect && error instanceof RangeError) {
        error.message = `Cannot set "${entry.name}": ${error.message}`;
      }
      throw error;
    }
  }
}

function withoutOffset(selection: Selection, { name, setting, offset }: Entry): Setting {
  if (offset === undefined) return setting;
  if (typeof setting === "number" || isFormula(setting)) return ir.sub(setting, offset);
  const offsets = readValues(selection, offset);
  const values = oneForEach(setting, offsets.length, `"${name}"`, "neuron");
  return new Tensor(Float64Array.from(offsets, (each, neuron) => values[neuron] - each));
}

// The nodes of one neuron model. Between runs their values are kept on the host, where making one
// node or changing one value is cheap; `flush` moves what has changed into the engine.

import { kept } from "../../../kernels/internal.ts";
import {
  assign,
  Group,
  NEVER,
  parseValues,
  plainState,
  type Range,
  type Setting,
  type Stateful,
} from "../../engine/internal.ts";
import type { NeuronProgram } from "../../equations/internal.ts";
import type { Context } from "../context/context.ts";
import type { NestNeuron } from "../neurons/neuron_model.ts";
import { programOf } from "../neurons/neuron_program.ts";
import { schemaOf } from "../neurons/neuron_rules.ts";
import type { Status } from "../schema/declarations.ts";
import { Each, type Readings, type Schema, type Value, type Values } from "../schema/schema.ts";
import { columnOf, differing, numbersOf, sum } from "./columns.ts";
import { Pool } from "./pool.ts";
import { type Column, type Columns, Rows, valueAt } from "./rows.ts";
import { Settler } from "./settling.ts";
import { type ColumnSource, remembering, Survey } from "./survey.ts";
import { settingOf, Table } from "./table.ts";

/** Indices as runs of consecutive ones. */
function runsOf(indices: readonly number[]): Range[] {
  const runs: { start: number; end: number }[] = [];
  for (const index of indices) {
    if (runs.at(-1)?.end === index) runs.at(-1)!.end++;
    else runs.push({ start: index, end: index + 1 });
  }
  return runs;
}

/** New values of one variable, list or command for some nodes. */
type Write = readonly [name: string, rows: Rows, values: Column];

/** The nodes of one neuron model. */
export class NeuronPool extends Pool {
  readonly schema: Schema;
  defaults: Values;
  /** Each is called before new values reach the engine. */
  readonly beforeChange: (() => void)[] = [];
  /** What `SetDefaults` has given, which counts as given to each new node. */
  #preset: Values = {};
  readonly #settler: Settler;
  readonly #table = new Table();
  readonly #lists = new Map<string, (readonly number[])[]>();
  readonly #shape = { ports: 0, enabled: new Set<string>() };
  /** The names that the engine has yet to be told. */
  readonly #changed = new Set<string>();
  /** The nodes that each command is yet to be run for. */
  readonly #commanded = new Map<string, number[]>();
  /** For each state, the step at which the table last agreed with the engine. */
  readonly #fetched = new Map<string, number>();

  /** A device that runs as a neuron has none of the parameters that all neurons share. */
  constructor(
    context: Context,
    name: string,
    readonly model: NestNeuron,
    readonly isDevice = false,
  ) {
    super(context, name);
    this.schema = schemaOf(name, model, isDevice);
    const { initial } = this.schema;
    for (const { name, kind } of this.schema.fields.values()) {
      if (kind === "list") this.#lists.set(name, []);
    }
    this.#settler = new Settler(model, this.schema, isDevice);
    const base = (name: string): Value => initial[name];
    const adjusted = this.#settler.adjusted({ count: 1, base, previous: base, given: {} });
    this.defaults = { ...initial, ...adjusted as Values };
  }

  copy(name: string): NeuronPool {
    const copy = new NeuronPool(this.context, name, this.model, this.isDevice);
    copy.setDefaults(this.#preset);
    return copy;
  }

  /** What runs all the nodes. */
  get program(): NeuronProgram {
    return programOf(this.model, this.#shape);
  }

  /** Gives the nodes, which are in the engine, one of the model's `currents` as an input. */
  useCurrent(name: string): void {
    this.#shape.enabled.add(name);
    this.group!.adopt(this.program);
  }

  /** Whether its nodes may differ in their number of ports. */
  get hasLists(): boolean {
    return this.#lists.size > 0;
  }

  /** The length of a node's lists. */
  portsOf(index: number): number {
    return this.#lists.values().next().value?.[index].length ?? 0;
  }

  /** Its values are read on demand, and must be read before the next change. */
  status(index: number): Values {
    const rows = Rows.from(index, 1);
    return this.#settler.status(new Survey(1), (name) => this.#column(name, rows));
  }

  read(name: string, rows: Rows): unknown[] | undefined {
    if (name === "t_spike" && !this.isDevice) return this.#lastSpikes(rows);
    const field = this.schema.field(name);
    if (field === undefined) return undefined;
    const column = this.#column(field.name, rows);
    if (field.kind === "list") return rows.map((_, at) => [...valueAt(column, at) as number[]]);
    if (!(column instanceof Each)) return new Array(rows.count).fill(column);
    const values = new Array(rows.count);
    for (let at = 0; at < values.length; at++) values[at] = column.values[at];
    return values;
  }

  #lastSpikes(rows: Rows): number[] {
    const { group, context: { clock, circuit } } = this;
    circuit.spread?.requireCurrent();
    const steps = group && circuit.heap.view(group.lastSpike);
    return rows.map((index) => {
      const step = steps?.[index];
      return step === undefined || step === NEVER ? -1 : clock.ms(step + 1);
    });
  }

  /** One field of some nodes. It may be a view of the table. */
  #column(name: string, rows: Rows): Column {
    const lists = this.#lists.get(name);
    if (lists) return columnOf(rows.map((index) => lists[index]));
    const relative = this.model.relative?.[name];
    if (relative) {
      return sum(this.#numbers(relative.variable, rows), 1, this.#numbers(relative.origin, rows));
    }
    const column = this.#numbers(name, rows);
    if (this.schema.fields.get(name)!.kind !== "boolean") return column;
    return column instanceof Each
      ? columnOf(rows.map((_, at) => column.values[at] !== 0))
      : column !== 0;
  }

  #numbers(name: string, rows: Rows): Column {
    this.#fetch(name);
    const all = this.#table.whole(name);
    if (typeof all === "number") return all;
    return rows.count === 1 ? all[rows.start] : new Each(rows.numbersOf(all));
  }

  readings(status: Values, index?: number): Readings {
    const { model, context: { circuit }, group } = this;
    const fixed = Object.entries(
      model.readOnly?.(status as Status, this.connected.has(index!)) ?? {},
    );
    const ports = this.#portsIn(status);
    const recordables = model.recordables(ports);
    const readings = Object.fromEntries(fixed.map(([name, value]) => [name, () => value]));
    if (recordables.length > 0) readings.recordables = () => [...recordables].sort();
    for (const name of model.portStates ?? []) {
      readings[name] = () =>
        Array.from({ length: ports }, (_, port) => {
          const column = group?.values.get(`${name}_${port + 1}`);
          return (typeof column === "object" ? circuit.heap.view(column)[index!] : column) ?? 0;
        });
    }
    if (index === undefined || this.isDevice) return readings;
    readings.t_spike = () => this.#lastSpikes(Rows.from(index, 1))[0];
    return readings;
  }

  setDefaults(given: Values): void {
    this.defaults = { ...this.schema.initial, ...this.#settleNew(1, given) as Values };
    this.#preset = { ...this.#preset, ...given };
  }

  planNodes(count: number, given: Columns): () => void {
    const stored: Record<string, Column> = {
      ...this.schema.initial,
      ...this.#settleNew(count, given),
    };
    for (const [name, { variable, origin }] of Object.entries(this.model.relative ?? {})) {
      stored[variable] = sum(stored[name], -1, stored[origin]);
      delete stored[name];
    }
    return () => {
      const rows = Rows.from(this.#table.size, count);
      for (const name of this.#table.columns.keys()) {
        this.#fetch(name);
        stored[name] ??= this.program.variables.get(name)!.initial;
      }
      this.#table.extend(count);
      for (const name in stored) this.#write([name, rows, stored[name]]);
    };
  }

  #settleNew(count: number, given: Columns): Columns {
    return this.#settler.settle({
      count,
      base: (name) => this.schema.initial[name],
      previous: (name) => this.defaults[name],
      preset: this.#preset,
      given,
      hasConnections: () => false,
    });
  }

  planChange(rows: Rows, given: Columns): () => void {
    const before = remembering((name) => this.#column(name, rows));
    const changed = this.#settler.settle({
      count: rows.count,
      base: before,
      previous: before,
      given,
      hasConnections: () => columnOf(rows.map((index) => this.connected.has(index))),
    });
    const writes = this.#writesFor(rows, before, changed);
    return () => writes.forEach((write) => this.#write(write));
  }

  /** What differs after a change, under the names of the equations. The rest keeps its bits. */
  #writesFor(rows: Rows, before: ColumnSource, changed: Columns): Write[] {
    const { relative = {} } = this.model;
    const writes: Write[] = [];
    const compare = (name: string, old: Column, next: Column): void => {
      const at = differing(old, next, rows.count);
      if (at.count > 0) writes.push([name, rows.select(at), at.take(next)]);
    };
    for (const [name, next] of Object.entries(changed)) {
      if (Object.hasOwn(relative, name)) continue;
      if (this.schema.fields.has(name) && !this.#lists.has(name)) compare(name, before(name), next);
      else writes.push([name, rows, next]);
    }
    for (const [name, { variable, origin }] of Object.entries(relative)) {
      if (!(name in changed || origin in changed)) continue;
      const next = sum(changed[name] ?? before(name), -1, changed[origin] ?? before(origin));
      compare(variable, sum(before(name), -1, before(origin)), next);
    }
    return writes;
  }

  override finish(): void {
    if (this.#commanded.size === 0) return;
    this.flush();
    const store = this.group!;
    for (const [command, indices] of this.#commanded) {
      const settings = parseValues(store, this.model.commands![command], command);
      for (const range of runsOf(indices)) assign({ store, range }, settings);
    }
    this.#commanded.clear();
    this.#fetched.clear();
  }

  flush(): void {
    const { circuit } = this.context;
    const { ids: { length: size } } = this;
    if (size === 0 || this.#changed.size === 0) return;
    const { program } = this;
    for (const listener of this.beforeChange) listener();
    const added = { start: this.group?.size ?? 0, end: size };
    if (this.group === undefined) {
      const { multiplicity } = this.model;
      const spikes = multiplicity === undefined ? {} : { multiplicity };
      this.group = this.context.addGroup(new Group(circuit, program, size, spikes, this.name));
    }
    const { group } = this;
    const names = program === group.program
      ? this.#changed
      : [...this.#changed, ...this.#lists.keys()];
    group.adopt(program);
    group.grow(size);
    const settings = [...names].flatMap((name): [string, Setting][] => {
      const lists = this.#lists.get(name);
      if (lists === undefined) return [[name, this.#setting(name)]];
      return Array.from({ length: this.#shape.ports }, (_, port) => {
        const { initial, name: entry } = group.variable(`${name}_${port + 1}`);
        return [entry, settingOf(Float64Array.from(lists, (list) => list[port] ?? initial))];
      });
    });
    const variables = settings.map(([name, setting]) => [group.variable(name), setting] as const);
    assign({ store: group, range: group.range }, new Map(variables));
    if (added.start < size) this.drawAhead(added);
    this.#changed.clear();
  }

  /** Draws the noise that some nodes in the engine, by default all, hold for their next step. */
  drawAhead(range = this.group?.range): void {
    const { group: store, model: { drawn } } = this;
    if (store && range && drawn) assign({ store, range }, parseValues(store, drawn, "drawn"));
  }

  #setting(name: string): Setting {
    const values = this.#table.whole(name);
    // NEST gives rates in Hz, although its times are in ms.
    if (this.schema.fields.get(name)?.unit !== "Hz") return settingOf(values);
    return settingOf(typeof values === "number" ? values / 1000 : values.map((hz) => hz / 1000));
  }

  #portsIn(status: Values): number {
    return Math.max(0, ...[...this.#lists.keys()].map((name) => (status[name] as number[]).length));
  }

  #write([name, rows, values]: Write): void {
    if (this.model.commands?.[name]) return this.#command(name, rows, values);
    this.#changed.add(name);
    const lists = this.#lists.get(name);
    if (lists) {
      for (let at = 0; at < rows.count; at++) {
        const list = lists[rows.at(at)] = valueAt(values, at) as number[];
        this.#shape.ports = Math.max(this.#shape.ports, list.length);
      }
      return;
    }
    const numbers = numbersOf(values);
    const isSwitch = this.schema.fields.get(name)?.kind === "boolean" ||
      this.model.switches?.includes(name);
    if (isSwitch && (typeof numbers === "number" ? numbers : numbers.some(Boolean))) {
      this.#shape.enabled.add(name);
    }
    if (!this.#table.columns.has(name) && (rows.list || rows.count < this.#table.size)) {
      this.#table.fill(name, this.program.variables.get(name)!.initial, 0, 0);
    }
    this.#fetch(name);
    this.#table.write(name, numbers, rows);
  }

  #command(name: string, rows: Rows, isWanted: Column): void {
    for (let at = 0; at < rows.count; at++) {
      if (!valueAt(isWanted, at)) continue;
      kept(this.#commanded, name, () => []).push(rows.at(at));
    }
  }

  /** Copies a state out of the engine, if a run may have changed it since the last time. */
  #fetch(name: string): void {
    const { group, context: { circuit } } = this;
    circuit.spread?.requireCurrent();
    if (this.#fetched.get(name) === circuit.step) return;
    this.#fetched.set(name, circuit.step);
    const role = group?.program.variables.get(name)?.role ?? "parameter";
    if (role !== "parameter") this.#table.set(name, circuit.heap.view(group!.column(name)), 0);
  }

  /** The engine is restored first, and the table then takes its values. */
  checkpoint(): Stateful {
    return plainState("lists", () => [...this.#lists], (lists) => {
      const group = this.group!;
      for (const [name, values] of lists) this.#lists.set(name, values);
      for (const name of this.#table.columns.keys()) {
        const stored = group.stored(name);
        if (typeof stored === "number") this.#table.fill(name, stored, 0, this.#table.size);
        else this.#table.set(name, group.circuit.heap.view(stored), 0);
      }
      this.#fetched.clear();
    });
  }
}

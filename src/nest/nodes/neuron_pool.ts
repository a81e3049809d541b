// The nodes of one neuron model. Between runs their values are kept on the host, where making one
// node or changing one value is cheap; `flush` moves what has changed into the engine.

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
import { complaintAbout, endlessState, schemaOf } from "../neurons/neuron_rules.ts";
import type { Status } from "../schema/declarations.ts";
import type { Readings, Schema, Value, Values } from "../schema/schema.ts";
import { Pool } from "./pool.ts";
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

/** The nodes of one neuron model. */
export class NeuronPool extends Pool {
  readonly schema: Schema;
  defaults: Values;
  /** Each is called before new values reach the engine. */
  readonly beforeChange: (() => void)[] = [];
  /** What `SetDefaults` has given, which counts as given to each new node. */
  #preset: Values = {};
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
    this.defaults = this.#adjusted(initial, {}, initial);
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

  status(index: number): Values {
    const status: Record<string, Value> = {};
    for (const name of this.schema.fields.keys()) status[name] = this.value(name, index);
    return status;
  }

  /** One field of one node. */
  value(name: string, index: number): Value {
    const { kind } = this.schema.fields.get(name)!;
    if (kind === "list") return this.#lists.get(name)![index];
    const relative = this.model.relative?.[name];
    this.#fetch(relative?.variable ?? name);
    const value = this.#table.get(relative?.variable ?? name, index);
    if (relative) return value + this.#table.get(relative.origin, index);
    return kind === "boolean" ? value !== 0 : value;
  }

  readings(status: Values, index?: number): Readings {
    const { model, context: { clock, circuit }, group } = this;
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
    readings.t_spike = () => {
      const step = group && circuit.heap.view(group.lastSpike)[index];
      return step === undefined || step === NEVER ? -1 : clock.ms(step + 1);
    };
    return readings;
  }

  settle(given: Values, index?: number): Values {
    const previous = index === undefined ? undefined : this.status(index);
    const all = previous ? given : { ...this.#preset, ...given };
    const next = this.#adjusted(previous ?? this.schema.initial, all, previous ?? this.defaults);
    const change = {
      previous: (previous ?? this.defaults) as Status,
      given: new Set(Object.keys(given)),
      hasConnections: this.connected.has(index!),
    };
    const { model, isDevice } = this;
    this.schema.accept(
      endlessState(model, next as Status) ||
        complaintAbout(model, next as Status, change, isDevice),
    );
    return next;
  }

  setDefaults(given: Values): void {
    this.defaults = this.settle(given);
    this.#preset = { ...this.#preset, ...given };
  }

  append(status: Values, count: number): void {
    const start = this.#table.size;
    const stored = this.#stored(status);
    for (const name of this.#table.columns.keys()) {
      this.#fetch(name);
      stored[name] ??= this.program.variables.get(name)!.initial;
    }
    this.#table.extend(count);
    this.#write(Object.entries(stored), start, start + count);
  }

  change(index: number, before: Values, after: Values): () => void {
    const old = this.#stored(before);
    const changes = Object.entries(this.#stored(after)).filter(([name, value]) =>
      value !== old[name]
    );
    return () => this.#write(changes, index, index + 1);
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

  #adjusted(base: Values, given: Values, previous: Values): Values {
    const next = { ...base, ...given } as Status;
    const names = new Set(Object.keys(given));
    return { ...next, ...this.model.adjust?.(next, names, previous as Status) };
  }

  #portsIn(status: Values): number {
    return Math.max(0, ...[...this.#lists.keys()].map((name) => (status[name] as number[]).length));
  }

  /** A status under the names of the equations. */
  #stored(status: Values): Record<string, Value> {
    const stored = { ...status };
    for (const [name, { variable, origin }] of Object.entries(this.model.relative ?? {})) {
      stored[variable] = (status[name] as number) - (status[origin] as number);
      delete stored[name];
    }
    return stored;
  }

  #write(entries: [string, Value][], start: number, end: number): void {
    for (const [name, value] of entries) {
      if (this.model.commands?.[name]) {
        if (value) this.#command(name, start, end);
        continue;
      }
      this.#changed.add(name);
      if (Array.isArray(value)) {
        const lists = this.#lists.get(name)!;
        for (let index = start; index < end; index++) lists[index] = value;
        this.#shape.ports = Math.max(this.#shape.ports, value.length);
        continue;
      }
      const isSwitch = value === true || this.model.switches?.includes(name);
      if (value && isSwitch) this.#shape.enabled.add(name);
      if (!this.#table.columns.has(name) && end - start < this.#table.size) {
        this.#table.fill(name, this.program.variables.get(name)!.initial, 0, 0);
      }
      this.#fetch(name);
      this.#table.fill(name, Number(value), start, end);
    }
  }

  #command(name: string, start: number, end: number): void {
    if (!this.#commanded.has(name)) this.#commanded.set(name, []);
    for (let index = start; index < end; index++) this.#commanded.get(name)!.push(index);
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

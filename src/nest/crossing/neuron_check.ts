// NEST's rules for a model's values, applied to the values in SI that a `Network` holds.

import type { ValueCheck } from "../../equations/mod.ts";
import { Quantity, scalarIn, SI } from "../../units/internal.ts";
import type { Status } from "../schema/declarations.ts";
import type { NestNeuron, Shape } from "../neurons/neuron_model.ts";
import { complaintAbout } from "../neurons/neuron_rules.ts";
import type { Field, Schema } from "../schema/schema.ts";

/** Takes off the rounding that a change of units leaves, which a message would show. */
function tidy(value: number): number {
  return Number(value.toPrecision(15));
}

function sizeInSI(unit: string): number {
  if (unit === "1") return 1;
  const one = new Quantity(1, unit);
  return scalarIn(SI, one, one.dim, unit);
}

/** Refractory periods are counted in whole microseconds, as in NEST. */
function offGrid(dt: number | undefined): string | undefined {
  if (dt === undefined) return undefined;
  const ms = tidy(dt * 1000);
  const isWhole = Number.isInteger(Number((dt * 1e6).toPrecision(12)));
  return isWhole ? undefined : `dt must be a multiple of 0.001 ms, found ${ms} ms`;
}

/** The parameters that the equations of this shape have no place for unless they are 0. */
function switchedOff(model: NestNeuron, fields: readonly Field[], shape: Shape): string[] {
  const textFor = (...more: string[]) =>
    JSON.stringify(model.define({ ...shape, enabled: new Set([...shape.enabled, ...more]) }));
  return fields
    .filter(({ name, kind }) => kind === "boolean" || model.switches?.includes(name))
    .map(({ name }) => name)
    .filter((name) => textFor(name) !== textFor());
}

/** The `check` of a model that has been made with the values `start`. */
export function checkOf(
  model: NestNeuron,
  schema: Schema,
  start: Status,
  shape: Shape,
): ValueCheck {
  const { owner } = schema;
  const fields = [...schema.fields.values()];
  const off = switchedOff(model, fields, shape);
  const readers = fields.map(({ name, kind, unit }) => {
    const variables = kind === "list"
      ? Array.from({ length: shape.ports }, (_, port) => `${name}_${port + 1}`)
      : [name];
    const size = sizeInSI(unit);
    const read = (values: Readonly<Record<string, number>>) => {
      const numbers = variables.map((each) => tidy(values[each] / size));
      return kind === "list" ? numbers : kind === "boolean" ? numbers[0] !== 0 : numbers[0];
    };
    return { name, variables, read };
  });
  // A population may be large, so a value is converted only if a rule reads it.
  let present: Parameters<ValueCheck>;
  const status: Status = {};
  for (const { name, read } of readers) {
    // What a run has made of a state is not the user's fault.
    const isState = Object.hasOwn(model.states, name);
    const get = () => isState && !present[1].given.has(name) ? start[name] : read(present[0]);
    Object.defineProperty(status, name, { get });
  }
  return (values, circumstances) => {
    present = [values, circumstances];
    const changed = readers.filter(({ name, variables }) =>
      variables.some((each) => circumstances.given.has(each)) &&
      String(status[name]) !== String(start[name])
    );
    const given = new Set(changed.map(({ name }) => name));
    const neither = fields.find(({ name, kind }) =>
      kind === "boolean" && values[name] !== 0 && values[name] !== 1
    );
    const missing = off.find((name) => values[name] !== 0);
    const complaint = offGrid(circumstances.dt) ||
      (neither && `${neither.name} must be true or false, found ${values[neither.name]}`) ||
      complaintAbout(model, status, { previous: start, given, hasConnections: false }) ||
      (missing &&
        `${missing} needs other equations, so give it as nestNeuron("${owner}", { ${missing} })`);
    return complaint && `${owner}: ${complaint}`;
  };
}

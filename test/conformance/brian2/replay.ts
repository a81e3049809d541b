// Builds a case that was recorded from Brian2 through the public API, and compares the answers.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import {
  defineNeuron,
  defineSynapse,
  fromLists,
  Network,
  type NetworkOptions,
  type NeuronDefinition,
  type Population,
  type Projection,
  quantity,
  type SpikeRecorder,
  type StateRecorder,
  type SynapseDefinition,
  type TimeLike,
  type Values,
} from "../../../mod.ts";

const TOLERANCE = 1e-7;

type Creation =
  | { op: "population"; model: NeuronDefinition; n: number; initial?: Values }
  | { op: "spikeSource"; n: number; indices: number[]; times_ms: number[] }
  | { op: "recordSpikes"; of: string }
  | { op: "recordState"; of: string; variables: string[]; every?: TimeLike }
  | {
    op: "connect";
    pre: string;
    post: string;
    sources: number[];
    targets: number[];
    model: SynapseDefinition;
    initial?: Values;
    delay?: Values[string];
  };

type Step =
  | (Creation & { as: string })
  | { op: "run"; duration: TimeLike }
  | { op: "set"; of: string; values: Values }
  | { op: "read"; of: string; variable: string; unit: string; expect: number[] }
  | { op: "readSpikes"; of: string; expect: { times_ms: number[]; indices: number[] } };

/** A model and Brian2's answers, or a word that the error must contain. */
export interface Case {
  readonly name: string;
  readonly dt: TimeLike;
  readonly steps: readonly Step[];
  readonly refused?: string;
}

/** One list of numbers that a case reads. */
export interface Reading {
  readonly name: string;
  readonly got: ArrayLike<number>;
  readonly expected: readonly number[];
}

type Made = Population | Projection | SpikeRecorder | StateRecorder;

/** The recorded cases, by name. */
export function loadCases(): Case[] {
  const folder = new URL("./cases/", import.meta.url);
  return readdirSync(folder).sort().map((file) => ({
    ...JSON.parse(readFileSync(new URL(file, folder), "utf8")),
    name: file.replace(/\.json$/, ""),
  }));
}

function create(step: Creation, net: Network, made: Map<string, Made>): Made {
  const population = (name: string) => made.get(name) as Population;
  switch (step.op) {
    case "population":
      return net.population(defineNeuron(step.model), step.n, step.initial);
    case "spikeSource":
      return net.spikeSource(step.n, {
        indices: step.indices,
        times: quantity(step.times_ms, "ms"),
      });
    case "recordSpikes":
      return net.recordSpikes(population(step.of));
    case "recordState":
      return net.recordState(population(step.of), step.variables, { every: step.every });
    default:
      return net.connect(population(step.pre), population(step.post), {
        rule: fromLists(step.sources, step.targets),
        synapse: defineSynapse(step.model),
        initial: step.initial,
        delay: step.delay,
      });
  }
}

/** Runs a case, by default in f64, and gives what it read. */
export async function readings({ dt, steps }: Case, options: NetworkOptions): Promise<Reading[]> {
  await using net = new Network({ dt, seed: 1, precision: "f64", ...options });
  const made = new Map<string, Made>();
  const read: Reading[] = [];
  for (const step of steps) {
    if (step.op === "run") await net.run(step.duration);
    else if (step.op === "set") (made.get(step.of) as Population).set(step.values);
    else if (step.op === "read") {
      const { data } = (made.get(step.of) as Population).get(step.variable).toDecimal(step.unit);
      read.push({ name: step.variable, got: data, expected: step.expect });
    } else if (step.op === "readSpikes") {
      const { times, indices } = made.get(step.of) as SpikeRecorder;
      read.push(
        { name: "spike times", got: times.toDecimal("ms").data, expected: step.expect.times_ms },
        { name: "spike indices", got: indices, expected: step.expect.indices },
      );
    } else made.set(step.as, create(step, net, made));
  }
  return read;
}

/** Fails unless the case gives Brian2's answers, or is refused as Brian2 refuses it. */
export async function replay(recorded: Case, options: NetworkOptions): Promise<void> {
  const { refused } = recorded;
  if (refused !== undefined) {
    return await assert.rejects(
      readings(recorded, options),
      (error: Error) => error.message.includes(refused),
    );
  }
  const read = await readings(recorded, options);
  assert.notEqual(read.length, 0, "the case reads nothing");
  for (const { name, got, expected } of read) {
    assert.equal(got.length, expected.length, `the length of ${name}`);
    expected.forEach((value, row) => {
      if (Math.abs(got[row] - value) <= TOLERANCE * Math.max(1, Math.abs(value))) return;
      assert.fail(`${name}[${row}] is ${got[row]}, Brian2 has ${value}`);
    });
  }
}

// Makes the calls of a case that was recorded from NEST, and compares the answers.
//
//   deno run -A test/conformance/nest/replay.ts [--backend NAME] [--threads N] FOLDER...

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import {
  type ConnSpec,
  Nest,
  type NestOptions,
  type NodeCollection,
  type StatusRecord,
  type SynSpec,
} from "saltatory/nest";

/** How many of NEST's standard deviations over seeds a statistic may be off. */
const STATISTIC_SIGMAS = 6;
/** Times and ids are compared exactly, but for the digits that the file keeps. */
const EXACT = { keys: ["times", "senders", "targets", "source", "target"], tolerance: 1e-9 };

type Columns = Record<string, number[]>;
type Nodes = Map<string, NodeCollection>;

type Call =
  & { params?: StatusRecord; throws?: boolean }
  & (
    | { op: "Create"; as: string; model: string; n: number }
    | { op: "Connect"; pre: string; post: string; conn?: ConnSpec; syn?: SynSpec<string> }
    | { op: "CopyModel"; model: string; as: string }
    | { op: "SetDefaults"; model: string }
    | { op: "Set"; node: string }
    | { op: "Simulate"; ms: number }
  );

type Source = { keys: string[]; events?: string; status?: string; connections?: [string, string] };
type Read = Source & { op: "Read"; expect: Columns; tolerance: number; sampled?: boolean };
type Statistic = Source & {
  op: "Statistic";
  of: "count" | "mean" | "std";
  mean: number;
  sd: number;
};

/** A short PyNEST script as data, with NEST's answers. */
export interface Case {
  readonly name: string;
  readonly kernel: NestOptions;
  readonly steps: readonly (Call | Read | Statistic)[];
}

/** The cases in a folder. */
export function loadCases(
  folder: string = fileURLToPath(new URL("cases", import.meta.url)),
): Case[] {
  return readdirSync(folder).filter((file) => file.endsWith(".json")).sort().map((file) => ({
    name: file.slice(0, -".json".length),
    ...JSON.parse(readFileSync(`${folder}/${file}`, "utf8")),
  }));
}

async function call(step: Call, nest: Nest, nodes: Nodes): Promise<void> {
  const params = Object.fromEntries(
    Object.entries(step.params ?? {}).map(([name, value]) => {
      const { $node } = Object(value);
      return [name, $node === undefined ? value : nodes.get($node)];
    }),
  );
  switch (step.op) {
    case "Create":
      return void nodes.set(step.as, nest.Create(step.model, step.n, params));
    case "Connect":
      return nest.Connect(nodes.get(step.pre)!, nodes.get(step.post)!, step.conn, step.syn);
    case "CopyModel":
      return nest.CopyModel(step.model, step.as, params);
    case "SetDefaults":
      return nest.SetDefaults(step.model, params);
    case "Set":
      return nodes.get(step.node)!.set(params);
    case "Simulate":
      return await nest.Simulate(step.ms);
  }
}

function numbersOf(value: unknown): number[] {
  return typeof value === "object"
    ? Array.from(value as unknown[], numbersOf).flat()
    : [Number(value)];
}

function read({ keys, events, status, connections }: Source, nest: Nest, nodes: Nodes): Columns {
  const found = connections
    ? nest.GetConnections(nodes.get(connections[0]), nodes.get(connections[1])).get(keys)
    : status
    ? nodes.get(status)!.get(keys)
    : nodes.get(events!)!.events;
  const columns = keys.map((key) => numbersOf(found[key]));
  const sorting = status
    ? []
    : EXACT.keys.flatMap((key) => keys.includes(key) ? [columns[keys.indexOf(key)]] : []);
  if (sorting.length === 0) return Object.fromEntries(keys.map((key, k) => [key, columns[k]]));
  const order = [...sorting[0].keys()].sort((a, b) =>
    sorting.map((own) => own[a] - own[b]).find(Boolean) ?? 0
  );
  return Object.fromEntries(keys.map((key, k) => [key, order.map((row) => columns[k][row])]));
}

function compare({ expect, sampled, tolerance }: Read, found: Columns): void {
  // NEST keeps back the samples of a run's last slice.
  const rows = sampled
    ? found.times.filter((time) => time < expect.times.at(-1)! + 1e-9).length
    : Infinity;
  for (const [key, expected] of Object.entries(expect)) {
    const got = found[key].slice(0, rows);
    assert.equal(
      got.length,
      expected.length,
      `${key} has ${got.length} values, and in NEST ${expected.length}`,
    );
    const allowed = EXACT.keys.includes(key) ? EXACT.tolerance : tolerance;
    const row = expected.findIndex((value, k) =>
      !(Math.abs(got[k] - value) <= allowed * Math.max(1, Math.abs(value)))
    );
    assert.equal(row, -1, `${key}[${row}] is ${got[row]}, NEST has ${expected[row]}`);
  }
}

function compareStatistic(step: Statistic, found: Columns): void {
  const [values] = Object.values(found);
  const average = (all: number[]): number =>
    all.reduce((sum, value) => sum + value, 0) / all.length;
  const mean = average(values);
  const std = Math.sqrt(average(values.map((value) => (value - mean) ** 2)));
  const got = { count: values.length, mean, std }[step.of];
  assert.ok(
    Math.abs(got - step.mean) <= STATISTIC_SIGMAS * step.sd + 1e-9,
    `the ${step.of} of ${step.keys} is ${got}, NEST has ${step.mean} ± ${step.sd}`,
  );
}

/** Fails unless the case gives NEST's answers, and is refused where NEST refuses it. */
export async function replay({ kernel, steps }: Case, options: NestOptions): Promise<void> {
  await using nest = new Nest({ ...kernel, rng_seed: 1, ...options });
  const nodes: Nodes = new Map();
  for (const step of steps) {
    if (step.op === "Read") compare(step, read(step, nest, nodes));
    else if (step.op === "Statistic") compareStatistic(step, read(step, nest, nodes));
    else if (step.throws) {
      await assert.rejects(call(step, nest, nodes), `NEST refuses ${JSON.stringify(step)}`);
    } else await call(step, nest, nodes);
  }
}

if (import.meta.main) {
  const { values: { backend, threads }, positionals } = parseArgs({
    options: { backend: { type: "string" }, threads: { type: "string" } },
    allowPositionals: true,
  });
  const cases = positionals.flatMap((folder) => loadCases(folder));
  const options = { backend, threads: threads && Number(threads) } as NestOptions;
  let failed = 0;
  for (const recorded of cases) {
    await replay(recorded, options).catch((error: Error) => {
      failed++;
      console.log(`${recorded.name}: ${error.message.split("\n")[0]}`);
    });
  }
  console.log(`${cases.length - failed} passed, ${failed} failed`);
  process.exitCode = Number(failed > 0 || cases.length === 0);
}

// Runs each simulator in a process of its own, and reads what it reports.

import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describeMicrocircuit } from "../../scripts/workloads/microcircuit.ts";
import { type Checkout, THIS_CHECKOUT } from "./checkout.ts";
import type { Measurement } from "./measurement.ts";
import {
  type Entrant,
  type ProductEntrant,
  WARMUP_MILLISECONDS,
  type Workload,
} from "./workloads.ts";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** A shape takes seconds, so one that takes this long has missed its target and is ended. */
const SHAPE_LIMIT_SECONDS = 120;

/** A simulator that is set up for one workload. It is idle between measurements. */
export interface Contestant {
  measure(): Promise<Measurement>;
  close?(): Promise<void>;
}

/** What all contestants share. */
export interface Conditions {
  readonly seed: number;
  /** Interpreters to look for peers in, before those of the setup script. */
  readonly pythons: readonly string[];
  /** An earlier checkout of the product. */
  readonly baseline?: Checkout;
  /** A temporary folder. */
  readonly scratch: string;
}

/** A peer that is not installed, or cannot run on this machine. */
export class MissingPeer extends Error {}

const lastLine = (text: string): string => text.trim().split("\n").at(-1)!;

/** The JSON objects that a program prints, merged. */
async function reportOf(
  command: string,
  args: string[],
  env = {},
  seconds?: number,
): Promise<Measurement> {
  const signal = seconds === undefined ? undefined : AbortSignal.timeout(1000 * seconds);
  const output = await new Deno.Command(command, { args, env, signal }).output();
  if (!output.success && signal?.aborted) throw new Error(`it took over ${seconds} s`);
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  if (!output.success) throw new Error(lastLine(stderr) || `ended with status ${output.code}`);
  const objects = stdout.split("\n").filter((line) => line.startsWith("{"));
  return Object.assign({}, ...objects.map((line) => JSON.parse(line)));
}

/** The script that runs a workload, and its arguments before the shared flags. */
function commandOf(
  { model, isShape }: Workload,
  { variant }: ProductEntrant,
  { folder }: Checkout,
): string[] {
  if (isShape) return [join(folder, "bench/shapes.ts"), model, ...variant ? [variant] : []];
  return [
    join(folder, "scripts/cli.ts"),
    ...model === "plastic" ? ["brunel", "--plastic"] : [model],
    ...model === "microcircuit" ? [`--warmup=${WARMUP_MILLISECONDS}`] : [],
    "--json",
  ];
}

function product(workload: Workload, entrant: ProductEntrant, conditions: Conditions): Contestant {
  const { seed, scratch, baseline } = conditions;
  const checkout = entrant.simulator === "baseline" ? baseline : THIS_CHECKOUT;
  if (checkout === undefined) throw new MissingPeer("give --baseline DIR");
  const { scale, milliseconds: duration, precision, setsPrecision, isShape } = workload;
  const { backend, threads } = entrant;
  const flags = { backend, threads, scale, duration, seed, ...setsPrecision && { precision } };
  const args = [
    ["run", "-A", "--preload", pathOf("peak_memory.ts")],
    commandOf(workload, entrant, checkout),
    Object.entries(flags).map(([name, to]) => `--${name}=${to}`),
  ].flat();
  const seconds = isShape ? SHAPE_LIMIT_SECONDS : undefined;
  return {
    async measure() {
      // With an empty cache, the time to build includes the C compiler's, as Brian2's does.
      const env = { SALTATORY_CACHE: await Deno.makeTempDir({ dir: scratch }) };
      return { ...await reportOf(Deno.execPath(), args, env, seconds), version: checkout.version };
    },
  };
}

async function limit({ scale, milliseconds }: Workload, scratch: string): Promise<Contestant> {
  const program = `${scratch}/coba_limit`;
  const source = pathOf("../peers/coba_limit.c");
  await reportOf("cc", ["-O3", "-march=native", source, "-lm", "-o", program]).catch(() => {
    throw new MissingPeer("it needs a C compiler and AVX-512");
  });
  const fixed = { version: "coba_limit.c", backend: "AVX-512 by hand", threads: 1 };
  const args = [`${scale}`, `${milliseconds / 1000}`];
  return { measure: async () => ({ ...await reportOf(program, args), ...fixed }) };
}

/** The first interpreter that has a module. */
export async function pythonWith(module: string, pythons: readonly string[]): Promise<string> {
  const test = `import importlib.util, sys; sys.exit(not importlib.util.find_spec("${module}"))`;
  const peer = module.toLowerCase();
  for (const python of [...pythons, pathOf(`../peers/.venv/${peer}/bin/python`), "python3"]) {
    if (await reportOf(python, ["-c", test]).catch(() => undefined)) return python;
  }
  throw new MissingPeer(`run bench/peers/setup.sh ${peer}`);
}

/** Python peers stay alive between measurements, so that each compiles only once. */
export function served(python: string, args: string[]): Contestant {
  const child = new Deno.Command(python, { args, stdin: "piped", stdout: "piped", stderr: "piped" })
    .spawn();
  const complaints = new Response(child.stderr).text();
  const requests = child.stdin.getWriter();
  const answers = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  return {
    async measure() {
      await requests.write(new TextEncoder().encode("\n")).catch(() => {});
      for (let text = "";;) {
        const { value, done } = await answers.read();
        if (done) throw new Error(lastLine(await complaints) || "it ended without an answer");
        const answer = /^\{.*\}(?=\n)/m.exec(text += value);
        if (answer) return JSON.parse(answer[0]);
      }
    },
    async close() {
      await requests.close().catch(() => {});
      await child.status;
    },
  };
}

/** Sets a simulator up for a workload. */
export async function enter(
  entrant: Entrant,
  workload: Workload,
  conditions: Conditions,
): Promise<Contestant> {
  if ("backend" in entrant) return product(workload, entrant, conditions);
  const { simulator, setting } = entrant;
  if (simulator === "limit") return limit(workload, conditions.scratch);
  const { model, scale, milliseconds } = workload;
  const python = await pythonWith(
    simulator === "annarchy" ? "ANNarchy" : simulator,
    conditions.pythons,
  );
  const args = [model, scale, milliseconds, conditions.seed, setting].map(String);
  if (model !== "microcircuit") {
    return served(python, [pathOf(`../peers/${simulator}_peer.py`), ...args]);
  }
  const circuit = JSON.stringify({
    ...describeMicrocircuit({ scale }),
    warmup: WARMUP_MILLISECONDS,
  });
  return served(python, [pathOf("../peers/nest_microcircuit.py"), ...args, circuit]);
}
